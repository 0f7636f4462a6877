"""The surrogate against its simulations, and the simulations against measurement."""

import polars as pl
from matplotlib.figure import Figure

from dashboards.charts import canvas


def against_simulation(cases: pl.DataFrame) -> Figure:
    """Each simulated condition's DEL, and what the surrogate predicts without having seen it."""
    figure, axes = canvas.plane("Simulated DEL [MN m]", "Surrogate's DEL, held out [MN m]")
    for state, part in canvas.groups(cases, "state").items():
        axes.plot(
            part["simulated_del_mnm"],
            part["predicted_del_mnm"],
            "o",
            markersize=3,
            markeredgewidth=0,
            alpha=0.7,
            color=canvas.STATE_COLOURS[state],
            label=state.capitalize(),
        )
    top = max(axes.get_xlim()[1], axes.get_ylim()[1])
    axes.plot([0, top], [0, top], color=canvas.INK, linewidth=0.8, label="Agreement")
    axes.set(xlim=(0, top), ylim=(0, top))
    canvas.legend(figure)
    return figure


def against_measurement(bins: pl.DataFrame) -> Figure:
    """Measured and simulated damage of the same records, by wind and state."""
    figure, axes = canvas.plane("Wind speed [m/s]", "Mean damage [per 10 min]")
    for state, part in canvas.groups(bins, "state").items():
        colour, wind = canvas.STATE_COLOURS[state], part["wind_speed_ms"]
        name = state.capitalize()
        axes.plot(wind, part["measured_damage"], "o", color=colour, label=f"{name}, measured")
        axes.plot(wind, part["simulated_damage"], color=colour, label=f"{name}, simulated")
    canvas.logarithmic(axes, "y")
    axes.set_xlim(left=0)
    canvas.legend(figure, columns=2)
    return figure
