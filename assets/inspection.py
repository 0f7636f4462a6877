"""What to do next about each foundation."""

from assets.machinery.step import Run, table_asset
from mudline.inspection.site_inspections import site_actions
from mudline.result import Result
from mudline.store.tables.lifetime import LIFETIME, LIFETIME_DOUBTS
from mudline.store.tables.risk import (
    ACTIONS,
    INSPECTION_PLAN,
    RELIABILITY,
    RELIABILITY_CASES,
    RELIABILITY_SUMMARY,
)
from mudline.store.tables.strain import CYCLE_SPECTRA, GAUGE_RECORDS


@table_asset(
    writes=(INSPECTION_PLAN, ACTIONS, RELIABILITY_SUMMARY),
    reads=(LIFETIME, LIFETIME_DOUBTS, CYCLE_SPECTRA, GAUGE_RECORDS, RELIABILITY, RELIABILITY_CASES),
    group="inspection",
)
def actions(run: Run) -> Result:
    """Inspections, next steps, and when the target is missed. Every job brings them up to date."""
    return site_actions(run.site, run.store, run.workers.threads)
