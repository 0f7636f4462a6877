"""The structure's damage and failure probability in each climate scenario."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import polars as pl
import scipy
from scipy import special

from mudline.arrays import Floats
from mudline.climate.joint import JointClimate
from mudline.climate.variables import VARIABLES
from mudline.economics.energy import Wind
from mudline.loads.surrogate import Surrogate, annual_damage
from mudline.reliability.annual import beta_at_damage
from mudline.reliability.foundation import series_beta
from mudline.reliability.site_welds import ring_owners
from mudline.site import Site
from mudline.site.economics import Scenario
from mudline.workers import Workers

_NO_RATIO = (
    "Damage in other climates is unknown: it needs a surrogate, or measured damage binned by wind."
)
_UNKNOWN = "The structure is left out: its reliability is unknown (see reliability_summary)."


@dataclass(frozen=True)
class StructuralRisk:
    """A foundation's Miner sum and reliability index after `period_years`, in each scenario.

    The damage is that of the least reliable place, and the index that of all welds together. Both
    are NaN if unknown.
    """

    damage: Floats
    beta: Floats
    period_years: int
    notes: tuple[str, ...] = ()

    @property
    def rate_per_year(self) -> Floats:
        """The constant failure rate that gives the same probability of failure Pf over the period.

        For a period of T years it is -ln(1 - Pf) / T.
        """
        return -special.log_ndtr(self.beta) / self.period_years


@dataclass(frozen=True)
class DamageRatios:
    """Gives a place's annual damage in each scenario, divided by its damage in today's climate."""

    site: Site
    scenarios: list[Scenario]
    simulated: dict[tuple[str, str], Floats]
    damage_bins: pl.DataFrame
    _by_ring: dict[tuple[Any, ...], Floats] = field(default_factory=dict)

    def of(self, place: dict[str, Any], wind: Wind | None) -> Floats:
        """The ratios of one row of `economics/governing_reliability`.

        They come from the section's surrogate, or else from reweighting its ring's wind bins.
        With neither, today's ratio is 1 and the others are NaN.
        """
        by_heading = self.simulated.get((place["turbine"], place["section"]))
        if by_heading is not None:
            return self._simulated(by_heading, place["heading_deg"])
        key = tuple(place[name] for name in ("turbine", "basis", "leaders", "ring", "signal"))
        if key not in self._by_ring:
            self._by_ring[key] = self._measured(place, wind)
        return self._by_ring[key]

    def _measured(self, place: dict[str, Any], wind: Wind | None) -> Floats:
        owners = ring_owners(self.site, place["turbine"], place["basis"], place["leaders"])
        bins = self.damage_bins.filter(
            pl.col("turbine").is_in(owners), section=place["ring"], signal=place["signal"]
        )
        if wind and bins["wind_speed_low_ms"].n_unique() > 1:
            return self._reweighted(bins, wind)
        return np.append(1.0, np.full(len(self.scenarios) - 1, np.nan))

    def _simulated(self, damage: Floats, heading_deg: float | None) -> Floats:
        if heading_deg is None:
            return damage.sum(axis=1) / damage[0].sum()
        apart = (np.array(self.site.strain.headings_deg) - heading_deg + 90) % 180 - 90
        nearest = damage[:, np.argmin(np.abs(apart))]
        return nearest / nearest[0]

    def _reweighted(self, bins: pl.DataFrame, wind: Wind) -> Floats:
        """Scale each bin's probability by the scenario's change in that of its wind speed class.

        The lowest class reaches down to zero wind, and the highest has no upper limit.
        """
        lows, wind_class = np.unique(bins["wind_speed_low_ms"].to_numpy(), return_inverse=True)
        below = [wind.share_below(lows[1:], s.scale_factor, s.shape_factor) for s in self.scenarios]
        shares = np.diff(below, prepend=0, append=1)
        factors = np.divide(shares, shares[0], out=np.ones_like(shares), where=shares[0] > 1e-12)
        weights = factors[:, wind_class] * bins["probability"].to_numpy()
        damage = weights @ bins["mean"].to_numpy() / weights.sum(axis=1)
        return damage / damage[0]


def simulated_damage(
    site: Site,
    surrogates: list[Surrogate],
    climate: JointClimate,
    scenarios: list[Scenario],
    workers: Workers,
) -> dict[tuple[str, str], Floats]:
    """Annual damage [scenario, heading] by turbine and section.

    Every scenario maps the same quasi-random numbers to conditions, with waves and turbulence
    following the wind, so that differences between scenarios are not noise.
    """
    count = site.economics.scenario_samples
    sobol = scipy.stats.qmc.Sobol(len(VARIABLES), rng=np.random.default_rng(site.site.seed))
    uniforms = sobol.random_base2((count - 1).bit_length())[:count]
    climates = [climate.scaled(s.scale_factor, s.shape_factor) for s in scenarios]
    damage_in = partial(_annual_damage, surrogates, uniforms, site.strain.headings_deg)
    damage = np.array(workers.map(damage_in, climates, "scenarios"))
    return {(s.assessed.turbine, s.assessed.name): damage[:, i] for i, s in enumerate(surrogates)}


def _annual_damage(
    surrogates: list[Surrogate],
    uniforms: Floats,
    headings_deg: Sequence[float],
    climate: JointClimate,
) -> Floats:
    return annual_damage(surrogates, climate.from_uniforms(uniforms), headings_deg)


def structural_risk(
    places: pl.DataFrame, period_years: int, ratios: DamageRatios, wind: Wind | None
) -> StructuralRisk:
    """A turbine's structural risk, from its rows of the query `economics/governing_reliability`.

    A scenario multiplies the damage of the whole period. The reliability index at that damage is
    read off the place's own curve of index against damage, so the losses rest on the same limit
    state as the table `reliability`. Each weld counts at its worst place.
    """
    unknown = np.full(len(ratios.scenarios), np.nan)
    damages, betas = [], []
    for place in places.iter_rows(named=True):
        damage, beta = (np.array(place[name], dtype=float) for name in ("damage", "beta"))
        damages.append(damage[period_years - 1] * ratios.of(place, wind))
        betas.append(beta_at_damage(damage, beta, damages[-1]))
    if not betas or np.isnan(betas)[:, 0].any():
        return StructuralRisk(unknown, unknown, period_years, (_UNKNOWN,))
    # argmin picks a NaN if there is one, so a scenario is unknown if any of its places is.
    worst = np.argmin(betas, axis=0), np.arange(len(unknown))
    firsts = np.flatnonzero(places["section"].is_first_distinct().to_numpy())
    shared = places["shared_importance"].to_numpy()[firsts]
    beta = series_beta(np.minimum.reduceat(np.array(betas), firsts), shared)
    notes = (_NO_RATIO,) if np.isnan(beta).any() else ()
    return StructuralRisk(np.array(damages)[worst], beta, period_years, notes)
