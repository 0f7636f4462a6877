"""Winds that were rescaled, as tables for machine learning are, and have lost their unit."""

from datetime import timedelta
from pathlib import Path

import polars as pl

from mudline.errors import InputError
from mudline.readers.notes import Notes

_LONGEST_CALM = timedelta(days=2)
_LONGEST_GALE = timedelta(days=14)
_GALE_MS = 20
_LONGEST_STEADY_WIND = timedelta(days=7)


def refuse_rescaled_wind(path: Path, column: str, rows: pl.DataFrame, notes: Notes) -> None:
    """Refuse a wind speed that runs from 0 to 1, or scatters about 0, whatever its name says.

    A calm is under 1 m/s too, but it ends, no power comes of it, and its direction is in degrees.
    A gale that lasts for weeks is in another unit.
    """
    every = 1 + rows.height // 20_000
    wind = rows["wind_speed_ms"].gather_every(every).drop_nulls()
    median = wind.median()
    if not isinstance(median, float) or (1 < median <= _GALE_MS and (wind > -0.1).all()):
        return
    rows = rows.gather_every(every)
    negative = wind.filter(wind < -0.1)
    length = rows.select(pl.col("time").max() - pl.col("time").min()).item()
    varies = wind.n_unique() > 10
    if negative.n_unique() > 3 and 5 * len(negative) > len(wind):
        cause = f'"{column}" is often negative, so it is a component or was standardised'
    elif _is_share(wind) and (
        (varies and (length > _LONGEST_CALM or (wind.min(), wind.max()) == (0, 1)))
        or any(_is_share(rows[key]) for key in ("power_kw", "wind_direction_deg") if key in rows)
    ):
        cause = f'"{column}" stays between 0 and 1, so it appears to have been rescaled'
    elif varies and length > _LONGEST_GALE and median > _GALE_MS:
        cause = f'"{column}" is above {median:.3g} m/s half of the time, which no site is'
        raise InputError(path, cause, 'set units.wind_speed_ms, such as "km/h" or "knots"')
    else:
        if _is_share(wind):
            detail = (
                f'"{column}" stays between 0 and 1. It was read as a calm, but may be rescaled.'
            )
            notes.add("unit_assumed", detail, channel=column)
        return
    fix = 'export the speed as it was measured; if this is it, set units.wind_speed_ms = "m/s"'
    raise InputError(path, cause, fix)


def refuse_rescaled_direction(path: Path, column: str, rows: pl.DataFrame, notes: Notes) -> None:
    """Refuse a wind direction that keeps to a few degrees: it is in radians, tens or sectors.

    A trade wind does so too, but in fractions and clear of north, and a stuck vane hardly moves.
    These are read with a finding.
    """
    angles = rows["wind_direction_deg"]
    low, high = angles.min(), angles.max()
    if not (isinstance(low, float) and isinstance(high, float) and low > -3.2 and high <= 36):
        return
    length = rows.select(pl.col("time").max() - pl.col("time").min()).item()
    if low == high or length <= (_LONGEST_CALM if high < 6.3 else _LONGEST_STEADY_WIND):
        return
    cause = f'"{column}" stays between {low:.3g} and {high:.3g}, so it may not be in degrees'
    fix = 'export it in degrees, or set units.wind_direction_deg to "rad" or "deg"'
    seen = angles.filter(angles != 0).unique()
    if len(seen) > 3 and high - low > 1 and ((seen < 5).any() or (seen % 1 == 0).all()):
        raise InputError(path, cause, fix)
    notes.add("unit_assumed", f"{cause}. It was read as degrees.", channel=column)


def _is_share(values: pl.Series) -> bool:
    values = values.drop_nulls()
    return values.is_between(0, 1).all() and values.n_unique() > 2
