"""The time columns of a table, read block after block in one order of day and month."""

import re
from collections.abc import Sequence
from datetime import timedelta
from functools import cached_property
from typing import get_args

import polars as pl

from mudline.errors import InputError
from mudline.readers.guesses import SettingNeededError
from mudline.readers.notes import Notes
from mudline.readers.tabular import dates
from mudline.readers.tabular.names import DAY_OF_YEAR, YEAR_AND_MONTH, is_named
from mudline.readers.tabular.numbers import first_numbers, likely_numbers
from mudline.readers.tabular.table import Table, listing
from mudline.readers.units import Unit, parse_unit, unit_in_name

_LEAST_STEP_H = 0.015
"""Just under a minute."""
_SPAN = r"(\d\d?:\d\d(?::\d\d)?) ?[-–] ?(\d\d?:\d\d)( [A-Za-z]+)?\s*$"


class Stamps:
    """Converts the time columns of one table to `time` and `zoned` (see `dates.stamps`)."""

    def __init__(
        self, table: Table, columns: Sequence[str], date_format: str | None, notes: Notes
    ) -> None:
        self._table, self._columns, self._format, self._notes = table, columns, date_format, notes
        self._good = self._bad = 0
        self._example = ""
        self.guessed_order: dates.Order | None = None
        """The order of day and month, if only the run of the days speaks for it."""

    def parse(self, block: pl.DataFrame) -> pl.DataFrame:
        """One stamp per row; null, with a finding, where the row has none that can be read."""
        cells = self._cells(block)
        found = self._convert(cells)
        self._good += found["time"].count()
        if found["time"].has_nulls():
            filled = pl.any_horizontal(pl.all().cast(pl.String).str.strip_chars() != "")
            lost = found["time"].is_null() & block.select(filled).to_series()
            self._report(cells.filter(lost))
        return found

    def check(self) -> None:
        """Refuse a table whose stamps are mostly unreadable."""
        if self._bad > self._good:
            cause = f"{listing(self._columns)} holds {self._example!r}, which is no date and time"
            fix = 'check columns.time, or set date_format to a pattern such as "%d/%m/%Y %H:%M"'
            raise InputError(self._table.path, cause, fix)

    def _cells(self, block: pl.DataFrame) -> pl.Series:
        cells = block[self._columns[0]] if len(self._columns) == 1 else self._joined(block)
        spanned = cells.dtype == pl.String and cells.head(20).str.contains(_SPAN).any()
        return cells.str.replace(_SPAN, "${1}${3}") if spanned and self._holds_spans else cells

    @cached_property
    def _holds_spans(self) -> bool:
        """Whether `12:00-12:10` is an interval. An offset from UTC stays as the clock runs."""
        cells = self._table.sample(self._columns[-1:]).to_series().cast(pl.String)
        starts, ends = (cells.str.extract(_SPAN, n).drop_nulls() for n in (1, 2))
        may_be_offsets = ends.str.contains(r"^(0?\d|1[0-2]):[03]0$").all()
        return not may_be_offsets or starts.n_unique() == ends.n_unique() > 2

    @cached_property
    def _decimal_hours(self) -> bool:
        """Whether the last column has hours such as 12.75, in which the digits are no minutes.

        Numbers that all lie under 1 may be shares of a day, and close ones seconds since a start.
        """
        column = self._columns[-1]
        unit = parse_unit(self._table.units.get(column, "")) or unit_in_name(column)
        numbers = first_numbers(self._table, column)
        hours = numbers.filter(numbers.is_between(0, 24))
        if (unit and unit.factor != 3600) or len(hours) <= 0.8 * len(numbers):
            return False
        steps, parts = hours.unique().sort().diff().drop_nulls(), set((hours % 1).round(3))
        minutes_apart = 2 * (steps > _LEAST_STEP_H).sum() > len(steps)
        halves = {0, 0.5} <= parts <= {0, 0.25, 0.5}
        return minutes_apart and (hours > 1).any() and (halves or max(parts) >= 0.6)

    def _joined(self, block: pl.DataFrame) -> pl.Series:
        parts = [pl.col(name).cast(pl.String).str.strip_chars(" \t'") for name in self._columns]
        parts = [part.str.replace(r"^(\d+)\.(0|000+)$", "${1}") for part in parts]
        if is_named(self._columns[0], YEAR_AND_MONTH):
            return block.select(parts[0] + parts[1].str.zfill(6)).to_series()
        if is_named(self._columns[1], DAY_OF_YEAR):
            year_day = pl.format("{}-{}", *parts[:2]).str.to_date("%Y-%j", strict=False)
            day, used = year_day.cast(pl.String), 2
        elif len(parts) > 2 and self._widths[0] <= 4:
            year = parts[0].str.zfill(2).str.replace(r"^([7-9]\d)$", "19${1}")
            year = year.str.replace(r"^(\d\d)$", "20${1}")
            day, used = pl.format("{}-{}-{}", year, *(p.str.zfill(2) for p in parts[1:3])), 3
        else:
            day, used = parts[0], 1
        if len(parts) == used:
            return block.select(day).to_series()
        clock = pl.concat_str([part.str.zfill(2) for part in parts[used:][:3]], separator=":")
        if len(parts) == used + 1:
            spelled = re.fullmatch("(?i)hhmm(ss)?", self._columns[used])
            clock = _clock_of(parts[used], len(spelled[0]) if spelled else self._widths[used])
            if self._decimal_hours:
                clock = pl.lit(_clock_of_hours(likely_numbers(block[self._columns[used]])))
        return block.select(_day_and_clock(day, clock)).to_series()

    @cached_property
    def _widths(self) -> list[int]:
        """The most characters among the first cells of each column, a zone aside."""
        text = pl.all().cast(pl.String).str.strip_chars().str.replace(r"(\.0+|[ A-Za-z]+)$", "")
        widths = self._table.sample(self._columns).select(text.str.len_chars().max())
        return [width or 0 for width in widths.row(0)]

    def _convert(self, cells: pl.Series) -> pl.DataFrame:
        if isinstance(cells.dtype, pl.Datetime):
            return dates.stamps(cells, zoned=cells.dtype.time_zone is not None)
        if self._counted_from and (found := self._since(cells, *self._counted_from)) is not None:
            return found
        short_year = "%y" in (self._format or "")
        if (
            cells.dtype.is_numeric()
            and not short_year
            and (found := _from_numbers(cells)) is not None
        ):
            return found
        text = cells.cast(pl.String)
        if self._format and "%" in self._format:
            return dates.parse_pattern(text.str.strip_chars(), self._format)
        if (found := dates.parse_iso(text)) is not None:
            return found
        some = text.gather_every(1 + len(text) // 200)
        counted = 2 * likely_numbers(some).count() > some.count()
        if counted and (found := _from_numbers(likely_numbers(text))) is not None:
            return found
        distinct = text.unique()
        open_order = distinct.str.contains(dates.UNDECIDED).any()
        found = dates.parse_spelled(distinct, self._order if open_order else "day_first")
        found = found.with_columns(text=distinct)
        return text.to_frame("text").join(found, "text", "left", maintain_order="left").drop("text")

    @cached_property
    def _label(self) -> str:
        """The first time column's name and unit."""
        return f"{self._columns[0]} {self._table.units.get(self._columns[0], '')}".lower()

    @cached_property
    def _counted_from(self) -> tuple[str, str] | None:
        """The unit and origin in a label such as `seconds since 2000-01-01`."""
        found = re.search(r"([a-z]+) since (\d[^)\]]*)", self._label)
        return (found[1], found[2].strip()) if found else None

    def _since(self, cells: pl.Series, unit: str, origin: str) -> pl.DataFrame | None:
        values = likely_numbers(cells)
        if not values.count():
            return None
        step = Unit("d", "time", 86_400) if unit in ("day", "days") else parse_unit(unit, "time")
        start = dates.parse_spelled(pl.Series([origin]), "year_first", any_year=True)
        if step is None or step.quantity != "time" or not start["time"].count():
            cause = f'times in "{unit} since {origin}" are not understood'
            raise InputError(self._table.path, cause, "export them as dates")
        micros = (values * step.factor * 1e3).round().cast(pl.Int64, strict=False) * 1000
        time = (micros + start["time"].to_physical()[0]).cast(dates.NAIVE)
        return dates.stamps(time, start["zoned"][0] or origin.startswith(("1970", "1904")))

    @cached_property
    def _order(self) -> dates.Order:
        """The order of day and month under which most dates are valid, else most consecutive."""
        orders: tuple[dates.Order, ...] = get_args(dates.Order)
        if self._format in orders:
            return orders[orders.index(self._format)]
        if spelled := re.search(r"\b(dd?[-/.]mm?|mm?[-/.]dd?)[-/.]yy", self._label):
            return "day_first" if spelled[1][0] == "d" else "month_first"
        text = self._undecided_hours()
        if text.str.contains(r"^\D*\d+\D+\d+\D+\d{4}").any():
            orders = orders[:2]
        days = text.str.extract(f"({dates.UNDECIDED}\\d*)").unique()
        valid = [
            order
            for order in orders
            if dates.parse_spelled(days, order)["time"].count() == len(days)
        ]
        if len(valid) == 1:
            return valid[0]
        times = {order: dates.parse_spelled(text, order)["time"].drop_nulls() for order in orders}
        fitting = [o for o in orders if len(times[o]) == max(map(len, times.values()))]
        dotted = text.str.contains(r"^\D*\d+\. ?\d+\.").all() and fitting[0] == "day_first"
        if dotted or all(times[order].equals(times[fitting[0]]) for order in fitting):
            return fitting[0]
        breaks = {o: int((times[o].sort().diff() > timedelta(hours=6)).sum()) for o in fitting}
        best, second = sorted(fitting, key=breaks.__getitem__)[:2]
        if breaks[best] == breaks[second]:
            fix = "set date_format to " + " or ".join(f'"{order}"' for order in fitting)
            cause = f'the order of day and month in "{text[0]}" is ambiguous'
            raise SettingNeededError(self._table.path, cause, fix, date_format=fitting[0])
        detail = f'Dates such as "{text[0]}" were read as {best}: only so do the days join up.'
        self._notes.add("date_order", f"{detail} Set date_format to be sure.", severity="info")
        self.guessed_order = best
        return best

    def _undecided_hours(self) -> pl.Series:
        """The stamps with an ambiguous order of day and month, cut to the hour to be few."""
        found = []
        for block in self._table.blocks(self._columns, Notes(self._table.path)):
            text = self._cells(block).cast(pl.String).unique()
            text = text.filter(text.str.contains(dates.UNDECIDED))
            found.append(text.str.replace(r"(\d):\d\d(:\d\d([.,:]\d+)?)?", "${1}:00").unique())
        return pl.concat(found).unique().sort()

    def _report(self, lost: pl.Series) -> None:
        if lost.is_empty():
            return
        self._bad += len(lost)
        self._example = self._example or str(lost[0] or "")[:40]
        detail = f"rows have no readable time and were left out, such as {self._example!r}."
        self._notes.add("unreadable_time", detail, count=len(lost))


def _clock_of(cells: pl.Expr, width: int) -> pl.Expr:
    """A time of day with colons. Bare digits are hours, `HHMM` or `HHMMSS`, by their `width`."""
    digits = cells.str.extract(r"^(\d{1,6})( ?[A-Za-z]{1,4})?$").str.zfill(width + width % 2)
    spelled = digits.str.pad_end(6, "0").str.replace(r"(..)(..)(..)", "${1}:${2}:${3}")
    return (spelled + cells.str.extract(r"(\D*)$")).fill_null(cells)


def _clock_of_hours(hours: pl.Series) -> pl.Series:
    """Times of day for decimal hours; on the minute where rounding explains the rest."""
    minutes = (hours * 60).round()
    rounded = (minutes / 60).round(2).eq(hours) | ((minutes / 60 - hours).abs() < 6e-4)
    seconds = (minutes * 60).zip_with(rounded, (hours * 3600).round()).cast(pl.Int64, strict=False)
    parts = (seconds // 3600, seconds // 60 % 60, seconds % 60)
    text = [part.cast(pl.String).str.zfill(2) for part in parts]
    return text[0] + ":" + text[1] + ":" + text[2]


def _day_and_clock(day: pl.Expr, clock: pl.Expr) -> pl.Expr:
    """Join two columns, of which either may hold the whole stamp already."""
    midnight = r"[ T]00:00(:00(\.0+)?)?$"
    joined = pl.concat_str(day.str.replace(midnight, ""), clock, separator=" ")
    return (
        pl.when(clock.str.contains(r"^\d+[-/.]\d+[-/.]\d+[ T]\d"))
        .then(clock)
        .when((clock.fill_null("") == "") & day.str.contains(":"))
        .then(day)
        .otherwise(joined)
    )


def _from_numbers(values: pl.Series) -> pl.DataFrame | None:
    """Digits such as 202001311200 are a date; other numbers may count from an epoch."""
    digits = values.head(1000).drop_nulls().cast(pl.String).str.replace(r"\.0$", "")
    calendar = r"^(19[4-9]|20\d)\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d([0-5]\d){0,2})?$"
    if len(digits) and digits.str.contains(calendar).all():
        return dates.parse_spelled(values.cast(pl.Int64, strict=False).cast(pl.String), "day_first")
    return dates.parse_counted(values)
