"""The schema of every table: its columns with their types, units and descriptions.

A table that is defined in any module here is found by `all_tables`. Its descriptions become the
comments in the published database and the text of docs/tables.md.

- `platform`: input files, findings, runs and the site itself.
- `farm`: the cans, sections and inspections that the site describes.
- `conditions`: SCADA, met-ocean data and their coverage.
- `strain`: strain records, cycles and damage.
- `sums`: the sums by day and bin that lives are made from.
- `lifetime`: bins, bootstrap estimates and fatigue lives.
- `climate`: the joint climate, its probability boxes and the lifetime DELs.
- `simulations`: simulated loads, surrogates and their comparison with measurement.
- `risk`: reliability, losses and climate scenarios.
- `fleet`: the summary with one row for each turbine.
"""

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
