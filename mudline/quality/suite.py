"""A suite of expectations as plain data, so that planning one needs no Great Expectations."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from mudline.arrays import Floats, Integers

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Bound:
    """A column's values lie from `low` to `high`. Nulls are not judged."""

    column: str
    low: float | None
    high: float | None
    meaning: str


@dataclass(frozen=True)
class Suite:
    """Bounds on a table. In each month, up to `tolerance` of a column's values may break one."""

    name: str
    bounds: tuple[Bound, ...]
    tolerance: float

    def columns_of(self, rows: "pl.DataFrame") -> dict[str, Floats]:
        """The bounded columns that hold any value, with NaN where one is missing."""
        columns = (rows[bound.column] for bound in self.bounds)
        return {one.name: one.cast(float).to_numpy() for one in columns if one.count()}

    def accepts(self, checked: int, unexpected: int) -> bool:
        """Whether a month's count of unexpected values is within the tolerance."""
        return unexpected <= self.tolerance * checked


class Outcome(NamedTuple):
    """The numbers of the rows that break each column's bound, and a Data Docs page of them."""

    unexpected: dict[str, Integers]
    page: str
