"""A small synthetic fleet, written as the ordinary input files of a site."""

from mudline.demo.writing import write_demo

__all__ = ["write_demo"]
