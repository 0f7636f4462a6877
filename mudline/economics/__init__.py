"""Losses, revenue and climate scenarios."""
