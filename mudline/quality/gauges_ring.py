"""Disagreement around the ring, judged on the gauges' covariance alone.

Means are removed, so a constant offset of a gauge's zero is no disagreement, and a drift that all
gauges share goes into the axial stress.
"""

from functools import lru_cache
from itertools import combinations
from statistics import median
from typing import Final

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.ring import design_matrix, is_well_spread
from mudline.quality.gauges_samples import Fault
from mudline.quality.gauges_statistics import covariance_weights
from mudline.site.strain import SensorSettings

# Gauges are singled out only if the rest agree this many times better without them.
_CLEAR_MARGIN: Final = 3.0
# In a calm, noise alone makes gauges disagree. A whole ring is left out only well above that.
_GROSS_OVER_NOISE: Final = 6.0
_RULE: Final = "ring_disagreement"


def ring_faults(
    covariance: Floats, headings_deg: tuple[float, ...], noise_mpa: float, settings: SensorSettings
) -> dict[int, Fault]:
    """The gauges, by index, that do not fit a plane section through the others.

    `covariance` is that of the gauges' stresses, in MPa². One or two gauges are singled out if the
    rest clearly agree without them, which takes a ring of at least five. If the disagreement is
    gross and no gauge can be singled out, all are faulted.
    """
    if _RULE in settings.ignore or len(headings_deg) < 4 or not is_well_spread(headings_deg):
        return {}
    bending = median(covariance.diagonal().tolist()) ** 0.5
    limit = max(settings.ring_tolerance * bending, settings.min_noise_mpa)
    worst = max(0.0, *(_departures(headings_deg) @ covariance.ravel()).tolist()) ** 0.5
    if worst <= limit:
        return {}
    for number in (1, 2):
        if outliers := _outliers(covariance, headings_deg, number, limit, noise_mpa):
            return {
                gauge: Fault(_RULE, f"It departs from the other gauges by {departure:.3g} MPa rms")
                for gauge, departure in outliers.items()
            }
    if worst <= max(2 * limit, _GROSS_OVER_NOISE * noise_mpa):
        return {}
    detail = (
        f"The gauges disagree by {worst:.3g} MPa rms in {bending:.3g}, and none can be singled "
        "out: check their headings and gains"
    )
    return dict.fromkeys(range(len(headings_deg)), Fault(_RULE, detail))


def _outliers(
    covariance: Floats, headings_deg: tuple[float, ...], number: int, limit: float, noise_mpa: float
) -> dict[int, float]:
    """The `number` gauges without which the rest agree, if there is only one such choice."""
    choices, residuals = _choices(headings_deg, number)
    if not choices:
        return {}
    errors = _rms(residuals, covariance)
    left_out = np.take_along_axis(errors, np.array(choices), axis=1)
    np.put_along_axis(errors, np.array(choices), 0.0, axis=1)
    misfits = np.sqrt((errors**2).sum(axis=1) / (len(headings_deg) - number - 3))
    best, *others = np.argsort(misfits)
    stands_out = left_out[best].min() > max(_CLEAR_MARGIN * misfits[best], 0.8 * limit)
    unique = not others or misfits[others[0]] > max(1.3 * misfits[best], 0.05 * limit)
    if not (stands_out and unique and misfits[best] < limit + 2 * noise_mpa):
        return {}
    return dict(zip(choices[best], left_out[best].tolist(), strict=True))


def _rms(combinations_of_gauges: Floats, covariance: Floats) -> Floats:
    variances = ((combinations_of_gauges @ covariance) * combinations_of_gauges).sum(axis=-1)
    return np.sqrt(np.maximum(variances, 0.0))


def _residuals(headings_deg: tuple[float, ...], left_out: tuple[int, ...]) -> Floats:
    """The matrix that gives every gauge's distance from the fit through those not left out."""
    design = design_matrix(headings_deg)
    fitted = design.copy()
    fitted[list(left_out)] = 0.0
    return np.eye(len(design)) - design @ np.linalg.pinv(fitted)


@lru_cache(maxsize=256)
def _departures(headings_deg: tuple[float, ...]) -> Floats:
    """Row g gives the variance of gauge g about the fit through the others, if they are a ring."""
    rows = np.zeros((len(headings_deg),) * 2)
    for gauge in range(len(headings_deg)):
        if is_well_spread(_without(headings_deg, (gauge,))):
            rows[gauge] = _residuals(headings_deg, (gauge,))[gauge]
    return covariance_weights(rows, rows)


@lru_cache(maxsize=256)
def _choices(headings_deg: tuple[float, ...], number: int) -> tuple[list[tuple[int, ...]], Floats]:
    """The ways to leave out `number` gauges and keep a ring with a gauge to spare."""
    choices = [
        left_out
        for left_out in combinations(range(len(headings_deg)), number)
        if len(headings_deg) - number > 3 and is_well_spread(_without(headings_deg, left_out))
    ]
    return choices, np.array([_residuals(headings_deg, left_out) for left_out in choices])


def _without(headings_deg: tuple[float, ...], left_out: tuple[int, ...]) -> tuple[float, ...]:
    return tuple(heading for gauge, heading in enumerate(headings_deg) if gauge not in left_out)
