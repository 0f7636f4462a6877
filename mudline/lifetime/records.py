"""Turbines' SCADA and the site's met-ocean records, in the form that lives need.

Both come in time order, with `slot`, the number of the 10-minute record since 1970.
"""

from collections.abc import Collection
from functools import lru_cache

import polars as pl

from mudline.conventions import RECORD_SECONDS, STATES
from mudline.store import Store
from mudline.store.tables.conditions import METOCEAN_10MIN, SCADA

SLOT = (pl.col("time").dt.epoch("s") // RECORD_SECONDS).alias("slot")
_WIND = ("wind_speed_ms", "wind_direction_deg", "turbulence_intensity")


def scada_records(
    store: Store, turbines: Collection[str], month: str = ""
) -> dict[str, pl.DataFrame]:
    """Each turbine's wind, power, state as a position in `STATES`, and yaw or else wind direction.

    Several turbines at once take far less time than each alone. `month` limits them to "YYYY-MM".
    """
    state = pl.col("state").cast(pl.Enum(STATES), strict=False).to_physical().cast(pl.Int8)
    yaw_deg = pl.coalesce("yaw_deg", "wind_direction_deg")
    rows = store.scan(SCADA, month).filter(pl.col("turbine").is_in(list(turbines)))
    found = rows.select("turbine", SLOT, state, *_WIND, "power_kw", yaw_deg).collect()
    own = found.partition_by("turbine", include_key=False, as_dict=True)
    nothing = found.clear().drop("turbine")
    return {turbine: in_time_order(own.get((turbine,), nothing)) for turbine in turbines}


def sea_records(store: Store) -> pl.DataFrame:
    """The site's wind and waves."""
    return _sea(store, store.digest(METOCEAN_10MIN))


@lru_cache(maxsize=1)
def _sea(store: Store, _digest: str) -> pl.DataFrame:
    rows = store.scan(METOCEAN_10MIN).select(SLOT, *_WIND, "hs_m", "tp_s", "wave_direction_deg")
    return in_time_order(rows.collect())


def in_time_order(rows: pl.DataFrame) -> pl.DataFrame:
    """Rows by their `slot`, in one piece. Those of the store need no sorting as a rule."""
    rows = rows.rechunk()
    return rows if rows["slot"].is_sorted() else rows.sort("slot")
