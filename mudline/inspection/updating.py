"""A weld's reliability over the years, updated by its survival and by clean inspections.

The outcomes are divided into cells by the initial depth of the crack and by the time at which the
weld fails. Each cell's probability is exact. A clean inspection multiplies it by the probability
that the crack, at the depth which it has by then in that cell, was missed (Bayes' rule).
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import special

from mudline.arrays import Floats
from mudline.inspection.crack_model import DEPTH_WEIGHTS, CrackModel

# The probability that an inspection misses a crack, as a function of its depth in mm.
Missed = Callable[[Floats], Floats]

_CELLS_A_YEAR = 4
# Failures after the last year are divided at these multiples of that year's load.
_LATER_LOADS = np.exp(np.cumsum(np.geomspace(0.005, 0.6, 64)))
_DECIMALS = 6


@dataclass(frozen=True)
class CrackHistory:
    """What is known of one weld. Times are in years of service, and `of` makes one.

    Attributes:
        model: the weld's crack.
        times: the ends of the cells, from 0 to the last year.
        loads: the load at those times, and then at the ends of the later cells.
        prior: the probability of each cell without evidence, [initial depth, time of failure].
        missed: the probability in each cell that all inspections so far missed the crack.
        hazards: for each cell of time, -ln of the probability of surviving it, given survival to
            its start and the inspections before it.
        inspected: the times of the inspections.
    """

    model: CrackModel
    times: Floats
    loads: Floats
    prior: Floats
    missed: Floats
    hazards: Floats
    inspected: tuple[float, ...] = ()

    @classmethod
    def of(
        cls, model: CrackModel, loads: Floats, times: Iterable[float] = (), initial: float = 0.0
    ) -> Self:
        """A weld without inspections, whose load by the end of years 1, 2, ... is `loads`.

        `times` are those, other than the ends of years, at which it may be inspected. `initial` is
        the load before the service, which the weld is known to have survived.
        """
        years = len(loads)
        even = np.linspace(0, years, _CELLS_A_YEAR * years + 1)
        ends = np.union1d(even, np.clip([*times], 0, years).round(_DECIMALS))
        by_time = np.interp(ends, np.arange(years + 1), np.append(initial, loads))
        all_loads = np.append(by_time, loads[-1] * _LATER_LOADS)
        beta = np.full((len(DEPTH_WEIGHTS), len(all_loads) + 1), np.inf)
        first = 0 if initial else 1
        beta[:, first:-1], beta[:, -1] = model.beta_by_depth(all_loads[first:]), -np.inf
        # Φ(β) is a step at 0 and the smaller tail, whose differences keep their digits.
        step, tail = beta > 0, special.ndtr(-np.abs(beta))
        tail[step] *= -1
        cells = (step[:, :-1] & ~step[:, 1:]) + (tail[:, :-1] - tail[:, 1:])
        prior = DEPTH_WEIGHTS[:, None] * cells
        hazards = _hazards(prior)[: len(ends) - 1]
        return cls(model, ends, all_loads, prior, np.ones_like(prior), hazards)

    def after_clean_inspection(self, time: float, missed: Missed) -> Self:
        """The history with one more inspection, later than all others, that found no crack."""
        if self.inspected and time < self.inspected[-1]:
            raise ValueError("inspections must be added in the order of their times")
        first = self._cell(time)
        failure_loads = np.append((self.loads[first:-1] + self.loads[first + 1 :]) / 2, np.inf)
        grown = self.model.growth_to_failure[:, None] * (self.loads[first] / failure_loads)
        depths_mm = self.model.growth.depth_mm(self.model.initial_depths_mm[:, None], grown)
        all_missed, hazards = self.missed.copy(), self.hazards.copy()
        all_missed[:, first:] *= missed(depths_mm)
        hazards[first:] = _hazards((self.prior * all_missed)[:, first:])[: len(hazards) - first]
        return replace(self, missed=all_missed, hazards=hazards, inspected=(*self.inspected, time))

    def pf(self, start: float, end: float) -> float:
        """The probability of failure between two times, given survival to the first."""
        return float(-np.expm1(-self.hazards[self._cell(start) : self._cell(end)].sum()))

    def annual_hazards(self) -> Floats:
        """-ln of the probability of surviving each year, given survival to its start.

        A clean inspection shows that the weld has survived the year until then. Such a year gets
        the rate of the rest of it, where that is lower.
        """
        annual = np.bincount(self.times[:-1].astype(int), self.hazards).astype(float)
        for first in map(self._cell, self.inspected):
            year, share = divmod(self.times[first], 1)
            if share:
                rest = self.hazards[first : self._cell(year + 1)].sum() / (1 - share)
                annual[int(year)] = min(annual[int(year)], rest)
        return annual

    def annual_beta(self) -> Floats:
        """The reliability index of each year, given survival to its start."""
        return special.ndtri_exp(-self.annual_hazards())

    def effective_share(self, time: float) -> float:
        """The effective sample size, as a share of the samples, of the evidence until `time`.

        If samples of the crack were weighted with the probability w of its survival and its clean
        inspections, it would be E[w]² / E[w²] (Kish). A small share means that the evidence is
        one which the model all but rules out, so that the result rests on the model's far tail.
        """
        prior, missed = self.prior[:, self._cell(time) :], self.missed[:, self._cell(time) :]
        squares = (prior * missed**2).sum()
        return float((prior * missed).sum() ** 2 / squares) if squares else 0.0

    def _cell(self, time: float) -> int:
        """The cell that starts nearest to `time`."""
        return int(np.abs(self.times - time).argmin())


def _hazards(probabilities: Floats) -> Floats:
    """-ln of the probability of surviving each cell but the last, given survival to its start."""
    by_time = probabilities.sum(axis=0)
    later = np.cumsum(by_time[:0:-1])[::-1]
    return np.log1p(
        np.divide(by_time[:-1], later, out=np.full(len(later), np.inf), where=later > 0)
    )
