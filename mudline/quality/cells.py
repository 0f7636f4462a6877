"""Tables as cells: one row a value, so that a rule can remove a cell and keep its row.

Rows come with `subject` (a turbine or a met-ocean source), `time`, `step_s` and `rank`, the place
of their file in the order of precedence. Cells add `channel` and `value`, and keep `row`.
"""

from collections.abc import Mapping, Sequence

import polars as pl

from mudline.conventions import STATES

CHANNEL = pl.Enum(
    [
        "wind_speed_ms",
        "wind_speed_std_ms",
        "wind_direction_deg",
        "power_kw",
        "yaw_deg",
        "pitch_deg",
        "rotor_speed_rpm",
        "state",
        "hs_m",
        "tp_s",
        "wave_direction_deg",
    ]
)
DIRECTIONS = ("wind_direction_deg", "yaw_deg", "wave_direction_deg")
IS_DIRECTION = pl.col("channel").is_in(DIRECTIONS)
STATE_CODES = {state: float(code) for code, state in enumerate(STATES)}

SERIES = ("channel", "subject", "step_s")
ROW_ORDER = ("subject", "step_s", "time", "rank")
STEP = pl.duration(microseconds=(pl.col("step_s") * 1e6).round().cast(pl.Int64))


def to_cells(rows: pl.DataFrame, channels: Sequence[str]) -> pl.DataFrame:
    """The values of rows that are sorted by `ROW_ORDER`, sorted by series, time and rank."""
    numbered = rows.lazy().with_row_index("row")
    return pl.concat(
        numbered.select("row", *ROW_ORDER, channel=pl.lit(name, CHANNEL), value=name).drop_nulls(
            "value"
        )
        for name in channels
    ).collect()


def to_columns(keys: pl.DataFrame, cells: pl.DataFrame, channels: Sequence[str]) -> pl.DataFrame:
    """`keys`, which holds distinct (subject, time), with a column for each channel."""
    on = ["subject", "time"]
    table = keys.lazy()
    for name in channels:
        values = cells.lazy().filter(pl.col("channel") == name)
        table = table.join(
            values.select(*on, pl.col("value").alias(name)), on, "left", maintain_order="left"
        )
    return table.collect()


def by_channel(values: Mapping[str, float]) -> pl.Expr:
    """Each cell's entry in `values`; null for a channel that has none."""
    lookup = pl.Series([values.get(name) for name in CHANNEL.categories], dtype=pl.Float64)
    return pl.lit(lookup).gather(pl.col("channel").to_physical())


def same_as_previous(*columns: str) -> pl.Expr:
    """Whether a row repeats the row before it in all of `columns`."""
    return pl.all_horizontal(pl.col(name).eq_missing(pl.col(name).shift()) for name in columns)
