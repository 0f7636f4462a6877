"""The start and the sample rate that the lines above a strain table state."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import NoReturn, get_args

import polars as pl

from mudline.errors import InputError
from mudline.readers.guesses import SettingNeededError
from mudline.readers.notes import Notes
from mudline.readers.signals.rules import name_pattern
from mudline.readers.tabular import dates
from mudline.readers.tabular.table import Table, listing
from mudline.readers.units import parse_unit
from mudline.site.sources import StrainSource

# A blank in a key stands for a blank, an underscore or nothing.
_RATE = (
    "fs|((sampl(e|ing)|scan|data|storage|output|log(ging)?|record(ing)?) )?rate"
    "|sampl(e|ing) freq(uency)?|(abtast|mess|speicher)rate"
)
_STEP = "dt|delta t|(sampl(e|ing)|scan) (interval|period)"
_STARTED = "start(ed)?( date)?( (and )?times?)?( at)?"
_OWN = "(test|measure(ment)?|record(ing)?|acquisition|log(ging)?|file|data|sampl(e|ing)|scan|run)"
_START = f"({_OWN} )?{_STARTED}|start of {_OWN}|trigger time|t0|startzeit|messbeginn"
_OTHER_START = f"\\w+ {_STARTED}|start of \\w+"
_DAY = "(test |measurement )?date( time)?|datum|timestamp"
_CLOCK = "(test )?time|uhrzeit"
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d")
_AMOUNT = re.compile(r"(?i)(\d+(?:[.,]\d*)?(?:e[+-]?\d+)?) ?([^\W\d][\w/]*)?")
_HERTZ = {"": 1, "hz": 1, "s/s": 1, "sps": 1, "khz": 1e3, "ks/s": 1e3, "ksps": 1e3}


def stated_rate_hz(table: Table) -> float | None:
    """The rate in a line such as `Sample rate: 2 kHz` or `Sampling period (ms): 20`."""
    for key in (_RATE, _STEP):
        found: set[float] = set()
        for key_unit, cells in _said(table, key):
            rates = {rate for cell in cells if (rate := _rate_hz(cell, key_unit, key == _STEP))}
            if len(rates) > 1:
                _refuse_unlike(table, "sample rates", cells)
            found |= rates
            if key == _RATE and rates and max(rates) <= 10 and _may_be_thousands(table, cells[0]):
                _ask_rate(table, round(1000 * max(rates)), max(rates))
        if found and max(found) > 1.001 * min(found):
            _ask_rate(table, min(found), max(found))
        if found:
            return max(found)
    return None


def _ask_rate(table: Table, likely_hz: float, other_hz: float) -> NoReturn:
    cause = f"the lines above the table may mean {likely_hz:g} Hz or {other_hz:g} Hz"
    fix = "set sample_rate_hz to the rate of the rows"
    raise SettingNeededError(table.path, cause, fix, sample_rate_hz=likely_hz)


def _may_be_thousands(table: Table, cell: str) -> bool:
    """Whether the mark in `1,000` or `1.000` is other than the decimal mark of the table."""
    if not (found := re.match(r"[1-9]0?([.,])\d{3}(?![\de])", cell)):
        return False
    sample = table.sample([name for name in table.names[:20] if table.names.count(name) == 1])
    commas = any(c.cast(pl.String).str.contains(r"^\s*[+-]?\d+,\d").any() for c in sample)
    return commas != (found[1] == ",")


def stated_start(
    table: Table, name: str, source: StrainSource, notes: Notes, day_suffices: bool = False
) -> str | None:
    """The start, from one line or from a date and a time, with its year first.

    A bare "Date" may be that of the export, and a "Campaign start" that of an earlier file, so
    these count only if nothing else gives a start.
    """
    if source.start_time or source.start_from_name:
        return None
    starts = list(_stamps(table, _START))
    sure = next((text for text in starts if not _TIME_OF_DAY.match(text)), None)
    if not sure and not name_pattern(name):
        starts += [*_stamps(table, _DAY), *_stamps(table, _OTHER_START)]
    day = next((text for text in starts if not _TIME_OF_DAY.match(text)), None)
    if not day:
        return None
    if ":" not in day and not re.fullmatch(r"\d+(\.\d*)?", day):
        clock = next(filter(_TIME_OF_DAY.match, [*starts, *_stamps(table, _CLOCK)]), "")
        if not (clock or day_suffices):
            return None
        day = f"{day} {clock}".strip()
    if not sure:
        detail = f'"{day}" above the table was taken for the time of the first sample.'
        notes.add("start_assumed", f"{detail} Set start_time if it is not.")
    return _year_first(table, day, name, source.date_format)


def _said(table: Table, key: str) -> Iterator[tuple[str, list[str]]]:
    """For each line of this key, the unit in the key and the cells: one, or one for each channel.

    The cells may be in the next line, and each may repeat the key, as in `dt =5 ms`.
    """
    spelled = f"(?:{key.replace(' ', '[ _]?')})"
    line = (
        rf'(?im)^[#%" ]*{spelled}[ _]?[(\[]?(?P<unit>k?hz|m?s)?[)\]]?[" ]*'
        r"(?:[:=]\s*|(?P<mark>[,;\t]))(?P<rest>.*)"
    )
    lines = re.finditer(line, "\n".join(table.remarks))
    said = [(found["unit"] or "", found["mark"] or "", found["rest"]) for found in lines]
    for unit in ("", "hz", "s", "ms"):  # several keys to a line, or keys and values in two rows
        said += [(unit, "", text) for text in table.all_stated(f"{spelled} ?{unit}")]
    for unit, mark, text in said:
        cells = (cell.strip(' ",\r') for cell in re.split(f"[{mark};\t]", text))
        yield unit, [re.sub(rf"(?i)^{spelled} ?[:=] ?", "", cell) for cell in cells if cell]


def _rate_hz(cell: str, key_unit: str, is_step: bool) -> float | None:
    found = _AMOUNT.fullmatch(cell)
    if not found or not (amount := float(found[1].replace(",", "."))):
        return None
    spelled = found[2] or key_unit
    if not is_step:
        return amount * _HERTZ.get(spelled.lower(), 0) or None
    # Without a unit, a step of 20 may be in ms; one of 0.02 can only be in s.
    unit = parse_unit(spelled or "s" * (amount < 0.1), "time")
    return 1 / (amount * unit.factor) if unit and unit.quantity == "time" else None


def _stamps(table: Table, key: str) -> Iterator[str]:
    """The dates, times of day or both that lines of this key give."""
    for _, cells in _said(table, key):
        joined = re.sub(r"(^|\t)([^\t:]+)\t(?=\d\d?:)", r"\1\2 ", "\t".join(cells)).split("\t")
        stamps = [cell for cell in joined if re.search(r"\d[-/.: ]\w|\d{6}", cell)]
        stamps = [cell for cell in stamps if not re.search(r"[^\W\d]{2}[:=] ", cell)]
        if len(set(stamps)) > 1:
            _refuse_unlike(table, "starts", stamps)
        yield from stamps[:1]


def _year_first(table: Table, text: str, name: str, given: str | None) -> str:
    """Settle the order of day, month and year: as set, else by the other dates of the file."""
    if not re.match(dates.UNDECIDED, text):
        return text
    orders: list[dates.Order] = [o for o in get_args(dates.Order) if o == given]
    if re.match(r"\D*\d+\.\d+\.", text):
        orders = orders or ["day_first", "year_first"]
    found: dict[datetime, tuple[dates.Order, bool]] = {}
    for order in orders or get_args(dates.Order):
        time, zoned = dates.parse_spelled(pl.Series([text]), order).row(0)
        if time:
            found.setdefault(time, (order, zoned))
    around, digits = " ".join([name, *table.remarks]), re.sub(r"\D", "", name)
    times = [time for time in found if f"{time:%Y%m%d}" in digits] or list(found)
    times = [time for time in times if re.search(rf"(?<!\d){time.year}(?!\d)", around)] or times
    if len(times) > 1:
        cause = f'the order of day, month and year in the start "{text}" is ambiguous'
        fix = "set date_format to " + " or ".join(f'"{found[time][0]}"' for time in times)
        # Day-first countries do not write AM and PM.
        guess = "month_first" if re.search(r"(?i)[ap]m$", text) else found[times[0]][0]
        guess = "year_first" if text.startswith("'") and "year_first" in fix else guess
        raise SettingNeededError(table.path, cause, fix, date_format=guess)
    return next((time.isoformat() + "Z" * found[time][1] for time in times), text)


def _refuse_unlike(table: Table, what: str, cells: list[str]) -> NoReturn:
    cause = f"the channels have different {what}: {listing(list(dict.fromkeys(cells)), 3)}"
    raise InputError(table.path, cause, "export the channels of one clock to a file of their own")
