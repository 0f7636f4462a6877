"""Read input files into mudline's column names and units, with times in UTC.

A reader takes a path and the settings of its `[[sources]]` block, and stores nothing. A file that
cannot be used raises `InputError`, which names the file, the cause and the fix.

- Entry points: `table_files` (SCADA, met-ocean data, cycle counts), `signals` (strain),
  `simulations` and `openfast` (load simulations), and `describe` (`mudline inspect`, with
  `file_sets`, the `proposing` modules, `proposal`, `trial` and `guesses`).
- Kinds of table: `scada` with `turbine_names`, `metocean` with `metocean_columns` and `fino`, and
  `cycles`. `schemas` lists the columns that they return.
- File formats: `containers` recognises them and opens archives, and `formats` chooses among
  `delimited` (with `encoding`), `parquet`, `xlsx`, `netcdf` and `matlab` (with `mat5`). `tdms`
  reads TDMS.
- Shared by all: `tabular` (headers, meanings of columns, numbers, dates, time zones, flags),
  `units`, `settings_check`, `limits`, and `notes`, which collects findings.
- `released_proposal` keeps the `Proposal` of release 0.1.0 working.
"""

from mudline.readers.describe import describe_file, describe_files
from mudline.readers.formats import read_plain_table
from mudline.readers.schemas import Reading
from mudline.readers.signals.files import read_strain, strain_span
from mudline.readers.signals.pieces import Piece, Span
from mudline.readers.signals.records import Record, StrainFile, cut_records
from mudline.readers.table_files import read_table_file

__all__ = [
    "Piece",
    "Reading",
    "Record",
    "Span",
    "StrainFile",
    "cut_records",
    "describe_file",
    "describe_files",
    "read_plain_table",
    "read_strain",
    "read_table_file",
    "strain_span",
]
