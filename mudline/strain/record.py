"""Analyse records of one section: correct and check the gauges, fit the ring, count cycles."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import lru_cache
from typing import Any, Final

import numpy as np

from mudline.arrays import Floats
from mudline.batches import each
from mudline.conventions import RECORD_SECONDS
from mudline.fatigue.condensing import count_batch, count_signals
from mudline.fatigue.ring import Ring, bending_at, is_well_spread
from mudline.fatigue.signals import NACELLE_SIGNALS
from mudline.findings import Finding, Severity
from mudline.quality.gauges import Screening, screen_gauges, screen_ring
from mudline.quality.gauges_balance import axial_swing, relative_gains
from mudline.quality.gauges_samples import Fault
from mudline.quality.gauges_statistics import Measured, bending_batch, measure_calibrated
from mudline.readers import Record
from mudline.site.sections import Section
from mudline.strain import corrections
from mudline.strain.count_settings import CountSettings
from mudline.strain.counts import Counts
from mudline.strain.frequency import natural_frequencies_hz
from mudline.strain.upsampling import logged_rate_hz

Row = dict[str, Any]

FILE_SEPARATOR: Final = " | "
_MOMENT_COLUMNS: Final = [
    f"{axis}_{statistic}_mnm"
    for axis in ("north", "east", *NACELLE_SIGNALS)
    for statistic in ("mean", "std", "min", "max")
]


@dataclass(frozen=True)
class Signals:
    """The stresses to count, in MPa: the usable gauges, then the bending at `headings_deg`.

    `bending` has the rows north and east. `names` names every signal, in that order.
    """

    names: list[str]
    gauges: Floats
    bending: Floats
    headings_deg: list[float]

    def samples(self, signal: int) -> Floats:
        """One signal's stress."""
        if signal < len(self.gauges):
            return self.gauges[signal]
        north, east = self.bending
        return bending_at(north, east, self.headings_deg[signal - len(self.gauges)])

    def count(self) -> Counts:
        """The condensed rainflow counts of all signals."""
        return Counts(*count_signals(*self.counting_job))

    @property
    def counting_job(self) -> tuple[Floats, Floats, Floats]:
        """The arguments of `count_signals`."""
        return self.gauges, self.bending, np.radians(self.headings_deg)

    @property
    def swaying(self) -> Floats:
        """The one or two stresses in which the natural frequency is looked for."""
        return self.bending if len(self.bending) else self.gauges[-2:]


@dataclass
class Analysis:
    """The results of one record.

    `row` is its row of `strain_records`, and `gauge_rows` are its rows of `gauge_records`. `counts`
    holds the cycles of the signals named in `counted`. The signals named in `lost` could not be
    counted, and are stored as null.
    """

    time: datetime
    row: Row
    gauge_rows: list[Row] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    counted: list[str] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)
    counts: Counts | None = None

    def note(
        self, rule: str, detail: str, channel: str | None = None, severity: Severity = "warning"
    ) -> None:
        """Add a finding about this record."""
        row, time = self.row, self.time
        detail = f"Section {row['section']}: {detail}."
        finding = Finding(
            rule, detail, row["file"], row["turbine"], channel, time, time, 1, severity
        )
        self.findings.append(finding)


def analyse(
    record: Record, recipe: CountSettings, yaw_deg: float | None
) -> tuple[Analysis, Signals]:
    """Convert a record to stress, check its gauges, fit the ring and count every signal.

    `recipe` holds the count settings. `record` must hold their `channels`, and its values are
    overwritten. Without a `yaw_deg` there is no fore-aft or side-side signal. Returns the results,
    and the stresses that were counted.
    """
    return analyse_batch([record], recipe, [yaw_deg])[0]


def analyse_batch(
    records: Sequence[Record], recipe: CountSettings, yaws_deg: Sequence[float | None]
) -> list[tuple[Analysis, Signals]]:
    """`analyse` each of several records. It is quicker to take them through each stage together."""
    section, gauges = recipe.section, len(recipe.section.gauges)
    analyses = [_begun(*pair, section) for pair in zip(records, yaws_deg, strict=True)]
    stresses = [np.ascontiguousarray(record.values[:gauges], np.float64) for record in records]
    lines = [corrections.stress_lines(r.units[:gauges], section, r.time) for r in records]
    measured = measure_calibrated(list(zip(stresses, lines, strict=True)))
    screenings = [
        _screened(*own, recipe) for own in zip(analyses, records, stresses, measured, strict=True)
    ]
    fits = each(
        bending_batch, [_fit(*own, section) for own in zip(screenings, yaws_deg, strict=True)]
    )
    results = [
        (analysis, _described(analysis, record, screening, *fit, recipe))
        for analysis, record, screening, fit in zip(
            analyses, records, screenings, fits, strict=True
        )
    ]
    alike = defaultdict(list)
    for record, (analysis, signals) in zip(records, results, strict=True):
        if signals.names:
            alike[record.rate_hz, signals.swaying.shape].append((analysis, signals))
    for (rate_hz, _), group in alike.items():
        _count(group, rate_hz, recipe.strain.frequency_band_hz)
    return results


def _begun(record: Record, yaw_deg: float | None, section: Section) -> Analysis:
    row = {
        "turbine": section.turbine,
        "section": section.name,
        "time": record.time,
        "file": FILE_SEPARATOR.join(record.files),
        "sample_rate_hz": record.rate_hz,
        "yaw_deg": yaw_deg,
    }
    return Analysis(record.time, row)


def _screened(
    analysis: Analysis,
    record: Record,
    stress: Floats,
    measured: Measured,
    count_settings: CountSettings,
) -> Screening:
    section, gauges = count_settings.section, list(count_settings.section.gauges)
    headings = tuple(section.gauges.values())
    screening = screen_gauges(stress, headings, record.rate_hz, count_settings.sensors, measured)
    screening.leave_out(
        {
            screening.kept.index(gauges.index(name)): Fault(
                "recalibrated", "Its calibration changes"
            )
            for name, entry in corrections.calibrations_at(section, record.time).items()
            if entry.date > record.time and gauges.index(name) in screening.kept
        }
    )
    if screening.kept:
        variances = screening.covariance.diagonal().tolist()
        liveliest = screening.stress[variances.index(max(variances))]
        analysis.row["sample_rate_hz"] = logged_rate_hz(liveliest, record.rate_hz)
    if section.temperature and screening.kept:
        _compensate(screening, record, count_settings, analysis)
    screen_ring(screening, count_settings.sensors)
    cut_off_hz = count_settings.strain.low_pass_hz
    if cut_off_hz and cut_off_hz < record.rate_hz / 2 and screening.kept:
        screening.replace_stress(corrections.low_pass(screening.stress, record.rate_hz, cut_off_hz))
    return screening


def _compensate(
    screening: Screening, record: Record, count_settings: CountSettings, analysis: Analysis
) -> None:
    section, gauges = count_settings.section, list(count_settings.section.gauges)
    for entry in section.temperature:
        samples_c = record.values[count_settings.channels.index(entry.channel)]
        temperature_c = corrections.smooth_temperature(samples_c)
        if temperature_c is None:
            detail = "the temperature is missing or not in °C, so its gauges are not compensated"
            analysis.note("no_temperature", detail, entry.channel)
            continue
        mpa_per_k = entry.microstrain_per_k * corrections.mpa_per_unit("microstrain", section)
        apparent_mpa = mpa_per_k * (temperature_c[screening.span] - entry.reference_c)
        for row, gauge in enumerate(screening.kept):
            if gauges[gauge] in (entry.gauges or gauges):
                screening.stress[row] -= apparent_mpa
    screening.replace_stress(screening.stress)


@lru_cache(maxsize=256)
def _ring(headings_deg: tuple[float, ...], radius_ratio: float) -> Ring:
    return Ring(headings_deg, radius_ratio)


def _fit(screening: Screening, yaw_deg: float | None, section: Section) -> tuple[Floats, ...]:
    """The job for `bending_batch`. Without a ring it has no weights, and gives no bending."""
    if not is_well_spread(screening.headings_deg):
        return np.empty((0, len(screening.kept))), screening.stress, np.empty(0)
    weights = _ring(screening.headings_deg, section.gauge_radius_ratio).solver[1:]
    axes_deg = [0.0, 90.0] if yaw_deg is None else [0.0, 90.0, yaw_deg, yaw_deg + 90]
    return np.ascontiguousarray(weights), screening.stress, np.radians(axes_deg)


def _described(
    analysis: Analysis,
    record: Record,
    screening: Screening,
    bending: Floats,
    bending_statistics: Floats,
    recipe: CountSettings,
) -> Signals:
    """Note all that is known of a record before it is counted, and return what is to count."""
    section, gauges, fitted = recipe.section, list(recipe.section.gauges), len(bending) > 0
    wanted = recipe.bending_signals(analysis.row["yaw_deg"])
    turned = wanted if fitted else {}
    names = [*(gauges[gauge] for gauge in screening.kept), *turned]
    analysis.counted = names
    if screening.faults or not fitted:
        analysis.lost = [name for name in (*gauges, *wanted) if name not in names]
    analysis.row["usable"] = fitted if section.has_ring else bool(screening.kept)
    analysis.row["gauges_used"] = len(screening.kept)
    in_ring = _describe_ring(analysis, screening, bending_statistics, section) if fitted else {}
    _describe_gauges(analysis, screening, section, in_ring)
    if section.has_ring and not fitted:
        detail = f"{len(screening.kept)} gauge(s) remain, and bending needs three, well spread"
        analysis.note("ring_unusable", detail)
    if screening.kept:
        analysis.row["duration_s"] = screening.stress.shape[1] / record.rate_hz
        _note_missing_samples(analysis, screening, record, section)
    return Signals(names, screening.stress, bending, list(turned.values()))


def _count(
    alike: list[tuple[Analysis, Signals]], rate_hz: float, band_hz: tuple[float, float]
) -> None:
    """Note the cycles and the natural frequency of records of one rate and length."""
    frequencies_hz = natural_frequencies_hz([s.swaying for _, s in alike], rate_hz, band_hz)
    jobs = [signals.counting_job for _, signals in alike]
    for (analysis, _), counts, frequency_hz in zip(
        alike, each(count_batch, jobs), frequencies_hz, strict=True
    ):
        analysis.counts, analysis.row["frequency_hz"] = Counts(*counts), frequency_hz


def _describe_ring(
    analysis: Analysis, screening: Screening, bending_statistics: Floats, section: Section
) -> dict[int, Row]:
    """Note the axial stress and the moments. Returns each gauge's zero and gain in the ring."""
    ring = _ring(screening.headings_deg, section.gauge_radius_ratio)
    means, spread = screening.means, screening.covariance
    fit = ring.fit(means)
    analysis.row["axial_mean_mpa"] = float(fit[0])
    analysis.row["axial_swing"] = axial_swing(spread, ring)
    if modulus_m3 := section.section_modulus_m3:
        moments_mnm = modulus_m3 * bending_statistics
        analysis.row.update(zip(_MOMENT_COLUMNS, moments_mnm.ravel().tolist(), strict=False))
    zeros_mpa = (means - ring.design[:, 1:] @ fit[1:]).tolist()
    gains = relative_gains(spread, screening.headings_deg)
    return {
        gauge: {"zero_mpa": zero_mpa, "gain": gain}
        for gauge, zero_mpa, gain in zip(screening.kept, zeros_mpa, gains, strict=True)
    }


def _describe_gauges(
    analysis: Analysis, screening: Screening, section: Section, in_ring: dict[int, Row]
) -> None:
    for gauge, name in enumerate(section.gauges):
        fault = screening.faults.get(gauge)
        row: Row = {
            "turbine": section.turbine,
            "section": section.name,
            "gauge": name,
            "time": analysis.time,
            "usable": fault is None,
            "coverage": screening.coverage[gauge].share,
            **in_ring.get(gauge, {}),
        }
        if s := screening.statistics.get(gauge):
            row |= {"mean_mpa": s.mean, "std_mpa": s.std, "min_mpa": s.low, "max_mpa": s.high}
            row |= {"noise_mpa": s.noise, "largest_step_mpa": s.largest_step}
        if fault:
            row["rule"] = fault.rule
            analysis.note(fault.rule, f"{name} is left out of this record. {fault.detail}", name)
        else:
            at, stress = screening.kept.index(gauge), screening.stress
            row["first_mpa"], row["last_mpa"] = stress.item(at, 0), stress.item(at, -1)
        analysis.gauge_rows.append(row)


def _note_missing_samples(
    analysis: Analysis, screening: Screening, record: Record, section: Section
) -> None:
    if missing := record.values.shape[1] - screening.stress.shape[1]:
        detail = (
            f"{missing / record.rate_hz:.3g} s of the {RECORD_SECONDS} are missing at the ends of "
            "the record. Its damage is that of the rest, which a lifetime scales to ten minutes"
        )
        analysis.note("short_record", detail, severity="info")
    for gauge, name in enumerate(section.gauges):
        if (bridged := screening.coverage[gauge].bridged) and gauge in screening.kept:
            analysis.note("gap_bridged", f"{bridged} samples are interpolated", name, "info")
