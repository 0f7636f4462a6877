"""Where and when a section takes its damage."""

from datetime import timedelta

import numpy as np
import polars as pl
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from dashboards import formats
from dashboards.charts import canvas

_WIND = "Wind speed at the nacelle [m/s]"


def around_the_pile(headings: pl.DataFrame, basis: str) -> Figure:
    """Annual damage by heading. Opposite headings take the same damage."""
    figure, axes = canvas.compass("Annual damage [1/year]")
    colour = canvas.BASIS_COLOURS[basis]
    half = np.radians(headings["heading_deg"].to_numpy())
    angles = np.concatenate([half, half + np.pi, half[:1] + 2 * np.pi])
    mean, low, high = (
        np.resize(headings[f"annual_damage{end}"].to_numpy(), len(angles))
        for end in ("", "_low", "_high")
    )
    axes.plot(angles, mean, color=colour, label="Estimate")
    axes.fill_between(
        angles, low, high, color=colour, alpha=canvas.BAND_ALPHA, lw=0, label="Its interval"
    )
    worst = int(np.nanargmax(mean))
    ends = [angles[worst], angles[worst] + np.pi]
    axes.plot(ends, [mean[worst]] * 2, "o", color=canvas.LIMIT, label="Worst heading")
    axes.set_rlabel_position(np.degrees(angles[worst]) // 45 * 45 + 112.5)  # Between two spokes.
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_formatter(FuncFormatter(canvas.tick))
    canvas.legend(figure)
    return figure


def against_wind(bins: pl.DataFrame) -> Figure:
    """Mean damage of the wind bins, by state. A bin that was filled is hollow."""
    figure, axes = canvas.plane(_WIND, "Mean damage [per 10 min]")
    for state, part in canvas.groups(bins, "state").items():
        colour = canvas.STATE_COLOURS.get(state, canvas.GREY)
        label = (state or "any state").capitalize()
        axes.plot(part["wind_speed_ms"], part["mean_damage"], "o-", color=colour, label=label)
        filled = part.filter(pl.col("records") == 0)
        axes.plot(filled["wind_speed_ms"], filled["mean_damage"], "o", color=colour, mfc="white")
    canvas.logarithmic(axes, "y")
    axes.set_xlim(left=0)
    canvas.legend(figure)
    return figure


def spectrum(classes: pl.DataFrame) -> Figure:
    """How many cycles a year reach each stress range, for each signal."""
    figure, axes = canvas.plane("Cycles of this range or more [1/year]", "Nominal range [MPa]")
    signals = canvas.groups(classes, "signal").items()
    for (signal, part), colour in zip(signals, canvas.SERIES, strict=False):
        label = f" {canvas.name_label(signal)}"  # A legend would skip a name that starts with _.
        axes.plot(part["exceeding_cycles_per_year"], part["range_mpa"], color=colour, label=label)
    canvas.logarithmic(axes, "x")
    axes.set_ylim(bottom=0)
    canvas.legend(figure)
    return figure


def natural_frequency(days: pl.DataFrame) -> Figure:
    """Each day's median frequency, and the spread of its records."""
    figure, axes = canvas.plane("Date [UTC]", "First natural frequency [Hz]")
    dates = days["day"].to_list()
    axes.plot(dates, days["frequency_hz"], "o", ms=2.5, color=canvas.BLUE, label="Daily median")
    axes.vlines(
        dates, days["p10_hz"], days["p90_hz"], color=canvas.BLUE, alpha=0.25, label="10 to 90 %"
    )
    if dates[-1] - dates[0] < timedelta(days=7):
        axes.set_xlim(dates[0] - timedelta(days=3), dates[-1] + timedelta(days=3))
    canvas.legend(figure)
    return figure


def time_by_wind(bins: pl.DataFrame) -> Figure:
    """The SCADA's hours in each wind bin, stacked by state."""
    figure, axes = canvas.plane(_WIND, "Time in bins of 1 m/s [h]")
    stacked = bins.with_columns(top=pl.col("hours").cum_sum().over("wind_speed_ms"))
    for state, part in canvas.groups(stacked, "state").items():
        axes.bar(
            part["wind_speed_ms"],
            part["hours"],
            bottom=part["top"] - part["hours"],
            color=canvas.STATE_COLOURS.get(state, canvas.PALE),
            label=formats.term(state or "unknown").capitalize(),
        )
    axes.set_xlim(left=0)
    canvas.legend(figure, columns=4)
    return figure


def power_by_wind(bins: pl.DataFrame) -> Figure:
    """The mean power of the operating records in each wind bin."""
    figure, axes = canvas.plane(_WIND, "Mean power while operating [kW]")
    axes.plot(bins["wind_speed_ms"], bins["mean_power_kw"], "o-", color=canvas.BLUE)
    axes.set(xlim=(0, None), ylim=(0, None))
    return figure
