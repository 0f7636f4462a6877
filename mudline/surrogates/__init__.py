"""Surrogate models: regressions that stand in for a simulator at a small part of its cost.

This package is pure numerics, and knows no site or store; `mudline.loads` applies it to a site.

- `gaussian_process.py`: Gaussian-process regression, with its linear algebra in `kriging.py`.
- `damage_process.py`: a Gaussian process for fatigue damage as a function of wind and waves.
- `leja.py`: polynomial interpolation on Leja nodes, used for ultimate loads.
"""

from typing import TYPE_CHECKING

from mudline.surrogates.leja import LejaInterpolant, PolynomialSpace, leja_nodes

if TYPE_CHECKING:
    from mudline.surrogates.gaussian_process import GaussianProcess

__all__ = ["GaussianProcess", "LejaInterpolant", "PolynomialSpace", "leja_nodes"]


def __getattr__(name: str) -> type:
    """`GaussianProcess` brings in scikit-learn, which is slow to import and seldom needed."""
    if name != "GaussianProcess":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mudline.surrogates.gaussian_process import GaussianProcess

    return GaussianProcess
