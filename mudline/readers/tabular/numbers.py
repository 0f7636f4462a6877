"""Cells to numbers: decimal commas, thousands marks, missing values and fill values."""

import re
from collections import Counter
from collections.abc import Callable, Iterable

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mudline.errors import InputError
from mudline.readers.guesses import SettingNeededError
from mudline.readers.notes import Notes
from mudline.readers.tabular.cells import MISSING, SURE_COMMA, SURE_POINT
from mudline.readers.tabular.statements import header_fills
from mudline.readers.tabular.table import SAMPLE_ROWS, Table
from mudline.site.source_base import TableFormat

FILLS = (-99999.0, -9999.99, -9999.9, -9999.0, -999.99, -999.9, -999.0, -99.99, 9999.0, 99999.0)
HUGE = 1e30
"""NetCDF and several loggers mark missing values by a number near the largest float."""
Respell = Callable[[pl.Series], pl.Series]


class Numbers:
    """Converts the columns of one table, block after block."""

    def __init__(self, table: Table, given: TableFormat, notes: Notes) -> None:
        self._table, self._given, self._notes = table, given, notes
        self._missing = [*MISSING, *(str(fill).strip().lower() for fill in given.fill_values)]
        self._fills = [*numeric_fills(given), *header_fills(table)]
        self._good: Counter[str] = Counter()
        self._bad: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def parse(self, cells: pl.Series, respell: Respell | None = None) -> pl.Series:
        """Floats, with null for missing and unreadable cells. `respell` turns words to numbers."""
        if cells.dtype.is_float():
            self._good[cells.name] += cells.count()
            return cells
        if cells.dtype.is_numeric() or cells.dtype == pl.Null:
            return cells.cast(pl.Float64)
        if cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
            cause = f'column "{cells.name}" holds {cells.dtype}, not numbers'
            raise InputError(self._table.path, cause, "check the column map")
        cells = cells.cast(pl.String)
        values = cells.cast(pl.Float64, strict=False)
        if values.null_count() > cells.null_count() or self._table.decimal == ",":
            values = self._parse_spelled(respell(cells) if respell else cells)
        self._good[cells.name] += values.count()
        return values

    def without_fills(self, values: pl.Series, fills: Iterable[float]) -> pl.Series:
        """Float64 with null for NaN, infinity, `fills` and the source's own fill values."""
        array = values.cast(pl.Float64).to_numpy()
        filled = equals_any(array, [*fills, *self._fills]) | (array > HUGE) | (array < -HUGE)
        if count := int(filled.sum()):
            detail = f'cells of "{values.name}" hold a fill such as {array[filled][0]:g}: now null.'
            self._notes.add("fill_value", detail, count=count, channel=values.name, severity="info")
            array = np.where(filled, np.nan, array)
        return pl.Series(values.name, array, nan_to_null=True)

    def check(self) -> None:
        """Refuse a column that is mostly not numbers."""
        for name, bad in self._bad.items():
            if bad > self._good[name]:
                cause = f'column "{name}" holds text such as {self._examples[name]!r}, not numbers'
                fix = "check the column map, or add the text to fill_values if it means 'missing'"
                raise InputError(self._table.path, cause, fix)

    def _parse_spelled(self, cells: pl.Series) -> pl.Series:
        text = _plain_signs(cells)
        values = _floats(text, self._decimal(text))
        failed = cells.filter(values.is_null() & cells.is_not_null()).str.strip_chars()
        self._report(failed.filter(~failed.str.to_lowercase().is_in(self._missing)))
        return values

    def _decimal(self, text: pl.Series) -> str:
        """The setting, else what the column shows, else what the rest of the file shows."""
        if self._given.decimal:
            return self._given.decimal
        if sure := sure_decimal(text):
            return sure
        doubtful = text.filter(text.str.contains(r"^[+-]?\d+,\d+$"))
        if self._table.decimal is None and len(doubtful):
            cause = f'in "{doubtful[0]}" ("{text.name}") the comma may mark decimals or thousands'
            fix = 'set decimal = "," or decimal = "."'
            raise SettingNeededError(self._table.path, cause, fix, decimal=",")
        return self._table.decimal or "."

    def _report(self, bad: pl.Series) -> None:
        if bad.is_empty():
            return
        self._table.refuse_other_header(bad.to_frame())
        example = self._examples.setdefault(bad.name, bad[0][:40])
        self._bad[bad.name] += len(bad)
        detail = f'cells of "{bad.name}" are not numbers, such as {example!r}: now null.'
        self._notes.add("unreadable_cell", detail, count=len(bad), channel=bad.name)


def likely_numbers(cells: pl.Series) -> pl.Series:
    """The cells as floats, to judge a column by: null for all else, and nothing is refused."""
    if cells.dtype.is_numeric():
        return cells.cast(pl.Float64).fill_nan(None)
    if cells.dtype not in (pl.String, pl.Categorical, pl.Enum):
        return pl.Series(cells.name, [None] * len(cells), pl.Float64)
    text = _plain_signs(cells.cast(pl.String))
    decimal = sure_decimal(text) or ("," if text.str.contains(r"^[^.]*\d,\d+$").any() else ".")
    return _floats(text, decimal).fill_nan(None)


def first_numbers(table: Table, column: str, rows: int = SAMPLE_ROWS) -> pl.Series:
    """The numbers among a column's first cells."""
    for cells in table.sample([column], rows):
        return likely_numbers(cells).drop_nulls()
    return pl.Series(column, dtype=pl.Float64)


def typical(values: pl.Series) -> float | None:
    """The median of the numbers, without those that may be fills; None if there are none."""
    size = values.abs()
    nines = (size.floor() == 99) | size.floor().is_between(998, 999) | (size >= 6999)
    median = values.filter(~nines).median()
    return median if isinstance(median, float) else None


def sure_decimal(text: pl.Series) -> str | None:
    """The decimal mark of most of the cells in which it cannot set off thousands."""
    commas, points = (text.str.contains(sure).sum() for sure in (SURE_COMMA, SURE_POINT))
    return None if commas == points else "," if commas > points else "."


def equals_any(values: NDArray[np.floating], fills: Iterable[float]) -> NDArray[np.bool_]:
    """Where a value is one of `fills`, also if it once passed through single precision."""
    if not len(values):
        return np.zeros(0, dtype=bool)
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    near = (each for each in fills if low - 1e-6 * abs(each) <= each <= high + 1e-6 * abs(each))
    return equals_each(values, near)


def equals_each(values: NDArray[np.floating], fills: Iterable[float]) -> NDArray[np.bool_]:
    """As `equals_any`, for fills that are known to lie within the range of the values."""
    found = np.zeros(len(values), dtype=bool)
    for fill in fills:
        single = float(np.float32(min(fill, HUGE)))
        for spelling in {single} if values.dtype == np.float32 else {fill, single}:
            found |= values == spelling
    return found


def numeric_fills(given: TableFormat) -> list[float]:
    """The source's fill values that are numbers, quoted or not."""
    spelled = (str(fill).replace(",", ".") for fill in given.fill_values)
    return [
        float(fill) for fill in spelled if re.fullmatch(r"[+-]?\d+(\.\d*)?([eE][+-]?\d+)?", fill)
    ]


def _floats(text: pl.Series, decimal: str) -> pl.Series:
    group = "." if decimal == "," else ","
    if text.str.contains(f"[{group} ']").any():
        grouped = text.str.contains(rf"^[+-]?[1-9]\d{{0,2}}([{group} ']\d{{3}})+([{decimal}]\d*)?$")
        text = text.str.replace_all(f"[{group} ']", "").zip_with(
            grouped, text.str.replace_all(group, "!", literal=True)
        )
    return text.str.replace(decimal, ".", literal=True).cast(pl.Float64, strict=False)


def _plain_signs(cells: pl.Series) -> pl.Series:
    """Undo typographic signs and spaces, accountants' negatives and Fortran exponents."""
    text = cells.str.strip_chars()
    if not text.str.contains(r"[^0-9.,eE+-]|-$").any():
        return text
    return (
        text.str.normalize("NFKC")
        .str.replace_many(["−", "–", "’"], ["-", "-", "'"])
        .str.strip_chars("'\"=\u200b ")
        .str.replace(r"^\(([\d., ]+)\)$|^([\d., ]+)-$", "-${1}${2}")
        .str.replace(r"(\d)[dD]([+-]\d+)$", "${1}e${2}")
    )
