"""Tables that hold several series, as a column of names or the repeats of stamps show."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import polars as pl

from mudline.errors import InputError
from mudline.readers.notes import Notes
from mudline.readers.tabular.cells import MISSING
from mudline.readers.tabular.numbers import likely_numbers
from mudline.readers.tabular.table import Table, fold

_MOST_SERIES = 1000
_OWNER = re.compile(
    r"(stations?|stn|buoy|mast|platform|site|location|region) ?(id|name|no|number|code)?"
    r"|(unit|machine|plant|beach|harbou?r|port|place|point|farm|lidar) ?(id|name|no|number)"
)


def series_columns(
    table: Table, rows: pl.DataFrame, time: Sequence[str], taken: Sequence[str]
) -> dict[str, list[str]]:
    """The columns that tell a table's series apart, with their values; none if it holds one.

    `rows` is what was read from the columns `time` and `taken`.
    """
    return _by_repeats(table, rows, time, taken) or _by_name(table)


def _by_name(table: Table) -> dict[str, list[str]]:
    """A column such as `Station` with several values, the commonest first.

    Stations that report at different times, or one after the other, repeat no stamps.
    """
    for name in (n for n in table.names if _OWNER.fullmatch(fold(n))):
        cells = pl.concat(table.blocks([name], Notes(table.path))).to_series()
        cells = cells.cast(pl.String, strict=False).str.strip_chars().drop_nulls()
        counts = cells.filter(~cells.str.to_lowercase().is_in(MISSING)).alias("name").value_counts()
        if 1 < counts.height < len(cells):
            return {name: counts.sort(-pl.col("count").cast(int), "name")["name"].to_list()}
    return {}


def _by_repeats(
    table: Table, rows: pl.DataFrame, time: Sequence[str], taken: Sequence[str]
) -> dict[str, list[str]]:
    stamps = rows["time"].n_unique()
    if stamps < 2 or rows.height < 1.3 * stamps or rows.n_unique() < 1.3 * stamps:
        return {}
    others = [n for n in table.names if n not in (*time, *taken) and table.names.count(n) == 1]
    sample = table.sample(others)
    few = [c.name for c in sample if not c.dtype.is_nested() and 2 * c.n_unique() <= len(c)][:50]
    if not few:
        return {}
    cells = pl.concat(table.blocks([*time, *few], Notes(table.path))).cast(pl.String)
    most = min(_MOST_SERIES, 2 * cells.group_by(time).len()["len"].sort()[-1])
    few = [name for name in few if cells[name].n_unique() <= most]
    found: list[str] = []
    told = cells.n_unique(time)
    while few and told < 0.9 * cells.height:
        gains = {name: cells.n_unique([*time, *found, name]) for name in few}
        best = max(gains, key=gains.__getitem__)
        if gains[best] < 1.3 * told:
            break
        found, told = [*found, best], gains[best]
        few.remove(best)
    return {
        n: cells[n].str.strip_chars().drop_nulls().unique(maintain_order=True).to_list()
        for n in found
    }


def only_rows(table: Table, where: Mapping[str, str | float]) -> Table:
    """The table with the rows whose cells are as `where` says."""
    if not where:
        return table
    wanted = {table.require(name, "where"): value for name, value in where.items()}

    def holds(cells: pl.Series, value: str | float) -> pl.Series:
        text = cells.cast(pl.String).str.strip_chars()
        return (text if isinstance(value, str) else likely_numbers(text)) == value

    def blocks(names: Sequence[str], notes: Notes) -> Iterator[pl.DataFrame]:
        matched = False
        for block in table.blocks(list(dict.fromkeys([*names, *wanted])), notes):
            if (kept := block.filter(*(holds(block[n], v) for n, v in wanted.items()))).height:
                matched = True
                yield kept.select(pl.col(name) for name in names)
        if not matched:
            raise InputError(table.path, f"no row has {wanted}", "correct where")

    return replace(table, blocks=blocks)
