"""What holds for strain in every format: its unit, its start time and its fill values."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.guesses import SettingNeededError
from mudline.readers.notes import Notes
from mudline.readers.signals.pieces import micros
from mudline.readers.tabular import dates
from mudline.readers.tabular.numbers import FILLS, HUGE, equals_any, equals_each, numeric_fills
from mudline.readers.tabular.zones import to_utc
from mudline.readers.units import UNKNOWN, Unit, parse_unit, unit_in_name, without_unit
from mudline.site.sources import StrainSource

_DIGITS = {"Y": "{4}", "j": "{3}", "f": "{1,6}"}
_BETWEEN = r"([^\d%]?)"
_SURE_LAYOUTS = ("YmdHMS", "YmdHM")
_LIKELY_LAYOUTS = ("dmYHMS", "mdYHMS", "ymdHMS", "dmYHM", "mdYHM", "ymdHM")
_DAY_LAYOUTS = ("Ymd", "dmY", "mdY", "ymd")
_USUAL_FILLS = (*FILLS, -7999.0, 7999.0, -2147483648.0)  # the last three are Campbell's


def is_strain(unit: Unit | None) -> bool:
    """Whether a channel in this unit can be a gauge."""
    return unit is None or unit.quantity in ("strain", "stress")


def unit_in_channel(column: str) -> Unit | None:
    """The unit in brackets in a channel's name. `SG (W)` faces west, and is not in watts."""
    return None if re.search(r"[(\[][WSM][)\]]\s*$", column) else unit_in_name(column)


@lru_cache(maxsize=8192)
def channel_name(column: str) -> str:
    """The column's name without a unit in brackets."""
    return without_unit(column) if unit_in_channel(column) else column


def factor_to(source: StrainSource, unit: Unit | None) -> float | None:
    """The factor to the source's unit from one of strain that no source can have, such as mm/m."""
    if source.ignore_file_units or not unit or unit.name in ("strain", "microstrain"):
        return None
    own = parse_unit(source.unit)
    return unit.factor / own.factor if own and unit.quantity == own.quantity == "strain" else None


def check_unit(path: Path | str, channel: str, unit: Unit | None, source: StrainSource) -> None:
    """Refuse a channel whose stated unit is neither the source's nor a temperature."""
    if source.ignore_file_units or unit is None or unit.name in (source.unit, "degC"):
        return
    if factor_to(source, unit):
        return
    if is_strain(unit):
        cause = f'channel "{channel}" is in {unit.name}, but the source says {source.unit}'
        fix = "correct unit, or set ignore_file_units = true if the file is wrong"
    elif unit.quantity == UNKNOWN:
        cause = f'channel "{channel}" is in "{unit.name}", which is not a known unit of strain'
        fix = f"if it does hold {source.unit}, set ignore_file_units = true"
    else:
        cause = f'channel "{channel}" is in {unit.name}, which is {unit.quantity}, not strain'
        fix = "use the files and channels of the strain gauges"
    raise InputError(path, cause, fix)


def check_rate(path: Path | str, rate_hz: float, source: StrainSource) -> None:
    """Refuse a sample rate that no strain logger has, or that the source contradicts."""
    if source.sample_rate_hz and not 0.8 < rate_hz / source.sample_rate_hz < 1.25:
        cause = (
            f"the file's times give {rate_hz:.4g} Hz, not the source's {source.sample_rate_hz:g}"
        )
        fix = "remove sample_rate_hz, or set columns.time = [] if the column is not a time"
        raise InputError(path, cause, fix)
    low, high = limits.SAMPLE_RATES_HZ
    if not low <= rate_hz <= high:
        cause = (
            f"the sample rate of {rate_hz:.4g} Hz is outside the limits of {low:g} to {high:g} Hz"
        )
        raise InputError(path, cause, "use raw samples, not statistics, and check the time column")


def name_pattern(name: str, layouts: Sequence[str] = _SURE_LAYOUTS) -> str | None:
    """The strftime pattern of a date and time in a file name, by the first layout that fits."""
    for layout in layouts:
        parts = (r"(?:19|20)\d\d" if code == "Y" else r"\d\d" for code in layout)
        for found in re.finditer(rf"(?<!\d)(?=({_BETWEEN.join(parts)})(?!\d))", name):
            text, *marks = found.groups()
            pattern = "".join(f"%{c}{m}" for c, m in zip(layout, [*marks, ""], strict=True))
            with suppress(ValueError):
                datetime.strptime(text, pattern)
                if len(set(marks[:2])) == 1 and len(set(map(len, marks[3:]))) < 2:
                    return pattern
    return None


def given_start(
    path: Path | str, name: str, source: StrainSource, stated: str | None = None
) -> pl.DataFrame | None:
    """The start of a file without stamps: by the source, else as `stated` in it, else by name."""
    if time := source.start_time:
        naive = time.astimezone(UTC).replace(tzinfo=None) if time.tzinfo else time
        start = dates.stamps(pl.Series([naive]), zoned=bool(time.tzinfo))
    elif stated and not source.start_from_name and (found := _stated_start(stated))["time"].count():
        start = found
    elif pattern := source.start_from_name or name_pattern(name):
        start = dates.stamps(pl.Series([_time_in_name(path, name, pattern)]), zoned=False)
    else:
        return None
    return start if start["time"].count() else None


def given_start_us(
    path: Path | str, name: str, source: StrainSource, notes: Notes, stated: str | None = None
) -> int | None:
    """As `given_start`, in microseconds since 1970 in UTC."""
    if (start := given_start(path, name, source, stated)) is None:
        return None
    start = to_utc(path, start, source.timezone, notes)
    return None if start.is_empty() else micros(start["time"][0])


def no_start(path: Path | str, name: str = "", day_suffices: bool = False) -> InputError:
    """The error for a file whose start nothing gives for sure."""
    layouts = _LIKELY_LAYOUTS + _DAY_LAYOUTS * day_suffices
    if pattern := name_pattern(name or Path(path).name, layouts):
        cause = "only the file's name gives the time of its samples, in an order that is not sure"
        fix = f'if this is its order, set start_from_name = "{pattern}"'
        return SettingNeededError(path, cause, fix, start_from_name=pattern)
    fix = 'set start_time, start_from_name = "%Y%m%d_%H%M%S" or columns.time'
    return InputError(path, "neither the file nor its name gives the time of its samples", fix)


def _stated_start(text: str) -> pl.DataFrame:
    cell = pl.Series([text])
    counted = dates.parse_counted(cell.cast(pl.Float64, strict=False))
    certain = cell.filter(~cell.str.contains(dates.UNDECIDED))
    return dates.parse_spelled(certain, "day_first") if counted is None else counted


def _time_in_name(path: Path | str, name: str, pattern: str) -> datetime:
    digits = re.sub("%(.)", lambda code: rf"\d{_DIGITS.get(code[1], '{2}')}", re.escape(pattern))
    found = re.search(rf"(?<!\d){digits}(?!\d)", name)
    try:
        return datetime.strptime(found[0] if found else name, pattern)
    except ValueError:
        cause = f'the name "{name}" holds no time like "{pattern}"'
        raise InputError(path, cause, "correct start_from_name, or rename the file") from None


class StrainFills:
    """Turns fill values into NaN. Unlike a wind speed, a strain can well be -99.99 or -999."""

    def __init__(self, source: StrainSource, notes: Notes) -> None:
        self._declared, self._notes = numeric_fills(source), notes

    def clean(self, channel: str, values: NDArray[np.floating]) -> NDArray[np.floating]:
        """The same array if it holds no fill, which takes only a look at its extremes."""
        low, high = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
        huge = max(-low, high) > HUGE
        usual = [fill for fill in _USUAL_FILLS if low - 0.01 <= fill <= high + 0.01]
        if not (usual or self._declared or huge):
            return values
        filled = equals_each(values, usual)
        if filled.any():
            filled[_passed_through(values, filled)] = False
        if self._declared or huge:
            filled |= equals_any(values, self._declared) | (np.abs(values) > HUGE)
        if not filled.any():
            return values
        detail = (
            f'samples of "{channel}" hold a fill value such as {values[filled][0]:g}: now gaps.'
        )
        self._notes.add("fill_value", detail, count=int(filled.sum()), channel=channel)
        return np.where(filled, np.nan, values)


def _passed_through(values: NDArray[np.floating], suspect: NDArray[np.bool_]) -> NDArray[np.intp]:
    """The indices of samples that equal a fill value but are real, being near their neighbours."""
    places, others = np.flatnonzero(suspect), np.flatnonzero(~suspect & (np.abs(values) < HUGE))
    if others.size < 2:
        return places[:0]
    reach = 8 * np.abs(np.diff(values[others])).mean() + 0.01 * np.abs(values[places])
    after = np.searchsorted(others, places)
    neighbours = values[others[np.clip([after - 1, after], 0, others.size - 1)]]
    return places[np.abs(neighbours - values[places]).min(axis=0) <= reach]
