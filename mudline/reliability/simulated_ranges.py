"""Fit the stress-range model of Horn et al. (2018) to the simulations of one operating state."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl
import scipy
from scipy.optimize import brentq
from scipy.spatial import KDTree

from mudline.arrays import Floats
from mudline.climate.joint import JointClimate
from mudline.conventions import RECORD_SECONDS
from mudline.loads.load_model import LoadModel, unfolded
from mudline.loads.spectra import ANGLES_DEG, FORE_AFT, RANGES_MNM, at_angles
from mudline.reliability.exposure import (
    MISALIGNMENTS_DEG,
    POSITIONS_DEG,
    WindBins,
    exposure,
    misalignment_probabilities,
)
from mudline.reliability.horn import StateStresses, WaveFactor
from mudline.reliability.mean_curve import MeanCurve
from mudline.reliability.surface import RangeMoments, StressSurface, fit_surface
from mudline.reliability.weibull_ranges import MOMENT_ORDERS, fit_weibull_tail
from mudline.surrogates.damage_process import features, fit_damage

_WAVE_SLOPE = 5


@dataclass(frozen=True)
class WavePairs:
    """Pairs of simulations with the same seed: one with linear and one with second-order waves.

    `hs_m` is each pair's significant wave height. `linear` and `second_order` are cycle counts,
    indexed [pair, angle to the wind, range].
    """

    hs_m: Floats
    linear: Floats
    second_order: Floats

    def wave_factor(
        self, hs_m: Floats, sea_damage: Floats | None = None, pair_damage: Floats | None = None
    ) -> WaveFactor:
        """The factor X by which second-order waves raise stress, in each wind bin.

        For one pair, X⁵ = Σ S_NL⁵ / Σ S_L⁵, where S_NL and S_L are the fore-aft ranges with
        second-order and with linear waves (Horn et al., eq. 15). Second-order loads grow with the
        wave height Hs faster than linear ones by one power, so ln X = s Hs. The slope s is such
        that the pairs' X⁵ have the right sum, when each is weighted by `pair_damage`: the site's
        damage that it stands for. A wind bin's X⁵ is the mean over its sea states, which have the
        heights `hs_m[wind bin, sea state]`, weighted by `sea_damage`. The deviation of ln X is that
        of the estimate of s, since the scatter between seas and seeds averages out over a life.
        """
        linear, second_order = (
            spectra[:, FORE_AFT] @ RANGES_MNM**_WAVE_SLOPE
            for spectra in (self.linear, self.second_order)
        )
        ratios, heights = second_order / linear, _WAVE_SLOPE * self.hs_m
        weights = linear if pair_damage is None else pair_damage
        bound = np.abs(np.log(ratios) / heights).max() + 1e-9
        slope = brentq(lambda s: weights @ (np.exp(s * heights) - ratios), -bound, bound)
        fitted = np.exp(slope * heights)
        scatter = np.linalg.norm(weights * (ratios - fitted))
        error = scatter * np.sqrt(len(ratios) / (len(ratios) - 1)) / (weights @ (heights * fitted))
        factors = np.exp(_WAVE_SLOPE * slope * hs_m)
        return WaveFactor(
            np.log(np.average(factors, 1, sea_damage)) / _WAVE_SLOPE,
            error * np.average(hs_m, 1, sea_damage),
        )


@dataclass(frozen=True)
class StateFit:
    """The fitted stress ranges of one state, and its `figures` for the table `stress_surfaces`."""

    stresses: StateStresses
    figures: dict[str, float]


@dataclass(frozen=True)
class SiteSeas:
    """A sample of the site's sea states, with the same number in each of a turbine's wind bins."""

    climate: JointClimate
    bins: WindBins
    seas_per_bin: int

    @cached_property
    def conditions(self) -> pl.DataFrame:
        """Turbulence and waves for each wind bin in turn, at the same quantiles in all bins."""
        count, winds_ms = self.seas_per_bin, self.bins.centres_ms
        points = scipy.stats.qmc.Halton(3, scramble=True, rng=0).random(count)
        even = (points.argsort(axis=0).argsort(axis=0) + 0.5) / count
        u = np.tile(np.column_stack([even, np.full(count, 0.5)]), (len(winds_ms), 1))
        return self.climate.given_wind(np.repeat(winds_ms, count), u)

    @property
    def hs_m(self) -> Floats:
        """Significant wave heights, [wind bin, sea]."""
        return self.conditions["hs_m"].to_numpy().reshape(-1, self.seas_per_bin)

    @property
    def probabilities(self) -> Floats:
        """Shares of time, [wind bin, size of misalignment]."""
        winds = self.bins.probabilities(self.climate.wind_scale_ms, self.climate.wind_shape)
        return np.outer(winds, misalignment_probabilities(self.climate).sum(axis=0))


def site_wave_factor(
    pairs: WavePairs, paired: pl.DataFrame, loads: LoadModel, seas: SiteSeas, time_shares: Floats
) -> WaveFactor:
    """The wave factor of one state, with each pair weighted by the damage that it stands for.

    That is the surrogate's damage in those of the site's seas which lie nearer to the pair's
    conditions, `paired`, than to any other's. Training conditions are spread evenly up to the
    strongest storms, so without weights the rarest seas would decide. `time_shares` is the state's
    share of the time in each wind bin.
    """
    damage = loads.del_mnm(seas.conditions).reshape(seas.hs_m.shape) ** _WAVE_SLOPE
    annual = damage * (seas.probabilities.sum(axis=1) * time_shares)[:, None]
    own, theirs = (
        frame.select("wind_speed_ms", "hs_m", "tp_s").to_numpy()
        for frame in (seas.conditions, paired)
    )
    scale = np.maximum(theirs.std(axis=0), 1e-6)
    nearest = KDTree(theirs / scale).query(own / scale)[1]
    stood_for = np.bincount(nearest, annual.ravel(), len(theirs)).astype(float)
    return pairs.wave_factor(seas.hs_m, damage, stood_for)


def fit_state(
    loads: LoadModel,
    ranges_mpa: Floats,
    curve: MeanCurve,
    seas: SiteSeas,
    chosen: np.ndarray,
    wave: WaveFactor | None,
    trained_second_order: bool = False,
) -> StateFit:
    """Fit the response surface of one operating state, and measure its error in damage.

    Args:
        loads: the state's surrogate, with its training runs.
        ranges_mpa: the nominal stress range of each class of the runs' cycle counts.
        curve: the S-N curve on which errors are measured.
        seas: the sea states to average over.
        chosen: a mask of the wind bins in which the state occurs.
        wave: the effect of second-order waves, if it is known.
        trained_second_order: whether the training runs had second-order waves. If so, `wave` is
            divided out of them, since the surface stands for linear waves.
    """
    spectra = loads.training.spectra.astype(float)
    cycles = float(spectra.sum(axis=-1).mean())
    values = _pooled_sums(loads, ranges_mpa, seas) / cycles
    if wave and trained_second_order:
        values /= np.exp(np.outer(MOMENT_ORDERS, wave.log_mean))[:, :, None, None]
    moments = RangeMoments(
        seas.bins.centres_ms[chosen],
        MISALIGNMENTS_DEG,
        ANGLES_DEG.astype(float),
        values[:, chosen],
        seas.probabilities[chosen],
    )
    surface = fit_surface(moments)
    aligned, misaligned = _surface_errors(surface, moments, curve, seas, chosen)
    tail = _weibull_error(spectra / cycles, ranges_mpa, curve)
    figures = {
        "cycle_rate_hz": cycles / RECORD_SECONDS,
        "weibull_over_counted_damage": tail,
        "surface_over_fitted_damage_aligned": aligned,
        "surface_over_fitted_damage_misaligned": misaligned,
        **surface.constants(),
    }
    if wave:
        weights = moments.probabilities.sum(axis=1) * moments.values[1, :, 0, FORE_AFT]
        figures["wave_factor_median"] = np.exp(np.average(wave.log_mean[chosen], weights=weights))
        figures["wave_factor_log_std"] = np.average(wave.log_std[chosen], weights=weights)
    stresses = StateStresses(
        surface, cycles / RECORD_SECONDS, wave, tail * aligned, tail * misaligned
    )
    return StateFit(stresses, figures)


def _pooled_sums(loads: LoadModel, ranges_mpa: Floats, seas: SiteSeas) -> Floats:
    """The 10-minute sums of S³ and S⁵ over the stress ranges S, indexed as in `RangeMoments`.

    They are averaged over each wind bin's sea states (Horn et al., eq. 6). A Gaussian process with
    the surrogate's kernel predicts them there, so that no further simulations are needed.
    """
    conditions, spectra = loads.training.conditions, loads.training.spectra
    sums = np.hstack([unfolded(spectra @ ranges_mpa**m, conditions) for m in MOMENT_ORDERS])
    kernel = loads.processes["angles"].hyperparameters
    process = fit_damage(features(conditions), sums, loads.kernel, kernel)
    pooled = [
        process.expected(features(seas.conditions.with_columns(misalignment_deg=pl.lit(angle))))
        .reshape(-1, seas.seas_per_bin, len(MOMENT_ORDERS), len(ANGLES_DEG))
        .mean(axis=1)
        for angle in MISALIGNMENTS_DEG.tolist()
    ]
    return np.transpose(pooled, (2, 1, 0, 3))


def _weibull_error(spectra: Floats, ranges_mpa: Floats, curve: MeanCurve) -> float:
    """The damage of the fitted Weibull ranges divided by that of the counted cycles."""
    pooled = spectra.mean(axis=0)
    scale, shape = fit_weibull_tail(*(pooled @ ranges_mpa**order for order in MOMENT_ORDERS))
    counted = pooled @ curve.cycle_damage(ranges_mpa).sum(axis=0)
    return float(curve.weibull_damage(scale, shape).sum() / counted.sum())


def _surface_errors(
    surface: StressSurface,
    moments: RangeMoments,
    curve: MeanCurve,
    seas: SiteSeas,
    chosen: np.ndarray,
) -> Iterator[float]:
    """The response surface's damage divided by that of the Weibull fits which it smooths.

    It yields the ratio at the worst heading, first for aligned and then for misaligned seas.
    """
    grid = (moments.wind_speeds_ms, moments.misalignments_deg, moments.positions_deg)
    both = (surface.weibull(*grid), fit_weibull_tail(*moments.values))
    damage = np.array([curve.weibull_damage(*weibull).sum(axis=0) for weibull in both])
    rows = damage.reshape(-1, len(ANGLES_DEG))
    damage = at_angles(rows, np.tile(POSITIONS_DEG, (len(rows), 1))).reshape(*damage.shape[:-1], -1)
    for misaligned in (False, True):
        shares = exposure(
            seas.climate, seas.bins, moments.positions_deg, directional=True, misaligned=misaligned
        )[:, chosen]
        smooth, fitted = np.einsum("hvmp,kvmp->kh", shares, damage[:, :, : shares.shape[2]]).max(
            axis=1
        )
        yield float(smooth / fitted)
