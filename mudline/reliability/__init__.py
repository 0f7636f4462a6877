"""Fatigue reliability: limit states and their solvers."""
