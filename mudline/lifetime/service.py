"""When each turbine's service began, and when the site's data ends."""

from dataclasses import dataclass

import polars as pl

from mudline.arrays import Flags, Integers
from mudline.conventions import RECORDS_PER_DAY, RECORDS_PER_YEAR
from mudline.site import Site
from mudline.slots import slot_of
from mudline.store import Store
from mudline.store.tables.conditions import SCADA
from mudline.store.tables.strain import DAMAGE

_GAP_DAYS = 90
# A foundation is installed at most this long before its turbine is commissioned.
_LONGEST_WAIT = 3 * RECORDS_PER_YEAR


@dataclass(frozen=True)
class Service:
    """A period of service in 10-minute slots. `end` is exclusive, and the same for all turbines."""

    start: int
    end: int

    def holds(self, slots: Integers) -> Flags:
        """Whether each slot lies in the period."""
        return (slots >= self.start) & (slots < self.end)


def record_days(store: Store, month: str = "") -> pl.DataFrame:
    """The rows of the table `record_days`, made afresh; for one `month`, if that is given."""
    frames = {
        table.name: store.scan(table, month).select(table.key).collect()
        for table in ((SCADA, DAMAGE) if month else ())
    }
    return store.query("lifetime/record_days", frames)


def sections_in(days: pl.DataFrame) -> list[tuple[str, str]]:
    """The turbine and name of each section that has records, from the `record_days`."""
    return sorted(days.select("turbine", "section").drop_nulls().unique().rows())


def service_periods(
    site: Site, store: Store, days: pl.DataFrame | None = None
) -> dict[str, Service]:
    """The service of each turbine that is known to have begun before the site's data ends.

    It starts at commissioning, or with the first data if that is earlier: a foundation stands in
    the waves before its turbine runs. It ends with the SCADA and strain, or in a site that has
    neither, with the met-ocean data. Stray time stamps move neither end. `days` are the
    `record_days`, if they are at hand.
    """
    commissioned = {t.id: slot_of(t.commissioned) for t in site.turbines if t.commissioned}
    frames = {"record_days": record_days(store) if days is None else days}
    spells = store.query("lifetime/data_spans", frames, gap_days=_GAP_DAYS)
    spells = _without_strays(spells, commissioned)
    last = (spells if spells.height else store.query("lifetime/metocean_end"))["last_slot"]
    if last.is_null().all():
        return {}
    end = max(last) + 1
    starts = dict(spells.group_by("turbine").agg(pl.col("first_slot").min()).rows())
    starts |= {name: min(slot, starts.get(name, end)) for name, slot in commissioned.items()}
    return {turbine: Service(start, end) for turbine, start in starts.items() if start < end}


def _without_strays(spells: pl.DataFrame, commissioned: dict[str, int]) -> pl.DataFrame:
    """Leave out the spells of data that a wrong clock must have made.

    They are months from all others, and either last under a day and a hundredth of the turbine's
    main spell, or end years before commissioning.
    """
    records, main = pl.col("records"), pl.col("records").max().over("turbine")
    since = pl.col("turbine").replace_strict(commissioned, default=None, return_dtype=pl.Int64)
    brief = (records < RECORDS_PER_DAY) & (100 * records < main)
    too_early = (pl.col("last_slot") < since - _LONGEST_WAIT).fill_null(False) & (records < main)
    return spells.filter(~(brief | too_early))
