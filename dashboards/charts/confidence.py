"""How sure a measured damage is."""

import polars as pl
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from dashboards import formats
from dashboards.charts import canvas

_METHODS = {
    "nobin": canvas.GREY,
    "boot_whole": canvas.VIOLET,
    "boot_bin": canvas.GREEN,
    "block": canvas.BLUE,
    "lifetime": canvas.INK,
}
_STATISTICS = {"mean": "Mean damage [per 10 min]", "variance": "Variance [(per 10 min)²]"}


def bootstraps(estimates: pl.DataFrame) -> Figure:
    """The four methods' intervals, for the mean and for the variance."""
    figure = canvas.blank(wide=True, height=1.8)
    for axes, (statistic, label) in zip(figure.subplots(1, 2), _STATISTICS.items(), strict=True):
        part = estimates.filter(statistic=statistic)
        colours = [_METHODS[method] for method in part["method"]]
        positions = range(part.height)
        axes.hlines(positions, part["ci_low"].to_numpy(), part["ci_high"].to_numpy(), colours, lw=2)
        axes.scatter(part["estimate"], positions, color=colours, zorder=3)
        axes.set_yticks(positions, map(formats.term, part["method"]))
        axes.set(xlabel=label, ylim=(part.height - 0.5, -0.5))
        axes.xaxis.set(major_locator=MaxNLocator(4), major_formatter=FuncFormatter(canvas.tick))
    return figure


def convergence(widths: pl.DataFrame) -> Figure:
    """The interval's width against the months measured."""
    figure, axes = canvas.plane("Campaign length [months]", "Width over the mean damage [%]")
    for method, part in canvas.groups(widths, "method").items():
        label = "Block, long term" if method == "lifetime" else formats.term(method)
        width = 100 * part["relative_width"]
        axes.plot(part["months"], width, "o-", ms=3, color=_METHODS[method], label=label)
    axes.set(xlim=(0, widths["months"].to_numpy().max() + 1))
    axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    canvas.legend(figure)
    return figure


def backtest(periods: pl.DataFrame) -> Figure:
    """Each held-out period's predicted damage over its measured damage."""
    figure, axes = canvas.plane("Start of the period [UTC]", "Predicted over measured damage [-]")
    starts = periods["period_start"].to_list()
    axes.vlines(starts, 1, periods["ratio"], color=canvas.PALE)
    axes.plot(starts, periods["ratio"], "o", color=canvas.BLUE, label="Held-out period")
    axes.axhline(1, color=canvas.INK, linewidth=0.8, label="Agreement")
    canvas.logarithmic(axes, "y")
    low, high = axes.get_ylim()
    axes.set_ylim(min(low, 0.48), max(high, 2.1))
    canvas.legend(figure)
    return figure
