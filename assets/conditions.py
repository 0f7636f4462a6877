"""SCADA and met-ocean conditions."""

from assets.step import Run, monthly_asset
from mudline.conditions.metocean import METOCEAN_FEED
from mudline.conditions.scada import SCADA_FEED
from mudline.store.tables.platform import SOURCE_FILES


@monthly_asset(writes=SCADA_FEED.writes, reads=(SOURCE_FILES,), group="conditions")
def scada(run: Run, months: list[str]) -> None:
    """Merge the SCADA files, null the cells that break a rule, and give each record its state."""
    SCADA_FEED.update(run.site, run.store, months)


@monthly_asset(writes=METOCEAN_FEED.writes, reads=(SOURCE_FILES,), group="conditions")
def metocean(run: Run, months: list[str]) -> None:
    """Merge and clean each met-ocean source, and join them on 10-minute records at hub height."""
    METOCEAN_FEED.update(run.site, run.store, months)
