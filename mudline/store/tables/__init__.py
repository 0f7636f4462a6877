"""The schemas of all tables, one module a topic."""

import importlib
import pkgutil
from functools import cache

from mudline.store.schema import Table


@cache
def all_tables() -> dict[str, Table]:
    """Every table that a module of this package defines, by name."""
    tables = {
        value.name: value
        for module in pkgutil.iter_modules(__path__)
        for value in vars(importlib.import_module(f"{__name__}.{module.name}")).values()
        if isinstance(value, Table)
    }
    return dict(sorted(tables.items()))
