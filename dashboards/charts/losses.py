"""Losses in today's climate, and how they move with the wind."""

import polars as pl
from matplotlib.figure import Figure

from dashboards import formats
from dashboards.charts import canvas

_LEAST_PROBABILITY = 1e-6
_COVERS = {"equipment": canvas.GREY, "equipment_and_structure": canvas.BLUE}
_RATIOS = {
    "damage_ratio": ("Fatigue damage", canvas.VIOLET),
    "loss_ratio": ("Expected loss", canvas.BLUE),
    "revenue_ratio": ("Revenue", canvas.GREEN),
}


def exceedance(steps: pl.DataFrame) -> Figure:
    """The chance that a year's loss exceeds an amount, down to one in a million."""
    label = f"Material loss in a year [million {steps['currency'][0]}]"
    figure, axes = canvas.plane(label, "Probability of a larger loss [-]")
    for covers, part in canvas.groups(steps, "covers").items():
        probability = part["exceedance_probability"]
        shown = part.filter(probability.shift(fill_value=1) >= _LEAST_PROBABILITY)
        axes.step(
            shown["loss"] / 1e6,
            shown["exceedance_probability"].clip(_LEAST_PROBABILITY / 10),
            where="post",
            color=_COVERS[covers],
            label=formats.term(covers).capitalize(),
        )
    axes.set(xlim=(0, None), ylim=(_LEAST_PROBABILITY, 1.3))
    canvas.logarithmic(axes, "y")
    canvas.legend(figure)
    return figure


def scenarios(grid: pl.DataFrame) -> Figure:
    """Changes against the wind's Weibull scale. The bands span the shapes."""
    figure, axes = canvas.plane("Change of the wind's Weibull scale [%]", "Change from today [%]")
    for column, (label, colour) in _RATIOS.items():
        if column not in grid or grid[column].null_count() == grid.height:
            continue
        change = 100 * (pl.col(column) - 1)
        summary = grid.group_by(scale=100 * (pl.col("scale_factor") - 1)).agg(
            middle=change.filter(pl.col("shape_factor") == 1).first(),
            low=change.min(),
            high=change.max(),
        )
        scale, middle, low, high = summary.sort("scale").to_numpy().T
        axes.plot(scale, middle, "o-", markersize=3, color=colour, label=label)
        axes.fill_between(scale, low, high, color=colour, alpha=canvas.BAND_ALPHA, linewidth=0)
    axes.axhline(0, color=canvas.GREY, linewidth=0.8)
    canvas.legend(figure)
    return figure
