"""`GaussianProcess` against scikit-learn's `GaussianProcessRegressor`.

Both fit 4,000 noisy points of a smooth function of 7 inputs, with a Matérn 5/2 kernel, a length
scale for each input and a noise term, each in a fresh process on one thread. Time is CPU time.
The error is the RMS difference from the noise-free function on 4,000 fresh points. The peer takes
several minutes and several GB.
"""

import time

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from threadpoolctl import threadpool_limits

from benchmarks.harness import Figure, isolated
from mudline.surrogates import GaussianProcess

TITLE = "Gaussian process against scikit-learn"
POINTS, INPUTS, NOISE = 4000, 7, 0.1


def _function(x: np.ndarray) -> np.ndarray:
    peak = np.exp(-((x[:, 0] - 0.4) ** 2) / 0.03) * (1 + x[:, 1])
    waves = 2 * x[:, 2] * np.cos(2 * x[:, 4]) / (0.5 + x[:, 3])
    return peak + waves + 0.5 * np.sin(4 * x[:, 5] * x[:, 0]) + 0.3 * x[:, 6] ** 2


def _fit(peer: bool) -> tuple[float, float]:
    """CPU seconds to fit, and the error on fresh points."""
    rng = np.random.default_rng(1)
    inputs, fresh = rng.random((2, POINTS, INPUTS))
    values = _function(inputs) + rng.normal(0, NOISE, POINTS)
    kernel = ConstantKernel() * Matern(np.full(INPUTS, 3.0), nu=2.5) + WhiteKernel(1e-2)
    other = make_pipeline(StandardScaler(), GaussianProcessRegressor(kernel, normalize_y=True))
    model = other if peer else GaussianProcess()
    with threadpool_limits(1):
        start = time.process_time()
        model.fit(inputs, values)
        seconds = time.process_time() - start
        return seconds, float(np.sqrt(np.mean((model.predict(fresh) - _function(fresh)) ** 2)))


def measure() -> list[Figure]:
    ours, peer = isolated(_fit, False), isolated(_fit, True)
    (seconds, error), (peer_seconds, peer_error) = ours.value, peer.value
    return [
        Figure("Speed-up of the fit", peer_seconds / seconds, "×", at_least=5),
        Figure("Fit", seconds, "s"),
        Figure("Fit, scikit-learn", peer_seconds, "s"),
        Figure("Error over scikit-learn's", error / peer_error, "×", at_most=1),
        Figure("Error", error),
        Figure("Error, scikit-learn", peer_error),
        Figure("Peak memory", ours.peak_mb, "MB", at_most=2000),
        Figure("Peak memory, scikit-learn", peer.peak_mb, "MB"),
    ]
