"""A suite of expectations as plain data, so that planning one needs no Great Expectations."""

from dataclasses import dataclass
from typing import NamedTuple

from mudline.arrays import Integers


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

    def accepts(self, checked: int, unexpected: int) -> bool:
        """Whether a month's count of unexpected values is within the tolerance."""
        return unexpected <= self.tolerance * checked


class Outcome(NamedTuple):
    """The numbers of the rows that break each column's bound, and a Data Docs page of them."""

    unexpected: dict[str, Integers]
    page: str
