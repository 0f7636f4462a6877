"""How often each 95 % interval holds the true long-term mean damage.

Each case is 200 synthetic campaigns of one year (`benchmarks/synthetic_campaigns.py`), binned by
wind speed, with 1,000 resamples. Wind is Weibull, with seasons and an e-folding time of a day.
Scatter about the mean damage at each wind speed is lognormal and persists as the case says. The
truth comes from quadrature. `lifetime` is the interval of the `lifetime` table; the other four are
those of `damage_estimates`. Probabilities come from the same year's SCADA, except where they are
known: then they are the true Weibull's, held fixed. These years do not differ
from each other, so `annual_wind_scatter` is 0. A coverage has a standard error of about 2
points near 95 %.
"""

from dataclasses import dataclass

import numpy as np

from benchmarks.harness import Figure
from benchmarks.synthetic_campaigns import (
    INDEPENDENT,
    WIND,
    Weather,
    synthetic_campaign,
    true_mean_damage,
)
from mudline.conventions import RECORDS_PER_DAY
from mudline.lifetime.binned.bin_model import own_model
from mudline.lifetime.binned.bins import encode
from mudline.lifetime.binned.bootstrap_settings import Resampling
from mudline.lifetime.binned.campaign import NO_CONDITIONS, Campaign, Conditions
from mudline.lifetime.binned.damage_rate import long_term_rate
from mudline.lifetime.binned.prediction import own_prediction
from mudline.lifetime.diagnostics.estimates import METHODS, estimate_rows
from mudline.site.lifetime import DesignWeibull, LifetimeSettings

TITLE = "Coverage of the bootstrap intervals"

CAMPAIGNS = 200
RESAMPLES = 1000


@dataclass(frozen=True)
class Case:
    """`every_days` above 1 measures strain on one day in so many; such a campaign is flagged."""

    name: str
    weather: Weather
    known_probabilities: bool = False
    every_days: int = 1


CASES = (
    Case("Independent records", INDEPENDENT),
    Case("Scatter of 1 day", Weather()),
    Case("Scatter of 1 day, probabilities known", Weather(), known_probabilities=True),
    Case("Scatter of 1 day, twice as wide", Weather(scatter_sd=1.0)),
    Case("Scatter of 5 days", Weather(scatter_days=5)),
    Case("Scatter of 1 day, 24 scattered days measured", Weather(), every_days=15),
)


def intervals(case: Case, seed: int) -> dict[str, tuple[float, float]]:
    """Each method's interval for one campaign."""
    year = synthetic_campaign(case.weather, np.random.default_rng([CASES.index(case), seed]))
    scada = Conditions(year.slots, encode("wind_speed", year.wind_classes), 0 * year.damage)
    campaign = Campaign(("gauge",), scada, year.damage[:, None], np.ones(1))
    campaign = campaign.where(year.slots // RECORDS_PER_DAY % case.every_days == 0)
    design = DesignWeibull(scale_ms=WIND.kwds["scale"], shape=WIND.args[0])
    settings = LifetimeSettings(
        bins=("wind_speed",), weibull=design if case.known_probabilities else None
    )
    model = own_model(campaign, scada, settings, NO_CONDITIONS)
    resampling = Resampling(RESAMPLES, seed=(seed,), annual_wind_scatter=0)
    rows = estimate_rows(model, resampling, case.known_probabilities).filter(statistic="mean")
    low, high = long_term_rate(own_prediction(model), resampling).interval(0.95)[:, 0]
    published = {row[0]: row[1:] for row in rows.select("method", "ci_low", "ci_high").rows()}
    return {**published, "lifetime": (low, high)}


def case_figures(case: Case) -> list[Figure]:
    """Coverage by method, and for independent records the width against NoBin's, which is right."""
    trials, truth = [intervals(case, seed) for seed in range(CAMPAIGNS)], true_mean_damage()
    figures, widths = [], {}
    for method in (*METHODS, "lifetime"):
        low, high = np.transpose([trial[method] for trial in trials])
        widths[method] = float(np.median(high - low))
        held_to_target = method in ("block", "lifetime") and case.every_days == 1
        figures.append(
            Figure(
                f"{case.name}: {method}",
                100 * float(np.mean((low <= truth) & (truth <= high))),
                "%",
                at_least=90 if held_to_target else None,
                note=f"median width {widths[method] / truth:.1%} of the truth",
            )
        )
    if case.weather == INDEPENDENT:
        ratio = widths["lifetime"] / widths["nobin"]
        figures.append(Figure(f"{case.name}: width of lifetime over nobin", ratio, at_most=1.25))
    return figures


def measure() -> list[Figure]:
    """The figures of all cases."""
    return [figure for case in CASES for figure in case_figures(case)]
