"""Ultimate loads in normal operation: the study of van den Bos et al. 2018, section 4.

That is design load case (DLC) 1.1 of IEC 61400. A polynomial is fitted to the 10-minute maximum
loads in five independent inputs: the wind speed, the yaw error, and how many standard deviations
turbulence, Hs and Tp lie from their conditional means. The physical variables would not do: they
are so closely correlated that most interpolation nodes would fall in seas that cannot occur.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
import scipy

from mudline.arrays import Floats
from mudline.climate import iec
from mudline.findings import Finding
from mudline.loads.runs import RUN_CACHE, run_cases
from mudline.result import Result
from mudline.simulation import Case, turbine_model
from mudline.site import Site
from mudline.site.models import TurbineModel
from mudline.store import Store
from mudline.store.tables.simulations import ULTIMATE_LOADS
from mudline.surrogates import LejaInterpolant, PolynomialSpace, leja_nodes
from mudline.workers import Workers

_QUANTITIES = {
    "fore_aft_max_mnm": ("mudline_fore_aft_moment", "MN m"),
    "resultant_max_mnm": ("mudline_resultant_moment", "MN m"),
    "hub_thrust_max_kn": ("hub_thrust", "kN"),
    "blade_thrust_max_kn": ("outer_blade_thrust", "kN"),
}
_QUANTILES = {"q05": 0.05, "q50": 0.5, "q95": 0.95, "q99": 0.99}
_CLASS_I_MEAN_WIND_MS = 10.0
_TURBULENCE_STDS = 3.0
# The loads bend sharply at rated wind, and are nearly linear in the other inputs.
_DEGREE_COSTS = (1, 2, 3, 3, 4)
_SAMPLE_LOG2 = 15
_CONVERGED = 0.15
_FEWEST_NODES = 30  # fewer miss the peak at rated wind, and so does their convergence estimate


class NormalOperation:
    """The conditions of DLC 1.1 for IEC class IA, between a turbine's cut-in and cut-out."""

    def __init__(self, cut_in_ms: float, cut_out_ms: float) -> None:
        scale = iec.rayleigh_scale_ms(_CLASS_I_MEAN_WIND_MS)
        self.inputs = (
            scipy.stats.truncweibull_min(2, cut_in_ms / scale, cut_out_ms / scale, scale=scale),
            scipy.stats.truncnorm(-_TURBULENCE_STDS, _TURBULENCE_STDS),
            scipy.stats.uniform(-iec.DIRECTION_HALF_WIDTH_DEG, 2 * iec.DIRECTION_HALF_WIDTH_DEG),
            *[scipy.stats.truncnorm(-iec.TRUNCATION_STDS, iec.TRUNCATION_STDS)] * 2,
        )
        self.space = PolynomialSpace([one.support() for one in self.inputs], _DEGREE_COSTS)

    def density(self, points: Floats) -> Floats:
        """The joint density at `points`, scaled to a peak of 1 so that tempering has no unit."""
        pairs = zip(self.inputs, points.T, strict=True)
        density = np.prod([one.pdf(column) for one, column in pairs], axis=0)
        return density / density.max()

    def sample(self) -> Floats:
        """Quasi-random points of that density."""
        sobol = scipy.stats.qmc.Sobol(len(self.inputs), rng=np.random.default_rng(0))
        pairs = zip(self.inputs, sobol.random_base2(_SAMPLE_LOG2).T, strict=True)
        return np.column_stack([one.ppf(column) for one, column in pairs])

    def cases(self, points: Floats) -> list[Case]:
        """The simulator's inputs at `points` (van den Bos et al. 2018, eqs. 4.2 to 4.7)."""
        wind, turbulence_z, yaw, hs_z, tp_z = points.T
        turbulence = iec.turbulence_quantile(scipy.stats.norm.cdf(turbulence_z), wind)
        hs = iec.hs_quantile_m(self.inputs[3].cdf(hs_z), wind)
        tp = iec.tp_quantile_s(self.inputs[4].cdf(tp_z), hs)
        # Waves run along the rotor's axis, so they are misaligned by minus the yaw error.
        return [
            Case(
                wind_speed_ms=v,
                turbulence_intensity=i,
                hs_m=h,
                tp_s=t,
                yaw_error_deg=error,
                misalignment_deg=-error,
            )
            for v, i, error, h, t in np.round([wind, turbulence, yaw, hs, tp], 6).T.tolist()
        ]


def ultimate_loads(site: Site, store: Store, workers: Workers) -> Result:
    """The distribution of 10-minute maximum loads in normal operation, for each turbine model.

    It simulates each model at Leja nodes under IEC class IA conditions, and interpolates between
    them. The result holds `ultimate_loads`, with the mean, deviation and quantiles of the mudline
    moments in MN m and the thrusts in kN, and a finding if the interpolation has not converged. The
    loads are not extrapolated to a return period, so they are not design loads.
    """
    names = sorted({one.model for one in site.turbines if one.model})
    rows = [
        {"model": name, "nodes": site.simulation.ultimate_nodes} | row
        for name in (names if site.simulation.ultimate_nodes else ())
        for row in _study(site, turbine_model(site, name), store, workers)
    ]
    table = ULTIMATE_LOADS.frame(rows)
    return Result({ULTIMATE_LOADS: table}, list(_convergence_findings(table)))


def _study(
    site: Site, model: TurbineModel, store: Store, workers: Workers
) -> Iterator[dict[str, Any]]:
    """One model's rows. All nodes share their seeds, as interpolation would magnify any scatter."""
    settings, seeds = site.simulation, site.simulation.ultimate_seeds
    study = NormalOperation(model.cut_in_wind_speed_ms, model.cut_out_wind_speed_ms)
    nodes = leja_nodes(
        study.space, study.density, settings.ultimate_nodes, settings.ultimate_tempering
    )
    runs = run_cases(
        model,
        study.cases(nodes),
        seeds,
        (0.0,),
        store.folder(RUN_CACHE),
        workers,
        site_seed=site.site.seed,
        second_order=settings.second_order,
        diffraction=settings.diffraction,
        common_seeds=True,
    )
    sample = study.sample()
    for column, (quantity, unit) in _QUANTITIES.items():
        row = {"quantity": quantity, "unit": unit, "seeds": seeds}
        maxima = runs.table[column].to_numpy().reshape(len(nodes), seeds)
        if np.isfinite(maxima).all():
            row |= load_statistics(study.space, nodes, maxima, sample)
        yield row


def load_statistics(
    space: PolynomialSpace, nodes: Floats, maxima: Floats, sample: Floats
) -> dict[str, float]:
    """Statistics over `sample` of the polynomial through the means of `maxima` [node, seed]."""
    by_seed = LejaInterpolant(space, nodes, maxima)(sample)
    loads, seeds = by_seed.mean(axis=1), maxima.shape[1]
    change = LejaInterpolant(space, nodes, maxima.mean(axis=1)).convergence(sample)
    seed_std = by_seed.mean(axis=0).std(ddof=1) if seeds > 1 else np.nan
    return {
        "mean": loads.mean(),
        "std": loads.std(),
        **{name: np.quantile(loads, level) for name, level in _QUANTILES.items()},
        "convergence": float(change / abs(loads.mean())),
        "seed_error": seed_std / np.sqrt(seeds) / abs(loads.mean()),
    }


def _convergence_findings(table: pl.DataFrame) -> Iterator[Finding]:
    for (model,), rows in table.group_by("model", maintain_order=True):
        change = rows["convergence"].to_numpy().max()
        if rows["mean"].has_nulls():
            detail = f"A DLC 1.1 run of {model} diverged, so its ultimate loads are null."
            yield Finding("simulation_unusable", f"{detail} Check the model's values.")
        elif not change <= _CONVERGED or rows["nodes"][0] < _FEWEST_NODES:
            yield Finding(
                "ultimate_loads_unconverged",
                f"The ultimate loads of {model} are rough: of {rows['nodes'][0]} Leja nodes, the "
                f"second half changed them by {change:.0%} of their mean. Raise ultimate_nodes "
                f"in [simulation], to at least {_FEWEST_NODES}.",
            )
