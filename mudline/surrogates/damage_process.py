"""A Gaussian process for a damage-like quantity as a function of wind and waves."""

from dataclasses import dataclass
from typing import Final

import numpy as np
import polars as pl

from mudline import surrogates
from mudline.arrays import Floats
from mudline.surrogates.kriging import Kernel

CONDITIONS: Final = ("wind_speed_ms", "turbulence_intensity", "hs_m", "tp_s", "misalignment_deg")

_FOLDS = 5
_RETRANSFORMATION_MARGIN = 1.2
_SMALLEST_SHARE = 1e-12
_RANGE_MARGIN = 0.02
_DISTANCE_MARGIN = 1.2


def folded_misalignment_deg(conditions: pl.DataFrame) -> Floats:
    """Misalignment in [-90, 90): waves from opposite sides bend the pile alike."""
    return (conditions["misalignment_deg"].to_numpy() + 90.0) % 180.0 - 90.0


def features(conditions: pl.DataFrame) -> Floats:
    """The inputs [condition, feature] in which the logarithm of damage is smoothest.

    Loads are close to powers of the wind's deviation and of Hs, hence their logarithms; the
    offsets keep a calm finite. Only the size of the misalignment enters.
    """
    wind, intensity, hs, tp = (conditions[name].to_numpy() for name in CONDITIONS[:4])
    across = np.abs(folded_misalignment_deg(conditions)) / 90.0
    return np.column_stack(
        [wind / 10.0, np.log(wind * intensity + 0.2), np.log(hs + 0.2), np.log(tp), across]
    )


def outside_training(training: Floats, points: Floats) -> np.ndarray:
    """Which `points` lie outside the training range of a feature, or of their combination.

    A storm sea under a light wind is inside both ranges and still far from any training point;
    its Mahalanobis distance shows that.
    """
    margin = _RANGE_MARGIN * np.ptp(training, axis=0) + 1e-9
    beyond = (points < training.min(axis=0) - margin) | (points > training.max(axis=0) + margin)
    centre = training.mean(axis=0)
    precision = np.linalg.pinv(np.cov(training.T), rcond=1e-10, hermitian=True)
    reach, distance = (
        np.sum((x - centre) @ precision * (x - centre), axis=1) for x in (training, points)
    )
    return beyond.any(axis=1) | (distance > _DISTANCE_MARGIN**2 * reach.max())


@dataclass(frozen=True)
class DamageProcess:
    """Expected damage, from a Gaussian process fitted to its logarithm.

    The exponential of a mean logarithm is a median, which is below the mean. The factor
    `retransformation` corrects that: it is exp(σ²/2), with σ the standard deviation of the fitted
    noise. Calm cases that fit badly inflate σ although they do no damage, so the factor is capped
    at 1.2 times the one that would reproduce the sum of the training damage. `leave_one_out` is the
    damage of each training case as predicted from the others.
    """

    process: "surrogates.GaussianProcess"
    retransformation: Floats
    leave_one_out: Floats

    def expected(self, points: Floats) -> Floats:
        """Expected damage at `features`, [point] or [point, output]."""
        return np.exp(self.process.predict(points)) * self.retransformation

    def log_std(self, points: Floats) -> Floats:
        """Standard deviation of the logarithm of that expectation, without seed scatter."""
        return self.process.predict(points, return_std=True)[1]

    @property
    def hyperparameters(self) -> Floats:
        """The length scales, then the noise ratio."""
        return np.append(self.process.length_scales_, self.process.noise_ratio_)


def fit_damage(
    points: Floats, damage: Floats, kernel: Kernel, hyperparameters: Floats | None = None
) -> DamageProcess:
    """Fit to damage averaged over seeds. With `hyperparameters`, nothing is optimised."""
    process = surrogates.GaussianProcess(kernel)
    if hyperparameters is not None:
        process.set_params(length_scales=hyperparameters[:-1], noise_ratio=hyperparameters[-1])
    logarithm = np.log(np.maximum(damage, max(_SMALLEST_SHARE * damage.max(), 1e-300)))
    residuals = process.fit(points, logarithm).loo_residuals_
    medians = np.exp(process.predict(points))
    cap = _RETRANSFORMATION_MARGIN * np.exp(logarithm).sum(axis=0) / medians.sum(axis=0)
    retransformation = np.exp(np.minimum(process.noise_std_**2 / 2, np.log(cap)))
    return DamageProcess(
        process, retransformation, np.exp(logarithm - residuals) * retransformation
    )


def cross_validated(points: Floats, damage: Floats, kernel: Kernel) -> Floats:
    """Each point's damage, predicted by a whole new fit to the other folds."""
    predicted = np.empty_like(damage)
    folds = np.arange(len(points)) % _FOLDS
    for fold in np.unique(folds):
        held = folds == fold
        predicted[held] = fit_damage(points[~held], damage[~held], kernel).expected(points[held])
    return predicted
