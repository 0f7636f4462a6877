"""One schema a table: it gives the types, units, comments and the data dictionary."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from mudline.conventions import TIME_DTYPE

DataType = pl.DataType | type[pl.DataType]


@dataclass(frozen=True)
class Column:
    """A column. `unit` is `-` for a pure number, and empty where a unit has no meaning."""

    name: str
    dtype: DataType
    description: str
    unit: str = ""

    @property
    def comment(self) -> str:
        """The description with its unit, as published in the database."""
        return f"{self.description} [{self.unit}]" if self.unit else self.description


def text(name: str, description: str) -> Column:
    """A text column."""
    return Column(name, pl.String, description, "text")


def number(name: str, unit: str, description: str) -> Column:
    """A floating-point column. NaN and infinity are stored as null."""
    return Column(name, pl.Float64, description, unit)


def integer(name: str, unit: str, description: str) -> Column:
    """A whole-number column."""
    return Column(name, pl.Int64, description, unit)


def flag(name: str, description: str) -> Column:
    """A true-or-false column."""
    return Column(name, pl.Boolean, description, "true/false")


def timestamp(name: str, description: str) -> Column:
    """An instant."""
    return Column(name, TIME_DTYPE, description, "UTC")


def day(name: str, description: str) -> Column:
    """A calendar date."""
    return Column(name, pl.Date, description, "date")


TURBINE = text("turbine", "Turbine id, as in the site file")
SECTION = text("section", "Section name, as in the site file")
SIGNAL = text("signal", "A gauge's channel, fore_aft, side_side, or a fixed heading_NNN")
TIME = timestamp("time", "Start of the 10-minute record")


@dataclass(frozen=True)
class Table:
    """A table of the store.

    `key` orders the rows of each stored part. A table with `published=False` stays out of the
    database; one with `view=True` is defined by `sql/views/<name>.sql` and is never stored. One
    that is `irreplaceable` cannot be made again from the inputs: it has one part, stored twice.
    A small `row_group_rows` lets the rows of one key be read from a part without the others.
    In a table that is `by_month`, a part's name starts with the month of all its rows' `time`.
    """

    name: str
    description: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    published: bool = True
    view: bool = False
    irreplaceable: bool = False
    row_group_rows: int | None = None
    by_month: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "columns", tuple(self.columns))
        object.__setattr__(self, "key", tuple(self.key))

    def __hash__(self) -> int:
        return hash(self.name)

    @cached_property
    def schema(self) -> pl.Schema:
        """Column names and types."""
        return pl.Schema({column.name: column.dtype for column in self.columns})

    def empty(self) -> pl.DataFrame:
        """The table without rows."""
        return self._empty.clone()

    @cached_property
    def _empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema=self.schema)

    def frame(self, rows: list[dict[str, object]]) -> pl.DataFrame:
        """Rows given as dictionaries. A column that a row leaves out is null."""
        self._refuse_unknown({name for row in rows for name in row})
        return pl.DataFrame(rows, schema=self.schema)

    def conform(self, frame: pl.DataFrame) -> pl.DataFrame:
        """`frame` in this table's columns, types and row order. Absent columns are null."""
        self._refuse_unknown(set(frame.columns))
        if frame.is_empty():
            return self.empty()
        typed = pl.DataFrame([_typed(column, frame) for column in self.columns])
        return typed.sort(self.key, nulls_last=True, maintain_order=True) if self.key else typed

    def _refuse_unknown(self, names: set[str]) -> None:
        if unknown := names - {column.name for column in self.columns}:
            raise KeyError(f"table {self.name} has no column {sorted(unknown)}")


def _typed(column: Column, frame: pl.DataFrame) -> pl.Series:
    values = frame.get_column(column.name, default=None)
    if values is None:
        return pl.Series(column.name, dtype=column.dtype).clear(frame.height)
    if values.dtype != column.dtype:
        values = values.cast(column.dtype)
    if values.dtype.is_float() and np.isfinite(values.to_numpy()).sum() < values.count():
        return values.set(~values.is_finite().fill_null(True), None)
    return values
