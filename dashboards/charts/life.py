"""Lives: the fleet's ranking, and one section's damage over the years."""

import math
from datetime import datetime

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from dashboards import formats
from dashboards.charts import canvas
from dashboards.results import Row
from mudline.conventions import DAYS_PER_YEAR

_TURBINES_A_PANEL = 34
_LINEAR_UP_TO_YEARS = 200
_FORECAST_DESIGN_LIVES = 3


def ranking(fleet: pl.DataFrame) -> Figure:
    """Remaining lives with their intervals. A large fleet goes on in further panels."""
    panels = math.ceil(fleet.height / _TURBINES_A_PANEL)
    rows = math.ceil(fleet.height / panels)
    figure = canvas.blank(wide=True, height=0.95 + rows * (0.2 if rows <= 12 else 0.15))
    every_axes = figure.subplots(1, panels, sharex=True, squeeze=False)[0]
    for axes, part in zip(every_axes, fleet.iter_slices(rows), strict=True):
        for position, turbine in enumerate(part.iter_rows(named=True)):
            _remaining_life(axes, position, turbine)
        design, rank = part["design_remaining_years"], range(part.height)
        axes.scatter(design, rank, 80, canvas.LIMIT, marker="|", label="End of design life")
        axes.axvline(0, color=canvas.GREY, linewidth=0.8)
        axes.set_yticks(rank, map(canvas.name_label, part["turbine"]))
        axes.set(ylim=(rows - 0.4, -0.6), xlabel="Remaining life [years]")
    if np.abs(every_axes[0].get_xlim()).max() > _LINEAR_UP_TO_YEARS:
        for axes in every_axes:
            axes.set_xscale("symlog", linthresh=10, linscale=0.5)
            axes.xaxis.set_major_formatter(FuncFormatter(canvas.tick))
            axes.set_xlabel("Remaining life [years],\nlogarithmic above 10")
        every_axes[0].autoscale(axis="x")
    canvas.legend(figure, columns=5)
    return figure


def _remaining_life(axes: Axes, position: int, turbine: Row) -> None:
    colour = canvas.BASIS_COLOURS[turbine["basis"]]
    doubtful = turbine["campaign"] not in (None, "adequate")
    low, high = turbine["remaining_years_low"], turbine["remaining_years_high"]
    if low is not None and high is not None:
        axes.plot([low, high], [position] * 2, ":" if doubtful else "-", color=colour)
    axes.plot(
        turbine["remaining_years"],
        position,
        "o",
        markersize=5.5,
        color=colour,
        markerfacecolor="white" if doubtful else colour,
        label=formats.term(turbine["basis"]).capitalize() + ", no honest interval" * doubtful,
    )


def damage_used(history: pl.DataFrame, life: Row) -> Figure:
    """Miner's sum so far and as forecast, against the line that uses it up in the design life."""
    figure, axes = canvas.plane("Calendar year [UTC]", "Miner sum [-]", wide=True, height=2.7)
    colour, limit = canvas.BASIS_COLOURS[life["basis"]], 1 / life["design_fatigue_factor"]
    start, now = _year(life["service_start"]), _year(life["as_of"])
    design_end = start + life["design_life_years"]
    longest = life["remaining_years_high"] or life["remaining_years"]
    horizon = min(now + 1.05 * longest, start + _FORECAST_DESIGN_LIVES * life["design_life_years"])
    future = np.array([now, max(horizon, design_end + 2, now + 5)])

    past = [start, *map(_year, history["time"])]
    axes.plot(past, [0, *history["cumulative_damage"]], color=colour, lw=2, label="Damage used")
    axes.plot(future, forecast(life, future - now), "--", color=colour, label="Forecast")
    if None not in (life["remaining_years_low"], life["remaining_years_high"]):
        honest = life["campaign"] in (None, "adequate")
        axes.fill_between(
            future,
            forecast(life, future - now, "_low", "_high"),
            forecast(life, future - now, "_high", "_low"),
            color=colour,
            alpha=canvas.BAND_ALPHA,
            linewidth=0,
            label="Its interval" if honest else "Scatter seen, no honest interval",
        )
    axes.plot([start, design_end], [0, limit], color=canvas.GREY, lw=1, label="Design line")
    axes.axhline(limit, color=canvas.LIMIT, linewidth=1, label="Limit, 1 / DFF")
    axes.plot(now, life["consumed_damage"], "o", color=colour, clip_on=False)
    axes.set(xlim=(start, future[-1]), ylim=(0, 1.15 * max(limit, life["consumed_damage"])))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    canvas.legend(figure, columns=5)
    return figure


def forecast(life: Row, years: np.ndarray, rate: str = "", remaining: str = "") -> np.ndarray:
    """The Miner sum `years` after the data end: it reaches 1 / DFF when the remaining life does.

    `rate` and `remaining` are the suffixes of the columns to use, such as `_low` and `_high`.
    """
    to_go = life[f"remaining_years{remaining}"] - years
    return 1 / life["design_fatigue_factor"] - life[f"annual_damage{rate}"] * to_go


def _year(time: datetime) -> float:
    return 1970 + time.timestamp() / (DAYS_PER_YEAR * 86_400)
