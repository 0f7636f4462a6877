"""Tables of the strain path: records, gauges, cycles, damage and low-frequency cycles."""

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
        number(
            f"{axis}_{key}_mnm",
            "MN m",
            f"{name} of the bending moment that puts {where} in tension",
        )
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
        number("sample_rate_hz", "Hz", "Sample rate; as logged, if samples were filled in"),
        number("duration_s", "s", "Time that was counted"),
        number("yaw_deg", "deg", "Nacelle heading from SCADA that fore-aft refers to"),
        number("axial_mean_mpa", "MPa", "Mean axial stress, with any drift common to the gauges"),
        *_moment("north", "the north side"),
        *_moment("east", "the east side"),
        *_moment("fore_aft", "the upwind side"),
        *_moment("side_side", "the side 90° clockwise from upwind"),
        number("frequency_hz", "Hz", "First natural frequency; null without a clear peak"),
        number(
            "axial_swing",
            "-",
            "Standard deviation of the fitted axial stress over that of the bending; near zero "
            "unless a gauge has the wrong gain, sign or heading",
        ),
    ),
    key=("turbine", "section", "time"),
    by_month=True,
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
        number(
            "noise_mpa",
            "MPa",
            "Sensor noise (rms), estimated from the second differences of the samples",
        ),
        number("first_mpa", "MPa", "First sample"),
        number("last_mpa", "MPa", "Last sample"),
        number("largest_step_mpa", "MPa", "Largest change from one sample to the next"),
        number(
            "zero_mpa",
            "MPa",
            "The gauge's zero: its mean stress minus the ring's mean bending stress at its heading",
        ),
        number(
            "gain",
            "-",
            "The gauge's swing over the pure bending that the ring's other gauges predict at its "
            "heading; null while it lies near the neutral axis",
        ),
    ),
    key=("turbine", "section", "time", "gauge"),
    by_month=True,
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
        Column(
            "counts",
            pl.List(pl.Float32),
            "Number of cycles of each range, including the residue's half cycles",
            "-",
        ),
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
        number(
            "del_mpa",
            "MPa",
            "Damage-equivalent stress range (DEL) for S-N slope m = 3 at 1 Hz, before "
            "SCF and thickness correction",
        ),
        number("del5_mpa", "MPa", "The same for S-N slope m = 5"),
    ),
    key=("turbine", "section", "signal", "time"),
    by_month=True,
)

LOW_FREQUENCY = Table(
    "low_frequency",
    "Damage of the low-frequency cycles, which no single record holds. They are "
    "found by joining the rainflow residues of each stretch, an unbroken run of "
    "records.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        integer("records", "-", "Usable records"),
        integer(
            "joined_records",
            "-",
            "Records in stretches that are long enough to count towards factor",
        ),
        number(
            "longest_stretch_h",
            "h",
            "Length of the longest stretch; cycles with a longer period are not seen",
        ),
        number("record_damage", "-", "Sum of the records' own damage"),
        number("joined_damage", "-", "Damage of the same records with their residues joined"),
        number("share", "-", "Share of joined_damage that only joining finds"),
        number(
            "factor",
            "-",
            "Long-term damage with low-frequency cycles over that without, from those "
            "stretches; 1 if there are none",
        ),
        text("note", "What limits the factor"),
        number("coverage", "-", "Share of the time of those stretches that has records"),
        number(
            "range_mpa",
            "MPa",
            "Nominal range of equal cycles that stand for the low-frequency ones: they do the "
            "same damage at the S-N slopes 3 and 5",
        ),
        number("cycles", "-", "The number of those cycles in the time of the usable records"),
    ),
    key=("turbine", "section", "signal"),
)

STRETCHES = Table(
    "stretches",
    "Unbroken runs of records whose residues are joined, cut at the ends of months.",
    (
        TURBINE,
        SECTION,
        SIGNAL,
        timestamp("first_time", "Start of the first record"),
        timestamp("last_time", "Start of the last record"),
        flag("continues", "Whether it joins the last stretch of the month before"),
        integer("stretches", "-", "More than 1 where the row holds that many lone records"),
        integer("records", "-", "Records"),
        number("record_damage", "-", "Sum of the records' own damage"),
        number("added_damage", "-", "What joining adds, the residue counted as half cycles"),
        number("added_mpa3", "MPa³", "What it adds to the sum of the nominal ranges cubed"),
        number("added_mpa5", "MPa⁵", "What it adds to the sum of their fifth powers"),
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
    (
        TURBINE,
        SECTION,
        SIGNAL,
        *_SPECTRUM,
        number("low_frequency_range_mpa", "MPa", "The signal's range_mpa in low_frequency"),
        number("low_frequency_cycles", "-", "Its cycles there, the same in all its classes"),
        number("low_frequency_factor", "-", "Its factor there"),
    ),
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
        number(
            "deviation",
            "-",
            "Largest relative difference in the sum of cycles times range^m, for m = 3 and 5",
        ),
    ),
    key=("turbine", "section", "time", "signal"),
    published=False,
)
