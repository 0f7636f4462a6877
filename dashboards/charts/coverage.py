"""The calendar of usable data."""

import math

import numpy as np
import polars as pl
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from dashboards.charts import canvas

_SHADES = LinearSegmentedColormap.from_list("usable", ["#d3e4f0", canvas.BLUE]).with_extremes(
    under="#e7a79f", bad="white"
)
_MOST_TICKS = 13


def calendar(coverage: pl.DataFrame, first: str, last: str) -> Figure:
    """A row a subject and a column a month. A month outside a subject's span stays blank."""
    subjects = {
        name: row for row, name in enumerate(coverage["subject"].unique(maintain_order=True))
    }
    months = coverage["month"].to_numpy().astype("datetime64[M]")
    columns = np.arange(np.datetime64(first), np.datetime64(last) + 1)
    shares = np.full((len(subjects), len(columns)), np.nan)
    rows = [subjects[name] for name in coverage["subject"]]
    shares[rows, (months - columns[0]).astype(int)] = 100 * coverage["usable_share"].to_numpy()

    few = len(subjects) <= 30
    height = max(0.6 + len(subjects) * (0.19 if few else 0.11), 1.5)
    figure, axes = canvas.plane("Month [UTC]", "", wide=True, height=height)
    image = axes.imshow(shares, _SHADES, vmin=1e-9, vmax=100, aspect="auto", interpolation="none")
    axes.set_yticks(range(len(subjects)), map(canvas.name_label, subjects), size=8 if few else 6.5)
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


def _ticks(months: np.ndarray) -> np.ndarray:
    """The positions of months to label: evenly spaced, and on January where they can be."""
    needed = math.ceil(len(months) / _MOST_TICKS)
    step = next((each for each in (1, 2, 3, 6) if each >= needed), 12 * math.ceil(needed / 12))
    return np.flatnonzero(months.astype(int) % step == 0)
