"""Finds the separator, names, units and first row of a text table from its first lines."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, groupby, pairwise
from pathlib import Path

import polars as pl

from mudline.errors import InputError
from mudline.paths import AnyPath
from mudline.readers.guesses import SettingNeededError
from mudline.readers.tabular.cells import Kind, kind_of
from mudline.readers.tabular.fixed_width import cell_ends
from mudline.readers.tabular.numbers import sure_decimal
from mudline.readers.tabular.table import check_width
from mudline.readers.units import is_unit, unit_in_name, without_unit
from mudline.site.source_base import TableFormat

COMMENT = r"^\s*\"?(#($|[^NV]|N[^/AVU]|V[^A])|%|//)"
"""A commented line; spreadsheet errors such as #N/A and #VALUE! are cells."""
BLANKS = " "
SETTING = r"^(\[[\w ]+\]\s*$|[A-Za-z_][\w.]* ?=)"
"""A line of the logger's settings, which Ammonit writes below the rows."""
DATE_AND_CLOCK = r"(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}) +(\d{1,2}:\d\d)"
_REMARK = re.compile(r"(?i)remark|comm?ent|note|bemerk|kommentar|^$")
_SAMPLE_ROWS = 40
_QUALIFYING_ROWS = 3
_STATEMENT = re.compile(r'[\s"]*[^\W\d][^\d,;|\t:=]*(=|:[\s",;])|\[\w+\]\s*$')


@dataclass(frozen=True)
class Layout:
    """Where the parts of a text table are. Lines count from 0."""

    separator: str
    names: tuple[str, ...]
    units: dict[str, str]
    header_line: int | None
    data_line: int
    decimal: str | None
    split_stamps: bool
    """The blank between date and time is not a separator."""
    remarks: bool
    """Some rows go on with remarks: beyond an empty column, or in a last one that is so named."""
    ends: tuple[int, ...] = ()
    """Where the cells end in a line, if blanks set them apart and they line up."""


def detect_layout(path: AnyPath, lines: Sequence[str], given: TableFormat) -> Layout:
    """Work out the layout; whatever `given` sets is taken as it is."""
    path = Path(path)
    sample = _sample(lines[given.header_line or 0 :])
    separator = given.separator or _separator(path, lines, sample, given)
    try:
        return _layout(path, lines, sample, separator, given)
    except InputError:
        if separator != BLANKS or not any(re.search(DATE_AND_CLOCK, line) for line in sample):
            raise
    joined = [[re.sub(DATE_AND_CLOCK, r"\1T\2", line) for line in part] for part in (lines, sample)]
    return _layout(path, joined[0], joined[1], separator, given, split_stamps=True)


def reaches_data(lines: Sequence[str]) -> bool:
    """Whether the last lines are alike, as rows are and the lines of a long preamble are not."""
    last = [line for line in lines[-_SAMPLE_ROWS:] if _may_be_data(line)]
    rows = Counter(_shape(line) for line in last if not _STATEMENT.match(line))
    return 2 * max(rows.values(), default=0) > _SAMPLE_ROWS


def _sample(lines: Sequence[str]) -> list[str]:
    """The last lines that may be data; the run of like lines with most digits, if they differ."""
    body = [line for line in lines if _may_be_data(line)]
    sample = [line for line in body[-_SAMPLE_ROWS:] if not _STATEMENT.match(line)]
    if len(set(map(_shape, sample))) == 1 and len(sample) == _SAMPLE_ROWS:
        return sample
    body = [line for line in body if not _STATEMENT.match(line)] or body
    runs = (list(run) for _, run in groupby(body, _shape))
    best = max(runs, key=lambda run: len(re.findall(r"\d", "".join(run))), default=[])
    sample = body[-_SAMPLE_ROWS:]
    outnumbered = len(best) > 2 and 2 * sum(_shape(s) == _shape(best[0]) for s in sample) <= len(
        sample
    )
    return best[-_SAMPLE_ROWS:] if outnumbered else sample


def _shape(line: str) -> tuple[str, int]:
    mark = next((mark for mark in "\t;|," if mark in line), BLANKS)
    return mark, len(line.split()) if mark == BLANKS else line.count(mark)


def _layout(
    path: Path,
    lines: Sequence[str],
    sample: Sequence[str],
    separator: str,
    given: TableFormat,
    split_stamps: bool = False,
) -> Layout:
    check_width(path, max((line.count(separator.strip() or "\t") for line in sample), default=0))
    cells = [split(line, separator) for line in sample]
    kinds = _column_kinds(cells)
    if not {"number", "date"} & set(kinds):
        fix = "export it as a table with a mark between its cells, or set separator or encoding"
        raise InputError(path, "the file holds no data rows: no line has numbers or dates", fix)
    listed = [] if given.header_line is not None else _listed_names(lines, separator, len(kinds))
    numbered, remarks = _counts_rows(cells), False
    header = None if listed else _header_line(path, lines, separator, kinds, given, numbered)
    first = start = 0 if header is None else header + 1
    spent: list[int] = []
    if header is None:
        names = _distinct(listed, kinds) or [f"column_{n + 1}" for n in range(len(kinds))]
    else:
        names = _names(lines, header, separator, kinds)
        names = ["", *names] if len(names) + 1 == len(kinds) and numbered else names
        worded = kinds[-1] == "number" and all(map(_REMARK.search, names[len(kinds) :]))
        remarks = len(names) > len(kinds) and (worded or not names[len(kinds)])
        for number, line in enumerate(lines[first : first + _QUALIFYING_ROWS], first):
            if qualified := _qualified(names, split(line, separator)):
                names, spent, start = qualified, [*spent, number], number + 1
            elif _starts_data(line, separator, kinds, headerless=False):
                break
        names = _distinct(names[: len(kinds)] if remarks else names, kinds)
    while start < len(lines) and not _starts_data(lines[start], separator, kinds, header is None):
        start += 1
    below = [
        [] if n in spent else split(_uncommented(lines[n]), separator) for n in range(first, start)
    ]
    units = (
        [] if header is None else _unit_row(below, _toa5_header_line(lines, separator) == header)
    )
    if units and header is not None and separator == BLANKS and len(units) < len(names):
        units = _aligned(lines[header], lines[first + below.index(units)])
    if header and not units and not _carry_units(names):
        above = split(_uncommented(lines[header - 1]), separator)
        worded = "number" not in map(kind_of, above[1:]) and set(above).isdisjoint(names)
        units = above if len(above) == len(names) and worded and _is_units(above) else []
    decimal = given.decimal or _decimal(cells)
    if decimal is None and any("," in cell for row in cells for cell in row):
        decimal = _decimal(split(line, separator) for line in lines[start:])
    by_name = {name: unit for name, unit in zip(names, units, strict=False) if unit}
    ends = cell_ends(sample) if separator == BLANKS and not split_stamps else ()
    return Layout(
        separator, tuple(names), by_name, header, start, decimal, split_stamps, remarks, ends
    )


def _names(lines: Sequence[str], header: int, separator: str, kinds: Sequence[Kind]) -> list[str]:
    """The header's cells. Names that repeat are completed by the line above, if it is as wide."""
    line = _uncommented(lines[header]).replace("\0", "")
    names = split(line, separator)
    if separator == BLANKS and len(names) > len(kinds):  # the names have blanks in them
        apart = (re.split(gap, line.strip()) for gap in (r"\s\s+|\t", r"\s+(?![\s(\[])"))
        names = next((each for each in apart if len(each) == len(kinds)), names)
    above = split(_uncommented(lines[header - 1]), separator) if header else []
    if len(above) == len(names) > len(set(names)) and sum(map(bool, above)) > 1:
        if 2 * sum(map(bool, above)) <= len(above):  # merged cells leave their text in the first
            for n in range(1, len(above)):
                above[n] = above[n] or above[n - 1]
        joined = [f"{top} {name}".strip() for top, name in zip(above, names, strict=True)]
        names = joined if all(names) and len(set(joined)) > len(set(names)) else names
    while len(names) > 1 and not names[-1] and kinds[len(names) - 1 :] in ([], ["empty"]):
        names.pop()
    return names


def _listed_names(lines: Sequence[str], separator: str, width: int) -> list[str]:
    """The names in a list such as `1. Year`, `2. Month`, if no line of names follows it."""
    names: list[str] = []
    for line in (_uncommented(each).rstrip(f"{separator} \r") for each in lines):
        row = split(line, separator)
        found = re.fullmatch(r"(?i)\s*(?:column )?([0-9]{1,3})[.:)] +(\d*[^\W\d].*)", line)
        if found and int(found[1]) == len(names) + 1:
            names.append(found[2])
        elif len(row) == width:
            worded = 2 * sum(kind_of(cell) == "text" for cell in row) > width
            return names if len(names) == width > 1 and not worded else []
    return []


def _distinct(cells: Sequence[str], kinds: Sequence[Kind]) -> list[str]:
    """A name for each column. Two called `WSPD` become `WSPD #1` and `WSPD #2`."""
    names = [" ".join(name.split()) or f"column_{n + 1}" for n, name in enumerate(cells)]
    # NOAA's tide stations give a direction twice under one name: in degrees, then in letters.
    numeric = {name for name, kind in zip(names, kinds, strict=False) if kind == "number"}
    for n, kind in enumerate(kinds[: len(names)]):
        names[n] += " as text" * (kind == "text" and names[n] in numeric)
    numbers = {name: count(1) for name, times in Counter(names).items() if times > 1}
    return [f"{name} #{next(numbers[name])}" if name in numbers else name for name in names]


def _counts_rows(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first cells number the rows."""
    first = [int(row[0]) for row in rows if row and re.fullmatch("[0-9]{1,9}", row[0])]
    return len(first) > 2 and all(b == a + 1 for a, b in pairwise(first))


def split(line: str, separator: str) -> list[str]:
    """The trimmed cells of one line."""
    if separator == BLANKS:
        line = " ".join(line.split()).replace("[ ]", "[]")
    cells = next(csv.reader([line[:131_000]], delimiter=separator, skipinitialspace=True), [])
    return [cell.strip() for cell in cells]


def _may_be_data(line: str) -> bool:
    return not re.match(COMMENT, line) and bool(re.search(r"\d", line))


def _uncommented(line: str) -> str:
    return re.sub(r'^\s*("?)(#+|%|//) *', r"\1", line) if re.match(COMMENT, line) else line


def _column_kinds(rows: Sequence[Sequence[str]]) -> list[Kind]:
    """The usual kind of each column among the rows that are most like data."""
    kinds = [[kind_of(cell) for cell in row] for row in rows]
    kinds = [row for row in kinds if "date" in row or "number" in row]
    dated = [row for row in kinds if "date" in row]
    kinds = (dated if 2 * len(dated) >= len(kinds) else kinds)[::-1]
    if not kinds:
        return []
    usual_words = sorted(row.count("text") for row in kinds)[len(kinds) // 2]
    kinds = [row for row in kinds if row.count("text") <= usual_words + 3]  # not a title's values
    widths = Counter(len(row) for row in kinds)
    width = max(widths, key=lambda each: (widths[each], each))
    columns = zip(*(row for row in kinds if len(row) == width), strict=True)
    tallies = (Counter(kind for kind in column if kind != "empty") for column in columns)
    return [tally.most_common(1)[0][0] if tally else "empty" for tally in tallies]


def _separator(path: Path, lines: Sequence[str], sample: Sequence[str], given: TableFormat) -> str:
    def fits(separator: str) -> bool:
        if 2 * sum(separator in line.strip(" ") for line in sample) < len(sample):
            return False
        kinds = _column_kinds([split(line, separator)[:200] for line in sample])
        return len(kinds) > 1

    for separator in "\t;|":
        if fits(separator):
            return separator
    words = [word for line in sample[-5:] for word in line.split() if "," in word]
    numbers = all(kind_of(word) == "number" and word[-1] != "," for word in words)
    after_clock = bool(words) and all(":" in word for word in words)
    if numbers and not after_clock and fits(BLANKS):
        return BLANKS
    single = [re.fullmatch(r"\s*[+-]?\d+(,\d+)?([eE][+-]?\d+)?\s*", line) for line in sample[1:]]
    if not (words and single and all(single)):
        return ","
    if given.decimal == "," or any(re.search(r"-0,|,0\d|,\d+[eE]", line) for line in sample):
        return ";"
    cause = f'"{sample[-1].strip()}" may be two numbers, or one with a decimal comma'
    two_names = any(re.fullmatch(r"[^,]*[^\W\d][^,]*,[^,]+", line) for line in lines[:5])
    guess = {"separator" if two_names else "decimal": ","}
    raise SettingNeededError(path, cause, 'set separator = "," or decimal = ","', **guess)


def _is_data(row: Sequence[str], kinds: Sequence[Kind]) -> bool:
    found = [(kind_of(cell), kind) for cell, kind in zip(row, kinds, strict=False)]
    if "date" in kinds:
        return ("date", "date") in found and found[0] != ("text", "number")
    if found[:1] == [("text", "empty")]:  # a setting for each channel, after its key
        return False
    return found.count(("number", "number")) > 0 and (
        found.count(("number", "number")) > 2 * found.count(("text", "number"))
    )


def _starts_data(line: str, separator: str, kinds: Sequence[Kind], headerless: bool) -> bool:
    """Below a header, a garbled row is data too, so that it is reported and not passed over."""
    if re.match(COMMENT, line):
        return False
    row = split(line, separator)
    if len(row) == 1 < len(kinds) and kind_of(row[0]) == "number":  # the value of a setting
        return False
    keyed = bool(row) and (kind_of(row[0]), kinds[0]) == ("text", "empty")
    return _is_data(row, kinds) or (not (headerless or keyed) and "number" in map(kind_of, row))


def _qualified(names: Sequence[str], row: Sequence[str]) -> list[str] | None:
    """The names with what a row below them adds: heights, or what tells namesakes apart."""
    if len(row) != len(names) or _is_units(row):
        return None
    if re.fullmatch(r"(?i)heights?\W*m?\W*", row[0]):
        row = [f"{cell}m" if re.fullmatch(r"[1-9]\d*(\.\d+)?", cell) else "" for cell in row]
    elif (
        len(set(zip(names, row, strict=True))) == len(set(names))
        or not all(names[1:])
        or any(kind_of(cell) in ("number", "date") for cell in row)
    ):
        return None
    return [names[0], *(f"{n} {cell}" for n, cell in zip(names[1:], row[1:], strict=True))]


def _unit_row(below: Sequence[list[str]], toa5: bool) -> list[str]:
    """Of the rows between the names and the data, the one of units, be they known or not."""
    filled = [row for row in below if any(row)]
    if toa5 and filled and filled[0][0].upper() in ("TS", "SECONDS"):
        return filled[0]
    unknown = (
        row
        for row in filled
        if len(row) > 1
        and all(len(cell) < 25 for cell in row)
        and any(re.fullmatch(r"\[.+\]", c) or unit_in_name(f"({c})") for c in row[1:])
    )
    return next(filter(_is_units, filled), None) or next(unknown, [])


def _aligned(names_line: str, units_line: str) -> list[str]:
    """Between blanks, an empty cell leaves no trace: give each unit to the name above it."""
    names, units = (list(re.finditer(r"[^\s#]+", line)) for line in (names_line, units_line))
    row = [""] * len(names)
    for unit in units:
        distances = [abs(sum(name.span()) - sum(unit.span())) for name in names]
        row[distances.index(min(distances))] += unit[0]
    return row


def _carry_units(names: Sequence[str]) -> bool:
    return 2 * sum(without_unit(name) != name for name in names) > sum(map(bool, names))


def _is_units(row: Sequence[str], one_in: float = 3) -> bool:
    words = [cell for cell in row[len(row) > 1 :] if cell.strip("-[]()")]
    known = sum(is_unit(word) and word.lower() not in ("hour", "hr", "minute") for word in words)
    return bool(words) and one_in * known >= len(words)


def _header_line(
    path: Path,
    lines: Sequence[str],
    separator: str,
    kinds: Sequence[Kind],
    given: TableFormat,
    numbered: bool,
) -> int | None:
    """Of the lines above the data that are as wide as it, the one with the most names.

    One over a row of units comes first, as does the last if its names carry units: loggers list
    settings for each channel too.

    If the rows are `numbered`, the numbers need no name: R writes none.
    """
    if given.header_line is not None:
        return given.header_line - 1 if given.header_line else None
    if campbell := _toa5_header_line(lines, separator):
        return campbell
    width = max(number + 1 for number, kind in enumerate(kinds) if kind != "empty")
    ranks: dict[int, tuple[bool, bool, int, bool, int]] = {}
    nearest: list[str] = []
    with_units = False
    for number, line in enumerate(lines):
        row, commented = split(_uncommented(line), separator), bool(re.match(COMMENT, line))
        if not commented and _is_data(row, kinds) and sum(map(bool, row)) >= min(2, width):
            overhangs = any(row[len(kinds) :]) or "text" in map(kind_of, row[width:])
            if "date" in kinds or (len(row) >= width and not overhangs):
                break
            continue
        words = {cell for cell in row if kind_of(cell) == "text" or cell.isalpha()}
        if words and not commented:
            nearest = row
        fitting = len(row) + numbered >= width and not (commented and any(row[len(kinds) :]))
        if words and fitting and 2 * sum(map(bool, row)) > width:
            below = split(_uncommented("".join(lines[number + 1 : number + 2])), separator)
            over_units = 2 * len(words) > width and len(below) >= width and _is_units(below, 1.5)
            named = min(len(words), width)
            ranks[number] = (not _is_units(row), over_units, named, not commented, number)
            with_units = named == width and not commented and _carry_units(row)
    if with_units:
        ranks[max(ranks)] = (ranks[max(ranks)][0], True, width, True, max(ranks))
    if not ranks and len(nearest) > 1:
        cause = f"the header has {len(nearest)} names but the rows have {width} cells"
        fix = "give each column one name and each row all its cells, or set header_line"
        if separator == "," and width > len(nearest):
            fix = f"if commas are also the decimal mark, export with semicolons; else {fix}"
        raise InputError(path, cause, fix)
    return max(ranks, key=ranks.__getitem__, default=None)


def _toa5_header_line(lines: Sequence[str], separator: str) -> int | None:
    """In TOA5 the names follow the logger's line, and the units and processing follow them."""
    rows = ((n, split(line, separator)) for n, line in enumerate(lines[:20]))
    filled = [(n, row) for n, row in rows if sum(map(bool, row)) > 1]
    pairs = pairwise(filled)
    return next((n for (_, above), (n, _) in pairs if above[0].upper() == "TOA5"), None)


def _decimal(rows: Iterable[Sequence[str]]) -> str | None:
    cells = [cell for row in rows for cell in row[:200] if "," in cell or "." in cell]
    return sure_decimal(pl.Series(cells, dtype=pl.String))
