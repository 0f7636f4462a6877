"""Miner damage and damage-equivalent loads."""

import numpy as np
from numpy.typing import ArrayLike

from mudline.fatigue.rainflow import ResidueRule, range_power_sum
from mudline.fatigue.sn_curves import SNCurve


def miner_damage(
    ranges_mpa: ArrayLike, counts: ArrayLike, curve: SNCurve, stress_factor: float = 1.0
) -> float:
    """D = Σ n / N(f S) (Palmgren-Miner; DNV-RP-C203, 2.2).

    n cycles have the nominal range S in MPa; f is the SCF times the thickness factor.
    """
    hot_spot_mpa = stress_factor * np.asarray(ranges_mpa, dtype=np.float64)
    return float(np.sum(np.asarray(counts) * curve.damage_per_cycle(hot_spot_mpa)))


def equivalent_range(
    ranges: ArrayLike, counts: ArrayLike, m: float = 3, n_eq: float = 600
) -> float:
    """The damage-equivalent load of cycles that are already counted."""
    _check_exponents(m, n_eq)
    total = np.sum(np.asarray(counts) * np.asarray(ranges, dtype=np.float64) ** m)
    return float((total / n_eq) ** (1 / m))


def damage_equivalent_load(
    signal: ArrayLike, m: float = 3, n_eq: float = 600, residue: ResidueRule = "half"
) -> float:
    """DEL = (Σ n S^m / n_eq)^(1/m), a range in the signal's unit (IEC 61400-13).

    n rainflow cycles have the range S; n_eq cycles of the DEL do the same damage on a curve of
    slope m. For a 10-minute record, n_eq = 600 gives the 1 Hz DEL.
    """
    _check_exponents(m, n_eq)
    return float((range_power_sum(signal, m, residue) / n_eq) ** (1 / m))


def _check_exponents(m: float, n_eq: float) -> None:
    if not (0 < m < np.inf and 0 < n_eq < np.inf):
        raise ValueError(f"m and n_eq must be positive, not {m} and {n_eq}")
