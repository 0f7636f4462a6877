"""The rows behind a table or a chart, as CSV."""

import io
import re

import polars as pl

from dashboards.blocks import Chart, Table
from mudline.store.export import write_csv


def file_name(block: Table | Chart, synthetic: bool) -> str:
    """A name from the block's title."""
    words = re.findall(r"[a-z0-9]+", block.title.lower())
    return "_".join(["synthetic"] * synthetic + words) + ".csv"


def csv_text(block: Table | Chart, synthetic: bool) -> str:
    """All the rows, unrounded and under the database's column names. A null is an empty cell."""
    rows = block.all_rows() if isinstance(block, Table) and block.all_rows else block.rows
    rows = rows.with_columns(pl.col(pl.List(pl.String)).list.join(", "))
    if synthetic:
        rows = rows.with_columns(synthetic=True)
    text = io.StringIO()
    write_csv(rows.columns, rows.iter_rows(), text)
    return text.getvalue()
