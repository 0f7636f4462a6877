"""The site's climate, observed and fitted, and what its uncertainty does to the loads."""

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from dashboards.charts import canvas

MODEL_COLOURS = {
    "Emp": canvas.INK,
    "Theo": canvas.BLUE,
    "EmpInt": canvas.GREY,
    "ParamInt": canvas.TEAL,
    "DistrInt": canvas.VIOLET,
}
_LIGHT_BLUES = LinearSegmentedColormap.from_list("light", ["#eef4f9", "#5b9fd0"])
_CONTOURS_PERCENT = (0.01, 0.1, 1, 5)


def wind_rose(rose: pl.DataFrame) -> Figure:
    """Observed shares by sector and speed, inside the outline of the fit."""
    figure, axes = canvas.compass("Share of time from the sector [%]")
    rose = rose.with_columns(top=pl.col("observed_probability").cum_sum().over("direction_deg"))
    classes = canvas.groups(rose, "wind_speed_low_ms")
    width = 0.9 * 2 * np.pi / rose["direction_deg"].n_unique()
    shades = colormaps["Blues"](np.linspace(0.2, 1, len(classes)))
    for (low, part), shade in zip(classes.items(), shades, strict=True):
        high, share = part["wind_speed_high_ms"][0], 100 * part["observed_probability"].to_numpy()
        label = f"{low:g} to {high:g} m/s" if high else f"over {low:g} m/s"
        angles = np.radians(part["direction_deg"].to_numpy())
        axes.bar(
            angles, share, width, 100 * part["top"].to_numpy() - share, color=shade, label=label
        )
    fitted = rose.group_by("direction_deg").agg(pl.sum("fitted_probability")).sort("direction_deg")
    directions, shares = pl.concat([fitted, fitted.head(1)]).to_numpy().T
    axes.plot(np.radians(directions), 100 * shares, ".-", lw=1, color=canvas.AMBER, label="Fit")
    axes.set_rlabel_position(directions[np.argmin(shares)] + 15)
    figure.legend(loc="outside right center")
    return figure


def sea_states(classes: pl.DataFrame) -> Figure:
    """Observed shares of the Hs–Tp classes, under the contours of the fit."""
    figure, axes = canvas.plane("Peak period Tp [s]", "Significant wave height Hs [m]")
    tp, hs = _edges(classes, "tp_low_s", "tp_high_s"), _edges(classes, "hs_low_m", "hs_high_m")
    cells = np.searchsorted(hs, classes["hs_low_m"]), np.searchsorted(tp, classes["tp_low_s"])
    observed, fitted = np.zeros((2, len(hs) - 1, len(tp) - 1))
    observed[cells] = 100 * classes["observed_probability"].to_numpy()
    fitted[cells] = 100 * classes["fitted_probability"].to_numpy()
    mesh = axes.pcolormesh(
        tp, hs, np.ma.masked_equal(observed, 0), cmap=_LIGHT_BLUES, norm=LogNorm()
    )
    bar = figure.colorbar(mesh, label="Observed share [%]", format=FuncFormatter(canvas.tick))
    bar.minorticks_off()
    if min(fitted.shape) > 1:
        contours = axes.contour(
            (tp[1:] + tp[:-1]) / 2,
            (hs[1:] + hs[:-1]) / 2,
            np.log10(np.maximum(fitted, _CONTOURS_PERCENT[0] / 10)),
            np.log10(_CONTOURS_PERCENT),
            colors=canvas.INK,
            linestyles="solid",
            linewidths=0.7,
        )
        axes.clabel(contours, fmt=lambda level: f"{10**level:g} %", fontsize=7)
    axes.set_ylim(top=classes.filter(pl.col("observations") > 0)["hs_high_m"].to_numpy().max())
    axes.grid(False)
    return figure


def _edges(classes: pl.DataFrame, low: str, high: str) -> np.ndarray:
    return np.union1d(classes[low], classes[high])


def probability_boxes(quantiles: pl.DataFrame, variable: str) -> Figure:
    """The two point models as lines, and the three interval models as pairs of bounds."""
    figure, axes = canvas.plane(variable, "Probability of not exceeding [-]", wide=True, height=2.8)
    for model, part in canvas.groups(quantiles, "uncertainty_model").items():
        colour, probability = MODEL_COLOURS[model], part["probability"]
        low, high = part["quantile_low"], part["quantile_high"]
        if model.endswith("Int"):
            axes.fill_betweenx(probability, low, high, color=colour, alpha=0.3, lw=0.6, label=model)
        else:
            axes.plot(low, probability, color=colour, linewidth=0.9, label=model)
    body = quantiles.filter(pl.col("probability").is_between(0.001, 0.999))["quantile_high"]
    axes.set(xlim=(0, body.max()), ylim=(0, 1.02))
    canvas.legend(figure, columns=5)
    return figure


def lifetime_loads(loads: pl.DataFrame) -> Figure:
    """The lifetime DEL of each uncertainty model, with and without the surrogate's error."""
    figure, axes = canvas.plane(f"Lifetime DEL, fore-aft [{loads['unit'][0]}]", "")
    positions = np.arange(loads.height)
    colours = [MODEL_COLOURS[model] for model in loads["uncertainty_model"]]
    outer = [loads[f"del_{end}_with_surrogate"].to_numpy() for end in ("low", "high")]
    axes.hlines(
        positions, outer[0], outer[1], canvas.GREY, lw=1, label="With the surrogate's error"
    )
    axes.hlines(positions, loads["del_low"].to_numpy(), loads["del_high"].to_numpy(), colours, lw=7)
    for end in ("del_low", "del_high"):
        axes.scatter(loads[end], positions, 110, colours, marker="|", zorder=3)
    axes.set_yticks(positions, loads["uncertainty_model"])
    axes.set_ylim(loads.height - 0.5, -0.5)
    canvas.legend(figure)
    return figure
