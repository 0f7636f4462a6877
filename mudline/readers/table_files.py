"""Reads one file of a SCADA, met-ocean or cycles source."""

from pathlib import Path

import polars as pl

from mudline.readers.containers import contents_of, reading
from mudline.readers.cycles import read_cycles
from mudline.readers.formats import open_table
from mudline.readers.metocean import read_metocean
from mudline.readers.notes import Notes
from mudline.readers.rows import sorted_rows
from mudline.readers.scada import read_scada
from mudline.readers.schemas import Reading
from mudline.site import Site
from mudline.site.sources import MetoceanSource, ScadaSource, TableSource


def read_table_file(path: Path, source: TableSource, site: Site) -> Reading:
    """The file's rows in the schema of its kind. Raises InputError if it cannot be used."""
    notes = Notes(path)
    with reading(path):
        tables = [(each, open_table(each, source)) for each in contents_of(path, source.member)]
        if isinstance(source, ScadaSource):
            ids = [turbine.id for turbine in site.turbines]
            return Reading(read_scada(tables, source, ids, notes), notes.findings)
        parts = [
            read_metocean(table, source, site.site.hub_height_m, notes)
            if isinstance(source, MetoceanSource)
            else read_cycles(table, source, notes)
            for _, table in tables
        ]
        return Reading(sorted_rows(pl.concat(parts), "time"), notes.findings)
