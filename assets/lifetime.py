"""Fatigue lives, and the statistics of the measured damage behind them."""

from assets.machinery.step import Run, monthly_asset, table_asset
from mudline.lifetime.binned.stored_sums import SUM_TABLES, SUMMED_TABLES, update_sums
from mudline.lifetime.diagnostics.campaign_tables import CAMPAIGN_TABLES, campaign_tables
from mudline.lifetime.doubts.verdict import graded_lifetimes
from mudline.lifetime.site_lifetimes import fleet_lifetimes
from mudline.quality.second_process import end_second_process
from mudline.result import Result
from mudline.store.tables.lifetime import (
    DAMAGE_HISTORY,
    DESIGN_COMPARISON,
    LEADER_VALIDATION,
    LIFETIME,
    LIFETIME_DOUBTS,
    MEASURED_DOUBTS,
    MEASURED_LIFETIME,
    TRANSFER_VALIDATION,
)
from mudline.store.tables.platform import SOURCE_FILES
from mudline.store.tables.simulations import SURROGATE_LIFETIME, SURROGATE_USE
from mudline.store.tables.strain import (
    CYCLE_SPECTRA,
    GAUGE_RECORDS,
    LOW_FREQUENCY,
)

_INPUTS = (*SUMMED_TABLES, LOW_FREQUENCY)


@monthly_asset(writes=SUM_TABLES, reads=SUMMED_TABLES, group="lifetime")
def damage_sums(run: Run, months: list[str]) -> None:
    """Sum each section's damage by day and bin of conditions, in the months that have changed."""
    update_sums(run.site, run.store, run.workers, months)


@table_asset(writes=CAMPAIGN_TABLES, reads=_INPUTS, group="diagnostics")
def damage_statistics(run: Run) -> Result:
    """Bin the measured damage, bootstrap it four ways, and test whether the campaign suffices."""
    return campaign_tables(run.site, run.store, run.workers.threads)


@table_asset(
    writes=(
        MEASURED_LIFETIME,
        MEASURED_DOUBTS,
        DAMAGE_HISTORY,
        LEADER_VALIDATION,
        TRANSFER_VALIDATION,
    ),
    reads=(*_INPUTS, *SUM_TABLES, GAUGE_RECORDS, CYCLE_SPECTRA),
    group="lifetime",
)
def measured_lifetime(run: Run) -> Result:
    """Fatigue life of every gauged section, and of every weld that a ring's loads can reach."""
    end_second_process()  # The suites have been run, and this step needs the most memory.
    return fleet_lifetimes(run.site, run.store, run.workers.threads, run.workers.scheduler)


@table_asset(
    writes=(LIFETIME, LIFETIME_DOUBTS, DESIGN_COMPARISON),
    reads=(
        MEASURED_LIFETIME,
        MEASURED_DOUBTS,
        SURROGATE_LIFETIME,
        SURROGATE_USE,
        CYCLE_SPECTRA,
        SOURCE_FILES,
    ),
    group="lifetime",
)
def lifetime(run: Run) -> Result:
    """The lives of all bases in one table, each with its doubts, its grade and its design."""
    return graded_lifetimes(run.site, run.store)
