"""The channels of a TDMS file, each able to read any range of its samples."""

import re
from bisect import bisect_right
from collections.abc import Callable, Mapping
from functools import lru_cache, partial
from itertools import accumulate
from typing import IO, Any, NamedTuple

import numpy as np

from mudline.readers.tdms.segments import (
    Extent,
    NeedsLibraryError,
    Segments,
    TdmsObject,
    timestamps_us,
)

_CHANNEL_PATH = re.compile(r"/'((?:[^']|'')*)'/'((?:[^']|'')*)'", re.DOTALL)
_SCALE_TYPE = re.compile(r"NI_Scale\[\d+\]_Scale_Type")
_LIBRARY_SCALES = (
    *("Linear", "Polynomial", "Table", "Strain", "Add", "Subtract", "AdvancedAPI"),
    *("RTD", "Thermistor", "Thermocouple"),
)
_LONG_ROW = 4096
_Fetch = Callable[[int, int], bytes]


class Channel(NamedTuple):
    """`read(start, stop)` gives floats, or microseconds since 1970 if `is_time`.

    `parents` holds the properties of the channel's group and of the file.
    """

    group: str
    name: str
    properties: Mapping[str, Any]
    parents: tuple[Mapping[str, Any], ...]
    timings: Mapping[int, Mapping[str, Any]]
    length: int
    is_time: bool
    read: Callable[[int, int], np.ndarray]
    by_library: bool = True
    """npTDMS reads it, as it does every channel that needs scaling."""

    @property
    def unit(self) -> str:
        """The unit as the file spells it; empty if it states none."""
        keys = ("unit_string", "NI_UnitDescription", "unit", "Unit", "units", "Units")
        if self.properties.keys().isdisjoint(keys):
            return ""
        return next((text for key in keys if (text := str(self.properties.get(key, "")))), "")


def unknown_scale(channel: Channel) -> str | None:
    """The type of a scale that the values still need and that npTDMS would pass over."""
    if not channel.by_library:
        return None
    properties = next(filter(_needs_scaling, (channel.properties, *channel.parents)), {})
    types = (str(value) for key, value in properties.items() if _SCALE_TYPE.fullmatch(key))
    return next((name for name in types if name not in _LIBRARY_SCALES), None)


def channels_of(stream: IO[bytes]) -> tuple[list[Channel], bool]:
    """The numeric and time channels that hold data, and whether the file is cut short."""
    try:
        segments = Segments(stream)
    except NeedsLibraryError:
        return _library_channels(stream, {})
    if any(_needs_scaling(item.properties) for item in segments.objects.values()):
        return _library_channels(stream, segments.objects)

    @lru_cache(maxsize=2)  # channels ask for the same rows one after the other
    def fetch(position: int, size: int) -> bytes:
        stream.seek(position)
        return stream.read(size)

    channels = [
        _channel(names, segments.objects, fetch)
        for path, item in segments.objects.items()
        if item.length and (names := _CHANNEL_PATH.fullmatch(path))
    ]
    return channels, segments.cut_short


def _needs_scaling(properties: Mapping[str, Any]) -> bool:
    scales = "\0NI_Scale[" in "\0".join(["", *properties])
    return scales and properties.get("NI_Scaling_Status") != "scaled"


def _channel(names: re.Match[str], objects: Mapping[str, TdmsObject], fetch: _Fetch) -> Channel:
    item = objects[names[0]]
    parents = tuple([objects[p].properties for p in (f"/'{names[1]}'", "/") if p in objects])
    starts = [0, *accumulate([extent.rows * extent.count for extent in item.extents])]
    is_time = item.extents[0].dtype.names is not None

    def read(start: int, stop: int) -> np.ndarray:
        parts = []
        while start < stop:
            at = bisect_right(starts, start) - 1
            parts.append(_from_extent(item.extents[at], start - starts[at], stop - start, fetch))
            start += len(parts[-1])
        values = parts[0] if len(parts) == 1 else np.concatenate(parts)
        return timestamps_us(values["fractions"], values["seconds"]) if is_time else _floats(values)

    group, name = names[1].replace("''", "'"), names[2].replace("''", "'")
    return Channel(
        group, name, item.properties, parents, item.timings, item.length, is_time, read, False
    )


def _from_extent(extent: Extent, start: int, most: int, fetch: _Fetch) -> np.ndarray:
    """Up to `most` values from `start`: a view of part of one long row, or many short rows."""
    row, skip = divmod(start, extent.count)
    position, step = extent.base + row * extent.row_bytes, extent.item_bytes
    if extent.count >= _LONG_ROW or extent.rows == 1:
        count = min(most, extent.count - skip)
        size = (count - 1) * step + extent.dtype.itemsize
        data = fetch(position + extent.offset + skip * step, size)
        return np.ndarray(count, extent.dtype, data, strides=step)
    rows = min(
        extent.rows - row, -(-(skip + most) // extent.count), 1 + (32 << 20) // extent.row_bytes
    )
    data = fetch(position, rows * extent.row_bytes)
    table = np.ndarray(
        (rows, extent.count), extent.dtype, data, extent.offset, (extent.row_bytes, step)
    )
    return table.reshape(-1)[skip : skip + most]


def _floats(values: np.ndarray) -> np.ndarray:
    return values if values.dtype.kind == "f" and values.dtype.isnative else values.astype(float)


def _library_channels(
    stream: IO[bytes], indexed: Mapping[str, TdmsObject]
) -> tuple[list[Channel], bool]:
    """The channels as npTDMS reads them. It knows only the last start time; `indexed` has all."""
    from nptdms import TdmsFile

    def read(channel: Any, start: int, stop: int) -> np.ndarray:
        values = channel.read_data(start, stop - start)
        return (
            values.astype("M8[us]").astype(np.int64)
            if values.dtype.kind == "M"
            else _floats(values)
        )

    stream.seek(0)
    file = TdmsFile.open(stream)
    channels = [
        Channel(
            group.name,
            each.name,
            each.properties,
            (group.properties, file.properties),
            indexed.get(each.path, TdmsObject()).timings or {0: each.properties},
            len(each),
            each.dtype.kind == "M",
            partial(read, each),
        )
        for group in file.groups()
        for each in group.channels()
        if len(each) and each.dtype.kind in "iufM"
    ]
    return channels, file.file_status.incomplete_final_segment
