"""The shared path from a table's blocks to timed rows of numbers in canonical units."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from mudline.directions import wrap_expr
from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.notes import Notes
from mudline.readers.tabular.cells import with_compass_degrees
from mudline.readers.tabular.numbers import FILLS, Numbers, equals_any
from mudline.readers.tabular.rescaled import refuse_rescaled_direction, refuse_rescaled_wind
from mudline.readers.tabular.stamps import Stamps
from mudline.readers.tabular.statements import header_unit
from mudline.readers.tabular.swapped_dates import refuse_swapped_dates
from mudline.readers.tabular.table import Table
from mudline.readers.tabular.words import words_of
from mudline.readers.tabular.zones import to_utc, zone_of
from mudline.readers.units import UNKNOWN, Unit, parse_unit, unit_in_name, unit_of
from mudline.site.base import Settings
from mudline.site.source_base import MeasuredSource

_LOGGER_FILLS = (*FILLS, -7999.0, -6999.0, -2147483648.0)
_LARGE_FILLS = (*_LOGGER_FILLS, 6999.0, 7999.0, 9998.0)  # but a turbine may well give 7999 kW
_ANGLE_FILLS = (*_LARGE_FILLS, 999.0, 999.9, 999.99)
_SMALL_FILLS = (*_ANGLE_FILLS, -99.9, -99.0, 99.0, 99.9, 99.99)


class Kind(NamedTuple):
    """A measurement's quantity, its key in `units`, and its fills: 99 is no wind speed."""

    quantity: str
    unit_key: str
    fills: tuple[float, ...]


_SPEED = Kind("speed", "wind_speed_ms", _SMALL_FILLS)
KINDS = {
    "wind_speed_ms": _SPEED,
    "wind_speed_std_ms": _SPEED,
    "wind_east_ms": _SPEED,
    "wind_north_ms": _SPEED,
    "wind_direction_deg": Kind("angle", "wind_direction_deg", _ANGLE_FILLS),
    "wave_direction_deg": Kind("angle", "wave_direction_deg", _ANGLE_FILLS),
    "yaw_deg": Kind("angle", "yaw_deg", _ANGLE_FILLS),
    "pitch_deg": Kind("angle", "pitch_deg", _ANGLE_FILLS),
    "power_kw": Kind("power", "power_kw", _LOGGER_FILLS),
    "rotor_speed_rpm": Kind("rotation", "rotor_speed_rpm", _SMALL_FILLS),
    "hs_m": Kind("length", "hs_m", _SMALL_FILLS),
    "tp_s": Kind("time", "tp_s", _SMALL_FILLS),
    "tz_s": Kind("time", "tp_s", _SMALL_FILLS),
}
# The angles that are wrapped to [0, 360). Others stay as they are, for the range check to find.
COMPASS = {
    "wind_direction_deg": (-180, 360),
    "wave_direction_deg": (-180, 360),
    "yaw_deg": (-360, 720),
}
_UNSIGNED_ANGLE_FILLS = (-99.0, -99.9)


@dataclass(frozen=True)
class Value:
    """Where a number comes from. `unit` is None if nothing states it."""

    column: str
    unit: Unit | None = None
    fills: Sequence[float] = FILLS
    inverse: bool = False
    """The column is the frequency of the wanted period."""
    unit_is_set: bool = False
    """The site file gives the unit."""


@dataclass(frozen=True)
class Label:
    """A text column, and what turns a block of it into canonical text."""

    column: str
    convert: Callable[[pl.Series], pl.Series]


@dataclass(frozen=True)
class Plan:
    """What to take from a table, by canonical name."""

    time: tuple[str, ...]
    values: Mapping[str, Value]
    labels: Mapping[str, Label] = field(default_factory=dict)


def stated_unit(table: Table, column: str, quantity: str | None = None) -> Unit | None:
    """The unit in a table's unit row or in the column's name, be it known or not."""
    in_row, in_name = unit_of(table.units.get(column, ""), quantity), unit_in_name(column, quantity)
    return in_name if in_row is None or (in_name and in_row.quantity == UNKNOWN) else in_row


def is_frequency(key: str, column: str) -> bool:
    """Whether a column for the peak period holds the peak frequency, as `fp` does."""
    return key == "tp_s" and "inverse" in words_of(column).ideas


def value_of(table: Table, key: str, column: str, units: Settings, notes: Notes) -> Value:
    """The canonical column `key`, in the unit that the source gives, else the file."""
    quantity, unit_key, fills = KINDS[key]
    given = parse_unit(getattr(units, unit_key) or "")
    stated = stated_unit(table, column, quantity) or header_unit(table, quantity)
    if given and stated and stated.quantity == quantity:
        notes.overruled(f"units.{unit_key}", given.name, stated.name)
    unit = given or stated
    if is_frequency(key, column) and (unit is None or unit.quantity == "rotation"):
        return Value(column, unit or parse_unit("Hz"), fills, inverse=True)
    if unit and unit.quantity != quantity:
        known = "no known unit" if unit.quantity == UNKNOWN else "no unit"
        cause = f'column "{column}" is in {unit.name}, which is {known} of {quantity}'
        raise InputError(table.path, cause, f"check columns.{key}, or set units.{unit_key}")
    last = re.search(r"[(\[]([^\W\d]+)[)\]]\s*$", column)
    if not unit and last and words_of(last[1]).unknown:
        detail = f'"{last[1]}" in "{column}" was not taken for a unit. If it is one, set'
        notes.add("unit_assumed", f"{detail} units.{unit_key}.", channel=column)
    if unit is not None and unit.factor < 0.5:
        fills = _LOGGER_FILLS if quantity == "power" else _LARGE_FILLS
    return Value(column, unit, fills, unit_is_set=given is not None)


def read_rows(table: Table, plan: Plan, source: MeasuredSource, notes: Notes) -> pl.DataFrame:
    """The rows that have a time, in file order, with `time` in UTC."""
    stamps = Stamps(table, plan.time, source.date_format, notes)
    numbers = Numbers(table, source, notes)
    taken: list[Value | Label] = [*plan.values.values(), *plan.labels.values()]
    names = list(dict.fromkeys([*plan.time, *(each.column for each in taken)]))
    blocks, height = [], 0
    texts = {*plan.time, *(label.column for label in plan.labels.values())}
    for block in table.blocks_with_numbers({*names} - texts)(names, notes):
        rows = stamps.parse(block)
        timed = rows["time"].is_not_null()
        if not timed.all():
            table.refuse_other_header(block.filter(~timed))
            rows, block = rows.filter(timed), block.filter(timed)
        refuse_swapped_dates(table.path, rows["time"])
        rows = rows.with_columns(
            **{key: _numbers(numbers, block, key, value) for key, value in plan.values.items()},
            **{key: label.convert(block[label.column]) for key, label in plan.labels.items()},
        )
        blocks.append(rows)
        if (height := height + block.height) > limits.TABLE_ROWS:
            cause = f"the table has more than the limit of {limits.TABLE_ROWS:,} rows"
            raise InputError(table.path, cause, "split it by year or by turbine")
    stamps.check()
    numbers.check()
    if not any(block.height for block in blocks):
        raise InputError(table.path, "the table has no data rows", "export it again, or remove it")
    rows = pl.concat(blocks, rechunk=False)
    blocks.clear()
    if (wind := plan.values.get("wind_speed_ms")) and not wind.unit_is_set:
        refuse_rescaled_wind(table.path, wind.column, rows, notes)
    if (direction := plan.values.get("wind_direction_deg")) and not direction.unit:
        refuse_rescaled_direction(table.path, direction.column, rows, notes)
    for key in filter(COMPASS.__contains__, plan.values):
        angles = rows[key].alias(plan.values[key].column)
        rows = rows.with_columns(_wrapped(numbers, angles, *COMPASS[key]).alias(key))
    zone = None if rows["zoned"].all() else zone_of(table, plan.time, source.timezone, notes)
    by = tuple(plan.labels.keys() & {"turbine"})
    return to_utc(table.path, rows, zone, notes, by)


def sorted_rows(rows: pl.DataFrame) -> pl.DataFrame:
    """A stable sort by time and turbine. It empties `rows` column by column, to spare memory."""
    order = _order(rows)
    if order.is_sorted():
        return rows
    return pl.DataFrame([rows.drop_in_place(name).rechunk().gather(order) for name in rows.columns])


def _order(rows: pl.DataFrame) -> pl.Series:
    """One integer key sorts in a third of the memory that two columns take."""
    key = rows["time"].to_physical().to_numpy(writable=True)
    if "turbine" in rows.columns:
        turbines = rows["turbine"].to_physical().to_numpy()
        key //= 1000
        key *= int(turbines.max()) + 1
        key += turbines
    return pl.Series(key.argsort(kind="stable").astype(np.uint32))


def _numbers(numbers: Numbers, block: pl.DataFrame, key: str, value: Value) -> pl.Series:
    factor = value.unit.factor if value.unit else 1
    points = partial(with_compass_degrees, factor=factor)
    values = numbers.parse(block[value.column], points if key in COMPASS else None)
    values = numbers.without_fills(values, value.fills)
    values = values * factor if factor != 1 else values
    return 60 / values.replace(0, None) if value.inverse else values  # rates are per minute here


def _wrapped(numbers: Numbers, angles: pl.Series, low: float, high: float) -> pl.Series:
    """A whole column in [0, 360). In it, -99 is a direction only beside other negative ones."""
    least, most = angles.min(), angles.max()
    if isinstance(least, float) and isinstance(most, float) and least >= 0 and most < 360:
        return angles
    negative = angles.filter(angles < 0).to_numpy()
    if negative.size and equals_any(negative, _UNSIGNED_ANGLE_FILLS).all():
        angles = numbers.without_fills(angles, _UNSIGNED_ANGLE_FILLS)
    angle = pl.first()
    turned = pl.when(angle.is_between(low, high)).then(wrap_expr(angle)).otherwise(angle)
    return angles.to_frame().select(turned).to_series()
