"""Text tables: CSV and its relatives, Campbell TOA5, and columns set apart by blanks."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import partial
from pathlib import Path

import polars as pl

from mudline.errors import InputError
from mudline.paths import AnyPath
from mudline.readers import limits
from mudline.readers.containers import Content
from mudline.readers.encoding import line_blocks, skeleton
from mudline.readers.notes import Notes
from mudline.readers.tabular.cell_units import with_cell_units
from mudline.readers.tabular.fixed_width import column_starts, with_blanks_filled, with_tabs
from mudline.readers.tabular.layout import (
    BLANKS,
    COMMENT,
    DATE_AND_CLOCK,
    SETTING,
    Layout,
    detect_layout,
    reaches_data,
    split,
)
from mudline.readers.tabular.statements import with_legend
from mudline.readers.tabular.table import Table
from mudline.site.source_base import TableFormat

_HEAD_BYTES = 1 << 16
_SAMPLE_BYTES = 1 << 18
_HEAD_LINES = 400
_UNIT_ROWS = 20
_PREAMBLE_LINES = 3000
_SEPARATOR_NAMES = {"\t": "tabs", BLANKS: "blanks", ",": "commas", ";": "semicolons"}


def open_text(content: Content, given: TableFormat) -> Table:
    """The table in a text file."""
    return table_of_lines(content.path, partial(line_blocks, content, given.encoding), given)


def table_of_lines(
    path: AnyPath, blocks_of: Callable[[int], Iterator[bytes]], given: TableFormat
) -> Table:
    """The table in the lines that `blocks_of(size)` yields."""
    path = Path(path)
    lines = _head(path, blocks_of(_HEAD_BYTES), _HEAD_LINES + (given.header_line or 0))
    if len(lines) >= _HEAD_LINES and not reaches_data(lines):
        lines = _head(path, blocks_of(_HEAD_BYTES), len(lines) + _PREAMBLE_LINES)
    free = given.separator in (None, BLANKS) and given.header_line is None
    if free and (starts := column_starts(lines)):
        tabbed = given.model_copy(update={"separator": "\t", "header_line": starts[0] + 1})
        return table_of_lines(path, partial(with_tabs, blocks_of, *starts), tabbed)
    layout = detect_layout(path, lines, given)
    header = None if layout.header_line is None else lines[layout.header_line]

    def blocks(
        names: Sequence[str], notes: Notes, size: int = 0, floats: Collection[str] = ()
    ) -> Iterator[pl.DataFrame]:
        rows = _Rows(path, layout, notes, floats)
        for block in _after(blocks_of(size or limits.BLOCK_BYTES), layout.data_line):
            if block := rows.regular(block, header):
                yield rows.parse(block, names)
        if not (size and rows.kept):
            rows.check()

    separator = _SEPARATOR_NAMES.get(layout.separator, f'"{layout.separator}"')
    named = layout.names[0] != "column_1"
    names = "names in a list" if named else "no column names"
    names = names if header is None else f"names in line {lines.index(header) + 1}"
    description = f"text, {separator} between cells, {names}, data from line {layout.data_line + 1}"
    zone_below = (line for line in lines[layout.data_line :] if line.startswith("timezone"))
    preamble = (*lines[: layout.data_line], *zone_below)
    table = Table(
        path,
        description,
        layout.names,
        blocks,
        layout.units,
        preamble,
        layout.decimal,
        bool(header) or named,
        small_blocks={blocks: partial(blocks, size=_SAMPLE_BYTES)},
        number_blocks={blocks: lambda floats: partial(blocks, floats=floats)},
    )
    first_rows = [split(line, layout.separator) for line in lines[layout.data_line :][:_UNIT_ROWS]]
    return with_cell_units(with_legend(table), first_rows)


def _head(path: Path, blocks: Iterator[bytes], count: int) -> list[str]:
    head = b""
    for block in blocks:
        head += block
        if head.count(b"\n") >= count or len(head) > 4 * limits.LINE_BYTES:
            break
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head[:4096])) > 0.05 * len(head[:4096]):
        fix = "use CSV, xlsx, Parquet, NetCDF, TDMS or MATLAB; if it is text, set encoding"
        raise InputError(path, "the file is neither text nor a known binary format", fix)
    return head.decode().split("\n")[:count]


def _after(blocks: Iterator[bytes], lines: int) -> Iterator[bytes]:
    for block in blocks:
        if lines:
            *skipped, block = block.split(b"\n", lines)
            lines -= len(skipped)
        yield block


class _Rows:
    """Passes only rows with the right number of cells; in others the values may be shifted."""

    def __init__(self, path: Path, layout: Layout, notes: Notes, floats: Collection[str]) -> None:
        self.path, self.layout, self.notes, self.floats = path, layout, notes, floats
        self.separator = "\t" if layout.separator == BLANKS else layout.separator
        self.width = len(layout.names)
        self.line = layout.data_line + 1
        self.kept = self.dropped = 0
        self.example = ""

    def regular(self, block: bytes, header: str | None) -> bytes:
        """The block without comments, blank lines, repeated headers and ragged rows."""
        if block and not block.endswith(b"\n"):
            block += b"\n"
        shape = skeleton(block, f"{self.separator}\n#%".encode())
        lines = shape.count(b"\n")
        if (
            shape == f"{self.separator * (self.width - 1)}\n".encode() * lines
            and self.layout.separator != BLANKS
            and not (header and header.encode() in block)
            and self._quotes_enclose_cells(block)
        ):
            self.kept += lines
        else:
            block = self._sift(block, header)
        self.line += lines
        return block

    def _quotes_enclose_cells(self, block: bytes) -> bool:
        if b'"' not in block:
            return True
        edges = (self.separator.encode(), b"\n")
        at_edges = sum(block.count(edge + b'"') + block.count(b'"' + edge) for edge in edges)
        return block.count(b'"') == at_edges + block.startswith(b'"')

    def _sift(self, block: bytes, header: str | None) -> bytes:
        line, separator = pl.col("line"), rf"\x{ord(self.separator):02x}"
        rows = pl.DataFrame({"line": block.decode().split("\n")}).with_row_index(offset=self.line)
        rows = rows.filter(
            line.str.contains(rf'[^\s"{separator}]'),
            ~line.str.contains(COMMENT),
            ~line.str.contains(SETTING) | (line.str.count_matches(separator) >= self.width - 1),
            line != (header or ""),
        )
        if self.layout.remarks:
            kept = f"^((?:[^{separator}]*{separator}){{{self.width - 1}}}"
            beyond = f"{kept}[^{separator}]*{separator}){separator}.*"
            worded = rf'{kept}[^{separator}\p{{L}}]*){separator}[\s"]*\p{{L}}.*'
            rows = rows.with_columns(line.str.replace(beyond, "${1}").str.replace(worded, "${1}"))
        if len(self.layout.ends) == self.width:
            rows = rows.with_columns(with_blanks_filled(rows["line"], self.layout.ends))
        if self.layout.split_stamps:
            rows = rows.with_columns(line.str.replace_all(DATE_AND_CLOCK, "${1}T${2}"))
        if self.layout.separator == BLANKS:
            cells = line.str.extract_all(r'"[^"]*"|\S+').list.join("\t")
        else:
            cells = line.str.replace_all(rf'(^|{separator}) +"', '${1}"')
            cells = cells.str.replace_all(rf'" +($|{separator})', '"${1}')
        cell = rf'("([^"]|"")*"|[^"{separator}]*)'
        bare = line.str.replace_all(r'"[^"]*"', "x")
        rows = rows.with_columns(cells).with_columns(
            good=(bare.str.count_matches(separator) >= self.width - 1)
            & (
                bare.str.strip_chars_end(f" {self.separator}").str.count_matches(separator)
                < self.width
            )
            & line.str.contains(f"^{cell}({separator}{cell})*$")
        )
        self._report(rows.filter(~pl.col("good")))
        good = rows.filter("good")["line"]
        self.kept += len(good)
        return (good + "\n").str.join().item().encode()

    def _report(self, bad: pl.DataFrame) -> None:
        if bad.is_empty():
            return
        self.dropped += bad.height
        self.example = self.example or f"line {bad['index'][0]}: {bad['line'][0][:80]!r}"
        detail = f"lines do not have {self.width} cells and were left out, first {self.example}."
        self.notes.add("ragged_row", detail, count=bad.height)

    def parse(self, block: bytes, names: Sequence[str]) -> pl.DataFrame:
        """The named columns of a regular block, as text, or as `floats` while they are such."""
        places = {name: self.layout.names.index(name) for name in names}
        # A header of our own keeps a blank first line, and a first "x" from being taken for zlib.
        headed = self.width == 1 or block.startswith(b"x")
        head = self.separator.join(map(str, range(self.width))).encode() + b"\n"
        wanted = sorted(set(places.values()))
        try:
            frame = pl.read_csv(
                head + block if headed else block,
                has_header=headed,
                separator=self.separator,
                infer_schema=False,
                schema_overrides={
                    str(n) if headed else f"column_{n}": pl.Float64
                    for name, n in places.items()
                    if name in self.floats
                },
                columns=wanted,
                truncate_ragged_lines=True,
            )
        except pl.exceptions.ComputeError:
            if not self.floats:
                raise
            self.floats = ()
            return self.parse(block, names)
        return pl.DataFrame([frame[:, wanted.index(n)].alias(name) for name, n in places.items()])

    def check(self) -> None:
        """Refuse a file in which most rows have the wrong number of cells."""
        if self.dropped > max(self.kept, 0 if not self.kept else 2):
            cause = f"most lines do not have {self.width} cells, such as {self.example}"
            fix = "give every row a cell for each column, or set separator or header_line"
            raise InputError(self.path, cause, fix)
