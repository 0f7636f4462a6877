"""Time as slots: the number of 10-minute records since the start of 1970, UTC."""

from datetime import UTC, date, datetime

import numpy as np

from mudline.arrays import Integers
from mudline.conventions import RECORD, RECORDS_PER_DAY

# Bounds on the emptiest season's share: below the first, records do not stand for the year; from
# the second on, they cover it evenly.
LEAST_SEASON_SHARE = 0.1
WHOLE_YEARS_SEASON_SHARE = 0.2

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def time_of(slot: int) -> datetime:
    """The start of a slot."""
    return _EPOCH + int(slot) * RECORD


def slot_of(time: date) -> int:
    """The slot that holds a time, or the first slot of a day."""
    if isinstance(time, datetime):
        return (time - _EPOCH) // RECORD
    return (time - _EPOCH.date()).days * RECORDS_PER_DAY


def month_numbers(slots: Integers) -> Integers:
    """The month of each slot, with January 1970 as 0."""
    days = np.asarray(slots) // RECORDS_PER_DAY
    if days.size and np.ptp(days) < days.size:  # The calendar is slow, so each day is asked once.
        return _months_of_days(np.arange(days.min(), days.max() + 1))[days - days.min()]
    return _months_of_days(days)


def _months_of_days(days: Integers) -> Integers:
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)


def month_starts(months: Integers) -> Integers:
    """The first slot of each numbered month."""
    return months.astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) * RECORDS_PER_DAY


def least_season_share(slots: Integers, records: Integers | None = None) -> float:
    """The share of the slots in the emptiest season (December to February, and so on).

    Each slot counts once, or as many times as `records` says.
    """
    months = month_numbers(slots)
    first = months.min() if len(months) else 0
    by_month = np.bincount(months - first, records)
    by_season = np.bincount((first + np.arange(len(by_month)) + 1) % 12 // 3, by_month, 4)
    return float(by_season.min() / max(by_season.sum(), 1))


def gaps_in(slots: Integers, shortest: float = 0, longest: float = np.inf) -> Integers:
    """The places in sorted `slots` after which a gap follows, by the step over it.

    The step must exceed `shortest` and be at most `longest`. Records that are thinned at even steps
    leave no gaps, so it must also exceed 1.5 times the median step.
    """
    steps = np.diff(slots)
    mostly_whole = 2 * np.count_nonzero(steps == 1) > len(steps)
    usual = 1 if mostly_whole or not len(steps) else np.median(steps)
    return np.flatnonzero((steps > max(shortest, 1.5 * usual)) & (steps <= longest))


def places_in(known_slots: Integers, slots: Integers) -> Integers:
    """The place of each of `slots` among the sorted `known_slots`; −1 if it is not there."""
    if not len(known_slots):
        return np.full(len(slots), -1)
    first, span = known_slots[0], known_slots[-1] - known_slots[0] + 1
    if span > 4 * len(slots):
        place = np.searchsorted(known_slots, slots).clip(max=len(known_slots) - 1)
        return np.where(known_slots[place] == slots, place, -1)
    table = np.full(span + 2, -1)  # For many slots, a table is faster than a search.
    table[known_slots - first + 1] = np.arange(len(known_slots))
    return table.take(slots - first + 1, mode="clip")


def month_runs(slots: Integers) -> tuple[Integers, Integers]:
    """The months that the sorted `slots` meet, and the place at which each begins."""
    days = slots // RECORDS_PER_DAY
    firsts = np.flatnonzero(np.append(True, days[1:] != days[:-1])[: len(days)])
    months, starts = np.unique(_months_of_days(days[firsts]), return_index=True)
    return months, firsts[starts]
