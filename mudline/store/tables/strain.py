"""Tables of the strain path: records, gauges, cycles, damage and slow cycles."""

import polars as pl

from mudline.store.schema import (
    SECTION,
    SIGNAL,
    TIME,
    TURBINE,
    Column,
    Table,
    flag,
    integer,
    number,
    text,
    timestamp,
)


def _moment(axis: str, where: str) -> tuple[Column, ...]:
    statistics = {"mean": "Mean", "std": "Standard deviation", "min": "Minimum", "max": "Maximum"}
    return tuple(
        number(f"{axis}_{key}_mnm", "MN m", f"{name} of the bending moment that stretches {where}")
        for key, name in statistics.items()
    )


STRAIN_RECORDS = Table(
    "strain_records",
    "Each 10-minute record of a section's gauges. Moments include the gauges' zero offsets.",
    (
        TURBINE,
        SECTION,
        TIME,
        text("file", "File that the record came from; several are separated by ' | '"),
        flag("usable", "Whether the ring could be fitted or, without a ring, a gauge counted"),
        integer("gauges_used", "-", "Gauges that passed every rule"),
        number("sample_rate_hz", "Hz", "Sample rate"),
        number("duration_s", "s", "Time that was counted"),
        number("yaw_deg", "deg", "Nacelle heading from SCADA that fore-aft refers to"),
        number("axial_mean_mpa", "MPa", "Mean axial stress, with any drift common to the gauges"),
        *_moment("north", "the north side"),
        *_moment("east", "the east side"),
        *_moment("fore_aft", "the upwind side"),
        *_moment("side_side", "the side 90° clockwise from upwind"),
        number("frequency_hz", "Hz", "First natural frequency; null without a clear peak"),
    ),
    key=("turbine", "section", "time"),
)

GAUGE_RECORDS = Table(
    "gauge_records",
    "Statistics and verdict of each gauge in each record, after calibration.",
    (
        TURBINE,
        SECTION,
        text("gauge", "Channel of the gauge"),
        TIME,
        flag("usable", "Whether the gauge passed every rule"),
        text("rule", "The rule that it failed"),
        number("coverage", "-", "Share of the record that has samples"),
        number("mean_mpa", "MPa", "Mean stress"),
        number("std_mpa", "MPa", "Standard deviation of stress"),
        number("min_mpa", "MPa", "Lowest stress"),
        number("max_mpa", "MPa", "Highest stress"),
        number("noise_mpa", "MPa", "White noise that would explain the second differences, rms"),
        number("first_mpa", "MPa", "First sample"),
        number("last_mpa", "MPa", "Last sample"),
        number("largest_step_mpa", "MPa", "Largest change from one sample to the next"),
        number("zero_mpa", "MPa", "Mean stress less the ring's mean bending at the gauge"),
    ),
    key=("turbine", "section", "time", "gauge"),
)

CYCLES = Table(
    "cycles",
    "Condensed rainflow counts and the residue of each record and signal; null if unusable.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        TIME,
        Column("ranges_mpa", pl.List(pl.Float32), "Nominal stress ranges, falling", "MPa"),
        Column("counts", pl.List(pl.Float32), "Cycles of each, the residue's halves too", "-"),
        Column("residue_mpa", pl.List(pl.Float32), "Reversals that closed no cycle", "MPa"),
    ),
    key=("turbine", "section", "signal", "time"),
    published=False,
)

DAMAGE = Table(
    "damage",
    "Fatigue damage within each record, its residue counted as half cycles; null if unusable.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        TIME,
        number("damage", "-", "Miner sum, with the section's S-N curve, SCF and thickness"),
        number("del_mpa", "MPa", "Equivalent range for m = 3 at 1 Hz, before SCF and thickness"),
    ),
    key=("turbine", "section", "signal", "time"),
)

LOW_FREQUENCY = Table(
    "low_frequency",
    "Damage of the slow cycles that no single record holds, found by joining residues.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        integer("records", "-", "Usable records"),
        integer("joined_records", "-", "Records in stretches long enough to inform the factor"),
        number("longest_stretch_h", "h", "Longest joined stretch; slower cycles are not seen"),
        number("record_damage", "-", "Sum of the records' own damage"),
        number("joined_damage", "-", "Damage of the same records with their residues joined"),
        number("share", "-", "Share of joined_damage that only joining finds"),
        number("factor", "-", "Joined over record damage in the long stretches; 1 without any"),
        text("note", "What limits the factor"),
    ),
    key=("turbine", "section", "signal"),
)

STRETCHES = Table(
    "stretches",
    "Runs of records with a continuous zero, joined within one month.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        timestamp("first_time", "Start of the first record"),
        timestamp("last_time", "Start of the last record"),
        flag("continues", "Whether it joins the last stretch of the month before"),
        integer("records", "-", "Records"),
        number("record_damage", "-", "Sum of the records' own damage"),
        number("added_damage", "-", "What joining adds, the residue counted as half cycles"),
        Column("residue_mpa", pl.List(pl.Float64), "Reversals that closed no cycle", "MPa"),
    ),
    key=("turbine", "section", "signal", "first_time"),
    published=False,
)

_SPECTRUM = (
    integer("range_class", "-", "Class i, from 2^(i/16) to 2^((i+1)/16) MPa"),
    number("range_mpa", "MPa", "Cubic mean of the class's ranges, before SCF and thickness"),
    number("cycles", "-", "Cycles counted within records"),
    integer("records", "-", "Usable records of the signal, the same in all its classes"),
)

CYCLE_SPECTRA = Table(
    "cycle_spectra",
    "Cycles of all usable records by range class.",
    (TURBINE, SECTION, SIGNAL, *_SPECTRUM),
    key=("turbine", "section", "signal", "range_class"),
)

MONTHLY_SPECTRA = Table(
    "monthly_spectra",
    "Cycles by range class in each month.",
    (TURBINE, SECTION, SIGNAL, text("month", "UTC month, such as 2021-03"), *_SPECTRUM),
    key=("turbine", "section", "signal", "range_class"),
    published=False,
)

RECOUNTS = Table(
    "recounts",
    "Stored counts beside a recount of the same samples with the `rainflow` package.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        TIME,
        number("cycles", "-", "Cycles in the stored counts"),
        number("recounted_cycles", "-", "Cycles by the recount"),
        number("deviation", "-", "Largest relative difference in Σ n S^m, for m = 3 and 5"),
    ),
    key=("turbine", "section", "time", "signal"),
    published=False,
)
