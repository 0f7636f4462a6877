"""Parquet files, read a batch of rows at a time."""

from collections.abc import Iterator, Sequence

import polars as pl

from mudline.readers import limits
from mudline.readers.containers import Content
from mudline.readers.notes import Notes
from mudline.readers.tabular.table import Table


def open_parquet(content: Content) -> Table:
    """The table in a Parquet file. A column's unit may stand in its metadata."""
    import pyarrow.parquet as pq

    with content.seekable() as stream:
        metadata = pq.read_metadata(stream)
    schema = metadata.schema.to_arrow_schema()

    def blocks(names: Sequence[str], notes: Notes) -> Iterator[pl.DataFrame]:
        source = content.path if content.packed_bytes is None else content.seekable()
        with pq.ParquetFile(
            source, metadata=metadata, pre_buffer=False, buffer_size=1 << 20
        ) as file:
            for batch in file.iter_batches(limits.BLOCK_ROWS, columns=names, use_threads=False):
                batch.validate(full=True)  # Polars trusts what Arrow hands it
                yield pl.DataFrame(batch)

    units = {
        column.name: unit.decode(errors="replace")
        for column in schema
        for key, unit in (column.metadata or {}).items()
        if key in (b"unit", b"units")
    }
    return Table(content.path, "Parquet", tuple(schema.names), blocks, units)
