"""Matplotlib charts. Each function turns a query's rows into a figure."""
