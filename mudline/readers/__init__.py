"""Readers: from the files that people have to canonical names, units and UTC."""

from mudline.readers.describe import describe_file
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
    "read_plain_table",
    "read_strain",
    "read_table_file",
    "strain_span",
]
