"""Find values that a sensor or logger repeats, and spare those that are honestly constant."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from mudline.quality.cells import SERIES, STEP, by_channel, same_as_previous

FEWEST_REPEATS = 6
# A run goes on over this much silence: buoys give hourly waves among 10-minute winds.
REACH = pl.max_horizontal(STEP, pl.duration(hours=1))

# A channel that is stored this coarsely repeats itself by chance, and is given longer.
_COARSE_STEP = {
    "wind_speed_ms": 0.499,
    "wind_direction_deg": 4.99,
    "wave_direction_deg": 4.99,
    "hs_m": 0.099,
}
_COARSE_PATIENCE = 3
_SET_POINT_KW = 10
_NEAR_RATED = 0.97


def longest_patience_h(limits_h: Mapping[str, float]) -> float:
    """The longest time for which any of the channels may stay unchanged."""
    return max(
        hours * (_COARSE_PATIENCE if channel in _COARSE_STEP else 1)
        for channel, hours in limits_h.items()
    )


def frozen_hours(cells: pl.DataFrame, limits_h: Mapping[str, float], idle_kw: float) -> pl.Series:
    """For each merged cell, the length of the frozen run that it lies in, or 0.

    A channel whose limit is 0 is never frozen.
    """
    goes_on = same_as_previous(*SERIES, "value") & (pl.col("time").diff() <= REACH)
    starts = np.flatnonzero(~cells.select(goes_on).to_series().fill_null(False).to_numpy())
    lengths = np.diff(starts, append=cells.height)
    long = np.flatnonzero(lengths >= FEWEST_REPEATS)
    last_time = cells["time"].gather(starts[long] + lengths[long] - 1)
    runs = (
        cells[starts[long]]
        .with_columns(run=pl.Series(long), last_time=last_time, limit_h=by_channel(limits_h))
        .with_columns(hours=(pl.col("last_time") - pl.col("time") + STEP) / pl.duration(hours=1))
        .filter(pl.col("limit_h") > 0, pl.col("hours") >= pl.col("limit_h"))
    )
    hours = np.zeros(len(starts))
    if not runs.is_empty():
        runs = runs.join(_habits(cells, runs), SERIES).filter(~_honest(idle_kw))
        hours[runs["run"].to_numpy()] = runs["hours"].to_numpy()
    return pl.Series("frozen_h", np.repeat(hours, lengths))


def _habits(cells: pl.DataFrame, runs: pl.DataFrame) -> pl.DataFrame:
    """The smallest change and the largest value of each series that has a long run."""
    change = pl.col("value").diff().abs()
    return (
        cells.filter(pl.col("channel").is_in(runs["channel"].unique().implode()))
        .group_by(SERIES)
        .agg(resolution=change.filter(change > 0).min(), largest=pl.col("value").max())
    )


def _honest(idle_kw: float) -> pl.Expr:
    """Power at rest, at rated or at a round set-point; or a short run of a coarse channel."""
    value = pl.col("value")
    at_rated = (value >= _NEAR_RATED * pl.col("largest")) & pl.col("resolution").is_not_null()
    held = (value <= idle_kw) | at_rated | (value % _SET_POINT_KW == 0)
    coarse = (pl.col("resolution") >= by_channel(_COARSE_STEP)).fill_null(False)
    by_chance = coarse & (pl.col("hours") < _COARSE_PATIENCE * pl.col("limit_h"))
    return ((pl.col("channel") == "power_kw") & held) | by_chance
