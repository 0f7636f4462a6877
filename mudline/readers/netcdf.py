"""NetCDF time series of one place, as Copernicus Marine publishes them, by the CF conventions."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.containers import Content
from mudline.readers.notes import Notes
from mudline.readers.tabular import dates
from mudline.readers.tabular.table import Table

GOOD_FLAGS = (0, 1, 2)
"""Unchecked, good and probably good; 4 is bad."""
_SECONDS = {"day": 86_400, "hour": 3600, "minute": 60, "second": 1}
_MOST_LEVELS = 64


class _Variable(NamedTuple):
    data: Any
    attributes: Mapping[str, Any]

    def text(self, key: str) -> str:
        value = self.attributes.get(key, "")
        return value.decode(errors="replace") if isinstance(value, bytes) else str(value)

    def unpacked(self, level: int = 0) -> NDArray[np.float64]:
        """One level's values, scaled, with NaN for fills."""
        raw = np.asarray(self.data[:]).reshape(self.data.shape[0], -1)[:, level]
        # Through text, a float32 scale of 0.001 stays 0.001.
        scale, offset = (
            float(str(np.ravel(self.attributes.get(key, default))[0]))
            for key, default in (("scale_factor", 1), ("add_offset", 0))
        )
        fills = [np.ravel(self.attributes.get(key, [])) for key in ("_FillValue", "missing_value")]
        return np.where(
            np.isin(raw, np.concatenate(fills)), np.nan, raw.astype(float) * scale + offset
        )


def open_netcdf(content: Content, good_flags: Sequence[int] | None) -> Table:
    """A table of the variables along time. Levels above the sea become `WSPD 10m` and so on."""
    with _variables(content) as variables:
        time_name = _time_name(content, variables)
        columns = _columns(content, variables, time_name)
        units = {name: variables[own].text("units") for name, (own, _) in columns.items()}

    def blocks(names: Sequence[str], notes: Notes) -> Iterator[pl.DataFrame]:
        good = tuple(good_flags or GOOD_FLAGS)
        with _variables(content) as variables:
            found = [
                _times(content, variables[name]).alias(name)
                if name == time_name
                else _values(variables, name, *columns[name], good, notes)
                for name in names
            ]
        yield pl.DataFrame(found)

    return Table(
        content.path, "NetCDF", (time_name, *columns), blocks, units, shared_time_axis=True
    )


@contextmanager
def _variables(content: Content) -> Iterator[dict[str, _Variable]]:
    with content.seekable() as stream:
        if content.format == "netcdf3":
            from scipy.io import netcdf_file

            with netcdf_file(stream, mmap=False) as classic:
                yield {n: _Variable(v.data, vars(v)) for n, v in classic.variables.items()}
        else:
            import h5py

            with h5py.File(stream, "r") as file:
                yield {n: _Variable(v, v.attrs) for n, v in file.items() if hasattr(v, "shape")}


def _time_name(content: Content, variables: Mapping[str, _Variable]) -> str:
    for name in sorted(variables, key=lambda name: name.lower() != "time"):
        if " since " in variables[name].text("units") and len(variables[name].data.shape) == 1:
            if variables[name].data.shape[0] > limits.TABLE_ROWS:
                cause = f"the file has more than the limit of {limits.TABLE_ROWS:,} times"
                raise InputError(content.path, cause, "split it by year")
            return name
    cause = 'no variable is a time, with units such as "days since 1950-01-01"'
    raise InputError(content.path, cause, "use a NetCDF time series of one place")


def _columns(
    content: Content, variables: Mapping[str, _Variable], time_name: str
) -> dict[str, tuple[str, Sequence[int]]]:
    """Each column's variable and the levels that may hold it."""
    columns: dict[str, tuple[str, Sequence[int]]] = {}
    for name, variable in variables.items():
        shape = variable.data.shape
        along_time = shape[:1] == variables[time_name].data.shape and name != time_name
        if not along_time or variable.data.dtype.kind not in "iuf" or name.endswith("_QC"):
            continue
        levels = int(np.prod(shape[1:]))
        if levels > _MOST_LEVELS or (len(shape) > 2 and levels > 1):
            cause = f'"{name}" is a grid of shape {shape}, not a series of one place'
            raise InputError(content.path, cause, "extract the grid point nearest to the site")
        heights = _heights_m(variables, name, levels)
        columns |= {f"{name} {height:g}m": (name, [level]) for level, height in heights.items()}
        if not heights:
            columns[name] = (name, range(levels))
    return columns


def _heights_m(variables: Mapping[str, _Variable], name: str, levels: int) -> dict[int, float]:
    """Hindcasts have an axis of heights; Copernicus gives those of its wind as negative depths."""
    axis = variables.get("height")
    if axis is not None and levels > 1 and axis.data.shape == (levels,):
        return dict(enumerate(axis.unpacked().tolist()))
    depth = variables.get("DEPH") or variables.get("DEPTH")
    if name.upper() not in ("WSPD", "WDIR") or depth is None or depth.data.shape[-1:] != (levels,):
        return {}
    depths = np.asarray(depth.data[:], dtype=float).reshape(-1, levels)
    above = {
        level: depths[(depths[:, level] < 0) & (depths[:, level] > -1000), level]
        for level in range(levels)
    }
    return {level: -float(np.median(found)) for level, found in above.items() if found.size}


def _values(
    variables: Mapping[str, _Variable],
    column: str,
    name: str,
    levels: Sequence[int],
    good: tuple[int, ...],
    notes: Notes,
) -> pl.Series:
    """The level that holds most values, without those whose flag is not good."""
    counts = {each: int(np.isfinite(variables[name].unpacked(each)).sum()) for each in levels}
    level = max(counts, key=counts.__getitem__)
    if (filled := sum(map(bool, counts.values()))) > 1:
        detail = (
            f'"{name}" has values at {filled} levels or places; number {level + 1}, the fullest, '
            "was read. Extract the one that you want."
        )
        notes.add("level_chosen", detail, channel=column)
    values = variables[name].unpacked(level)
    if flags := variables.get(f"{name}_QC"):
        flagged = np.isfinite(values) & ~np.isin(flags.unpacked(level), good)
        notes.flagged(column, int(flagged.sum()), good)
        values[flagged] = np.nan
    if "to_direction" in variables[name].text("standard_name"):
        detail = f'"{name}" is a direction "towards"; check wave_direction or wind_direction.'
        notes.add("direction_sense", detail, channel=column)
    return pl.Series(column, values, nan_to_null=True)


def _times(content: Content, variable: _Variable) -> pl.Series:
    """UTC times, rounded to the second."""
    unit, _, origin = variable.text("units").partition(" since ")
    origin = re.sub(r":(\d)(?!\d)", r":0\1", origin)
    start = dates.parse_spelled(pl.Series([origin]), "year_first", any_year=True)["time"][0]
    seconds = _SECONDS.get(unit.strip().lower().removesuffix("s"))
    calendar = variable.text("calendar").lower()
    if not (
        start and start.year > 1582 and seconds and re.fullmatch("|standard|.*gregorian", calendar)
    ):
        cause = f'times in "{variable.text("units")}" ({calendar or "standard"}) are not supported'
        raise InputError(content.path, cause, "convert them to the standard calendar")
    elapsed = pl.Series((variable.unpacked() * seconds).round() * 1e6).cast(pl.Int64, strict=False)
    return (elapsed.cast(pl.Duration("us")) + start).dt.replace_time_zone("UTC")
