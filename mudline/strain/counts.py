"""Convert condensed counts between the kernels' flat arrays and the list columns of `cycles`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl
import pyarrow as pa
from numpy.typing import NDArray

from mudline.arrays import Integers, Singles


class Counts(NamedTuple):
    """The condensed cycles and the residues of several signals, concatenated.

    Signal i has `groups[i]` entries in `ranges_mpa` and `counts`, and `lengths[i]` points in
    `residues_mpa`.
    """

    ranges_mpa: Singles
    counts: Singles
    groups: Integers
    residues_mpa: Singles
    lengths: Integers

    def of(self, signal: int) -> tuple[Singles, Singles]:
        """The ranges and counts of one signal."""
        start = int(self.groups[:signal].sum())
        span = slice(start, start + int(self.groups[signal]))
        return self.ranges_mpa[span], self.counts[span]

    def residue(self, signal: int) -> Singles:
        """The residue of one signal."""
        start = int(self.lengths[:signal].sum())
        return self.residues_mpa[start : start + int(self.lengths[signal])]

    def columns(self) -> dict[str, pl.Series]:
        """The list columns of `cycles`, with a row for each signal. An unknown residue is empty."""
        return {
            "ranges_mpa": as_lists(self.ranges_mpa, self.groups),
            "counts": as_lists(self.counts, self.groups),
            "residue_mpa": as_lists(self.residues_mpa, self.lengths),
        }


def concatenate(parts: Sequence[Counts]) -> Counts:
    """The signals of all parts, in order."""
    return Counts(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))


def as_lists(values: NDArray[np.floating], lengths: Integers) -> pl.Series:
    """A list column from its values end to end."""
    offsets = np.concatenate(([0], np.cumsum(lengths)))
    # Polars does the conversions here and below, since PyArrow would import pandas for them.
    arrays = (pl.Series(array).to_arrow() for array in (offsets, values))
    return pl.Series(pa.LargeListArray.from_arrays(*arrays))


def flattened(lists: pl.Series) -> tuple[NDArray[np.float64], Integers]:
    """The values of a list column end to end, and the length of each list; 0 for a null."""
    values = lists.explode(empty_as_null=False, keep_nulls=False).to_numpy()
    return values.astype(np.float64), lists.list.len().fill_null(0).to_numpy().astype(np.int64)


def sum_each(values: NDArray[np.float64], lengths: Integers) -> NDArray[np.float64]:
    """The sum of each of the lists that lie end to end in `values`."""
    sums, filled = np.zeros(lengths.size), lengths > 0
    if values.size:
        sums[filled] = np.add.reduceat(values, (np.cumsum(lengths) - lengths)[filled])
    return sums
