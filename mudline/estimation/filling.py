"""Fill empty bins conservatively: each takes the largest mean among its measured neighbours."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from mudline.conventions import STATES
from mudline.estimation.arrays import Flags, Floats, Integers
from mudline.estimation.bins import UNKNOWN, Dimensions, decode

# Above the strongest measured wind, stress is taken to grow with wind speed, and damage with the
# first slope of the S-N curves.
_GROWTH_EXPONENT = 3
_CONDITIONS: Dimensions = ("state", "wind_speed", "turbulence", "wave_height", "wind_direction")


@dataclass(frozen=True)
class Filling:
    """The neighbours of each bin of `codes`, among the bins that are `measured`."""

    codes: Integers
    measured: Flags
    sectors: int
    _donors: dict[int, tuple[Integers, float]] = field(default_factory=dict, repr=False)

    def fill(self, means: Floats) -> Floats:
        """`means` [bin, ...] with a value in every bin."""
        filled = means.copy()
        for index in np.flatnonzero(~self.measured).tolist():
            donors, growth = self.donors(index)
            filled[index] = growth * means[donors].max(axis=0)
        return filled

    def fill_resamples(self, resampled: Floats, means: Floats) -> Floats:
        """Fill `resampled` [bin, signal, resample] in place; `means` is the whole campaign's.

        A bin that vanishes from a resample is filled as it would be had it never been measured, so
        that a bin which rests on one storm widens the interval. A neighbour that has vanished too
        stands at its mean.
        """
        vanished = np.isnan(resampled[:, 0]) & self.measured[:, None]
        np.copyto(resampled, means[:, :, None], where=vanished[:, None])
        refills = []
        for index in np.flatnonzero(vanished.any(axis=1)).tolist():
            donors, growth = self.donors(index)
            lost = np.flatnonzero(vanished[index])
            refills.append((index, lost, growth * resampled[donors].take(lost, 2).max(axis=0)))
        for index, lost, values in refills:
            resampled[index][:, lost] = values
        for index in np.flatnonzero(~self.measured).tolist():
            donors, growth = self.donors(index)
            resampled[index] = growth * resampled[donors].max(axis=0)
        return resampled

    def donors(self, index: int) -> tuple[Integers, float]:
        """The bins that a bin is filled from, and the factor on the largest of their means."""
        if index not in self._donors:
            self._donors[index] = self._find_donors(index)
        return self._donors[index]

    def _find_donors(self, index: int) -> tuple[Integers, float]:
        """The nearest bins of the same state on both sides in wind speed.

        Where that state was never measured in as much wind, the nearest bins of the steady states
        count too: idling in a storm is not like idling in a calm.
        """
        others = self.measured & (self.codes != UNKNOWN) & (np.arange(len(self.codes)) != index)
        if not others.any() or self.codes[index] == UNKNOWN:
            return np.array([index]) if self.measured[index] else np.flatnonzero(self.measured), 1.0
        state, wind = self._classes[:2]
        distance = self._distance(index)
        sides = (wind <= wind[index], wind >= wind[index])
        pools = [others & (state == state[index])]
        if not (pools[0] & sides[1]).any():
            steady = others & (state != STATES.index("transient"))
            pools.append(steady if steady.any() else others)
        nearest = [_nearest(pool & side, distance) for pool in pools for side in sides]
        donors = np.flatnonzero(np.any(nearest, axis=0))
        top = wind[donors].max()
        growth = ((wind[index] + 0.5) / (top + 0.5)) ** _GROWTH_EXPONENT if wind[index] > top else 1
        return donors, float(growth)

    @cached_property
    def _classes(self) -> Integers:
        return np.stack([decode(self.codes, name) for name in _CONDITIONS])

    def _distance(self, index: int) -> Integers:
        """Steps from one bin to every other, over all conditions but the state."""
        steps = np.abs(self._classes[1:] - self._classes[1:, index, None])
        steps[-1] = np.minimum(steps[-1], self.sectors - steps[-1])
        return np.asarray(steps.sum(axis=0))


def _nearest(candidates: Flags, distance: Integers) -> Flags:
    return np.asarray(
        candidates & (distance == distance.min(where=candidates, initial=distance.max()))
    )
