"""Text tables whose cells stand under their names, and are left blank where a value is missing."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import polars as pl

from mudline.readers.tabular.cells import kind_of

_ROWS = 200
_MARK = re.compile(r"[\t,;|]")


def column_starts(lines: Sequence[str]) -> tuple[int, list[int]] | None:
    """The line of names and where each column starts, if rows lack cells and the rest line up.

    Split at blanks, the cells of such a row would move left, under other names.
    """
    if len(lines) < 4 or _MARK.search(lines[-2]):
        return None
    rows = [line for line in lines[:-1][-_ROWS:] if not _MARK.search(line) and _is_row(line)]
    if len(rows) < 2:
        return None
    above = lines[: lines.index(rows[0])]
    worded = [n for n, line in enumerate(above) if line.strip() and not _is_row(line)][-3:]
    headers = {n: re.sub(r"^[#%]", " ", above[n]) for n in worded}
    widths = {len(row.split()) for row in rows}
    first = len(rows[0]) - len(rows[0].lstrip().partition(" ")[2])
    if any({len(line.split())} == widths and line[:first].strip() for line in headers.values()):
        return None
    for number, header in headers.items():
        taken = {n for line in (header, *rows) for n, mark in enumerate(line) if mark.strip()}
        ends = [n + 1 for n in sorted(taken) if n + 1 not in taken]
        spans = list(pairwise([0, *ends]))
        named = all(len(header[a:b].split()) == 1 for a, b in spans)
        apart = named and all(len(row[a:b].split()) < 2 for row in rows for a, b in spans)
        if apart and len(spans) > min(widths):
            return number, [0, *ends[:-1]]
    return None


def with_tabs(
    blocks_of: Callable[[int], Iterator[bytes]], header: int, starts: Sequence[int], size: int
) -> Iterator[bytes]:
    """The lines with tabs between the columns, from the header on, if they line up."""
    line, above = pl.col("line"), header
    widths = [*(b - a for a, b in pairwise(starts)), None]
    cells = [line.str.slice(*span).str.strip_chars() for span in zip(starts, widths, strict=True)]
    cut_through = [line.str.slice(start - 1, 2).str.contains(r"\S\S") for start in starts[1:]]
    for block in blocks_of(size):
        lines = pl.DataFrame({"line": block.decode().split("\n")})
        kept = pl.any_horizontal(pl.int_range(pl.len()) < above, line == "", *cut_through)
        tabbed = pl.when(kept).then(line).otherwise(pl.concat_str(cells, separator="\t"))
        yield str(lines.select(tabbed.str.join("\n")).item()).encode()
        above -= lines.height - 1


def cell_ends(rows: Sequence[str]) -> tuple[int, ...]:
    """Where the cells end, if that is the same in all rows."""
    ends = {tuple(cell.end() for cell in re.finditer(r"\S+", row)) for row in rows}
    return ends.pop() if len(ends) == 1 and not any(map(_MARK.search, rows)) else ()


def with_blanks_filled(lines: pl.Series, ends: Sequence[int]) -> pl.Series:
    """The lines with `NaN` for each cell that is left blank, where the others keep their `ends`."""
    short = (lines.str.count_matches(r"\S+") < len(ends)).arg_true()
    if short.is_empty():
        return lines
    line = pl.first().str.pad_end(ends[-1])
    cells = [line.str.slice(a, b - a) for a, b in pairwise([0, *ends])]
    in_place = pl.all_horizontal(
        line.str.strip_chars_end().str.len_chars().is_in(ends[1:]),
        cells[0].str.contains(r"^ *\S+$"),
        *(cell.str.contains(r"^ +\S*$") for cell in cells[1:]),
    )
    filled = pl.concat_str([cell.str.replace("^ +$", " NaN") for cell in cells])
    mended = lines.gather(short).to_frame().select(pl.when(in_place).then(filled).otherwise(line))
    return lines.scatter(short, mended.to_series())


def _is_row(line: str) -> bool:
    kinds = [kind_of(cell) for cell in line.split()[:200]]
    return len(kinds) > 1 and 4 * kinds.count("text") < len(kinds)
