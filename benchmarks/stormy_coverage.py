"""How often the 95 % interval of `lifetime` holds the truth when damage comes in a few storms.

**Stormy years.** Each case is 200 synthetic years (`benchmarks/stormy_years.py`), binned by state
and wind speed, with 1,000 resamples and otherwise default settings. The truth is the mean of 2,000
other years, which also give the stated probabilities. The width is the median over the campaigns,
as a multiple of that of an interval which knows the true spread: the estimate times the 2.5 % and
97.5 % quantiles of truth over estimate. The allowance for unseen storms and the default
`annual_wind_scatter` were chosen on years of the same kind with another seed, and on the buoys.
The last case, whose S-N slope stays 5 in any storm, is harder than a real curve. A coverage has a
standard error of about 2 points.

One year cannot show that years do not scatter, so without scatter the default allows for an error
that is absent, and the interval is wider than it need be. That shows most with another met-ocean
year, whose true spread is the smaller. The row with `annual_wind_scatter = 0` leaves it out.

**Real waves.** Damage is Hs⁵ / Tz, hourly, at three NDBC buoys, two of which see hurricanes. Each
of their calendar years with over 6,000 hours is a campaign, binned by wave height, and the truth
is the mean of the whole record.

**Clean campaigns.** A campaign counts as doubted if any rule on campaigns, trends, missed storms,
downtime, curtailment, anemometers or yaw gives a doubt. Half of the 200 last one year and half
three, with 4 % scatter of the annual wind, a mean wind direction that scatters by 10° from year to
year, and a logger that loses ten spells of three days each year at random.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from benchmarks.harness import Figure
from benchmarks.reference import reference_folder
from benchmarks.stormy_years import StormyYear, stormy_year
from benchmarks.synthetic_campaigns import persistent
from mudline.arrays import Floats
from mudline.conventions import RECORD_SECONDS, RECORDS_PER_YEAR
from mudline.lifetime.binned.bin_model import BinModel, own_model
from mudline.lifetime.binned.bins import encode
from mudline.lifetime.binned.bootstrap_settings import Resampling
from mudline.lifetime.binned.campaign import NO_CONDITIONS, Campaign, Conditions
from mudline.lifetime.binned.damage_rate import Rate, long_term_rate
from mudline.lifetime.binned.prediction import own_prediction
from mudline.lifetime.doubts import changes, outages, weather
from mudline.lifetime.doubts.campaign import campaign_doubts
from mudline.lifetime.doubts.operation import Operation
from mudline.lifetime.doubts.trend import trend_doubts
from mudline.site.lifetime import LifetimeSettings

TITLE = "Coverage of the lifetime interval in stormy weather"

CAMPAIGNS = 200
SEED = 2026


def conditions(year: StormyYear) -> Conditions:
    """The bins of a year's records."""
    codes = encode("wind_speed", (year.wind_speed_ms // 2).astype(int))
    codes |= encode("state", (~year.operating).astype(int))
    return Conditions(year.slots, codes, np.full(len(codes), np.nan))


def estimate(
    measured: Conditions,
    damage: Floats,
    scada: Conditions,
    settings: LifetimeSettings,
    metocean: Conditions = NO_CONDITIONS,
) -> tuple[BinModel, Rate]:
    """The long-term damage of one gauge, as the table `lifetime` has it."""
    campaign = Campaign(("gauge",), measured, damage[:, None], np.ones(1))
    model = own_model(campaign, scada, settings, metocean)
    resampling = Resampling(1000, annual_wind_scatter=settings.annual_wind_scatter)
    return model, long_term_rate(own_prediction(model), resampling)


def coverage(rates: list[Rate], truth: Floats | float) -> tuple[float, float]:
    """The percentage of the intervals that hold the truth, and their relative width."""
    mean = np.array([rate.mean[0] for rate in rates])
    low, high = np.transpose([rate.interval(0.95)[:, 0] for rate in rates])
    knowing = mean * np.ptp(np.quantile(truth / mean, [0.025, 0.975]))
    width = np.median(high - low) / np.median(knowing)
    return 100 * float(np.mean((low <= truth) & (truth <= high))), float(width)


def stormy_figures(wind_scatter: float, knee: bool = True) -> Iterator[Figure]:
    """Coverage and width for each source of probabilities."""
    rng = np.random.default_rng([SEED, round(100 * wind_scatter)])
    truth, operating, winds = 0.0, 0.0, np.zeros(40)
    for year in (stormy_year(rng, wind_scatter) for _ in range(2000)):
        truth += year.damage(knee).mean() / 2000
        operating += year.operating.mean() / 2000
        winds += np.bincount((year.wind_speed_ms // 2).astype(int), minlength=40)
    sources: dict[str, dict[str, Any]] = {
        "SCADA": {},
        "the period": {"probabilities": "period"},
        "stated states": {"state_probabilities": {"operating": operating, "idling": 1 - operating}},
        "stated wind": {"wind_speed_probabilities": tuple(winds / winds.sum())},
        "the same met-ocean year": {"probabilities": "metocean"},
        "another met-ocean year": {"probabilities": "metocean"},
    }
    if not wind_scatter:
        no_scatter = {"probabilities": "metocean", "annual_wind_scatter": 0}
        sources["another met-ocean year, `annual_wind_scatter = 0`"] = no_scatter
    years = [stormy_year(rng, wind_scatter) for _ in range(CAMPAIGNS)]
    binned = [conditions(year) for year in years]
    for source, keys in sources.items() if knee else [("SCADA", {})]:
        settings, lag = LifetimeSettings(**keys), source.startswith("another")
        rates = [
            estimate(own, year.damage(knee), own, settings, binned[number - lag])[1]
            for number, (year, own) in enumerate(zip(years, binned, strict=True))
        ]
        held, width = coverage(rates, truth)
        name = f"Wind scatter {wind_scatter:.0%}, {source}" + ("" if knee else ", no knee")
        yield Figure(f"{name}: coverage", held, "%", at_least=92 if knee else None)
        yield Figure(f"{name}: width", width, at_most=1.5 if knee else None)


def wave_figures() -> Iterator[Figure]:
    """Coverage of the whole record's mean from each single year."""
    settings, truths = LifetimeSettings(bins=("wave_height",)), []
    rates: dict[bool, list[Rate]] = {False: [], True: []}
    for path in sorted((reference_folder() / "waves").glob("ndbc_*.txt.gz")):
        text = pl.read_csv(path, separator=";", infer_schema=False)
        time = (text[:, 0] + ":00").str.to_datetime("%Y-%m-%d-%H:%M")
        hs_m, tz_s = (text[:, i].str.strip_chars().cast(float).to_numpy() for i in (1, 2))
        slots, years = time.dt.epoch("s").to_numpy() // RECORD_SECONDS, time.dt.year().to_numpy()
        record = Conditions(slots, encode("wave_height", hs_m.astype(int)), hs_m * np.nan)
        damage = hs_m**5 / tz_s
        for year in np.flatnonzero(np.bincount(years) > 6000):
            own = record.where(years == year)
            truths.append(damage.mean())
            for long, found in rates.items():
                scada = record if long else own
                found.append(estimate(own, damage[years == year], scada, settings)[1])
    for long, name, least in ((False, "one year", 85), (True, "the long record as climate", 90)):
        if truths:
            held = coverage(rates[long], np.array(truths))[0]
            yield Figure(f"Real waves, {name}", held, "%", least, note=f"{len(truths)} years")


def is_doubted(seed: int) -> bool:
    """Whether a rule doubts a clean campaign."""
    rng = np.random.default_rng([SEED, 1, seed])
    parts = [stormy_year(rng, 0.04) for _ in range(1 + 2 * (seed % 2))]
    parts = [replace(one, slots=one.slots + n * RECORDS_PER_YEAR) for n, one in enumerate(parts)]
    whole = StormyYear(*(np.concatenate([vars(p)[name] for p in parts]) for name in vars(parts[0])))
    size, wind = len(whole.slots), whole.wind_speed_ms
    mean_deg = np.repeat(rng.normal(240, 10, len(parts)), size // len(parts))
    direction = (mean_deg + 70 * persistent(24, size, rng)) % 360
    scada = replace(conditions(whole), yaw_deg=direction)
    logged = np.ones(size, bool)
    for start in rng.integers(size, size=10 * len(parts)):
        logged[start : start + 72] = False
    if seed % 4 == 1:
        logged[: 2 * size // 3] = False
    settings = LifetimeSettings()
    model, rate = estimate(scada.where(logged), whole.damage()[logged], scada, settings)
    power_kw = 8000 * np.minimum(wind / 11, 1) ** 3 * whole.operating
    operation = Operation(
        whole.slots, whole.operating, wind, wind * np.nan, power_kw, direction, np.ones(size, bool)
    )
    sea, slots = (
        weather.Sea(whole.slots, wind, wind * np.nan, whole.hs_m, direction),
        model.sample.slots,
    )
    doubts = [
        *campaign_doubts(model, rate, settings),
        *trend_doubts(model, sea),
        *weather.missed_storms(slots, operation, sea),
        *outages.stops_under_load(model.sample),
        *changes.changed_operation(slots, operation, model.dimensions),
        *weather.changed_anemometer(slots, operation),
        *weather.yaw_jumps(slots, operation, sea),
    ]
    return any(doubt.severity == "doubt" for doubt in doubts)


def measure() -> list[Figure]:
    """The figures of all cases."""
    doubted = 100 * float(np.mean([is_doubted(seed) for seed in range(CAMPAIGNS)]))
    return [
        *stormy_figures(0.0),
        *stormy_figures(0.04),
        *stormy_figures(0.04, knee=False),
        *wave_figures(),
        Figure("Clean campaigns that are doubted", doubted, "%", at_most=5),
    ]
