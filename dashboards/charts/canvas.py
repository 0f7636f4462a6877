"""The look that all charts share, and their conversion to SVG."""

import io
import math
import threading
import warnings
from collections.abc import Callable
from typing import Any, cast

import matplotlib as mpl
import polars as pl
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.projections.polar import PolarAxes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from dashboards import formats

INK, GREY, PALE = "#1f2a33", "#6f7d89", "#d9dfe5"
BLUE, TEAL, AMBER, VIOLET, GREEN = "#1b5e8c", "#2a9d8f", "#c98a1b", "#7b5ea7", "#6a9a3a"
LIMIT = "#b3382c"
SERIES = (BLUE, TEAL, AMBER, VIOLET, GREEN, GREY, INK)
BASIS_COLOURS = {"measured": BLUE, "fleet_leader": TEAL, "surrogate": AMBER}
STATE_COLOURS = {"operating": BLUE, "idling": VIOLET, "transient": GREEN}
BAND_ALPHA = 0.18

_WIDE_INCHES, _NARROW_INCHES = 9.4, 4.6
_LABEL_CHARACTERS = 28
_STYLE: dict[Any, Any] = {
    "font.size": 8.5,
    # Text is laid out in DejaVu Sans, which is wider than the font that the browser then uses.
    "svg.fonttype": "none",
    "svg.hashsalt": "mudline",
    "font.sans-serif": ["DejaVu Sans"],
    "text.parse_math": False,
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 8.5,
    "axes.formatter.useoffset": False,
    "grid.color": "#e8ecef",
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.6,
    "date.converter": "concise",
    "timezone": "UTC",
}
# Matplotlib's settings are global, and Streamlit serves each reader from a thread.
_DRAWING = threading.Lock()


def svg(draw: Callable[[], Figure]) -> bytes:
    """Draw a figure in the shared style."""
    image = io.BytesIO()
    with _DRAWING, mpl.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        draw().savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return image.getvalue().replace(b"'DejaVu Sans'", b"Helvetica, Arial")


def blank(wide: bool = False, height: float = 3.2) -> Figure:
    """An empty figure of the page's width, or of half of it. The height is in inches."""
    return Figure((_WIDE_INCHES if wide else _NARROW_INCHES, height), layout="constrained")


def plane(x: str, y: str, wide: bool = False, height: float = 3.2) -> tuple[Figure, Axes]:
    """A figure with one pair of labelled axes."""
    figure = blank(wide, height)
    return figure, figure.add_subplot(xlabel=x, ylabel=y)


def compass(radial: str) -> tuple[Figure, PolarAxes]:
    """A figure with polar axes: north is up, and angles run clockwise."""
    figure = blank()
    axes = cast(PolarAxes, figure.add_subplot(projection="polar"))
    axes.set_theta_zero_location("N")
    axes.set_theta_direction(-1)
    axes.set_thetagrids(range(0, 360, 45), ["N", "45°", "E", "135°", "S", "225°", "W", "315°"])
    axes.set_xlabel(radial)
    axes.set_axisbelow(False)
    axes.grid(color=GREY, alpha=0.25)
    axes.spines["polar"].set_color(PALE)
    axes.tick_params(axis="x", pad=0)
    axes.tick_params(axis="y", labelsize=7)
    axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], prune="lower"))
    return figure, axes


def legend(figure: Figure, columns: int = 3) -> None:
    """One legend above the axes, with each label once."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        figure.legend(entries.values(), entries, loc="outside upper left", ncols=columns)


def logarithmic(axes: Axes, which: str) -> None:
    """Make the `x` or `y` axis logarithmic, once it holds its data."""
    axes.set(**{f"{which}scale": "log"})
    axis: Axis = axes.xaxis if which == "x" else axes.yaxis
    low, high = sorted(axis.get_view_interval())
    if high < 100 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(tick))
    axis.set_minor_formatter(NullFormatter())


def tick(value: float, _position: int | None = None) -> str:
    """A tick's label, with a power of ten where it is very small or very large."""
    if value == 0 or 1e-3 <= abs(value) < 1e5:
        return f"{value:,g}".replace("-", "−")
    mantissa, exponent = f"{value:e}".split("e")
    factor = "" if math.isclose(float(mantissa), 1) else f"{formats.stated(float(mantissa))}×"
    return factor + formats.power_of_ten(int(exponent))


def name_label(name: str) -> str:
    """A user's text as a label: short, and without characters that XML forbids."""
    text = "".join(character if character.isprintable() else " " for character in name)
    half = _LABEL_CHARACTERS // 2
    return text if len(text) <= _LABEL_CHARACTERS else f"{text[: half - 1]}…{text[-half:]}"


def groups(rows: pl.DataFrame, column: str) -> dict[Any, pl.DataFrame]:
    """The rows of each value of a column, in their order."""
    return {key[0]: part for key, part in rows.partition_by(column, as_dict=True).items()}
