"""A table as any format presents it: names, units, what stood above it, and blocks of rows."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Literal

import polars as pl

from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.notes import Notes
from mudline.readers.units import without_unit

SAMPLE_ROWS = 2000
Stamp = Literal["start", "middle", "end"]
Blocks = Callable[[Sequence[str], Notes], Iterator[pl.DataFrame]]


@dataclass(frozen=True)
class Facts:
    """What a file states about a column, beside its name and unit."""

    standard_name: str = ""
    """By the CF conventions, such as `wind_from_direction`."""
    long_name: str = ""
    alias: str = ""
    """A usual name for the column, where its layout is known."""
    height_m: float | None = None
    towards: bool | None = None
    """Whether a direction is the one that wind or waves go to."""


@dataclass(frozen=True)
class Table:
    """A table in a file of any format.

    `blocks(names, notes)` yields the named columns some rows at a time, as text or in the format's
    own types. `preamble` holds the lines above the data.
    """

    path: Path
    description: str
    names: tuple[str, ...]
    blocks: Blocks
    units: Mapping[str, str] = field(default_factory=dict)
    preamble: tuple[str, ...] = ()
    decimal: str | None = None
    has_header: bool = True
    shared_time_axis: bool = False
    """Instruments with different clocks share the rows, so an empty row is not a gap."""
    facts: Mapping[str, Facts] = field(default_factory=dict)
    stamp: Stamp | None = None
    """Where in its interval a stamp lies, if the format says."""
    zone: str | None = None
    """The zone of stamps that carry none, if the format says."""
    applies_flags: bool = False
    """The file has quality flags, and `blocks` has already applied them."""
    small_blocks: Mapping[Blocks, Blocks] = field(default_factory=dict)
    """For `blocks`, its twin that yields fewer rows at a time. Replacing `blocks` sets it aside."""
    number_blocks: Mapping[Blocks, Callable[[Collection[str]], Blocks]] = field(
        default_factory=dict
    )
    """Likewise its twin that gives these columns as floats where it can, which is quicker."""

    def __post_init__(self) -> None:
        check_width(self.path, len(self.names))

    def find(self, name: str) -> str | None:
        """The column of this name, forgiving letter case, spacing and a unit in brackets."""
        for key in (str, fold, lambda text: fold(without_unit(text))):
            matches = [each for each in self.names if key(each) == key(name)]
            if len(matches) > 1:
                cause = f'{len(matches)} columns are called "{name}"'
                raise InputError(self.path, cause, "rename or remove all but one")
            if matches:
                return matches[0]
        numbered = [each for each in self.names if fold(unnumbered(each)) == fold(name)]
        if len(numbered) > 1:
            cause = f'{len(numbered)} columns are called "{name}"'
            raise InputError(self.path, cause, f"name one of them: they are {listing(numbered)}")
        return None

    def require(self, name: str, key: str) -> str:
        """The column that the setting `key` names."""
        if found := self.find(name):
            return found
        nearest = get_close_matches(name, self.names, n=1)
        hint = f'did you mean "{nearest[0]}"? ' if nearest else ""
        fix = f"{hint}Set {key} to one of {listing(self.names)}"
        raise InputError(self.path, f'there is no column "{name}"', fix)

    def refuse_other_header(self, odd_rows: pl.DataFrame) -> None:
        """Refuse rows that are the header of a second export, with the columns in another order."""
        for cells in odd_rows.select(pl.col(pl.String)):
            if cells.str.strip_chars().is_in([n for n in self.names if n != cells.name]).any():
                cause = "a second header further down has other columns than the first"
                raise InputError(self.path, cause, "keep each export in a file of its own")

    def stated(self, *keys: str) -> str | None:
        """The value of a `key: value` line above the table."""
        for line in self.preamble:
            found = re.match(r'[#"\s]*([^:=]+)[:=](.*)', line)
            if found and fold(found[1]) in keys:
                return found[2].strip(' \t,;"') or None
        return None

    def all_stated(self, key: str) -> list[str]:
        """Every value above the table whose key, as plain lower-case words, fits the pattern."""
        return [value for own, value in self._statements if re.fullmatch(key, own)]

    @cached_property
    def remarks(self) -> list[str]:
        """The lines of the preamble, without that of the column names."""
        letters = re.sub(
            r"[\W_]", "", "".join(n for n in self.names if not n.startswith("column_"))
        )
        return [line for line in self.preamble if re.sub(r"[\W_]", "", line) != letters]

    @cached_property
    def _statements(self) -> list[tuple[str, str]]:
        """Keys and values: as `key: value`, several to a line, side by side, or in two rows."""
        pairs: list[tuple[str, str]] = []
        above: list[str] = []
        for line in self.remarks:
            cells = [cell.strip(' "#') for cell in re.split(r"[,;\t]", line.rstrip(",;\t\r "))]
            equals = re.findall(r"([^\s=]+)=(\S+)", line)
            colons = re.findall(r"([^,;{:]*[^\W\d][\"']?): +((?:[^,;{}]|(?<=\d),(?=\d+ ))+)", line)
            if len(several := max(equals, colons, key=len)) > 1:
                pairs += several
            elif found := re.match(r"([^:=,;]+)[:=](.*)", line):
                pairs.append((found[1], found[2]))
            elif len(cells) == len(above) > 2:
                pairs = [pair for pair in pairs if not set(pair) <= set(above)]
                pairs += zip(above, cells, strict=True)
            else:
                pairs += zip(cells[::2], cells[1::2], strict=False)
            above = cells
        return [
            (" ".join(re.findall(r"[^\W_]+", k.lower())), v.strip(" \t\r,;\"'")) for k, v in pairs
        ]

    def blocks_with_numbers(self, columns: Collection[str]) -> Blocks:
        """`blocks`, for a reader that wants only the numbers in these columns."""
        twin = self.number_blocks.get(self.blocks)
        return twin(columns) if twin and self.decimal != "," else self.blocks

    def sample(self, names: Sequence[str], rows: int = SAMPLE_ROWS) -> pl.DataFrame:
        """The first rows of some columns; empty if there are none."""
        blocks, found = self.small_blocks.get(self.blocks, self.blocks), []
        for block in blocks(names, Notes(self.path)) if names else ():
            found.append(block)
            if blocks is self.blocks or sum(map(len, found)) >= rows:
                break
        return pl.concat(found).head(rows) if found else pl.DataFrame()


@lru_cache(maxsize=8192)
def fold(text: str) -> str:
    """Normalise text for comparison: case, spacing, underscores and invisible characters."""
    plain = re.sub("[\0\u200b\ufeff]", "", unicodedata.normalize("NFKC", text))
    return " ".join(plain.casefold().replace("_", " ").split())


def unnumbered(name: str) -> str:
    """`WSPD` for `WSPD #2`, the second column of that name in a text table."""
    return re.sub(r" #\d+$", "", name)


def listing(names: Sequence[str], most: int = 12) -> str:
    """Names for a message."""
    shown = ", ".join(f'"{name[:60]}"' for name in names[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")


def check_width(path: Path | str, columns: int) -> None:
    """Refuse a table with too many columns."""
    if columns > limits.COLUMNS:
        cause = f"the table has {columns:,} columns, more than the limit of {limits.COLUMNS:,}"
        raise InputError(path, cause, "export fewer columns, with one row per time")
