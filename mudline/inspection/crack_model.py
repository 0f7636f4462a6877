"""A crack whose initial depth and rate of growth are uncertain, and its calibration.

The load L is the sum of S^m over the cycles so far, in any unit. The crack's integral ψ (see
`paris`) grows by Z L. The rate Z = C X^m joins Paris' constant C and the error X of the stresses,
so that only two quantities are uncertain, and integrals over them need no random samples.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Final

import numpy as np
from scipy import special

from mudline.arrays import Floats
from mudline.inspection.paris import CrackGrowth

# Gauss-Hermite points of a standard normal variable, at which the initial depth is evaluated.
DEPTH_POINTS: Final = np.polynomial.hermite_e.hermegauss(16)[0]
DEPTH_WEIGHTS: Final = np.polynomial.hermite_e.hermegauss(16)[1] / np.sqrt(2 * np.pi)
_LEAST_LOG_STD = 0.05
_CORRECTIONS = 3


@dataclass(frozen=True)
class LognormalRate:
    """A rate Z whose logarithm is normal, with this mean and standard deviation."""

    log_mean: float
    log_std: float

    def __call__(self, log_rate: Floats) -> Floats:
        """The standard normal value that has the same quantile as `log_rate`."""
        return (log_rate - self.log_mean) / self.log_std


@dataclass(frozen=True)
class CrackModel:
    """The uncertain growth of one weld's crack.

    Attributes:
        growth: how a crack grows through this wall.
        initial_depths_mm: the initial depth at the quantiles of `DEPTH_POINTS`.
        rate: turns ln Z into the standard normal value of the same quantile.
    """

    growth: CrackGrowth
    initial_depths_mm: Floats
    rate: Callable[[Floats], Floats]

    @cached_property
    def growth_to_failure(self) -> Floats:
        """The product Z L at which the weld fails, for each initial depth."""
        return np.maximum(self.growth.growth_to_failure(self.initial_depths_mm), 1e-12)

    def beta_by_depth(self, loads: Floats) -> Floats:
        """The cumulative reliability index after each load, [initial depth, load]."""
        return self.rate(np.log(self.growth_to_failure)[:, None] - np.log(loads))

    def beta(self, loads: Floats) -> Floats:
        """The cumulative reliability index after each of `loads`, without inspections."""
        by_depth = self.beta_by_depth(loads)
        sign = np.where(DEPTH_WEIGHTS @ by_depth > 0, -1, 1)
        rarer = np.log(DEPTH_WEIGHTS)[:, None] + special.log_ndtr(sign * by_depth)
        largest = rarer.max(axis=0, initial=-np.finfo(float).max)
        return sign * special.ndtri_exp(largest + np.log(np.exp(rarer - largest).sum(axis=0)))

    def loads_at(self, beta: Floats, near: Floats) -> Floats:
        """The loads at which the cumulative index is `beta`, by Newton's method from `near`."""
        log_loads, step = np.log(near), 1e-3
        for _ in range(_CORRECTIONS):
            here, on = self.beta(np.exp(np.append(log_loads, log_loads + step))).reshape(2, -1)
            log_loads = log_loads + (beta - here) * step / (on - here)
        return np.exp(log_loads)


def calibrate(
    growth: CrackGrowth, initial_depths_mm: Floats, loads: Floats, beta: Floats
) -> LognormalRate:
    """The rate with which the crack has the cumulative indices `beta` after `loads`.

    Both indices are nearly straight lines over ln L. The rate's mean and deviation are corrected
    until the least-squares line of the crack's index is that of `beta`.
    """
    log_loads = np.log(loads)
    centred = log_loads - log_loads.mean()

    def line(indices: Floats) -> Floats:
        """The mean and variance of ln L at failure that a straight line through `indices` gives."""
        deviation = -(centred @ centred) / (centred @ indices)
        return np.array([log_loads.mean() + deviation * indices.mean(), deviation**2])

    wanted = line(beta)
    rate = LognormalRate(np.log(growth.integrals[-1]) - wanted[0], np.sqrt(wanted[1]))
    for _ in range(_CORRECTIONS):
        late, wide = line(CrackModel(growth, initial_depths_mm, rate).beta(loads)) - wanted
        variance = max(rate.log_std**2 - wide, _LEAST_LOG_STD**2)
        rate = LognormalRate(float(rate.log_mean + late), float(np.sqrt(variance)))
    return rate
