"""The annual reliability index against its target."""

import numpy as np
import polars as pl
from matplotlib.colors import TwoSlopeNorm
from matplotlib.figure import Figure

from dashboards import formats
from dashboards.charts import canvas

_CASE_COLOURS = {
    "measured": canvas.BLUE,
    "total_damage": canvas.GREY,
    "base": canvas.GREEN,
    "directional_wind": canvas.TEAL,
    "misalignment": canvas.VIOLET,
    "second_order_waves": canvas.INK,
    "combined": canvas.AMBER,
}
_YEAR, _BETA = "Year of service [years]", "Annual reliability index β [-]"
# The first years' indices are huge, and would squeeze those near the target.
_SHOWN_ABOVE_TARGET = 3.0


def by_year(years: pl.DataFrame, case: str, target: float, now: int | None) -> Figure:
    """Each model case at its worst heading, with `case` in bold."""
    figure, axes = canvas.plane(_YEAR, _BETA, wide=True)
    for name, part in canvas.groups(years, "model_case").items():
        axes.plot(
            part["year"],
            part["annual_beta"],
            color=_CASE_COLOURS[name],
            linewidth=2.4 if name == case else 0.9,
            label=formats.term(name).capitalize(),
        )
    axes.axhline(target, color=canvas.LIMIT, linestyle="--", lw=1.2, label=f"Target, {target:g}")
    if now is not None:
        axes.axvline(now, color=canvas.GREY, linestyle=":", linewidth=1, label="Present year")
    lowest = years.filter(model_case=case)["annual_beta"].to_numpy()
    top = np.nanmax([target, np.nanmin(lowest)]) + _SHOWN_ABOVE_TARGET
    axes.set(
        xlim=(0, years["year"].max()), ylim=(np.nanmin([target, *years["annual_beta"]]) - 0.4, top)
    )
    canvas.legend(figure, columns=5)
    return figure


def by_heading(cells: pl.DataFrame, target: float) -> Figure:
    """The index over years and headings. The line is where it meets the target."""
    figure, axes = canvas.plane(_YEAR, "Heading, and its opposite [deg]")
    years, columns = np.unique(cells["year"], return_inverse=True)
    headings, rows = np.unique(cells["heading_deg"], return_inverse=True)
    beta = np.full((len(headings), len(years)), np.nan)
    beta[rows, columns] = cells["annual_beta"].to_numpy()
    norm = TwoSlopeNorm(target, target - 2, max(target, np.nanmin(beta)) + 2)
    mesh = axes.pcolormesh(years, headings, beta, cmap="RdBu", norm=norm, rasterized=True)
    bar = figure.colorbar(mesh, label=_BETA, extend="both")
    bar.ax.axhline(target, color=canvas.INK, linewidth=1.2)
    if min(beta.shape) > 1 and np.nanmin(beta) < target < np.nanmax(beta):
        axes.contour(years, headings, beta, [target], colors=canvas.INK, linewidths=1.2)
    axes.set_yticks(np.arange(0, headings.max() + 1, 30))
    axes.grid(False)
    return figure


def importances(variables: pl.DataFrame) -> Figure:
    """Each random variable's share of the uncertainty."""
    figure, axes = canvas.plane("Share of the uncertainty, α² [%]", "")
    labels = [name[0].upper() + name[1:] for name in map(formats.term, variables["variable"])]
    axes.barh(labels, 100 * variables["importance"], height=0.6, color=canvas.BLUE)
    axes.invert_yaxis()
    axes.grid(False, axis="y")
    return figure
