"""Strain in tables: CSV, TOA5, Parquet, xlsx and MATLAB, with stamps, elapsed time or neither."""

import re
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import polars as pl

from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.containers import Content
from mudline.readers.guesses import SettingNeededError
from mudline.readers.notes import Notes
from mudline.readers.signals.clock import TIME, Clock
from mudline.readers.signals.pieces import Piece, Span, Window, even_runs, lower_median, micros, utc
from mudline.readers.signals.rules import channel_name, check_rate, unit_in_channel
from mudline.readers.tabular import names
from mudline.readers.tabular.numbers import Numbers
from mudline.readers.tabular.statements import header_unit
from mudline.readers.tabular.table import Table, fold
from mudline.readers.tabular.words import words_of
from mudline.readers.units import Unit, unit_in_name, unit_of
from mudline.site.sources import StrainSource

_BOOKKEEPING = ("record", "index", "unnamed: 0", "index level 0")
_SUFFIX_QUANTITIES = ("stress", "strain", "force", "moment", "bridge output", "voltage")
_SUFFIX_UNITS = ("MPa", "kPa", "psi", "ksi", "microstrain", "mm/m", "kN", "kNm", "mV/V", "mV")
_MARGIN_US = 10_000_000


class _Bounds(NamedTuple):
    """What the times of one block show."""

    first_us: int
    last_us: int
    rows: int
    rate_hz: float


class StrainTable:
    """The channels of one table. Rows may come in any order."""

    def __init__(self, content: Content, table: Table, source: StrainSource, notes: Notes) -> None:
        self._content, self._source, self._notes = content, source, notes
        self._table = table = _with_channel_names(table, source)
        self._time = names.time_columns(table, source.columns)
        others = [n for n in table.names if n not in self._time and fold(n) not in _BOOKKEEPING]
        short = Counter(map(channel_name, others))
        self._columns = {n if short[channel_name(n)] > 1 else channel_name(n): n for n in others}
        self.units: dict[str, Unit | None] = {
            channel: _channel_unit(table, column) for channel, column in self._columns.items()
        }

    def span(self) -> Span:
        """Reads only the times, or one channel if rows must be counted."""
        first, last = min(b.first_us for b in self._bounds), max(b.last_us for b in self._bounds)
        return Span(utc(first), utc(last), tuple(self.units), sum(b.rows for b in self._bounds))

    def pieces(self, channels: Sequence[str], window: Window) -> Iterator[Piece]:
        """Pieces in order of their start."""
        columns = [self._table.require(self._columns[name], "gauges") for name in channels]
        rate_hz = None
        for block in self._in_order(columns, window):
            times = block[TIME].to_numpy()
            rate_hz = _usual_rate_hz(times) or rate_hz or self._bounds_rate_hz()
            values = [block[column].to_numpy() for column in columns]
            for run in even_runs(times, rate_hz):
                for channel, column in zip(channels, values, strict=True):
                    yield run.piece(channel, column)

    def _bounds_rate_hz(self) -> float:
        return max(bound.rate_hz for bound in self._bounds)

    @cached_property
    def _bounds(self) -> list[_Bounds]:
        bounds = []
        for block in self._blocks([], Notes(self._table.path)):
            times = block[TIME].to_numpy()
            times = times if block[TIME].is_sorted() else np.sort(times)
            _require_distinct(self._table, times)
            bounds.append(
                _Bounds(int(times[0]), int(times[-1]), len(times), _usual_rate_hz(times) or 0)
            )
        if not any(bound.rate_hz for bound in bounds):
            raise InputError(self._table.path, "the file has fewer than two samples", "remove it")
        check_rate(self._table.path, max(bound.rate_hz for bound in bounds), self._source)
        return bounds

    def _blocks(self, columns: Sequence[str], notes: Notes) -> Iterator[pl.DataFrame]:
        """Blocks in file order: microseconds since 1970, and the columns as floats."""
        clock = Clock(self._content, self._table, self._time, self._source, notes)
        numbers = Numbers(self._table, self._source, notes)
        wanted = [*self._time, *columns] or self._table.names[:1]
        for block in self._table.blocks_with_numbers(columns)(wanted, notes):
            rows = pl.DataFrame(
                [clock.times_us(block), *(numbers.parse(block[c]) for c in columns)]
            )
            if (rows := rows.drop_nulls(TIME) if rows[TIME].has_nulls() else rows).height:
                yield rows
        clock.check()

    def _in_order(self, columns: Sequence[str], window: Window) -> Iterator[pl.DataFrame]:
        """Blocks in time order. A long file that is out of order is read once per time window."""
        start, end = window.start_us - _MARGIN_US, window.end_us + _MARGIN_US
        blocks = self._blocks(columns, self._notes)
        held, whole = _first_blocks(blocks)
        if whole:
            if not all(a[TIME].max() < b[TIME].min() for a, b in pairwise(held)):  # type: ignore[operator]
                held = deque([pl.concat(held)])
        elif not all(a.last_us < b.first_us for a, b in pairwise(self._bounds)):
            held.clear()
            yield from self._sorted_windows(columns, start, end)
            return
        for block in chain((held.popleft() for _ in range(len(held))), blocks):
            if block[TIME][0] >= end and (block[TIME] >= end).all():
                return
            yield from self._tidy(block, start, end)

    def _sorted_windows(
        self, columns: Sequence[str], start: int, end: int
    ) -> Iterator[pl.DataFrame]:
        span = self.span()
        mean_rate_hz = span.samples / (span.last - span.first).total_seconds()
        length = round(4 * limits.BLOCK_ROWS * 1e6 / max(mean_rate_hz, self._bounds_rate_hz()))
        start = max(start, micros(span.first))
        notes = self._notes
        while start < end:
            stop, parts, later = min(start + length, end), [], [end]
            for block in self._blocks(columns, notes):
                parts.append(block.filter(pl.col(TIME).is_between(start, stop, "left")))
                later += block[TIME].filter(block[TIME] >= stop).bottom_k(1).to_list()
            yield from self._tidy(pl.concat(parts), start, stop)
            start, notes = min(later), Notes(self._table.path)

    def _tidy(self, block: pl.DataFrame, start: int, end: int) -> Iterator[pl.DataFrame]:
        """The rows from `start` to `end`, sorted, with the first of those that share a time."""
        if not block[TIME].is_sorted():
            block = block.sort(TIME, maintain_order=True)
        low, high = np.searchsorted(block[TIME].to_numpy(), [start, end])
        block = block[int(low) : int(high)]
        times = block[TIME].to_numpy()
        if (times[1:] == times[:-1]).any():
            distinct = block.unique(maintain_order=True)
            _require_distinct(self._table, distinct[TIME].to_numpy())
            block = distinct.unique(TIME, keep="first", maintain_order=True)
            if conflicts := distinct.height - block.height:
                detail = "rows repeat a time with other values; the first was kept."
                self._notes.add("conflicting_duplicate", detail, count=conflicts)
        if block.height:
            yield block


def _first_blocks(blocks: Iterator[pl.DataFrame]) -> tuple[deque[pl.DataFrame], bool]:
    """As many blocks as may be held, and whether that is all, which spares a pass for the order."""
    held: deque[pl.DataFrame] = deque()
    for block in blocks:
        held.append(block)
        if len(held) > 1 and sum(each.estimated_size() for each in held) > limits.HELD_BYTES:
            return held, False
    return held, True


def _channel_unit(table: Table, column: str) -> Unit | None:
    own = unit_of(table.units.get(column, "")) or _unit_by_name(column)
    if own and own.quantity == "share" and re.search("(?i)strain|dehnung", column):
        return Unit("%", "strain", 0.01)
    if (
        own
        or not table.preamble
        or "other" in words_of(re.sub("(?i)strain|stress", "", column)).ideas
    ):
        return own
    return header_unit(table, "strain") or header_unit(table, "stress")


@lru_cache(maxsize=8192)
def _unit_by_name(column: str) -> Unit | None:
    """`SG1_MPa` states a unit, but `SG1_strain` may only say what is measured."""
    suffixes = (unit_in_name(column, quantity) for quantity in _SUFFIX_QUANTITIES)
    certain = (unit for unit in suffixes if unit and unit.name in _SUFFIX_UNITS)
    return unit_in_channel(column) or next(certain, None)


def _usual_rate_hz(times_us: np.ndarray) -> float | None:
    steps = np.diff(times_us[:2000])
    steps = steps[steps > 0]
    return 1e6 / lower_median(steps) if steps.size else None


def _require_distinct(table: Table, times_us: np.ndarray) -> None:
    """Refuse stamps that are coarser than the samples, as a spreadsheet leaves them."""
    repeats = np.count_nonzero(times_us[1:] == times_us[:-1])
    if repeats > 0.5 * len(times_us):
        cause = f"many rows share a stamp, such as {utc(times_us[len(times_us) // 2]):%H:%M:%S}"
        fix = (
            "export the fractions of a second, or set sample_rate_hz to count from the first stamp"
        )
        ticks, rows = np.unique(times_us, return_counts=True)
        if len(ticks) > 3 and len(set(rows[1:-1])) == len(set(np.diff(ticks))) == 1:
            rate_hz = float(rows[1] * 1e6 / (ticks[1] - ticks[0]))
            if limits.SAMPLE_RATES_HZ[0] <= rate_hz <= limits.SAMPLE_RATES_HZ[1]:
                raise SettingNeededError(table.path, cause, fix, sample_rate_hz=rate_hz)
        raise InputError(table.path, cause, fix)


def _with_channel_names(table: Table, source: StrainSource) -> Table:
    """Give a table without a header the source's names; a first column left over is the time."""
    if table.has_header or not source.channels:
        return table
    new = ("time",) * (len(table.names) == len(source.channels) + 1) + source.channels
    if len(new) != len(table.names):
        cause = (
            f"the file has {len(table.names)} columns, and channels names {len(source.channels)}"
        )
        raise InputError(table.path, cause, "give channels one name for each column")
    old = dict(zip(new, table.names, strict=True))

    def blocks(wanted: Sequence[str], notes: Notes) -> Iterator[pl.DataFrame]:
        for block in table.blocks([old[name] for name in wanted], notes):
            yield block.select(pl.col(old[name]).alias(name) for name in wanted)

    return replace(table, names=new, blocks=blocks)
