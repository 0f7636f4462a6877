"""Cheap stand-ins for a simulator: Gaussian processes and Leja interpolation."""

from mudline.surrogates.gaussian_process import GaussianProcess
from mudline.surrogates.leja import LejaInterpolant, PolynomialSpace, leja_nodes

__all__ = ["GaussianProcess", "LejaInterpolant", "PolynomialSpace", "leja_nodes"]
