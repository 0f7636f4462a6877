"""The time of each row of a strain table: from stamps, from elapsed time, or by counting."""

import re
from collections.abc import Callable
from datetime import timedelta
from functools import cached_property

import numpy as np
import polars as pl

from mudline.errors import InputError
from mudline.readers.containers import Content
from mudline.readers.notes import Notes
from mudline.readers.signals.preamble import stated_rate_hz, stated_start
from mudline.readers.signals.rules import given_start, no_start
from mudline.readers.tabular.cells import kind_of
from mudline.readers.tabular.dates import micros_of
from mudline.readers.tabular.numbers import Numbers, first_numbers
from mudline.readers.tabular.rows import stated_unit
from mudline.readers.tabular.stamps import Stamps
from mudline.readers.tabular.table import Table
from mudline.readers.tabular.zones import to_utc, zone_of
from mudline.site.sources import StrainSource

TIME = "\ttime"
"""A column name that no channel has."""
_TIME_OF_DAY = r"^\s*\d\d?:\d\d:\d\d"
_DAY_US = 86_400_000_000
_SET_BACK_US = 7_200_000_000
"""A time of day that falls back by more than this has passed midnight."""
_LONGEST_ELAPSED = 3e8
_DAY_COUNT_STEP = 9e-5
"""As seconds, a shorter step would pass the highest sample rate: the numbers count days."""
_Method = Callable[[pl.DataFrame], pl.Series]


class Clock:
    """Works out the time of each row of one table, whose blocks must be passed in file order."""

    def __init__(
        self,
        content: Content,
        table: Table,
        columns: tuple[str, ...],
        source: StrainSource,
        notes: Notes,
    ) -> None:
        self._content, self._table, self._columns = content, table, columns
        self._source, self._notes = source, notes
        self._stamps = Stamps(table, columns, source.date_format, notes)
        self._method: _Method | None = None if columns else self._counted
        self._rows = 0
        self._start_us: int | None = None
        self._origin: float | None = None
        self._recent: pl.DataFrame | None = None
        self._held = 1
        self._times_of_day = False
        self._last_us: int | None = None

    def times_us(self, block: pl.DataFrame) -> pl.Series:
        """Microseconds since 1970; null for a row that has no time."""
        self._method = self._method or self._choose(block)
        times = self._method(block)
        self._rows += block.height
        return times.alias(TIME)

    def check(self) -> None:
        """Refuse a table whose stamps were mostly unreadable."""
        self._stamps.check()

    @cached_property
    def _zone(self) -> str | None:
        return zone_of(self._table, self._columns, self._source.timezone, self._notes)

    def _choose(self, block: pl.DataFrame) -> _Method:
        head = block.head(200)
        rated = self._source.sample_rate_hz or self._table.preamble
        if not rated and isinstance(head[self._columns[0]].dtype, pl.Datetime):
            return self._stamped
        last = str(head[self._columns[0]][-1])
        if len(self._columns) == 1 and re.match(_TIME_OF_DAY, last) and kind_of(last) == "number":
            self._times_of_day = head.dtypes[0] != pl.Duration
        if len(self._columns) == 1 and kind_of(last) != "date" and not self._times_of_day:
            numbers = self._elapsed_values(head, Notes(self._table.path)).drop_nulls()
            step = numbers.diff().abs().median()
            if 2 * len(numbers) > head.height and numbers.abs().sort()[-1] < _LONGEST_ELAPSED:
                in_days = numbers[0] > 25_569 and isinstance(step, float) and step < _DAY_COUNT_STEP
                if not in_days:
                    self._require_one_clock()
                    return self._elapsed
        coarse = rated and 2 * head.n_unique(self._columns) <= head.height
        if coarse and (self._source.sample_rate_hz or stated_rate_hz(self._table)):
            return self._counted_between_stamps
        return self._stamped

    def _require_one_clock(self) -> None:
        """Refuse `Time 2` beside `Time 1` if it runs at another pace: some channels follow it."""
        table, own = self._table, self._columns[0]
        word = re.split(r"[\W_\d]", own)[0]
        twins = [name for name in table.names if re.match(rf"{word}[ _]?\d", name)]
        for name in twins if len(word) > 3 else ():
            ends = [first_numbers(table, each, 200).max() for each in (own, name)]
            if ends[0] != ends[1] and first_numbers(table, name, 200).is_sorted():
                cause = f'"{own}" and "{name}" are two clocks'
                fix = "export the channels of one clock to a file of their own"
                raise InputError(table.path, cause, fix)

    def _counted_between_stamps(self, block: pl.DataFrame) -> pl.Series:
        """Times for stamps in whole seconds: count samples from where the stamp first changes.

        The later stamps serve to check the count.
        """
        coarse = self._stamped(block)
        ticks = coarse.diff().fill_null(0)
        if self._start_us is None:
            tick = (ticks > 0).arg_max() or 0
            self._start_us = coarse[tick] - round(tick * 1e6 / self._rate_hz())
        times = self._counted(block)
        if ((times - coarse).abs().filter(ticks != 0) > 1e6).any():
            cause = (
                "the stamps lack fractions, and gaps or another rate keep rows from being counted"
            )
            raise InputError(self._table.path, cause, "export the fractions of a second")
        return times

    def _stamped(self, block: pl.DataFrame) -> pl.Series:
        cells = block[self._columns[0]]
        if getattr(cells.dtype, "time_zone", None) and not (times := micros_of(cells)).has_nulls():
            return times
        block = pl.DataFrame([block[name] for name in self._columns])
        rows = self._dated(cells) if self._times_of_day else self._stamps.parse(block)
        if rows["zoned"].all() or self._zone == "UTC":
            return rows["time"].to_physical()
        # The last hours before this block show on which side of a clock change it starts.
        known = rows.with_row_index("row").drop_nulls("time")
        if known.is_empty():
            return rows["time"].to_physical()
        context = known if self._recent is None else pl.concat([self._recent, known])
        recent = context.filter((pl.col("time") - known["time"][-1]).abs() < timedelta(hours=2))
        self._recent = recent.with_columns(row=pl.lit(None, pl.UInt32))
        found = to_utc(self._table.path, context, self._zone, self._notes).drop_nulls("row")
        times = pl.repeat(None, block.height, dtype=pl.Int64, eager=True)
        return times.scatter(found["row"], found["time"].to_physical())

    def _dated(self, clock: pl.Series) -> pl.DataFrame:
        """Stamps for times of day, from the day of the start on, through each midnight."""
        rows = self._stamps.parse(("1970-01-01 " + clock.cast(pl.String)).to_frame(clock.name))
        of_day = rows["time"].to_physical()
        if not of_day.count():
            return rows
        known = of_day.forward_fill().backward_fill()
        if self._last_us is None:
            start = int(self._given_start(day_suffices=True)[0]["time"].to_physical()[0])
            days = round((start - known[0]) / _DAY_US) if start % _DAY_US else start // _DAY_US
            self._last_us = known[0] + days * _DAY_US
        steps = known.diff().fill_null(known[0] - self._last_us)
        steps = (steps + _SET_BACK_US) % _DAY_US - _SET_BACK_US
        if (steps > _SET_BACK_US).any():
            detail = f'"{clock.name}" has no dates, and jumps by hours. Each gap was taken to be'
            self._notes.add("start_assumed", f"{detail} shorter than a day.", channel=clock.name)
        times = steps.cum_sum() + self._last_us
        self._last_us = times[-1]
        return rows.with_columns(time=times.set(of_day.is_null(), None).cast(rows["time"].dtype))

    def _elapsed(self, block: pl.DataFrame) -> pl.Series:
        values = self._elapsed_values(block, self._notes)
        if self._origin is None:
            self._origin = float(str(values.min()))
            if abs(self._origin) > 1 and not self._source.start_time:
                detail = f'"{self._columns[0]}" begins at {self._origin:g}, and not at 0. The start'
                detail += " was taken for the time of that row; set start_time if it is not."
                self._notes.add("start_assumed", detail, channel=self._columns[0], severity="info")
        unit = stated_unit(self._table, self._columns[0], "time")
        if unit and unit.quantity != "time":
            cause = f'the time in "{self._columns[0]}" is in {unit.name}, no known unit of time'
            fix = "set columns.time to another column, or to [] with sample_rate_hz"
            raise InputError(self._table.path, cause, fix)
        seconds = unit.factor if unit else 1
        elapsed = ((values - self._origin) * seconds * 1e6).round()
        if (elapsed < 0).any():
            cause = f'the elapsed time in "{self._columns[0]}" runs backwards'
            raise InputError(self._table.path, cause, "sort the rows by time")
        elapsed = elapsed.set((elapsed > _LONGEST_ELAPSED * 1e6).fill_null(False), None)
        times = elapsed.cast(pl.Int64) + self._start()
        if (times.diff() == 0).any():
            self._held = max(self._held, int(str(times.rle().struct.field("len").max())))
        rate_hz = self._held > 1 and (self._source.sample_rate_hz or stated_rate_hz(self._table))
        if not rate_hz:
            return times
        # The export rounded the times. One that stands in n rows can be off by n steps.
        counted = self._counted(block)
        close = ((counted - times).abs() <= (self._held + 1) * 1e6 / rate_hz).all()
        return counted if close else times

    def _elapsed_values(self, block: pl.DataFrame, notes: Notes) -> pl.Series:
        cells = block[self._columns[0]]
        if cells.dtype == pl.Duration:
            return cells.dt.total_microseconds() / 1e6
        if cells.dtype.is_temporal():
            return pl.Series(dtype=pl.Float64)
        numbers = Numbers(self._table, self._source, notes)
        return numbers.without_fills(numbers.parse(cells), ())

    def _counted(self, block: pl.DataFrame) -> pl.Series:
        rate_hz = self._rate_hz()
        elapsed = np.arange(self._rows, self._rows + block.height) * (1e6 / rate_hz)
        return pl.Series(np.rint(elapsed).astype(np.int64) + self._start())

    def _rate_hz(self) -> float:
        rate_hz = self._source.sample_rate_hz or stated_rate_hz(self._table)
        if not rate_hz or not 0 < rate_hz < np.inf:
            fix = (
                "set sample_rate_hz and start_time (such as 2020-01-31T12:00:00Z), or columns.time"
            )
            raise InputError(self._table.path, "the file has no time column", fix)
        return rate_hz

    def _given_start(self, day_suffices: bool = False) -> tuple[pl.DataFrame, str | None]:
        """The start as it is written, and its zone."""
        table, name, source = self._table, self._content.name, self._source
        stated = stated_start(table, name, source, self._notes, day_suffices)
        start = given_start(table.path, name, source, stated)
        if start is None:
            raise no_start(table.path, name, day_suffices)
        return start, source.timezone or (self._zone if stated else None)

    def _start(self) -> int:
        if self._start_us is None:
            start = to_utc(self._table.path, *self._given_start(), self._notes)
            if start.is_empty():
                raise no_start(self._table.path)
            self._start_us = int(start["time"].to_physical()[0])
        return self._start_us
