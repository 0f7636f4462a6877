"""Lifetimes with basis `surrogate`: simulated damage averaged over the site's climate."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl
import scipy
from scipy.special import ndtri
from threadpoolctl import threadpool_limits

from mudline.climate import load_climate
from mudline.climate.joint import JointClimate
from mudline.climate.variables import VARIABLES
from mudline.fatigue import FORE_AFT, SIDE_SIDE, heading_signal
from mudline.findings import Finding
from mudline.lifetime.fleet_leader.leader_groups import type_of
from mudline.lifetime.fleet_leader.leaders import transfer_log_sd
from mudline.lifetime.surrogate.annual_damage import SectionDamage, section_damages
from mudline.lifetime.surrogate.calibration import FIXED, Calibration, calibrations
from mudline.lifetime.surrogate.can_welds import can_weld_rows
from mudline.lifetime.surrogate.caveats import (
    assumptions,
    climate_columns,
    extrapolation_findings,
    use_rows,
)
from mudline.lifetime.years import complete_lifetime
from mudline.loads.surrogate import Surrogate, load_surrogates
from mudline.result import Result
from mudline.site import Site
from mudline.store import Store
from mudline.store.tables.climate import CLIMATE_SOURCES
from mudline.store.tables.simulations import SURROGATE_COMPARISON, SURROGATE_LIFETIME, SURROGATE_USE

Row = dict[str, Any]
# The share of `load_uncertainty` that remains after calibrating with gauges at another height.
_TRANSFER_UNCERTAINTY = 0.5
_NO_CLIMATE = "there is no climate to average over: add a metocean or scada source with wind speeds"


def surrogate_lifetimes(site: Site, store: Store) -> Result:
    """Fatigue life of every section that has simulated loads, over the site's climate.

    It reads the surrogates, the climate and any measured damage from `store`. The result holds
    findings and three tables: `surrogate_lifetime` (annual damage and life in years for each
    signal, and again calibrated where it or a leader has gauges), `surrogate_comparison` (measured
    over simulated damage) and `surrogate_use` (how far the surrogates extrapolate). A section
    without a usable surrogate or climate gets a null row with the reason.
    """
    with threadpool_limits(1):
        surrogates, climate = load_surrogates(site, store), load_climate(store)
        usable = [one for one in surrogates if not one.problem]
        result = _assessment(site, store, climate, usable) if climate and usable else Result()
    nulls = [_null_row(one) for one in surrogates if one.problem or not climate]
    findings = [
        Finding(
            "no_surrogate_lifetime",
            f"Section {row['section']}: {row['note']}",
            turbine=row["turbine"],
        )
        for row in nulls
    ]
    rows = result.tables.get(SURROGATE_LIFETIME, SURROGATE_LIFETIME.empty())
    welds = can_weld_rows(site, store, [one.assessed.section for one in usable], rows)
    parts = [rows, *map(SURROGATE_LIFETIME.conform, welds), SURROGATE_LIFETIME.frame(nulls)]
    lifetime = complete_lifetime(pl.concat(parts), site, store)
    return Result({**result.tables, SURROGATE_LIFETIME: lifetime}, [*findings, *result.findings])


def climate_sample(site: Site, climate: JointClimate) -> pl.DataFrame:
    """The quasi-random conditions that the site's lifetimes are averaged over."""
    count = site.surrogate.climate_samples
    sobol = scipy.stats.qmc.Sobol(len(VARIABLES), rng=np.random.default_rng(site.site.seed))
    return climate.from_uniforms(sobol.random_base2((count - 1).bit_length())[:count])


def _assessment(
    site: Site, store: Store, climate: JointClimate, surrogates: Sequence[Surrogate]
) -> Result:
    gauged, findings = calibrations(site, store, climate, surrogates)
    damages = section_damages(surrogates, climate_sample(site, climate), site.strain.headings_deg)
    caveat = climate_columns(store.read(CLIMATE_SOURCES))
    lives = [row for one in damages for row in _rows(site, one, gauged, caveat)]
    compared = [row for one in gauged for row in one.rows(site.lifetime.confidence)]
    use = SURROGATE_USE.frame([row for one in damages for row in use_rows(one)])
    tables = {
        SURROGATE_LIFETIME: SURROGATE_LIFETIME.frame(lives),
        SURROGATE_COMPARISON: SURROGATE_COMPARISON.frame(compared),
        SURROGATE_USE: use,
    }
    return Result(tables, [*findings, *extrapolation_findings(use)])


def _place(surrogate: Surrogate) -> Row:
    assessed = surrogate.assessed
    return {"turbine": assessed.turbine, "section": assessed.name, "basis": "surrogate"}


def _null_row(surrogate: Surrogate) -> Row:
    note = f"No life, as {surrogate.problem or _NO_CLIMATE}."
    return _place(surrogate) | {"signal": FORE_AFT, "note": note}


def _rows(
    site: Site, section_damage: SectionDamage, gauged: list[Calibration], caveat: Row
) -> Iterator[Row]:
    surrogate = section_damage.surrogate
    signals = [*map(heading_signal, site.strain.headings_deg), FORE_AFT, SIDE_SIDE]
    rows = list(_uncalibrated(site, section_damage, signals))
    if sources := _nearest(site, surrogate, gauged):
        rows += _calibrated(site, section_damage, sources, signals)
    for row in rows:
        note = " ".join(filter(None, [assumptions(surrogate), caveat["note"], row["note"]]))
        yield _place(surrogate) | caveat | row | {"note": note}


def _uncalibrated(site: Site, section_damage: SectionDamage, signals: list[str]) -> Iterator[Row]:
    uncertainty = site.surrogate.load_uncertainty
    annual = section_damage.annual(uncertainty)
    for signal, damage, log_std in zip(signals, annual.damage, annual.log_std, strict=True):
        yield _estimate(site, damage, log_std) | {
            "signal": signal,
            "calibrated": False,
            "low_frequency_factor": 1.0,
            "note": "Cycles longer than 10 minutes are left out. The interval assumes that "
            f"simulated loads are uncertain by {uncertainty:.0%}.",
        }


def _calibrated(
    site: Site, section_damage: SectionDamage, sources: list[Calibration], signals: list[str]
) -> Iterator[Row]:
    """Rows that are scaled by the geometric mean of the calibrations in `sources`."""
    section, ring = section_damage.surrogate.assessed.section, sources[0].section
    own, whole = (section_damage.annual(u).log_std for u in (0.0, site.surrogate.load_uncertainty))
    leaders = (
        ", ".join(one.section.turbine for one in sources)
        if ring.turbine != section.turbine
        else None
    )
    for column, signal in enumerate(signals):
        compared = signal if signal in sources[0].ratios else FIXED
        fits = [
            (*section_damage.calibrated(one, compared, column), one.low_frequency[compared])
            for one in sources
        ]
        if not (fits := [fit for fit in fits if fit[2] < 1]):
            continue
        damages, log_stds, shares, factors = np.transpose(fits)
        logs, unmeasured = np.log(damages * factors), shares.max()
        remaining = max(unmeasured, _TRANSFER_UNCERTAINTY * (ring.name != section.name))
        variance = log_stds.max() ** 2 + own[column] ** 2
        variance += remaining**2 * (whole[column] ** 2 - own[column] ** 2)
        if leaders:
            error = float(logs.std()) * len(logs) / max(len(logs) - 1, 1)
            variance += transfer_log_sd(error, len(logs), site.lifetime.confidence) ** 2
        note = f"Calibrated by the gauges of section {ring.name}" + (
            f" of {leaders}" if leaders else ""
        )
        if unmeasured:
            note += f", but for {unmeasured:.1%} of the damage, in a state that is hardly measured"
        yield _estimate(site, np.exp(logs.mean()), np.sqrt(variance)) | {
            "signal": signal,
            "calibrated": True,
            "low_frequency_factor": factors.mean(),
            "records": sum(one.records(compared) for one in sources),
            "ring": ring.name,
            "leaders": leaders,
            "note": f"{note}.",
        }


def _nearest(site: Site, surrogate: Surrogate, gauged: list[Calibration]) -> list[Calibration]:
    """The gauges nearest in height on the section's own turbine, or else on its fleet leaders."""
    section = surrogate.assessed.section

    def distance(one: Calibration) -> tuple[bool, float]:
        heights = (one.section.elevation_m or 0.0, section.elevation_m or 0.0)
        return one.section.name != section.name, abs(heights[0] - heights[1])

    sources = [one for one in gauged if one.section.turbine == section.turbine]
    if not sources and site.lifetime.fleet_leaders:
        kind = type_of(site.turbine(section.turbine))
        sources = [one for one in gauged if type_of(site.turbine(one.section.turbine)) == kind]
    nearest = min(sources, key=distance, default=None)
    return [one for one in sources if nearest and one.section.name == nearest.section.name]


def _estimate(site: Site, damage: float, log_std: float) -> Row:
    factor = np.exp(ndtri((1 + site.lifetime.confidence) / 2) * log_std)
    return {
        "annual_damage": damage,
        "annual_damage_low": damage / factor,
        "annual_damage_high": damage * factor,
        "annual_damage_log_sd": log_std,
    }
