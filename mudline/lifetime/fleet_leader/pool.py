"""The sums by block and bin of a group of leaders, as one campaign for their followers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from mudline.arrays import Flags, Integers, spanned
from mudline.bootstrap.block_length import summable_length
from mudline.conventions import RECORDS_PER_DAY
from mudline.lifetime.binned.bins import Dimensions, binned_by, known
from mudline.lifetime.binned.block_sums import block_sums, joined, split
from mudline.lifetime.binned.campaign import NO_CONDITIONS, Campaign, Conditions
from mudline.lifetime.binned.yaw_rotation import rotated_by_counts

_MOST_SILENT = 0.5


@dataclass(frozen=True)
class Pool:
    """The leaders' `sums` in blocks of `length` slots.

    The rows are in time order, so that one storm at two leaders falls in one bootstrap block.
    `unbinned` has the places, among the members of `sums`, of the records that have no bin.
    """

    dimensions: Dimensions
    length: int
    sums: Campaign
    unbinned: Integers

    @classmethod
    def of(
        cls, campaigns: Sequence[Campaign], dimensions: Dimensions, block_length: int | None
    ) -> "Pool":
        """Pool the leaders, for a bootstrap with blocks of `block_length`, if that is given."""
        length = RECORDS_PER_DAY
        if all(one.records is None for one in campaigns):
            slots = [c.conditions.slots[is_binned(c.conditions, dimensions)] for c in campaigns]
            length = summable_length(np.sort(np.concatenate(slots)), block_length)
        sums = pooled(campaigns, dimensions, length)
        assert sums.members
        unbinned = ~known(sums.conditions.codes, dimensions)
        return cls(dimensions, length, sums, np.flatnonzero(unbinned[sums.members.rows]))

    def during(self, scada: Conditions) -> Campaign:
        """The rows with a bin and a yaw, and a bin for the times at which a follower is silent.

        That time takes the damage that the leaders had meanwhile. Outside the period of the
        follower's `scada`, the leaders' own silent time stands for it.
        """
        members, usable = self.sums.members, is_binned(self.sums.conditions, self.dimensions)
        assert members
        slots = members.slots[self.unbinned]
        outside = self.unbinned[(slots < scada.slots[0]) | (slots > scada.slots[-1])]
        silent = np.append(outside, spanned(np.searchsorted(members.slots, scada.outages())))
        # With too much silence, too few records would be left to bin.
        if not self.dimensions or not 0 < len(silent) / len(members.slots) <= _MOST_SILENT:
            return self.sums.where(usable)
        touched, taken, left = split(self.sums, silent)
        taken = replace(taken, conditions=NO_CONDITIONS.at(taken.conditions.slots))
        left = left.where(is_binned(left.conditions, self.dimensions))
        return joined([self.sums.where(usable & ~touched), left, block_sums(taken, self.length)])


def is_binned(conditions: Conditions, dimensions: Dimensions) -> Flags:
    """Whether each row has a bin and a yaw, and so can stand for another turbine's records."""
    return known(conditions.codes, dimensions) & np.isfinite(conditions.yaw_deg)


def pooled(campaigns: Sequence[Campaign], dimensions: Dimensions, length: int) -> Campaign:
    """The `block_sums` of rings together, binned by `dimensions`, with one low-frequency factor."""
    factor = mean_slow_factor(campaigns)
    with_dels = all(one.dels_mpa is not None for one in campaigns)

    def summed(one: Campaign) -> Campaign:
        one = with_slow_factor(one if with_dels else one.without_dels(), factor)
        codes = binned_by(one.conditions.codes, dimensions)
        return block_sums(replace(one, conditions=replace(one.conditions, codes=codes)), length)

    # One at a time, so that no copy of all their rows is made.
    return reduce(lambda sums, one: block_sums(joined([sums, one]), length), map(summed, campaigns))


def mean_slow_factor(campaigns: Sequence[Campaign]) -> float:
    """The mean of the low-frequency factors, weighted by the damage."""
    sums = np.array([(one.weights * one.damage).sum(axis=0) for one in campaigns])
    factors = np.array([one.slow_factors for one in campaigns])
    return float((sums * factors).sum() / sums.sum()) if sums.sum() else 1.0


def with_slow_factor(ring: Campaign, factor: float) -> Campaign:
    """A ring with one low-frequency `factor`, and the rest of each heading's in its damage.

    Of rows that are sums, what this adds unevenly is turned by the yaws of the whole row.
    """
    scales, yaws = ring.slow_factors / factor, ring.yaws
    if yaws:
        even, relative = mean_slow_factor([ring]) / factor, yaws.relative.copy()
        relative[:, 0] *= even
        relative[:, 0] += rotated_by_counts(ring.damage * (scales - even), yaws.counts)
        yaws = yaws._replace(relative=relative)
    factors = np.full(len(scales), factor)
    return replace(ring, damage=ring.damage * scales, slow_factors=factors, yaws=yaws)
