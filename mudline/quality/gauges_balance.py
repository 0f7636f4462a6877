"""How well the gauges of a ring agree with pure bending in one record.

The axial stress of a foundation hardly swings within ten minutes. Assuming that it does not leaves
a ring of three with a gauge to spare, so its gauges can be compared too. One record proves little:
`mudline.lifetime.doubts` judges these figures over a whole campaign.
"""

from functools import lru_cache

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.ring import Ring, design_matrix
from mudline.quality.gauges_statistics import covariance_weights

# A gauge near the neutral axis says nothing of its gain: it must see this share of the variance.
_LEAST_VARIANCE_SHARE = 0.25


def relative_gains(covariance: Floats, headings_deg: tuple[float, ...]) -> list[float]:
    """Each gauge's gain against the others: 1 if it agrees, −1 if it is reversed, NaN if unknown.

    The gain is cov(g, ĝ) / var(ĝ), with g the gauge's stress and ĝ the pure bending that the other
    gauges predict at its heading. `covariance` is that of the gauges' stresses, in MPa².
    """
    own, shared, predicted = (_gain_terms(headings_deg) @ covariance.ravel()).tolist()
    least = _LEAST_VARIANCE_SHARE * sum(own) / len(own)
    return [c / v if v > least else np.nan for c, v in zip(shared, predicted, strict=True)]


def axial_swing(covariance: Floats, ring: Ring) -> float:
    """The standard deviation of the fitted axial stress over that of the resultant bending."""
    axial, north, east = (_swing_terms(ring) @ covariance.ravel()).tolist()
    return (max(axial, 0.0) / (north + east)) ** 0.5 if north + east > 0 else float("nan")


@lru_cache(maxsize=256)
def _swing_terms(ring: Ring) -> Floats:
    return covariance_weights(ring.solver, ring.solver)


@lru_cache(maxsize=256)
def _gain_terms(headings_deg: tuple[float, ...]) -> Floats:
    """The weights that give var(g), cov(g, ĝ) and var(ĝ) for each gauge g."""
    own, predicted = np.eye(len(headings_deg)), _predictors(headings_deg)
    pairs = (own, own), (own, predicted), (predicted, predicted)
    return np.array([covariance_weights(*pair) for pair in pairs])


def _predictors(headings_deg: tuple[float, ...]) -> Floats:
    """Row g predicts gauge g from the others; it is zero if they do not fix the bending there."""
    directions = design_matrix(headings_deg)[:, 1:]
    rows = np.zeros((len(directions),) * 2)
    for gauge, own in enumerate(directions):
        others = np.delete(np.arange(len(directions)), gauge)
        weights = own @ np.linalg.pinv(directions[others], rcond=0.1)
        if np.allclose(weights @ directions[others], own, atol=0.01):
            rows[gauge, others] = weights
    return rows
