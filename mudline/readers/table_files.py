"""Reads one file of a SCADA, met-ocean or cycles source."""

import polars as pl

from mudline.paths import AnyPath
from mudline.readers.containers import Content, contents_of, from_each, reading
from mudline.readers.cycles import read_cycles
from mudline.readers.formats import open_table
from mudline.readers.metocean import read_metocean
from mudline.readers.notes import Notes
from mudline.readers.scada import read_scada
from mudline.readers.schemas import SCHEMAS, Reading, conform
from mudline.readers.settings_check import refuse_idle_format
from mudline.readers.tabular.rows import sorted_rows
from mudline.readers.tabular.stacked import unstacked
from mudline.site import Site
from mudline.site.sources import MetoceanSource, ScadaSource, TableSource


def read_table_file(path: AnyPath, source: TableSource, site: Site) -> Reading:
    """Read one file of SCADA, met-ocean data or cycle counts.

    `source` is the file's `[[sources]]` block, and `site` supplies the turbine ids and the hub
    height. Returns the rows in mudline's column names and units, each stamped with the UTC start of
    its interval, and the findings. The rules of `[quality]` are applied later.

    Raises:
        InputError: the file cannot be used.
    """
    notes = Notes(path)

    def read(content: Content) -> pl.DataFrame:
        refuse_idle_format(content, source)
        table = open_table(content, source)
        if source.kind != "cycles":
            table = unstacked(table, source.columns)
        if isinstance(source, ScadaSource):
            return read_scada(content, table, source, site, notes)
        if isinstance(source, MetoceanSource):
            return read_metocean(table, source, site.site.hub_height_m, notes)
        return read_cycles(table, source, notes)

    with reading(path):
        rows = pl.concat(from_each(contents_of(path, source.member), read, notes), how="diagonal")
        return Reading(conform(sorted_rows(rows), SCHEMAS[source.kind]), notes.findings)
