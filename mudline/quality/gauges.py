"""Judge the gauges of one record. A gauge that breaks a rule is left out of that record."""

from dataclasses import dataclass, field
from typing import Final

import numpy as np

from mudline.arrays import Floats
from mudline.quality.gauges_gaps import Coverage, coverage_of
from mudline.quality.gauges_ring import ring_faults
from mudline.quality.gauges_samples import Fault, Gauge, sample_fault
from mudline.quality.gauges_statistics import Measured, Statistics, measure
from mudline.site.strain import SensorSettings

# The rms second difference over the rms first difference is √3 for white noise, and far less for
# the motion of a structure.
_WHITENESS: Final = 1.2


@dataclass
class Screening:
    """The state of a record's gauges while the rules are applied.

    A gauge is identified by its index in the section's list. `stress` (MPa) has a row for each
    gauge in `kept`, over the samples `span` that they all cover. `faults` says why each other gauge
    was left out. `statistics` may also hold gauges that were left out later. `covariance` (MPa²) is
    that of the rows of `stress`.
    """

    stress: Floats
    kept: list[int]
    span: slice
    all_headings_deg: tuple[float, ...]
    coverage: list[Coverage]
    statistics: dict[int, Statistics]
    faults: dict[int, Fault]
    covariance: Floats = field(default_factory=lambda: np.empty((0, 0)))

    def __post_init__(self) -> None:
        if not self.covariance.size:
            self.covariance = measure(np.ascontiguousarray(self.stress)).covariance

    @property
    def headings_deg(self) -> tuple[float, ...]:
        """The headings of the gauges that are kept."""
        if not self.faults:
            return self.all_headings_deg
        return tuple(self.all_headings_deg[gauge] for gauge in self.kept)

    @property
    def means(self) -> Floats:
        """The mean stress of each gauge that is kept, in MPa."""
        return np.array([self.statistics[gauge].mean for gauge in self.kept])

    def leave_out(self, faults: dict[int, Fault]) -> None:
        """Leave out gauges, given by their row in `stress`."""
        if faults:
            self.faults |= {self.kept[row]: fault for row, fault in faults.items()}
            rows = [row for row in range(len(self.kept)) if row not in faults]
            self.stress, self.kept = self.stress[rows], [self.kept[row] for row in rows]
            self.covariance = self.covariance[np.ix_(rows, rows)]

    def replace_stress(self, stress: Floats) -> None:
        """Replace the kept gauges' stresses by corrected ones, and recompute their statistics."""
        self.stress = np.ascontiguousarray(stress)
        statistics, self.covariance = measure(self.stress)
        self.statistics |= zip(self.kept, statistics, strict=True)


def screen_gauges(
    stress_mpa: Floats,
    headings_deg: tuple[float, ...],
    rate_hz: float,
    rules: SensorSettings,
    measured: Measured | None = None,
) -> Screening:
    """Apply the gauge rules to a record, before temperature compensation and filtering.

    `stress_mpa` has a row for each gauge, with NaN for a missing sample. The rule on disagreement
    around the ring is applied later, by `screen_ring`. `measured` spares measuring it again.
    """
    stress_mpa = np.ascontiguousarray(stress_mpa)
    statistics, spread = measured or measure(stress_mpa)
    coverage = coverage_of(stress_mpa, rate_hz, rules, statistics)
    faults = {gauge: c.fault for gauge, c in enumerate(coverage) if c.fault}
    kept = [gauge for gauge in range(len(coverage)) if gauge not in faults]
    span = slice(
        max((coverage[gauge].start for gauge in kept), default=0),
        min((coverage[gauge].end for gauge in kept), default=0),
    )
    stress = stress_mpa[kept, span] if faults else stress_mpa[:, span]
    screening = Screening(stress, kept, span, headings_deg, coverage, {}, faults, spread)
    if stress.shape[1] < rules.min_coverage * stress_mpa.shape[1]:
        detail = "The time that all gauges cover is less than min_coverage"
        screening.leave_out(dict.fromkeys(range(len(kept)), Fault("incomplete", detail)))
        return screening
    if faults or any(c.share < 1 for c in coverage):
        screening.replace_stress(stress)
    else:
        screening.statistics.update(enumerate(statistics))
    screening.leave_out(_sample_faults(screening, rate_hz, rules))
    screening.leave_out(_noise_faults(screening, rules))
    screening.leave_out(_stillness_faults(screening, rules))
    return screening


def screen_ring(screening: Screening, rules: SensorSettings) -> None:
    """Leave out the gauges that disagree with the rest, once temperature is compensated."""
    if len(screening.kept) > 3:
        noise_mpa = min(screening.statistics[gauge].noise for gauge in screening.kept)
        faults = ring_faults(screening.covariance, screening.headings_deg, noise_mpa, rules)
        screening.leave_out(faults)


def _sample_faults(screening: Screening, rate_hz: float, rules: SensorSettings) -> dict[int, Fault]:
    stress, headings = screening.stress, screening.headings_deg
    faults = (
        sample_fault(Gauge(stress, row, headings, screening.statistics[gauge], rate_hz), rules)
        for row, gauge in enumerate(screening.kept)
    )
    return {row: fault for row, fault in enumerate(faults) if fault}


def _noise_faults(screening: Screening, rules: SensorSettings) -> dict[int, Fault]:
    if "noise" in rules.ignore:
        return {}
    statistics = [screening.statistics[gauge] for gauge in screening.kept]
    noises, faults = [s.noise for s in statistics], {}
    for row, own in enumerate(statistics):
        if noises[row] <= rules.min_noise_mpa:
            continue
        others = max(noises[:row] + noises[row + 1 :], default=np.inf)
        limit = min(rules.noise_ratio * others, rules.max_noise_mpa or np.inf)
        is_white = own.rms_bend > _WHITENESS * own.rms_step
        if noises[row] > limit and (is_white or len(statistics) > 4):
            faults[row] = Fault("noise", f"Its noise is {own.noise:.3g} MPa rms")
    return faults


def _stillness_faults(screening: Screening, rules: SensorSettings) -> dict[int, Fault]:
    statistics = [screening.statistics[gauge] for gauge in screening.kept]
    widest = max((s.high - s.low for s in statistics), default=np.inf)
    if widest >= rules.min_range_mpa or "range" in rules.ignore:
        return {}
    detail = f"No gauge moves by more than {widest:.2g} MPa: check the `unit` of the source"
    return dict.fromkeys(range(len(statistics)), Fault("range", detail))
