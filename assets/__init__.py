"""Thin Dagster assets and asset checks, one module a group."""
