"""The first-order reliability method, for many cells (headings, years) at once."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray
from scipy import special

from mudline.reliability.variables import Floats

Indices = NDArray[np.intp]

_DIFFERENCE = 1e-6
_DISTANCE_TOLERANCE = 1e-8
_DIRECTION_TOLERANCE = 1e-4
_HALVINGS = 12
_CHUNK_CELLS = 2048


class LimitState(Protocol):
    """A family of limit states over independent standard normal variables; g <= 0 is failure."""

    @property
    def names(self) -> tuple[str, ...]:
        """The variables, in the order of the columns of `u`."""

    @property
    def cells(self) -> int:
        """How many limit states the family holds."""

    def __call__(self, u: Floats, cell: Indices) -> Floats:
        """g of limit state `cell[i]` at the point `u[i]`."""


@dataclass(frozen=True)
class FormResult:
    """For each cell: the index β and the unit vector α to the design point. NaN if not converged.

    α is positive for a variable that loads the structure, and α² is its share of the uncertainty.
    """

    beta: Floats
    alpha: Floats

    @property
    def converged(self) -> NDArray[np.bool_]:
        """Whether a design point was found."""
        return np.isfinite(self.beta)

    @property
    def pf(self) -> Floats:
        """The failure probability Φ(-β)."""
        return special.ndtr(-self.beta)

    @property
    def design_point(self) -> Floats:
        """The most likely failure point u* = β α."""
        return self.beta[:, None] * self.alpha


def form(limit_state: LimitState, max_iterations: int = 100) -> FormResult:
    """Find each cell's design point by the Hasofer-Lind-Rackwitz-Fiessler iteration.

    A step goes to the nearest point of the linearised surface, u' = (α·u + g/|∇g|) α with
    α = -∇g/|∇g|, and is shortened until it lowers a merit function (Zhang and Der Kiureghian).
    """
    count = limit_state.cells
    result = FormResult(np.full(count, np.nan), np.full((count, len(limit_state.names)), np.nan))
    # A trial point may overflow. It then fails the line search, or its cell stays NaN.
    with np.errstate(all="ignore"):
        for start in range(0, count, _CHUNK_CELLS):
            cells = np.arange(start, min(start + _CHUNK_CELLS, count))
            _iterate(limit_state, cells, max_iterations, result)
    return result


def _iterate(limit_state: LimitState, cells: Indices, iterations: int, result: FormResult) -> None:
    u = np.zeros((len(cells), len(limit_state.names)))
    g = limit_state(u, cells)
    for _ in range(iterations):
        gradient = _gradient(limit_state, u, g, cells)
        slope = np.linalg.norm(gradient, axis=1)
        alpha = -gradient / slope[:, None]
        along = np.einsum("ij,ij->i", alpha, u)
        beta = along + g / slope

        size = np.maximum(1, np.abs(beta))
        aside = np.linalg.norm(u - along[:, None] * alpha, axis=1)
        done = np.abs(g / slope) < _DISTANCE_TOLERANCE * size
        done &= aside < _DIRECTION_TOLERANCE * size
        result.beta[cells[done]], result.alpha[cells[done]] = beta[done], alpha[done]

        going = ~done & np.isfinite(beta)
        if not going.any():
            return
        cells, target = cells[going], (beta[:, None] * alpha)[going]
        u, g = _line_search(limit_state, cells, u[going], g[going], target, slope[going])


def _gradient(limit_state: LimitState, u: Floats, g: Floats, cells: Indices) -> Floats:
    gradient = np.empty_like(u)
    for axis, step in enumerate(_DIFFERENCE * np.eye(u.shape[1])):
        gradient[:, axis] = (limit_state(u + step, cells) - g) / _DIFFERENCE
    return gradient


def _line_search(
    limit_state: LimitState, cells: Indices, u: Floats, g: Floats, target: Floats, slope: Floats
) -> tuple[Floats, Floats]:
    """Move from `u` towards `target` so that |u|²/2 + c|g| falls, with c above |u|/|∇g|."""
    penalty = 2 * np.maximum(np.linalg.norm(u, axis=1), np.linalg.norm(target, axis=1)) / slope
    merit = np.square(u).sum(axis=1) / 2 + penalty * np.abs(g)
    new_u, new_g, trying = u.copy(), g.copy(), np.arange(len(cells))
    for halving in range(_HALVINGS):
        new_u[trying] = u[trying] + 0.5**halving * (target[trying] - u[trying])
        new_g[trying] = limit_state(new_u[trying], cells[trying])
        reached = np.square(new_u[trying]).sum(axis=1) / 2 + penalty[trying] * np.abs(new_g[trying])
        trying = trying[~(reached <= merit[trying])]
        if not len(trying):
            break
    return new_u, new_g
