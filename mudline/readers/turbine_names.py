"""Which turbine of the site a SCADA row or file belongs to."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath

import polars as pl

from mudline.errors import InputError
from mudline.readers.containers import Content
from mudline.readers.notes import Notes
from mudline.readers.tabular.table import Table, fold, listing
from mudline.site.sources import ScadaSource


class TurbineNames:
    """Matches names to ids, forgiving letter case and the zeros that spreadsheets drop."""

    def __init__(self, source: ScadaSource, ids: Sequence[str]) -> None:
        self._source = source
        self._exact = {**{each: each for each in ids}, **source.turbine_names}
        self.dtype = pl.Enum(sorted(ids))
        self.unknown: Counter[str] = Counter()

    def id_of(self, name: str) -> str | None:
        """The id of the turbine that a file calls `name`."""
        if name in self._exact:
            return self._exact[name]
        alike = {id_ for known, id_ in self._exact.items() if _loose(known) == _loose(name)}
        return alike.pop() if len(alike) == 1 else None

    def convert(self, names: pl.Series) -> pl.Series:
        """A block of names as ids; null, and counted in `unknown`, where there is no such id."""
        names = names.cast(pl.String).fill_null("").alias("name")
        exact = names.cast(self.dtype, strict=False)
        if not exact.has_nulls() and not self._source.turbine_names:
            return exact
        ids = {}
        for name, count in names.value_counts().iter_rows():
            if (found := self.id_of(name)) is not None:
                ids[name] = found
            else:
                self.unknown[name] += count
        return names.replace_strict(ids, default=None, return_dtype=pl.String).cast(self.dtype)

    def listed_rows(self, table: Table, rows: pl.DataFrame, notes: Notes) -> pl.DataFrame:
        """The rows of the source's turbine, or of any listed one if the source names none."""
        own, turbine = self._source.turbine, rows["turbine"]
        if own and len(self.unknown) == 1 and not turbine.count():
            _note_assumed(next(iter(self.unknown)), own, notes)
            return rows.with_columns(turbine=pl.lit(own, self.dtype))
        wanted = turbine.eq_missing(own) if own else turbine.is_not_null()
        if not wanted.any():
            raise self._refusal(table, [*self.unknown, *turbine.drop_nulls().unique()])
        if self.unknown and not own:
            detail = f"rows of {listing(sorted(self.unknown))} were left out: not in [[turbines]]."
            notes.add("unknown_turbine", detail, count=self.unknown.total())
        return rows if wanted.all() else rows.filter(wanted)

    def of_file(self, content: Content, table: Table, notes: Notes) -> str:
        """The turbine of a file without a turbine column."""
        if stated := table.stated("turbine"):
            found = self.id_of(stated) or self._source.turbine
            if found is None or self._source.turbine not in (None, found):
                raise self._refusal(table, [stated])
            if self.id_of(stated) is None:
                _note_assumed(stated, found, notes)
            return found
        if self._source.turbine is not None:
            return self._source.turbine
        depth = len(PurePath(self._source.path).parts) + 2 * self._source.path.count("**")
        for part in (content.member or "", *content.path.parts[: -depth - 1 : -1]):
            if len(named := self._named_in(part)) == 1:
                return named.pop()
        if len(self.dtype.categories) == 1 and not re.search(r"[*?\[]", self._source.path):
            return self.dtype.categories[0]
        cause = "neither a column, the header nor the file's path names a turbine of the site"
        raise InputError(table.path, cause, "set turbine, columns.turbine or turbine_names")

    def _refusal(self, table: Table, held: Sequence[str]) -> InputError:
        wanted = [self._source.turbine] if self._source.turbine else self.dtype.categories.to_list()
        cause = f"the file holds rows of {listing(sorted(held))}, but none of {listing(wanted)}"
        fix = "list them in [[turbines]] or map them in turbine_names; set encoding if garbled"
        return InputError(table.path, cause, fix)

    def _named_in(self, text: str) -> set[str]:
        """Ids in a file name, whose dates must not be taken for numbered turbines."""
        text = re.sub(r"(?<!\d)(19|20)\d\d([-_.]\d\d(?!\d)){1,2}", " ", text)
        return {id_ for name, id_ in self._exact.items() if _words(name) in _words(text)}


def _note_assumed(name: str, turbine: str, notes: Notes) -> None:
    if name:
        detail = (
            f'The file calls its turbine "{name}", and was read as "{turbine}". '
            "If they are one, say so in turbine_names; else leave the file out of path."
        )
        notes.add("turbine_assumed", detail)


def _words(text: str) -> str:
    return f" {' '.join(re.findall(r'[^_.,() /-]+', text.casefold()))} "


def _loose(name: str) -> str:
    return re.sub(r"^0*(\d+)(\.0)?$", r"\1", fold(name))
