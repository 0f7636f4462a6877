"""What a step of the pipeline hands back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl

from mudline.findings import Finding
from mudline.store.schema import Table


@dataclass(frozen=True)
class Result:
    """A step's tables and findings. A table that the step leaves out is stored empty."""

    tables: Mapping[Table, pl.DataFrame] = field(default_factory=dict)
    findings: Sequence[Finding] = ()


@dataclass(frozen=True)
class Verdict:
    """The outcome of a check on a table."""

    passed: bool
    description: str
    figures: Mapping[str, float | int | str] = field(default_factory=dict)
