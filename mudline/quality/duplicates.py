"""Merge the values that overlapping exports give for one time."""

import polars as pl

from mudline.directions import difference_expr
from mudline.quality.cells import IS_DIRECTION, SERIES, same_as_previous

_CELL = (*SERIES, "time")


def merge_duplicates(cells: pl.DataFrame, tolerance: float) -> tuple[pl.DataFrame, pl.DataFrame]:
    """One value a cell, and the values that lost a conflict, each with its `rule`.

    Values within `tolerance` are equal. Of others, that of the best-ranked file is kept, and the
    rest are `superseded`. Where that file contradicts itself, nothing tells which of its values
    is right: the cell is dropped as `conflicting_duplicate`.
    """
    repeats = cells.select(same_as_previous(*_CELL)).to_series()
    if not repeats.any():
        return cells, cells.clear().with_columns(rule=pl.lit(""))
    shared = repeats | repeats.shift(-1, fill_value=False)
    rivals = _compared(cells.filter(shared), tolerance)
    undecided = pl.repeat(False, cells.height, eager=True).scatter(
        shared.arg_true(), rivals["undecided"]
    )
    lost = rivals.filter("differs", ~pl.col("undecided") | pl.col("same_file")).with_columns(
        rule=pl.when("undecided")
        .then(pl.lit("conflicting_duplicate"))
        .otherwise(pl.lit("superseded_duplicate"))
    )
    return cells.filter(~repeats & ~undecided), lost.select(*cells.columns, "rule")


def _compared(rivals: pl.DataFrame, tolerance: float) -> pl.DataFrame:
    leads = ~same_as_previous(*_CELL)
    value, best = pl.col("value"), pl.when(leads).then("value").forward_fill()
    apart = pl.when(IS_DIRECTION).then(difference_expr(value, best)).otherwise(value - best)
    return rivals.with_columns(
        cell=leads.cum_sum(),
        differs=apart.abs() > tolerance,
        same_file=pl.col("rank") == pl.when(leads).then("rank").forward_fill(),
    ).with_columns(undecided=(pl.col("differs") & pl.col("same_file")).any().over("cell"))
