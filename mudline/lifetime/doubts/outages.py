"""Outages that storms cause, and whether the strain saw the turbine in them.

Without grid, a turbine idles and its SCADA is silent. Its rotor then gives no damping, so a day in
a storm can do the damage of months. Gaps that fall at random are taken for lost data.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy import special

from mudline.arrays import Flags, Floats, Integers
from mudline.bootstrap.binned_sample import Sample
from mudline.conventions import RECORDS_PER_DAY
from mudline.lifetime.binned.campaign import LONGEST_OUTAGE
from mudline.lifetime.doubt import Doubt
from mudline.lifetime.doubts.operation import FEWEST_RECORDS, Operation
from mudline.slots import gaps_in

_STORM_SHARES = (0.1, 0.03, 0.01)
_SHORTEST = RECORDS_PER_DAY // 8
_MOST_CHANCE = 1e-3
_LEAST_SHARE = 0.002
_LEAST_COVERAGE = 0.6


def unmeasured_outages(
    own: Operation, campaigns: Sequence[tuple[Operation, Integers]]
) -> Iterator[Doubt]:
    """A doubt if storms silence the SCADA `own` for more of its time than any campaign measured.

    A campaign is the SCADA of a gauged turbine, and the slots of its strain records.
    """
    starts, ends, limit_ms = _gaps_after_peaks(*_winds(own))
    if not len(starts) or (share := (ends - starts).sum() / np.ptp(own.slot)) < _LEAST_SHARE:
        return
    measured = max(_in_outages(scada, slots, limit_ms).mean() for scada, slots in campaigns)
    if measured < _LEAST_COVERAGE * share:
        yield Doubt(
            "outages_not_measured",
            f"Its SCADA fell silent {len(starts)} times in winds over {limit_ms:.0f} m/s, for "
            f"{share:.1%} of the time, but {measured:.1%} of the strain is from such outages. A "
            "turbine without grid idles, and its rotor does not damp the waves.",
            "Keep a strain logger on this turbine running through outages. If only the data was "
            "lost, supply the missing SCADA.",
            "too_long",
        )


def stops_under_load(sample: Sample) -> Iterator[Doubt]:
    """A doubt if the strain breaks off after its most damaging records.

    It needs no record of the weather, so it finds a logger that waves put out of action.
    """
    starts, ends, _ = _gaps_after_peaks(sample.slots, sample.values.sum(axis=1))
    if len(starts) and (share := (ends - starts).sum() / np.ptp(sample.slots)) >= _LEAST_SHARE:
        yield Doubt(
            "strain_stops_under_load",
            f"The strain breaks off {len(starts)} times just after its most damaging records, for "
            f"{share:.1%} of the time. The worst loads are probably among those that are missing.",
            "Keep the logger and its gauges working through storms, and check their range.",
            "too_long",
        )


def _winds(scada: Operation) -> tuple[Integers, Floats]:
    return scada.slot[scada.reporting], scada.wind_speed_ms[scada.reporting]


def _gaps_after_peaks(slots: Integers, values: Floats) -> tuple[Integers, Integers, float]:
    """The gaps that follow the highest `values`, and the least such value; none if chance will do.

    If gaps fell at random, the number that follow the highest values would be binomial.
    """
    if len(values) >= FEWEST_RECORDS:
        starts, ends, before = _gaps(slots, values)
        limits = np.quantile(values, 1 - np.array(_STORM_SHARES))
        for share, limit in zip(_STORM_SHARES, limits, strict=True):
            count = (high := before > limit).sum()
            if count > 1 and special.bdtrc(count - 1, len(starts), share) < _MOST_CHANCE:
                return starts[high], ends[high], float(limit)
    return np.zeros(0, np.int64), np.zeros(0, np.int64), np.nan


def _gaps(slots: Integers, values: Floats) -> tuple[Integers, Integers, Floats]:
    """The first and the exclusive last slot of each gap, and the last value before it.

    A gap of weeks is no storm's.
    """
    gaps = gaps_in(slots, _SHORTEST, LONGEST_OUTAGE)
    return slots[gaps] + 1, slots[gaps + 1], values[gaps]


def _in_outages(scada: Operation, slots: Integers, above_ms: float) -> Flags:
    starts, ends, before_ms = _gaps(*_winds(scada))
    starts, ends = starts[before_ms > above_ms], ends[before_ms > above_ms]
    return np.searchsorted(starts, slots, "right") > np.searchsorted(ends, slots, "right")
