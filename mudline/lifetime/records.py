"""A turbine's SCADA and the site's met-ocean records, read once for all that a life needs of them.

Both come in time order, with `slot`, the number of the 10-minute record since 1970.
"""

from functools import lru_cache

import polars as pl

from mudline.conventions import RECORD_SECONDS, STATES
from mudline.store import Store
from mudline.store.tables.conditions import METOCEAN_10MIN, SCADA

SLOT = (pl.col("time").dt.epoch("s") // RECORD_SECONDS).alias("slot")
_WIND = ("wind_speed_ms", "wind_direction_deg", "turbulence_intensity")


def scada_records(store: Store, turbine: str) -> pl.DataFrame:
    """A turbine's wind, power, state as a position in `STATES`, and yaw or else wind direction."""
    return _scada(store, turbine, store.digest(SCADA))


def sea_records(store: Store) -> pl.DataFrame:
    """The site's wind and waves."""
    return _sea(store, store.digest(METOCEAN_10MIN))


@lru_cache(maxsize=4)
def _scada(store: Store, turbine: str, _digest: str) -> pl.DataFrame:
    state = pl.col("state").cast(pl.Enum(STATES), strict=False).to_physical().cast(pl.Int64)
    yaw_deg = pl.coalesce("yaw_deg", "wind_direction_deg")
    rows = store.scan(SCADA).filter(turbine=turbine)
    return in_time_order(rows.select(SLOT, state, *_WIND, "power_kw", yaw_deg).collect())


@lru_cache(maxsize=1)
def _sea(store: Store, _digest: str) -> pl.DataFrame:
    rows = store.scan(METOCEAN_10MIN).select(SLOT, *_WIND, "hs_m", "tp_s", "wave_direction_deg")
    return in_time_order(rows.collect())


def in_time_order(rows: pl.DataFrame) -> pl.DataFrame:
    """Rows by their `slot`, in one piece. Those of the store need no sorting as a rule."""
    rows = rows.rechunk()
    return rows if rows["slot"].is_sorted() else rows.sort("slot")
