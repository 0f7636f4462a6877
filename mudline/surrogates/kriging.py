"""The linear algebra of universal kriging, for fixed length scales and noise.

Symbols: y holds the values at n training points, R is their correlation matrix, g the noise ratio
and σ² the variance of the process. K = R + g·I, H holds the p trend functions at the points, and P
= K⁻¹ − K⁻¹H(HᵀK⁻¹H)⁻¹HᵀK⁻¹. Points are already divided by their length scales, and r is the
distance between two of them. Nothing larger than n × n is ever formed.
"""

from typing import Literal

import numpy as np
from scipy.linalg import cho_solve, cholesky, lapack, solve_triangular
from scipy.spatial.distance import cdist

from mudline.arrays import Floats

Kernel = Literal["matern52", "squared_exponential"]

_ROWS_IN_CACHE = 64


def _in_cache(rows: Floats) -> list[slice]:
    return [slice(row, row + _ROWS_IN_CACHE) for row in range(0, len(rows), _ROWS_IN_CACHE)]


def correlation(kernel: Kernel, left: Floats, right: Floats) -> Floats:
    """k(r) for each pair: exp(−r²/2), or (1 + s + s²/3)·exp(−s) with s = √5·r."""
    result = cdist(left, right, "sqeuclidean")
    for rows in _in_cache(left):
        if kernel == "squared_exponential":
            result[rows] = np.exp(-0.5 * result[rows])
        else:
            s = np.sqrt(5 * result[rows])
            result[rows] = (1 + s * (1 + s / 3)) * np.exp(-s)
    return result


def _correlation_slope(kernel: Kernel, left: Floats, right: Floats) -> Floats:
    """−k'(r)/r: times an input's squared distance, it is ∂k/∂ln(that input's length scale)."""
    if kernel == "squared_exponential":
        return correlation(kernel, left, right)
    s = np.sqrt(5 * cdist(left, right, "sqeuclidean"))
    return 5 / 3 * (1 + s) * np.exp(-s)


class Kriging:
    """A process conditioned on `values` [point, output]."""

    def __init__(
        self, kernel: Kernel, points: Floats, basis: Floats, values: Floats, noise_ratio: float
    ) -> None:
        self.kernel, self.points = kernel, points
        matrix = correlation(kernel, points, points)
        matrix[np.diag_indices_from(matrix)] += noise_ratio
        self.factor = cholesky(matrix.T, lower=True, overwrite_a=True, check_finite=False)
        self.solved_basis = cho_solve((self.factor, True), basis, check_finite=False)
        self.trend_factor = cholesky(basis.T @ self.solved_basis, lower=True)
        self.trend = cho_solve((self.trend_factor, True), self.solved_basis.T @ values)
        detrended = values - basis @ self.trend
        self.weights = cho_solve((self.factor, True), detrended, check_finite=False)
        self.freedom = len(points) - basis.shape[1]
        variance = np.sum(detrended * self.weights, axis=0) / self.freedom
        self.variance = np.maximum(variance, np.finfo(float).tiny)

    def mean(self, points: Floats, basis: Floats) -> Floats:
        """The best linear unbiased prediction, [point, output]."""
        return basis @ self.trend + correlation(self.kernel, points, self.points) @ self.weights

    def point_variance(self, points: Floats, basis: Floats) -> Floats:
        """The variance of that prediction, [point, output]."""
        return self.posterior_variance(1.0, correlation(self.kernel, points, self.points), basis)

    def posterior_variance(self, prior: float, cross: Floats, basis: Floats) -> Floats:
        """σ²·(prior − cᵀK⁻¹c + uᵀ(HᵀK⁻¹H)⁻¹u) with u = h − HᵀK⁻¹c, for rows c and h."""
        explained = solve_triangular(self.factor, cross.T, lower=True, check_finite=False)
        unmatched = (basis - cross @ self.solved_basis).T
        from_trend = solve_triangular(self.trend_factor, unmatched, lower=True)
        share = prior - np.sum(explained**2, axis=0) + np.sum(from_trend**2, axis=0)
        return np.outer(np.maximum(share, 0), self.variance)

    def leave_one_out(self) -> tuple[Floats, Floats]:
        """Residuals (Py)ᵢ/Pᵢᵢ and their variances σ²/Pᵢᵢ; the trend is refitted (Dubrule 1983)."""
        inverse_factor, _ = lapack.dtrtri(self.factor, lower=True)
        diagonal = np.einsum("ij,ij->j", inverse_factor, inverse_factor)
        diagonal -= np.sum(self.trend_directions() ** 2, axis=1)
        diagonal = np.maximum(diagonal, np.finfo(float).eps)[:, None]
        return self.weights / diagonal, self.variance / diagonal

    def trend_directions(self) -> Floats:
        """T such that P = K⁻¹ − TTᵀ."""
        return solve_triangular(self.trend_factor, self.solved_basis.T, lower=True).T


def deviance(
    logarithms: Floats, kernel: Kernel, points: Floats, basis: Floats, values: Floats
) -> tuple[float, Floats]:
    """−2·ln(restricted likelihood) for each point and output, and its gradient.

    With σ² at its optimum the deviance is (n − p)·ln σ² + ln|K| + ln|HᵀK⁻¹H|, and its derivative
    is Σᵢⱼ (P − Py·yᵀP/σ²)ᵢⱼ·∂Kᵢⱼ. `logarithms` holds those of the length scales, then that of g.
    """
    scaled, noise_ratio = points / np.exp(logarithms[:-1]), float(np.exp(logarithms[-1]))
    fit = Kriging(kernel, scaled, basis, values / values.std(axis=0), noise_ratio)
    determinants = np.log(np.diag(fit.factor)).sum() + np.log(np.diag(fit.trend_factor)).sum()
    value = fit.freedom * np.log(fit.variance).mean() + 2 * determinants

    inverse = lapack.dpotri(fit.factor, lower=True, overwrite_c=True)[0].T  # its upper triangle
    fitted = fit.weights / np.sqrt(fit.variance * values.shape[1])
    low_rank = np.column_stack([fit.trend_directions(), fitted])
    by_noise = noise_ratio * (np.trace(inverse) - np.sum(low_rank**2))
    by_length = np.zeros(points.shape[1])
    for rows in _in_cache(points):
        later = slice(rows.start, None)
        left, right = scaled[rows], scaled[later]
        pairs = np.triu(inverse[rows, later] - low_rank[rows] @ low_rank[later].T, 1)
        pairs *= _correlation_slope(kernel, left, right)
        squares = pairs.sum(axis=1) @ left**2 + pairs.sum(axis=0) @ right**2
        by_length += 2 * (squares - 2 * np.sum(left * (pairs @ right), axis=0))
    return value / len(points), np.append(by_length, by_noise) / len(points)
