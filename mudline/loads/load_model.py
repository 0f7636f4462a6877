"""The surrogate of one turbine model, height and operating state: its data, its fit and its file.

It predicts bending moments, and knows no S-N curve. Each section reuses the fitted length scales
for its own damage (`mudline.loads.section_model`), so a new curve or SCF needs no new fit.
"""

import hashlib
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mudline.arrays import Floats
from mudline.loads.spectra import DEL_SLOPE, FORE_AFT, SIDE_SIDE, SPECTRUM_SHAPE, del_mnm, mirrored
from mudline.paths import AnyPath
from mudline.store.files import write_bytes
from mudline.surrogates.damage_process import (
    CONDITIONS,
    DamageProcess,
    cross_validated,
    features,
    fit_damage,
    folded_misalignment_deg,
    outside_training,
)
from mudline.surrogates.kriging import Kernel

# Fore-aft and side-side loads vary and scatter differently, so each has a kernel of its own.
# The twelve angles share a third kernel, so predicting them all costs no more than predicting one.
_TARGETS: dict[str, int | slice] = {
    "fore_aft": FORE_AFT,
    "side_side": SIDE_SIDE,
    "angles": slice(None),
}
# With fewer cases the length scales overfit, so the closed-form leave-one-out error is too small.
_FEWEST_FOR_CLOSED_FORM = 32


@dataclass(frozen=True)
class TrainingSet:
    """The simulated conditions, and their cycle counts [condition, angle, range] over all seeds.

    The counts are means over the seeds. `counted` is false if any run came as a ready-made DEL, so
    that its spectrum is a stand-in and not a rainflow count.
    """

    conditions: pl.DataFrame
    spectra: NDArray[np.float32]
    counted: bool = True

    @classmethod
    def of(cls, rows: pl.DataFrame) -> "TrainingSet":
        """From rows of `simulation_spectra`."""
        cycles = np.array(rows["cycles"].to_list(), dtype=np.float32)
        counted = bool(rows["counted"].all())
        return cls(rows.select(CONDITIONS), cycles.reshape(-1, *SPECTRUM_SHAPE), counted)

    def digest(self) -> str:
        """A hash of the data."""
        content = self.conditions.to_numpy().tobytes() + self.spectra.tobytes()
        return hashlib.sha256(content + bytes([self.counted])).hexdigest()[:16]


@dataclass(frozen=True)
class LoadModel:
    """Gaussian processes for the damage-equivalent load (DEL) of the bending moment.

    They are fitted to DEL³, which is proportional to damage and so can be averaged over seeds.
    """

    training: TrainingSet
    kernel: Kernel
    processes: dict[str, DamageProcess]

    def del_mnm(self, conditions: pl.DataFrame, signal: str = "fore_aft") -> Floats:
        """The DEL in MN m that gives the expected damage, for `fore_aft` or `side_side`."""
        return np.cbrt(self.processes[signal].expected(features(conditions)))

    def del_std_mnm(self, conditions: pl.DataFrame, signal: str = "fore_aft") -> Floats:
        """The surrogate's own standard deviation of `del_mnm`, without the scatter of seeds."""
        log_std = self.processes[signal].log_std(features(conditions)) / DEL_SLOPE
        return self.del_mnm(conditions, signal) * log_std

    def outside(self, conditions: pl.DataFrame) -> np.ndarray:
        """Whether each condition lies outside the training range."""
        return outside_training(features(self.training.conditions), features(conditions))

    def held_out_dels_mnm(self, signal: str) -> tuple[Floats, Floats]:
        """The training DELs, and the prediction of each from the others."""
        dels = del_mnm(self.training.spectra[:, _TARGETS[signal]])
        if len(dels) >= _FEWEST_FOR_CLOSED_FORM:
            return dels, np.cbrt(self.processes[signal].leave_one_out)
        points = features(self.training.conditions)
        return dels, np.cbrt(cross_validated(points, dels**DEL_SLOPE, self.kernel))

    def scores(self) -> dict[str, float]:
        """How well each training case is predicted from the others.

        The scores are R² of damage (Wilkie and Galasso 2020, eq. 10) and the normalised RMS error
        of the DEL (Hübler et al. 2020, eq. 12).
        """
        from sklearn.metrics import r2_score  # It is slow to import.

        scores = {}
        for prefix, signal in (("", "fore_aft"), ("side_side_", "side_side")):
            dels, predicted = self.held_out_dels_mnm(signal)
            scores[f"{prefix}damage_r2"] = r2_score(dels**DEL_SLOPE, predicted**DEL_SLOPE)
            scores[f"{prefix}del_nrmse"] = nrmse(dels, predicted)
        return {name: round(float(value), 6) for name, value in scores.items()}


def nrmse(actual: Floats, predicted: Floats) -> float:
    """The normalised RMS error: the root mean square of the errors over the mean of `actual`."""
    return float(np.sqrt(np.mean((actual - predicted) ** 2)) / np.mean(actual))


def unfolded(by_angle: Floats, conditions: pl.DataFrame) -> Floats:
    """Mirror the angles of `by_angle` [condition, angle] wherever the misalignment is negative.

    The surrogate is fitted for positive misalignment only. The same call converts to that and back.
    """
    negative = folded_misalignment_deg(conditions) < 0
    return np.where(negative[:, None], mirrored(by_angle), by_angle)


def fit_loads(
    training: TrainingSet, kernel: Kernel, hyperparameters: dict[str, Floats] | None = None
) -> LoadModel:
    """Fit the model, or with the `hyperparameters` of an earlier fit rebuild it."""
    points = features(training.conditions)
    damage = unfolded(del_mnm(training.spectra), training.conditions) ** DEL_SLOPE
    processes = {
        name: fit_damage(points, damage[:, columns], kernel, (hyperparameters or {}).get(name))
        for name, columns in _TARGETS.items()
    }
    return LoadModel(training, kernel, processes)


def write_model(model: LoadModel, path: AnyPath) -> None:
    """Store a model as plain arrays in a NumPy archive."""
    content = io.BytesIO()
    np.savez_compressed(
        content,
        allow_pickle=False,
        kernel=model.kernel,
        conditions=model.training.conditions.to_numpy(),
        spectra=model.training.spectra,
        counted=model.training.counted,
        **{name: process.hyperparameters for name, process in model.processes.items()},
    )
    write_bytes(Path(path), content.getvalue())


def read_model(path: AnyPath) -> LoadModel:
    """A stored model. Nothing is unpickled, so a file from elsewhere can run no code."""
    with np.load(path, allow_pickle=False) as stored:
        conditions = pl.DataFrame(stored["conditions"], schema=CONDITIONS, orient="row")
        training = TrainingSet(conditions, stored["spectra"], bool(stored["counted"]))
        return fit_loads(training, stored["kernel"].item(), {n: stored[n] for n in _TARGETS})
