"""Names for the NumPy array types that the packages share, and sums by group."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Flags = NDArray[np.bool_]
Singles = NDArray[np.float32]
Complexes = NDArray[np.complex128]


def group_sums(groups: Integers, values: Floats, size: int = 0) -> Floats:
    """Sums of `values` [record] or [record, signal] in each of at least `size` groups."""
    if values.ndim == 2:
        from scipy import sparse  # It is slow to import.

        shape = (max(size, groups.max(initial=-1) + 1), len(groups))
        members = (np.ones(len(groups)), groups, np.arange(len(groups) + 1))
        return np.asarray(sparse.csc_array(members, shape) @ values)
    return np.bincount(groups, values, size).astype(float)


def table_sums(
    groups: Integers, cells: Integers, table: Floats, size: int, weights: Floats | None = None
) -> Floats:
    """`group_sums` of the rows `cells` of `table` [..., signal], without making a copy of each.

    `groups` must be sorted, and below `size`. The leading axes of `table` count as one.
    """
    from scipy import sparse

    rows = table.reshape(-1, table.shape[-1])
    if cells.max(initial=-1) >= len(rows):  # SciPy would read beyond the table.
        raise IndexError(f"cell {cells.max()} lies beyond a table of {len(rows)} rows")
    weights = np.ones(len(cells)) if weights is None else weights
    members = (weights, cells, np.searchsorted(groups, np.arange(size + 1)))
    return np.asarray(sparse.csr_array(members, (size, len(rows))) @ rows)


def spanned(bounds: Integers) -> Integers:
    """The integers from each start up to its exclusive end, for `bounds` [span, start or end]."""
    lengths = bounds[:, 1] - bounds[:, 0]
    return np.repeat(bounds[:, 1] - np.cumsum(lengths), lengths) + np.arange(lengths.sum())


def runs_of(ordered: Integers) -> tuple[Integers, Integers]:
    """The distinct values of a sorted array, and the position of each element among them."""
    is_new = np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]
    return ordered[is_new], np.cumsum(is_new) - 1
