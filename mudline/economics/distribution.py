"""The distribution of a year's loss, by convolving independent components."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import special

MAX_LEVELS = 16_384
_NEGLIGIBLE = 1e-30


@dataclass(frozen=True)
class Hazard:
    """A kind of component that can fail: `count` identical units, each failing independently.

    `rate_per_year` is one unit's Poisson rate of failure, and `cost` the cost of one failure.
    Unless `repeats` is true, a unit fails at most once a year, with probability 1 - exp(-rate).
    """

    name: str
    cost: float
    rate_per_year: float
    count: int = 1
    repeats: bool = False

    @property
    def expected_failures(self) -> float:
        """The mean number of failures in a year."""
        each = self.rate_per_year if self.repeats else -math.expm1(-self.rate_per_year)
        return self.count * each

    @property
    def expected_loss(self) -> float:
        """The mean cost of a year."""
        return self.cost * self.expected_failures

    def failure_probabilities(self) -> NDArray[np.float64]:
        """The probability of 0, 1, 2, ... failures in a year: Poisson or binomial."""
        mean = self.expected_failures
        if self.repeats:
            failures = np.arange(int(mean + 15 * math.sqrt(mean) + 30))
            return np.exp(special.xlogy(failures, mean) - mean - special.gammaln(failures + 1))
        if self.count == 1:
            return np.array([math.exp(-self.rate_per_year), mean])
        failures, each = np.arange(self.count + 1), mean / self.count
        ways = -np.log(self.count + 1) - special.betaln(failures + 1, self.count - failures + 1)
        survivors = special.xlog1py(self.count - failures, -each)
        return np.exp(ways + special.xlogy(failures, each) + survivors)


@dataclass(frozen=True)
class LossDistribution:
    """The possible losses of a year, rising, and the probability of each."""

    losses: NDArray[np.float64]
    probabilities: NDArray[np.float64]

    @property
    def expected_loss(self) -> float:
        """The sum of each loss times its probability (Wilkie and Galasso 2020, eq. 7)."""
        return float(np.sum(self.losses * self.probabilities))

    @property
    def exceedance(self) -> NDArray[np.float64]:
        """P(loss > c) for each loss c, summed from the top so that the tail keeps its digits."""
        at_least = np.cumsum(self.probabilities[::-1])[::-1]
        return np.minimum(np.append(at_least[1:], 0.0), 1.0)

    def curve(self, points: int = 120, floor: float = 1e-12) -> tuple[NDArray, NDArray]:
        """At most `points` exact points of the exceedance curve, down to probability `floor`.

        They lie evenly along the curve, as drawn with a logarithmic probability axis.
        """
        exceedance = self.exceedance
        shown = max(1, int(np.count_nonzero(exceedance >= floor)))
        losses, exceedance = self.losses[:shown], exceedance[:shown]
        if shown <= points:
            return losses, exceedance
        drop = np.log(exceedance[0] / exceedance)
        length = (losses - losses[0]) / np.ptp(losses) + drop / max(drop[-1], 1e-9)
        kept = np.unique(np.searchsorted(length, np.linspace(0, length[-1], points)))
        return losses[kept], exceedance[kept]


NO_LOSS = LossDistribution(np.zeros(1), np.ones(1))


def loss_distribution(
    hazards: Iterable[Hazard], start: LossDistribution = NO_LOSS
) -> LossDistribution:
    """The distribution of a year's total loss, with independent `hazards` added to `start`.

    It equals eq. 6 of Wilkie and Galasso (2020), but uses convolution instead of listing every
    combination of failures. The result is exact while it has at most MAX_LEVELS distinct losses.
    Beyond that they are shared between the points of an even grid in a way that keeps the expected
    loss.
    """
    for hazard in hazards:
        chances = hazard.failure_probabilities()
        failures = np.flatnonzero(chances > _NEGLIGIBLE)
        losses = np.add.outer(hazard.cost * failures, start.losses).ravel()
        probabilities = np.outer(chances[failures], start.probabilities).ravel()
        likely = probabilities > _NEGLIGIBLE
        start = _merged(losses[likely], probabilities[likely])
        if len(start.losses) > MAX_LEVELS:
            start = _on_grid(start)
    return start


def _merged(losses: NDArray, probabilities: NDArray) -> LossDistribution:
    levels, level = np.unique(np.round(losses, 6), return_inverse=True)
    return LossDistribution(levels, np.bincount(level, probabilities).astype(float))


def _on_grid(fine: LossDistribution) -> LossDistribution:
    # Steps are powers of two, so a coarser grid keeps the points of the one before.
    step = 2.0 ** math.ceil(math.log2(np.ptp(fine.losses) / (MAX_LEVELS - 3)))
    below, part = np.divmod(fine.losses / step, 1)
    shares = np.concatenate([1 - part, part]) * np.tile(fine.probabilities, 2)
    return _merged(step * np.concatenate([below, below + 1])[shares > 0], shares[shares > 0])
