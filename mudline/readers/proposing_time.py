"""Guesses which columns hold the time, by their names and their first cells."""

import re
from itertools import chain, islice

import polars as pl

from mudline.readers.notes import Notes
from mudline.readers.tabular import dates, names
from mudline.readers.tabular.numbers import first_numbers, likely_numbers
from mudline.readers.tabular.stamps import Stamps
from mudline.readers.tabular.table import Table
from mudline.readers.tabular.words import words_of
from mudline.site.sources import TimeColumns

_TIME_WORD = re.compile(
    r"(?i)time|zeit|dat(e|um)|stamp|epoch|elapsed|tiempo|temps|^(sec(ond)?s?|ts?|ms|millis\w*)\b"
)
_CLOCK_WORD = re.compile(r"(?i)time|zeit|h(ou)?r|h?ora|heure|uur|tid|hh|saat|utc|gmt|时|時|시")
_SHORT_YEAR = "%y%m%d%H%M"
"""Such stamps have the size of Unix times, which would not all be dates if read so."""
_CALENDAR_RANGES = ((1900, 2199), (1, 12), (1, 31), (0, 24), (0, 59))


def likely_time_columns(table: Table) -> tuple[str, ...]:
    """By name; else dates; else numbers that run like a calendar; else like a clock."""
    named = names.time_columns(table, TimeColumns.model_validate({}))
    dated = names.dated_columns(table)
    if len(named) > 1 and (len(_first_times(table, named)) or not dated):
        return named
    if dated:
        return _best_dated(table, named, dated)
    if calendar := _calendar_by_values(table):
        return calendar
    worded = [name for name in table.names if _TIME_WORD.search(name)][:10]
    counted = (name for name in table.names[:5] if len(_first_times(table, (name,))))
    leading = (name for name in table.names[:-1][:2] if "height" not in words_of(name).ideas)
    elapsed = (name for name in leading if _counts_seconds(table, name))
    running = (name for name in chain(worded, counted, elapsed) if _runs_on(table, name))
    return named or tuple(islice(running, 1))


def _best_dated(table: Table, named: tuple[str, ...], dated: list[str]) -> tuple[str, ...]:
    """Of several dates, one that runs on, as a date of issue does not; UTC before others."""
    options = [_with_clock(table, name) for name in sorted(dated[:6], key=lambda n: n not in named)]
    counts = [_first_times(table, each).n_unique() for each in options]
    running = [each for each, n in zip(options, counts, strict=True) if 2 * n > max(counts)]
    return min(running or options, key=lambda each: not re.search("(?i)utc|gmt", each[0]))


def guessed_date_order(table: Table, time: tuple[str, ...], given: str | None) -> str | None:
    """The order of day and month, if both are valid and only the run of the days decides."""
    digits = first_numbers(table, time[0]).unique().sort() if len(time) == 1 else pl.Series()
    if len(digits) > 5 and (digits.diff() >= 5).all() and digits.is_between(1e9, 3e9).all():
        text = digits.cast(pl.Int64).cast(pl.String)
        if not dates.parse_pattern(text, _SHORT_YEAR)["time"].has_nulls():
            return _SHORT_YEAR
    stamps = Stamps(table, time, given, Notes(table.path))
    if not (block := table.sample(time)).is_empty():
        stamps.parse(block)
    return stamps.guessed_order


def _with_clock(table: Table, day: str) -> tuple[str, ...]:
    """A column of dates, and the one beside it that holds their time of day, if they have none."""
    place = table.names.index(day)
    beside = [*table.names[place + 1 :][:1], *table.names[:place][-1:]]
    days = _first_times(table, (day,))
    for name in beside if (days == days.dt.truncate("1d")).all() else ():
        clocked = ":" in str(table.sample([name], 1).item()) or _CLOCK_WORD.search(name)
        if clocked and _first_times(table, (day, name)).n_unique() > days.n_unique():
            return day, name
    return (day,)


def _calendar_by_values(table: Table) -> tuple[str, ...]:
    """Whole numbers side by side that are a year, month and day, and perhaps hour and minute."""
    cells = table.sample(list(dict.fromkeys(table.names[:12])), 200)
    columns = [likely_numbers(each) for each in cells]
    for start in range(len(columns)):
        found = []
        for column, limits in zip(columns[start:], _CALENDAR_RANGES, strict=False):
            if not (column.is_between(*limits) & (column % 1 == 0)).fill_null(False).all():
                break
            found.append(column.name)
            if len(found) > 3 and cells.n_unique(found) == cells.n_unique():
                break
        if len(found) > 2:
            return tuple(found)
    return ()


def _counts_seconds(table: Table, column: str) -> bool:
    """Whether the first numbers rise in even steps under 1, as elapsed time does and no gauge."""
    steps = first_numbers(table, column, 50).diff().drop_nulls().to_numpy()
    return len(steps) > 2 and 0 < 0.98 * steps.max() < steps.min() < 1


def _runs_on(table: Table, column: str) -> bool:
    """Whether the first numbers rise, or fall as the stamps of a newest-first export do."""
    values = first_numbers(table, column, 50)
    if len(values) > 1 and len(_first_times(table, (column,))) and values[0] > values[-1]:
        values = values.reverse()
    return len(values) > 1 and values.is_sorted() and values[0] < values[-1]


def _first_times(table: Table, columns: tuple[str, ...]) -> pl.Series:
    block = table.sample(columns)
    if block.is_empty():
        return pl.Series(dtype=pl.Datetime)
    readers = (Stamps(table, columns, o, Notes(table.path)) for o in ("day_first", "month_first"))
    return max((each.parse(block)["time"].drop_nulls() for each in readers), key=len)


def usual_step_s(table: Table, time: tuple[str, ...]) -> float | None:
    """The usual time between the first stamps; 0 for elapsed time, and None if there is none."""
    numbers = first_numbers(table, time[0]) if len(time) == 1 else None
    times = _first_times(table, time)
    if numbers is not None and len(numbers) and (abs(numbers[0]) < 1e4 or not len(times)):
        return 0
    steps = times.unique().sort().diff().dt.total_microseconds().drop_nulls().sort()
    return steps[len(steps) // 2] / 1e6 if len(steps) else None
