"""The rows of `lifetime_del`. Sections that share their load models share one study."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
import scipy
from scipy.special import ndtri

from mudline.arrays import Floats
from mudline.climate.joint import JointClimate
from mudline.climate.parameters import Row, load_climate
from mudline.climate.probability_boxes import BOXED_VARIABLES, Boxes, uncertainty_models
from mudline.climate.variables import GIVEN, WIND
from mudline.findings import Finding
from mudline.loads.availability import Availability
from mudline.loads.lifetime_del.load_table import LoadTable, tabulate
from mudline.loads.lifetime_del.monte_carlo import lifetime_loads
from mudline.loads.lifetime_del.response import LoadResponse
from mudline.loads.spectra import DEL_SLOPE
from mudline.loads.surrogate import SIMULATED_STATES, Surrogate, load_surrogates
from mudline.result import Result
from mudline.site import Site
from mudline.store import Store
from mudline.store.tables.climate import CLIMATE_SOURCES, LIFETIME_DEL, PROBABILITY_BOXES
from mudline.surrogates.damage_process import features
from mudline.workers import Workers

FULL_LIFE = 1_314_900
UNIT = "MN m"
_SAMPLE_POINTS_LOG2 = 11


@dataclass(frozen=True)
class _Study:
    """What is the same for every section."""

    site: Site
    climate: JointClimate
    models: Mapping[str, Boxes]
    workers: Workers
    note: str | None


def lifetime_dels(site: Site, store: Store, workers: Workers) -> Result:
    """The lifetime damage-equivalent load (DEL) of the fore-aft moment, with its uncertainty.

    It reads the surrogates, the climate and its `probability_boxes` from `store`. The result holds
    `lifetime_del`: bounds in MN m under each uncertainty model of the climate, for each section
    that has a surrogate for both states. Much extrapolation is a finding.
    """
    climate = load_climate(store)
    groups: dict[tuple, list[Surrogate]] = defaultdict(list)
    for one in load_surrogates(site, store) if climate else ():
        if all(state in one.states for state in SIMULATED_STATES):
            groups[tuple((m.origin, m.version) for m in one.states.values())].append(one)
    if climate is None or not groups:
        return Result()
    models = uncertainty_models(store.read(PROBABILITY_BOXES), climate)
    study = _Study(site, climate, models, workers, _note(site, store.read(CLIMATE_SOURCES)))
    responses = [_average_response(climate, group) for group in groups.values()]
    tabulated = workers.map(tabulate, responses, "load tables")
    studied = zip(groups.values(), responses, tabulated, strict=True)
    rows = [row for each in studied for row in _group_rows(study, *each)]
    table = LIFETIME_DEL.frame(rows)
    return Result({LIFETIME_DEL: table}, list(_extrapolations(table)))


def mean_availability(each: Sequence[Availability]) -> Availability:
    """The mean of several turbines' probabilities of operating, at each wind speed."""
    lows = sorted({low for one in each for low in one.by_bin})
    shares = np.mean([one.operating_share(np.add(lows, 0.5)) for one in each], axis=0)
    share = float(np.mean([one.share for one in each]))
    by_bin = dict(zip(lows, shares.tolist(), strict=True))
    return Availability(each[0].cut_in_ms, each[0].cut_out_ms, share, by_bin)


def _average_response(climate: JointClimate, group: list[Surrogate]) -> LoadResponse:
    dels = {str(state): model.loads.del_mnm for state, model in group[0].states.items()}
    return LoadResponse(climate, dels, mean_availability([one.availability for one in group]))


def _group_rows(
    study: _Study, group: list[Surrogate], response: LoadResponse, table: LoadTable
) -> Iterator[Row]:
    """The rows of sections that share their load models.

    The Monte Carlo study is run once, at their mean availability. Each section's DELs are then
    scaled by the effect that its own availability has under the fitted climate (Theo).
    """
    settings, first = study.site.climate, group[0]
    average, dels = response.availability, response.del_by_state
    loads = lifetime_loads(table, study.models, settings, study.workers, study.site.site.seed)
    samples = {name: _sample_of_boxes(study.climate, boxes) for name, boxes in study.models.items()}
    theo = samples["Theo"]
    damage = np.array([dels[state](theo) ** DEL_SLOPE for state in SIMULATED_STATES])
    shared = _time_shares(average, theo) * damage
    spread = np.exp(ndtri((1 + settings.confidence) / 2) * _log_std(first, theo, shared))
    outside = {name: _share_outside(first, average, sample) for name, sample in samples.items()}
    for one in group:
        own = _time_shares(one.availability, theo) * damage
        factor = (own.sum() / shared.sum()) ** (1 / DEL_SLOPE)
        for name, load in loads.items():
            yield {
                "turbine": one.assessed.turbine,
                "section": one.assessed.name,
                "uncertainty_model": name,
                "del_low": factor * load.low,
                "del_high": factor * load.high,
                "unit": UNIT,
                "del_std": None if load.std is None else factor * load.std,
                "del_low_with_surrogate": factor * load.low / spread,
                "del_high_with_surrogate": factor * load.high * spread,
                "extrapolated_share": outside[name],
                "realisations": settings.realisations,
                "repeats": 1 if load.std is None else settings.repeats,
                "note": study.note,
            }


def _sample_of_boxes(climate: JointClimate, boxes: Boxes) -> pl.DataFrame:
    """A quasi-random sample of one uncertainty model's conditions, spread within its intervals."""
    u = scipy.stats.qmc.Sobol(10, seed=0).random_base2(_SAMPLE_POINTS_LOG2)
    drawn: dict[str, Floats] = {}
    for column, name in enumerate(BOXED_VARIABLES):
        given = drawn[GIVEN[name]] if name in GIVEN else np.zeros(len(u))
        low, high = boxes[name].bounds(u[:, column], given)
        drawn[name] = low + u[:, 7 + column] * (high - low)
    return climate.given_wind(drawn[WIND], u[:, 3:7]).with_columns(**drawn)


def _time_shares(availability: Availability, conditions: pl.DataFrame) -> Floats:
    """The probability of each of `SIMULATED_STATES` in each condition, [state, condition]."""
    operating = availability.operating_share(conditions[WIND].to_numpy())
    return np.array([operating, 1.0 - operating])


def _log_std(surrogate: Surrogate, conditions: pl.DataFrame, damage: Floats) -> float:
    """The surrogate's own deviation of ln DEL, to first order, with its errors' correlations.

    `damage` is [state, condition]. The states' models are fitted apart, so they are independent.
    """
    points = features(conditions)
    by_state = [
        surrogate.states[state].loads.processes["fore_aft"].process.sum_std(points, weights)
        for state, weights in zip(SIMULATED_STATES, damage / damage.sum(), strict=True)
    ]
    return float(np.linalg.norm(by_state)) / DEL_SLOPE


def _share_outside(
    surrogate: Surrogate, availability: Availability, conditions: pl.DataFrame
) -> float:
    outside = [surrogate.states[state].loads.outside(conditions) for state in SIMULATED_STATES]
    return float(np.sum(_time_shares(availability, conditions) * outside) / conditions.height)


def _note(site: Site, sources: pl.DataFrame) -> str | None:
    faults = {
        "Assumed, and without an interval": sources.filter(measured=False)["variable"],
        "Under a year of data": sources.filter(seasonal=True)["variable"],
    }
    notes = [f"{fault}: {', '.join(names)}." for fault, names in faults.items() if len(names)]
    if (drawn := site.climate.realisations) < FULL_LIFE:
        notes.append(f"From {drawn:,} realisations, not a whole life's {FULL_LIFE:,}.")
    return " ".join(notes) or None


def _extrapolations(table: pl.DataFrame, limit: float = 0.1) -> Iterator[Finding]:
    doubtful = table.filter(pl.col("extrapolated_share") > limit)
    for rows in doubtful.partition_by("turbine", "section"):
        yield Finding(
            "lifetime_del_extrapolated",
            f"At section {rows['section'][0]}, up to {max(rows['extrapolated_share']):.0%} of the "
            f"conditions of {', '.join(rows['uncertainty_model'])} lie outside the surrogate's "
            "training, so those loads are doubtful. Add simulations that cover climate_envelope.",
            turbine=rows["turbine"][0],
        )
