"""Measurements whose names say too little, known by their values beside a wind speed."""

import re
from collections.abc import Iterator, Mapping

import polars as pl

from mudline.readers.tabular.cells import compass_degrees
from mudline.readers.tabular.evidence import Evidence, Meaning
from mudline.readers.tabular.numbers import likely_numbers
from mudline.readers.tabular.rows import stated_unit
from mudline.readers.tabular.table import Table
from mudline.readers.tabular.words import words_of

_ANGLES_ONLY = (100, 360)
"""Above any usual mean wind, even in km/h, and above any percentage."""
_TURBINE_KW = (50, 30_000)
_LEAST_CORRELATION = 0.8
_FEWEST_ROWS = 5
_POWER = re.compile(r"(?i)(p[_ ]?(el?|gen|out|ist|w)?|(gen\w* ?)?output)([_ ]?(avg|mean))?")
"""Without a unit, `Production` may be energy, and `Grid_I` or `P_hyd` follow the wind too."""


def by_values(table: Table, chosen: Mapping[str, Meaning]) -> Iterator[Meaning]:
    """The wind's direction and the power, if they are not `chosen` and just one column fits."""
    if not (wind := chosen.get("wind_speed_ms")):
        return
    taken = {name for each in chosen.values() for name in (each.column, *each.rivals)}
    taken -= set(wind.rivals)
    free = [name for name in table.names if name not in taken and table.names.count(name) == 1]
    for key, (may_be, fits) in _TESTS.items():
        names = [] if key in chosen else [name for name in free if may_be(table, name)]
        if names and not (cells := table.sample([wind.column, *names])).is_empty():
            speeds = likely_numbers(cells[wind.column])
            if len(fitting := [name for name in names if fits(cells[name], speeds)]) == 1:
                yield Meaning(key, fitting[0], Evidence.LOOSE)


def _may_be_direction(table: Table, name: str) -> bool:
    unit = stated_unit(table, name, "angle")
    ideas = words_of(name).ideas - {"position", "mean"}
    return ideas == {"wind"} and (unit is None or unit.quantity == "angle")


def _is_direction(cells: pl.Series, speeds: pl.Series) -> bool:
    """Whether the cells are points of the compass, or angles that no wind speed reaches.

    A count or a height repeats itself, a speed in another unit follows the wind, and the angle of a
    vane keeps close to the nacelle's axis.
    """
    if cells.dtype == pl.String and 2 * compass_degrees(cells).count() > cells.count():
        return True
    angles = likely_numbers(cells).drop_nulls()
    beyond = angles.is_between(*_ANGLES_ONLY, closed="right")
    if not 4 * beyond.sum() > len(angles) > 10 * (~angles.is_between(0, 360)).sum():
        return False
    repeated = 2 * (angles == angles.mode()[0]).sum() > len(angles)
    off_axis = 10 * (angles % 180).is_between(20, 160).sum() > len(angles)
    return off_axis and not (repeated or follows_wind(cells, speeds))


def _may_be_power(table: Table, name: str) -> bool:
    if unit := stated_unit(table, name, "power"):
        ideas = words_of(name).ideas
        return unit.name == "kW" and ideas <= {"output", "active", "generator", "mean"}
    return bool(_POWER.fullmatch(name))


def _is_power(cells: pl.Series, speeds: pl.Series) -> bool:
    high = likely_numbers(cells).max()
    sized = isinstance(high, float) and _TURBINE_KW[0] < high < _TURBINE_KW[1]
    return sized and follows_wind(cells, speeds)


def follows_wind(cells: pl.Series, speeds: pl.Series) -> bool:
    """Whether the values rise with the wind and vary widely, as power does and pressure not."""
    pairs = pl.DataFrame({"own": likely_numbers(cells), "wind": speeds}).drop_nulls()
    if pairs.height < _FEWEST_ROWS:
        return False
    low, high, correlation = pairs.select(
        low=pl.min("own"), high=pl.max("own"), r=pl.corr("own", "wind", method="spearman")
    ).row(0)
    return bool(low < 0.8 * high and correlation > _LEAST_CORRELATION)


_TESTS = {
    "wind_direction_deg": (_may_be_direction, _is_direction),
    "power_kw": (_may_be_power, _is_power),
}
