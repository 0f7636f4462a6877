"""Fill empty bins conservatively: each takes the largest mean among its measured neighbours."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numba import njit

from mudline.arrays import Flags, Floats, Integers
from mudline.bootstrap.binned_sample import Sample
from mudline.conventions import STATES
from mudline.lifetime.binned.bins import UNKNOWN, Dimensions, decode

# Beyond the strongest measured wind or sea, damage grows with a power of it. That is at least the
# first slope of the S-N curves, and at most the second slope on waves that grow faster than wind.
_GROWTH_EXPONENTS = (3.0, 8.0)
_GROWING: Dimensions = ("wind_speed", "wave_height", "turbulence")
_FEWEST_CLASSES = 3
_CONDITIONS: Dimensions = ("state", "wind_speed", "turbulence", "wave_height", "wind_direction")
_PAIRS_AT_ONCE = 1_000_000


class _Donors(NamedTuple):
    """Bin i takes `growth[i]` times the largest mean of `bins[starts[i]:starts[i + 1]]`."""

    bins: Integers
    starts: Integers
    growth: Floats


@dataclass(frozen=True)
class Filling:
    """The rule for filling empty bins: which measured neighbours each bin takes its damage from.

    `codes` are the bins, `measured` flags those that have records, and `sectors` is the number of
    wind direction sectors. `exponents` are the powers of wind speed, wave height and turbulence
    with which damage grows beyond the largest that was measured.
    """

    codes: Integers
    measured: Flags
    sectors: int
    exponents: tuple[float, ...] = (_GROWTH_EXPONENTS[0],) * len(_GROWING)

    def fill(self, means: Floats) -> Floats:
        """`means` [bin, ...] with a value in every bin."""
        bins, starts, growth = self._donors
        largest = np.maximum.reduceat(means[bins], starts[:-1])
        return np.where(self.measured, means.T, growth * largest.T).T

    def fill_resamples(self, resampled: Floats, means: Floats) -> Floats:
        """Fill the empty bins of `resampled` [bin, signal, resample], which may be overwritten.

        A bin that vanishes from a resample is filled as it would be had it never been measured, so
        that a bin which rests on one storm widens the interval. If its neighbour has vanished too,
        that neighbour's mean over the whole campaign is used, from `means` [bin, signal].
        """
        by_signal = np.ascontiguousarray(resampled.transpose(1, 0, 2))
        empty, complete = np.flatnonzero(~self.measured), np.empty(by_signal.shape[1:])
        measured = np.flatnonzero(self.measured)
        for values, whole in zip(by_signal, means.T.copy(), strict=True):
            _copy_with_means(values, whole, measured, complete)
            _fill_missing(values, complete, measured, *self._donors)
            _fill_missing(values, values, empty, *self._donors)
        return by_signal.transpose(1, 0, 2)

    @cached_property
    def _donors(self) -> _Donors:
        bins, starts = _neighbours(tuple(self.codes), tuple(self.measured), self.sectors)
        growth = np.ones(len(self.codes))
        for dimension, exponent in zip(_GROWING, self.exponents, strict=True):
            own = decode(self.codes, dimension)
            top = np.maximum.reduceat(own[bins], starts[:-1])
            ratio = np.where((own > top) & (top >= 0), (own + 0.5) / (top + 0.5), 1.0)
            growth = np.maximum(growth, ratio**exponent)
        return _Donors(bins, starts, growth)


@lru_cache(maxsize=8)  # A life fills the same bins for its damage and for each of its DELs.
def _neighbours(
    codes: tuple[int, ...], is_measured: tuple[bool, ...], sectors: int
) -> tuple[Integers, Integers]:
    """The `bins` and `starts` of `_Donors`."""
    measured, size = np.flatnonzero(is_measured), len(codes)
    parts = np.array_split(np.arange(size), 1 + size * len(measured) // _PAIRS_AT_ONCE)
    pairs = [
        np.argwhere(_gives(np.array(codes), sectors, part, measured)) + np.array([part[0], 0])
        for part in parts
    ]
    takers, columns = np.concatenate(pairs).T
    return measured[columns], np.searchsorted(takers, np.arange(size + 1))


def _gives(codes: Integers, sectors: int, takers: Integers, measured: Integers) -> Flags:
    """Flags [taker, measured bin] for the measured bins that each of `takers` is filled from.

    These are the nearest bins of the same state, on both sides in wind speed. If that state was
    never measured in as much wind, the nearest operating or idling bins are added, because
    idling in a storm is not like idling in a calm. A bin without any neighbour keeps its own
    mean if it has one, and otherwise takes from all measured bins.
    """
    classes = np.stack([decode(codes, name) for name in _CONDITIONS]).astype(np.int16)
    own, their = classes[:, takers, None], classes[:, None, measured]
    steps = np.abs(own[1:] - their[1:])
    steps[-1] = np.minimum(steps[-1], sectors - steps[-1])
    distance, sides = (
        steps.sum(axis=0, dtype=np.int16),
        (their[1] <= own[1], their[1] >= own[1]),
    )

    itself, known = takers[:, None] == measured, codes != UNKNOWN
    others = known[takers, None] & known[measured] & ~itself
    alike = others & (their[0] == own[0])
    steady = _or_else(others & (their[0] != STATES.index("transient")), others)
    steady &= ~(alike & sides[1]).any(axis=1, keepdims=True)
    nearest = [_nearest(pool & side, distance) for pool in (alike, steady) for side in sides]
    return _or_else(np.logical_or.reduce(nearest), _or_else(itself, np.ones_like(itself)))


def growth_exponents(codes: Integers, sample: Sample) -> tuple[float, ...]:
    """The `exponents` of a `Filling`: how fast damage grows over the upper half of the classes.

    Each is the slope of ln damage against the ln of one condition, through the mean damage
    of each class, within the bounds of `_GROWTH_EXPONENTS`.
    """
    exponents, seen = [], sample.counts > 0
    totals = sample.counts[seen] * sample.means[seen].sum(axis=1)
    for dimension in _GROWING:
        classes = decode(codes[seen], dimension) + 1
        counts, sums = np.bincount(classes, sample.counts[seen]), np.bincount(classes, totals)
        upper = np.flatnonzero((sums > 0) & (np.arange(len(sums)) > classes.max(initial=0) / 2))
        slope = 0.0
        if len(upper) >= _FEWEST_CLASSES:
            slope = np.polyfit(np.log(upper - 0.5), np.log(sums[upper] / counts[upper]), 1)[0]
        exponents.append(float(np.clip(slope, *_GROWTH_EXPONENTS)))
    return tuple(exponents)


def _or_else(first: Flags, second: Flags) -> Flags:
    """The rows of `first`, or of `second` where those flag nothing."""
    return np.where(first.any(axis=1, keepdims=True), first, second)


def _nearest(candidates: Flags, distance: Integers) -> Flags:
    least = np.where(candidates, distance, distance.max()).min(axis=1, keepdims=True)
    return np.asarray(candidates & (distance == least))


@njit(cache=True, nogil=True)
def _copy_with_means(values: Floats, means: Floats, rows: Integers, out: Floats) -> None:
    """Copy some rows of `values` [bin, resample], with a bin's mean in place of NaN."""
    for row in rows:
        own, mean, copy = values[row], means[row], out[row]
        for i in range(own.size):
            copy[i] = mean if np.isnan(own[i]) else own[i]


@njit(cache=True, nogil=True)
def _fill_missing(
    values: Floats, source: Floats, rows: Integers, bins: Integers, starts: Integers, growth: Floats
) -> None:
    """Replace NaN in some rows of `values` [bin, resample] from their donors in `source`."""
    largest = np.empty(values.shape[1])
    for row in rows:
        for i in range(largest.size):
            largest[i] = -np.inf
        for place in range(starts[row], starts[row + 1]):
            donor = source[bins[place]]
            for i in range(largest.size):
                largest[i] = donor[i] if donor[i] > largest[i] else largest[i]
        own, factor = values[row], growth[row]
        for i in range(own.size):
            own[i] = factor * largest[i] if np.isnan(own[i]) else own[i]
