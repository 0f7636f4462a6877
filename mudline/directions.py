"""Circular statistics. Directions are compass degrees in [0, 360).

The mean of directions θᵢ with weights wᵢ is atan2(Σ wᵢ sin θᵢ, Σ wᵢ cos θᵢ). It is undefined
where the unit vectors cancel, as those of 80° and 260° do.
"""

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

_CANCELLED = 1e-6  # length of the mean unit vector below which it has no direction
_DECIMALS = 9  # so that rounding noise just west of north gives 0, not 359.99999999999994


def wrap(degrees: ArrayLike) -> NDArray[np.float64]:
    """The same directions in [0, 360)."""
    wrapped = np.mod(np.asarray(degrees, dtype=np.float64), 360.0)
    return np.where(wrapped == 360.0, 0.0, wrapped)


def difference(degrees: ArrayLike, reference: ArrayLike) -> NDArray[np.float64]:
    """The clockwise angle from `reference` to `degrees`, in [-180, 180)."""
    return wrap(np.subtract(degrees, reference, dtype=np.float64) + 180.0) - 180.0


def circular_mean(degrees: ArrayLike, weights: ArrayLike = 1.0) -> float | None:
    """The mean direction, ignoring NaN. None if there is none, or the directions cancel."""
    radians = np.radians(np.asarray(degrees, dtype=np.float64))
    known = np.isfinite(radians)
    weight = np.broadcast_to(np.asarray(weights, dtype=np.float64), radians.shape)[known]
    east, north = weight @ np.sin(radians[known]), weight @ np.cos(radians[known])
    if np.hypot(east, north) <= _CANCELLED * weight.sum():
        return None
    return float(wrap(np.round(np.degrees(np.arctan2(east, north)), _DECIMALS)))


def wrap_expr(degrees: pl.Expr) -> pl.Expr:
    """`wrap` for a Polars column."""
    wrapped = degrees % 360.0
    return pl.when(wrapped == 360.0).then(0.0).otherwise(wrapped)


def difference_expr(degrees: pl.Expr, reference: pl.Expr) -> pl.Expr:
    """`difference` for Polars columns."""
    return wrap_expr(degrees - reference + 180.0) - 180.0


def circular_mean_expr(degrees: pl.Expr, weights: pl.Expr | None = None) -> pl.Expr:
    """`circular_mean` as a Polars aggregation, which ignores nulls."""
    weight = degrees.is_not_null().cast(pl.Float64)
    if weights is not None:
        weight = weight * weights
    east = (weight * degrees.radians().sin()).sum()
    north = (weight * degrees.radians().cos()).sum()
    mean = wrap_expr(pl.arctan2(east, north).degrees().round(_DECIMALS))
    return pl.when((east**2 + north**2).sqrt() > _CANCELLED * weight.sum()).then(mean)
