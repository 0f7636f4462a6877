"""The calendar of usable data."""

import math

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from dashboards.charts import canvas

_SHADES = LinearSegmentedColormap.from_list("usable", ["#d3e4f0", canvas.BLUE]).with_extremes(
    under="#e7a79f", bad="white"
)
_MOST_TICKS = 13
_FEWEST_MONTHS = 12
_MOST_MONTHS_WITH_FIGURES = 48


def calendar(coverage: pl.DataFrame) -> Figure:
    """A row a subject and a column a month. A month outside a subject's span stays blank."""
    subjects = {
        name: row for row, name in enumerate(coverage["subject"].unique(maintain_order=True))
    }
    months = coverage["month"].to_numpy().astype("datetime64[M]")
    columns = np.arange(months.min(), max(months.max() + 1, months.min() + _FEWEST_MONTHS))
    shares = np.full((len(subjects), len(columns)), np.nan)
    rows = [subjects[name] for name in coverage["subject"]]
    shares[rows, (months - columns[0]).astype(int)] = 100 * coverage["usable_share"].to_numpy()

    few = len(subjects) <= 30
    height = max(0.6 + len(subjects) * (0.19 if few else 0.11), 1.3)
    figure, axes = canvas.plane("Month [UTC]", "", wide=True, height=height)
    image = axes.imshow(shares, _SHADES, vmin=1e-9, vmax=100, aspect="auto", interpolation="none")
    axes.set_yticks(range(len(subjects)), map(canvas.name_label, subjects), size=8 if few else 6.5)
    if few and len(columns) <= _MOST_MONTHS_WITH_FIGURES:
        _write_shares(axes, shares)
    ticks = _ticks(columns)
    axes.set_xticks(ticks, columns[ticks].astype(str))
    axes.grid(False)
    axes.hlines(np.arange(1, len(subjects)) - 0.5, -0.5, len(columns) - 0.5, "white", lw=0.8)
    axes.vlines(np.arange(1, len(columns)) - 0.5, -0.5, len(subjects) - 0.5, "white", lw=0.4)
    axes.set(xlim=(-0.5, len(columns) - 0.5), ylim=(len(subjects) - 0.5, -0.5))
    shrink = min(1, 2.5 / height)
    figure.colorbar(
        image,
        label="Usable [%]",
        pad=0.015,
        shrink=shrink,
        ticks=[1e-9, 50, 100],
        format="%.0f",
        aspect=8 * height * shrink,
    )
    return figure


def _write_shares(axes: Axes, shares: np.ndarray) -> None:
    """Figures in the months that are not whole."""
    for row, column in np.argwhere(shares < 99.5):
        share = shares[row, column]
        text = "<1" if 0 < share < 1 else f"{share:.0f}"
        colour = "white" if share > 50 else canvas.INK
        axes.text(column, row, text, size=6.5, color=colour, ha="center", va="center")


def _ticks(months: np.ndarray) -> np.ndarray:
    """The positions of months to label: evenly spaced, and on January where they can be."""
    needed = math.ceil(len(months) / _MOST_TICKS)
    step = next((each for each in (1, 2, 3, 6) if each >= needed), 12 * math.ceil(needed / 12))
    return np.flatnonzero(months.astype(int) % step == 0)
