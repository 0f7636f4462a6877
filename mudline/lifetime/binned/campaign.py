"""A turbine's binned conditions and a section's measured damage, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Final, NamedTuple

import numpy as np

from mudline.arrays import Flags, Floats, Integers
from mudline.conventions import RECORDS_PER_DAY
from mudline.fatigue.signals import heading_signal
from mudline.lifetime.binned.bins import UNKNOWN
from mudline.lifetime.binned.yaw_rotation import yaw_cells, yaw_counts
from mudline.slots import gaps_in, places_in

DEL_SLOPES: Final = np.array([3.0, 5.0])
"""The S-N slopes m of the stored damage-equivalent stress ranges (DELs)."""
LONGEST_OUTAGE: Final = 14 * RECORDS_PER_DAY
"""The most records that a gap in the SCADA may last, to be taken for an outage."""


@dataclass(frozen=True)
class Conditions:
    """Records in time order: each one's slot, bin code (see `bins.py`) and yaw, NaN if unknown."""

    slots: Integers
    codes: Integers
    yaw_deg: Floats

    def __len__(self) -> int:
        return len(self.slots)

    def where(self, keep: Flags | Integers) -> "Conditions":
        """Some of the records."""
        return Conditions(self.slots[keep], self.codes[keep], self.yaw_deg[keep])

    def at(self, slots: Integers) -> "Conditions":
        """The conditions at the times `slots`; unknown at a time that has no record here."""
        place = places_in(self.slots, slots)
        codes, yaw_deg = np.append(self.codes, UNKNOWN), np.append(self.yaw_deg, np.nan)
        return Conditions(slots, codes[place], yaw_deg[place])

    def outages(self, longest: float = np.inf) -> Integers:
        """The gaps of up to `longest` slots, as [gap, first or exclusive last slot]."""
        gaps = gaps_in(self.slots, longest=longest)
        return np.column_stack([self.slots[gaps] + 1, self.slots[gaps + 1]])


NO_CONDITIONS = Conditions(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))


class SummedYaws(NamedTuple):
    """What the yaw correction needs of rows that each stand for several records of a ring.

    `counts` is the records by [row, yaw class]. `relative` is their sum, rotated to the nacelle, as
    [row, quantity, heading]. The quantities are the damage, and DEL^m for each of `DEL_SLOPES`.
    """

    counts: Floats
    relative: Floats

    @classmethod
    def of(cls, rows: Integers, yaw_deg: Floats, relative: Floats) -> "SummedYaws":
        """With the `counts` of records that lie in these `rows` and have these yaws."""
        return cls(yaw_counts(yaw_cells(rows, yaw_deg), len(relative)).astype(np.float64), relative)


class Members(NamedTuple):
    """The records behind rows that each stand for several, in time order.

    Each has its slot, its row, its yaw, and its share of that row's damage. For a ring, the damage
    is summed over the headings.
    """

    slots: Integers
    rows: Integers
    yaw_deg: Floats
    shares: Floats

    def where(self, keep: Flags | Integers) -> "Members":
        """Some of the records."""
        return Members(self.slots[keep], self.rows[keep], self.yaw_deg[keep], self.shares[keep])


@dataclass(frozen=True)
class Campaign:
    """The measured damage [record, signal] of signals that are usable in the same records.

    `slow_factors` holds each signal's low-frequency factor: the factor on its damage for cycles
    longer than a record. `damage` does not include it. `dels_mpa` holds the records'
    damage-equivalent stress ranges for the S-N slopes 3 and 5, [record, slope, signal], if read.
    After `block_sums`, each row is the mean of as many records as `records` says, with `yaws` and
    `members`. Its `conditions` then have the first slot of its block, and the yaw of one record.
    """

    signals: tuple[str, ...]
    conditions: Conditions
    damage: Floats
    slow_factors: Floats
    dels_mpa: Floats | None = None
    records: Integers | None = None
    yaws: SummedYaws | None = None
    members: Members | None = None

    @cached_property
    def measured(self) -> Conditions:
        """The conditions of each record, whether or not the rows are sums."""
        if self.records is None:
            return self.conditions
        assert self.members
        slots, rows, yaw_deg, _ = self.members
        return Conditions(slots, self.conditions.codes[rows], yaw_deg)

    @property
    def weights(self) -> Floats:
        """The number of records in each row, as a column."""
        records = np.ones(len(self.damage)) if self.records is None else self.records
        return records.astype(np.float64)[:, None]

    def where(self, keep: Flags | Integers) -> "Campaign":
        """Some of the rows, without their `members`."""
        return replace(
            self,
            conditions=self.conditions.where(keep),
            damage=self.damage[keep],
            dels_mpa=None if self.dels_mpa is None else self.dels_mpa[keep],
            records=None if self.records is None else self.records[keep],
            yaws=self.yaws and SummedYaws(*(values[keep] for values in self.yaws)),
            members=None,
        )

    def of_signals(self, columns: list[int]) -> "Campaign":
        """Some of the signals."""
        if columns == list(range(len(self.signals))):
            return self
        return replace(
            self,
            signals=tuple(self.signals[column] for column in columns),
            damage=self.damage[:, columns],
            slow_factors=self.slow_factors[columns],
            dels_mpa=None if self.dels_mpa is None else self.dels_mpa[:, :, columns],
        )

    def without_dels(self) -> "Campaign":
        """The campaign with its damage alone."""
        yaws = self.yaws and self.yaws._replace(relative=self.yaws.relative[:, :1])
        return replace(self, dels_mpa=None, yaws=yaws)

    def of_dels(self, index: int) -> "Campaign":
        """The campaign with DEL^m in place of damage, for the slope m = `DEL_SLOPES[index]`."""
        assert self.dels_mpa is not None
        dels_mpa = self.dels_mpa[:, index].astype(np.float64)
        powers = reduce(np.multiply, [dels_mpa] * int(DEL_SLOPES[index]))  # `**` is far slower.
        yaws = self.yaws and self.yaws._replace(relative=self.yaws.relative[:, [1 + index]])
        return replace(self, damage=powers, dels_mpa=None, yaws=yaws)

    def ring_columns(self, headings_deg: Sequence[int]) -> list[int]:
        """The columns of these fixed headings; none unless the campaign has them all."""
        names = [heading_signal(heading) for heading in headings_deg]
        return list(map(self.signals.index, names)) if set(names) <= set(self.signals) else []


@dataclass(frozen=True)
class Measurements:
    """All that was measured at one section, and its turbine's SCADA.

    `strays` counts the records that were left out because they lie outside the period of service.
    """

    turbine: str
    section: str
    scada: Conditions
    campaigns: list[Campaign]
    unusable_signals: list[str]
    strays: int = 0
