"""The sums from which lives are made each night, without reading years of 10-minute damage."""

import polars as pl

from mudline.store.schema import SECTION, SIGNAL, TURBINE, Column, Table, integer

RECORD_DAYS = Table(
    "record_days",
    "Each day's records of a signal's damage, or, without section and signal, of SCADA.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        integer("first_slot", "-", "The first record, counted in 10 minutes since 1970"),
        integer("last_slot", "-", "The last record"),
        integer("records", "-", "Records, usable or not"),
    ),
    key=("turbine", "section", "signal", "first_slot"),
    published=False,
)

DAMAGE_SUMS = Table(
    "damage_sums",
    "A month's sums by day and bin, for signals of a section that are usable in the same records. "
    "Each list holds an array, flat and in the order of the axes that are named. A cell is a bin "
    "on one day, and the quantities are the damage, and the DELs for the S-N slopes 3 and 5.",
    (
        TURBINE,
        SECTION,
        Column("signals", pl.List(pl.String), "The signals"),
        Column("codes", pl.List(pl.Int64), "The code of the bin, by cell"),
        Column("means", pl.List(pl.Float64), "Means by cell, quantity and signal; DELs of DEL^m"),
        Column(
            "relative",
            pl.List(pl.Float64),
            "A ring's sums of damage and DEL^m in the nacelle's axes, by cell, quantity and angle",
        ),
        Column("slots", pl.List(pl.Int64), "Each record, counted in 10 minutes since 1970"),
        Column("cells", pl.List(pl.Int64), "Its cell"),
        Column("yaws_deg", pl.List(pl.Float64), "Its yaw; NaN if unknown", "°"),
        Column("shares", pl.List(pl.Float64), "Its share of its cell's damage", "-"),
    ),
    published=False,
    row_group_rows=1,
)
