"""Fatigue life, reliability and losses of offshore wind foundations."""

__version__ = "0.1.0"
