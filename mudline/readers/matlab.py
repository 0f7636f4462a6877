"""MATLAB files as tables: vectors of one length are columns, and scalars and text the preamble."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import numpy as np
import polars as pl

from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.containers import Content
from mudline.readers.mat5 import Array, arrays_in
from mudline.readers.notes import Notes
from mudline.readers.tabular.table import Table, check_width


def open_matlab(content: Content) -> Table:
    """The longest vectors of a file of version 5 to 7.3, struct fields included.

    A matrix `x` gives the columns `x_1`, `x_2` and so on, along its longer side.
    """
    with _arrays(content) as arrays:
        series = {name: array for name, array in arrays.items() if not array.is_text}
        length = max((max(array.shape) for array in series.values()), default=0)
        if length < 2:
            fix = "save each channel as a numeric vector, not as a table, timetable or cell"
            raise InputError(content.path, "the file holds no numeric vectors", fix)
        series = {name: array for name, array in series.items() if max(array.shape) == length}
        check_width(content.path, sum(min(array.shape) for array in series.values()))
        columns = {
            name if min(array.shape) == 1 else f"{name}_{number + 1}": (name, number)
            for name, array in series.items()
            for number in range(min(array.shape))
        }
        preamble = tuple(f"{n}: {text}" for n, array in arrays.items() if (text := _text(array)))

    def blocks(names: Sequence[str], notes: Notes) -> Iterator[pl.DataFrame]:
        with _arrays(content) as arrays:
            parts = [arrays[columns[n][0]].series(columns[n][1], limits.BLOCK_ROWS) for n in names]
            for block in zip(*parts, strict=True):
                yield pl.DataFrame(dict(zip(names, block, strict=True)))

    return Table(content.path, "MATLAB", tuple(columns), blocks, preamble=preamble)


def _text(array: Array) -> str | None:
    if min(array.shape) != 1 or max(array.shape) > (200 if array.is_text else 1):
        return None
    values = next(array.series(0, 200))
    return "".join(map(chr, values.astype(int))) if array.is_text else repr(float(values[0]))


@contextmanager
def _arrays(content: Content) -> Iterator[dict[str, Array]]:
    """Arrays by name. A field goes by its own name unless another struct has it too."""
    with ExitStack() as stack:
        stream = stack.enter_context(content.seekable())
        if stream.read(10) == b"MATLAB 7.3":
            found = _hdf5_arrays(stack, stream)
        else:
            found = dict(arrays_in(stream))
        fields = [name.rpartition(".")[2] for name in found]
        yield {
            field if fields.count(field) == 1 else name: array
            for field, (name, array) in zip(fields, found.items(), strict=True)
        }


def _hdf5_arrays(stack: ExitStack, stream: IO[bytes]) -> dict[str, Array]:
    import h5py

    found = {}

    def visit(name: str, item: Any) -> None:
        kind = item.attrs.get("MATLAB_class", b"double")
        plain = isinstance(item, h5py.Dataset) and item.ndim == 2 and item.dtype.kind in "iuf"
        if plain and item.size and "#" not in name and "MATLAB_object_decode" not in item.attrs:
            found[name.replace("/", ".")] = Array(item.shape, kind == b"char", _slicer(item))

    stack.enter_context(h5py.File(stream, "r")).visititems(visit)
    return found


def _slicer(dataset: Any) -> Any:
    def series(number: int, rows: int) -> Iterator[np.ndarray]:
        tall = dataset.shape[0] > dataset.shape[1]
        for start in range(0, max(dataset.shape), rows):
            part = slice(start, start + rows)
            yield np.asarray(dataset[part, number] if tall else dataset[number, part], dtype=float)

    return series
