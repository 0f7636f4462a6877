"""Lifetimes with basis `surrogate`: simulated damage averaged over the site's climate."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl
from scipy.special import ndtri
from scipy.stats import qmc
from threadpoolctl import threadpool_limits

from mudline.estimation.life import complete_lifetime
from mudline.fatigue import FORE_AFT, SIDE_SIDE, heading_signal
from mudline.findings import Finding
from mudline.metocean import load_climate
from mudline.metocean.joint import JointClimate
from mudline.metocean.variables import VARIABLES
from mudline.result import Result
from mudline.site import Site
from mudline.store import Store
from mudline.store.tables.simulations import SURROGATE_COMPARISON, SURROGATE_LIFETIME, SURROGATE_USE
from mudline.studies.calibration import FIXED, Calibration, calibrations
from mudline.studies.caveats import assumptions, extrapolation_findings, use_rows
from mudline.studies.expectation import Expectation, state_damage
from mudline.studies.surrogate import Surrogate, load_surrogates

Row = dict[str, Any]
_TRANSFER_UNCERTAINTY = 0.5  # the share of load_uncertainty that gauges elsewhere leave
_NO_CLIMATE = "there is no climate to average over: add a metocean or scada source with wind speeds"


def surrogate_lifetimes(site: Site, store: Store) -> Result:
    """`surrogate_lifetime`, `surrogate_use` and `surrogate_comparison`."""
    with threadpool_limits(1):
        surrogates, climate = load_surrogates(site, store), load_climate(store)
        problems = [one.problem or (None if climate else _NO_CLIMATE) for one in surrogates]
        pairs = list(zip(surrogates, problems, strict=True))
        rows = [_null_row(one, problem) for one, problem in pairs if problem]
        findings = [
            Finding(
                "no_surrogate_lifetime",
                f"Section {r['section']}: {r['note']}",
                turbine=r["turbine"],
            )
            for r in rows
        ]
        tables = {}
        if climate and (usable := [one for one, problem in pairs if not problem]):
            gauged, doubts = calibrations(site, store, climate, usable)
            expectations = _expectations(site, climate, usable)
            rows += [row for one in expectations for row in _rows(site, one, gauged)]
            compared = [row for one in gauged for row in one.rows(site.lifetime.confidence)]
            use = SURROGATE_USE.frame([row for one in expectations for row in use_rows(one)])
            tables = {
                SURROGATE_USE: use,
                SURROGATE_COMPARISON: SURROGATE_COMPARISON.frame(compared),
            }
            findings += [*doubts, *extrapolation_findings(use)]
    lifetime = complete_lifetime(SURROGATE_LIFETIME.frame(rows), site, store)
    return Result(tables | {SURROGATE_LIFETIME: lifetime}, findings)


def climate_sample(site: Site, climate: JointClimate) -> pl.DataFrame:
    """The quasi-random conditions that the site's lifetimes are averaged over."""
    count = site.surrogate.climate_samples
    sobol = qmc.Sobol(len(VARIABLES), rng=np.random.default_rng(site.site.seed))
    return climate.from_uniforms(sobol.random_base2((count - 1).bit_length())[:count])


def _expectations(
    site: Site, climate: JointClimate, surrogates: Sequence[Surrogate]
) -> list[Expectation]:
    sample, headings = climate_sample(site, climate), site.strain.headings_deg
    shared = {
        key: {state: state_damage(one, state, sample, headings) for state in one.states}
        for key, one in {one.key: one for one in surrogates}.items()
    }
    return [Expectation(one, sample, shared[one.key]) for one in surrogates]


def _place(surrogate: Surrogate) -> Row:
    assessed = surrogate.assessed
    return {"turbine": assessed.turbine, "section": assessed.name, "basis": "surrogate"}


def _null_row(surrogate: Surrogate, problem: str) -> Row:
    return _place(surrogate) | {"signal": FORE_AFT, "note": f"No life, as {problem}."}


def _rows(site: Site, expectation: Expectation, gauged: list[Calibration]) -> Iterator[Row]:
    surrogate, uncertainty = expectation.surrogate, site.surrogate.load_uncertainty
    signals = [*map(heading_signal, site.strain.headings_deg), FORE_AFT, SIDE_SIDE]
    common = _place(surrogate) | {"probabilities": "climate"}
    note, annual = assumptions(surrogate), expectation.annual(uncertainty)
    calibration = _nearest(surrogate, gauged)
    for column, signal in enumerate(signals):
        yield (
            common
            | _estimate(site, annual.damage[column], annual.log_std[column])
            | {
                "signal": signal,
                "calibrated": False,
                "low_frequency_factor": 1.0,
                "note": f"{note} Cycles longer than 10 minutes are left out. The interval assumes "
                f"that simulated loads are uncertain by {uncertainty:.0%}.",
            }
        )
    for row in _calibrated(site, expectation, calibration, signals) if calibration else ():
        yield common | row | {"calibrated": True, "note": f"{note} {row['note']}"}


def _calibrated(
    site: Site, expectation: Expectation, calibration: Calibration, signals: list[str]
) -> Iterator[Row]:
    elsewhere = calibration.section != expectation.surrogate.assessed.section
    own, whole = (expectation.annual(u).log_std for u in (0.0, site.surrogate.load_uncertainty))
    for column, signal in enumerate(signals):
        compared = signal if signal in calibration.ratios else FIXED
        damage, log_std, unmeasured = expectation.calibrated(calibration, compared, column)
        if unmeasured == 1:
            continue
        remaining = max(unmeasured, _TRANSFER_UNCERTAINTY * elsewhere)
        load_variance = remaining**2 * (whole[column] ** 2 - own[column] ** 2)
        log_std = np.sqrt(log_std**2 + own[column] ** 2 + load_variance)
        slow = calibration.low_frequency[compared]
        note = f"Calibrated by the gauges of section {calibration.section.name}"
        if unmeasured:
            note += f", but for {unmeasured:.1%} of the damage, in a state that is hardly measured"
        yield _estimate(site, damage * slow, log_std) | {
            "signal": signal,
            "low_frequency_factor": slow,
            "records": calibration.records(compared),
            "note": f"{note}.",
        }


def _nearest(surrogate: Surrogate, gauged: list[Calibration]) -> Calibration | None:
    """The section's own gauges, or else those of its turbine that are nearest in height."""
    section = surrogate.assessed.section

    def distance(one: Calibration) -> tuple[bool, float]:
        heights = (one.section.elevation_m or 0.0, section.elevation_m or 0.0)
        return one.section != section, abs(heights[0] - heights[1])

    own = [one for one in gauged if one.section.turbine == section.turbine]
    return min(own, key=distance, default=None)


def _estimate(site: Site, damage: float, log_std: float) -> Row:
    factor = np.exp(ndtri((1 + site.lifetime.confidence) / 2) * log_std)
    return {
        "annual_damage": damage,
        "annual_damage_low": damage / factor,
        "annual_damage_high": damage * factor,
        "annual_damage_log_sd": log_std,
    }
