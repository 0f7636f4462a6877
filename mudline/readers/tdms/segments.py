"""Index where the samples of a TDMS file lie.

Loggers often write one segment a second. npTDMS visits each in Python and keeps only the last start
time. Here a run of segments of the same layout is one strided array, and every start time is kept.
"""

import struct
from dataclasses import dataclass, field
from functools import cache
from typing import IO, Any

import numpy as np

from mudline.readers.encoding import decode_line

_LEAD_IN = 28
_METADATA, _NEW_LIST, _RAW, _INTERLEAVED, _BIG_ENDIAN, _DAQMX = 2, 4, 8, 32, 64, 128
_NO_DATA, _AS_BEFORE, _DAQMX_INDEXES = 0xFFFFFFFF, 0, (0x1269, 0x126A, 0x1369)
_STRING, _TIMESTAMP = 0x20, 0x44
_CODES = dict(zip((*range(1, 11), 0x19, 0x1A, 0x21), "bhiqBHIQfdfd?", strict=True))
_TIMING_KEYS = {"wf_start_time", "wf_start_offset", "wf_increment"}
SECONDS_1904_TO_1970 = 2_082_844_800
_LOOK_AHEAD_BYTES = 4 << 20
_MOST_METADATA_BYTES = 64 << 20


class NeedsLibraryError(Exception):
    """The file has DAQmx raw data or a rare data type, which are left to npTDMS."""


@dataclass(slots=True)
class Extent:
    """`count` values at `offset` in each of `rows` rows of `row_bytes`, from `base` on."""

    base: int
    offset: int
    count: int
    dtype: np.dtype[Any]
    item_bytes: int
    rows: int
    row_bytes: int


@dataclass(slots=True)
class TdmsObject:
    """The file, a group or a channel."""

    properties: dict[str, Any] = field(default_factory=dict)
    extents: list[Extent] = field(default_factory=list)
    length: int = 0
    timings: dict[int, dict[str, Any]] = field(default_factory=dict)
    """The properties after each change of the timing, by the number of samples before it."""
    type_code: int = 0
    count: int = 0
    chunk_bytes: int = 0


def timestamps_us(fractions: Any, seconds: Any) -> Any:
    """Microseconds since 1970 from seconds since 1904 and their 2⁻⁶⁴ parts."""
    return (seconds - SECONDS_1904_TO_1970) * 1_000_000 + np.rint(fractions * (1e6 / 2**64)).astype(
        int
    )


@cache
def _layout(order: str, codes: str) -> struct.Struct:
    return struct.Struct(order + codes)


class _Cursor:
    def __init__(self, data: bytes, order: str) -> None:
        self.data, self.order, self.at = data, order, 0
        self._unpack_count = _layout(order, "I").unpack_from

    def take(self, codes: str) -> tuple[Any, ...]:
        layout = _layout(self.order, codes)
        self.at += layout.size
        return layout.unpack_from(self.data, self.at - layout.size)

    def count(self) -> int:
        self.at += 4
        return self._unpack_count(self.data, self.at - 4)[0]

    def text(self) -> str:
        start = self.at + 4
        self.at = end = start + self._unpack_count(self.data, start - 4)[0]
        return decode_line(self.data[start:end])

    def value(self) -> Any:
        code = self.count()
        if code == _STRING:
            return self.text()
        if code == _TIMESTAMP:
            fraction, seconds = self.take("Qq") if self.order == "<" else self.take("qQ")[::-1]
            time_us = (seconds - SECONDS_1904_TO_1970) * 1_000_000 + round(fraction * 1e6 / 2**64)
            return np.datetime64(max(-(2**62), min(time_us, 2**62)), "us")
        if code not in _CODES:
            raise NeedsLibraryError
        return self.take(_CODES[code])[0]


class Segments:
    """The objects of a file by path, and whether the file ends within a segment."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.objects: dict[str, TdmsObject] = {}
        self.cut_short = False
        self._stream, self._size = stream, stream.seek(0, 2)
        self._listed: dict[str, bool] = {}
        self._previous = b""
        position = 0
        while position < self._size and not self.cut_short:
            position = self._segment(position)

    def _read(self, position: int, size: int) -> bytes:
        self._stream.seek(position)
        return self._stream.read(size)

    def _segment(self, position: int) -> int:
        """Index the segment at `position` and any copies that follow; return the next position."""
        lead_in = self._read(position, _LEAD_IN)
        toc = int.from_bytes(lead_in[4:8], "little")
        order = ">" if toc & _BIG_ENDIAN else "<"
        length, metadata_bytes = struct.unpack(f"{order}QQ", lead_in[12:].ljust(16, b"\xff"))
        base, end = position + _LEAD_IN + metadata_bytes, position + _LEAD_IN + length
        self.cut_short = end > self._size
        if lead_in[:4] != b"TDSm" or base > min(end, self._size, position + _MOST_METADATA_BYTES):
            self.cut_short = True
            return end
        if toc & _DAQMX:
            raise NeedsLibraryError
        head = lead_in + self._stream.read(metadata_bytes)
        if toc & _METADATA and head != self._previous:
            self._update(_Cursor(head[_LEAD_IN:], order), bool(toc & _NEW_LIST))
        copies = self._copies(position, end - position, head) if head == self._previous else 1
        self._previous = head
        if toc & _RAW and self.cut_short and base == self._size:
            for item in self.objects.values():  # this start belongs to samples that are lost
                item.timings.pop(item.length or -1, None)
        elif toc & _RAW:
            self._place(base, min(end, self._size) - base, toc, copies, end - position)
        return position + copies * (end - position)

    def _copies(self, position: int, stride: int, head: bytes) -> int:
        """How many segments from `position` on begin with the same bytes."""
        if self.cut_short or stride > _LOOK_AHEAD_BYTES // 64:
            return 1
        total, count = 0, 16
        while True:
            data = np.frombuffer(self._read(position + total * stride, count * stride), np.uint8)
            heads = data[: len(data) - len(data) % stride].reshape(-1, stride)[:, : len(head)]
            same = (heads == np.frombuffer(head, np.uint8)).all(axis=1)
            total += len(same) if same.all() else int(same.argmin())
            if len(same) < count or not same.all():
                return max(total, 1)
            count = min(8 * count, _LOOK_AHEAD_BYTES // stride)

    def _update(self, cursor: _Cursor, new_list: bool) -> None:
        if new_list:
            self._listed = {}
        for _ in range(cursor.count()):
            path, index = cursor.text(), cursor.count()
            item = self.objects.setdefault(path, TdmsObject())
            self._listed[path] = index != _NO_DATA
            if index in _DAQMX_INDEXES:
                raise NeedsLibraryError
            if index not in (_NO_DATA, _AS_BEFORE):
                item.type_code, _, item.count = cursor.take("IIQ")
                strings = item.type_code == _STRING
                item.chunk_bytes = (
                    cursor.take("Q")[0] if strings else item.count * _dtype(item, "<").itemsize
                )
            changed = {cursor.text(): cursor.value() for _ in range(cursor.count())}
            timing = _TIMING_KEYS & changed.keys()
            retimed = not timing <= item.properties.keys() or any(
                changed[key] != item.properties[key] for key in timing
            )
            item.properties.update(changed)
            if retimed:
                item.timings[item.length] = dict(item.properties)

    def _place(self, base: int, size: int, toc: int, copies: int, stride: int) -> None:
        """Add the raw data of `copies` segments, `stride` bytes apart, to their channels."""
        order, interleaved = ">" if toc & _BIG_ENDIAN else "<", bool(toc & _INTERLEAVED)
        items = [self.objects[path] for path, has_data in self._listed.items() if has_data]
        items = [item for item in items if item.count]
        widths = [item.chunk_bytes // (item.count if interleaved else 1) for item in items]
        if not (chunk := sum(widths)):
            return
        chunks, rest = divmod(size, chunk)
        if rest and not interleaved and copies > 1:
            for at in range(base, base + copies * stride, stride):
                self._place(at, size, toc, 1, stride)
            return
        offset = 0
        for item, width in zip(items, widths, strict=True):
            if item.type_code != _STRING and chunks:
                dtype = _dtype(item, order)
                if interleaved:
                    added = [Extent(base, offset, chunks, dtype, chunk, copies, stride)]
                elif chunks == 1:
                    added = [
                        Extent(base, offset, item.count, dtype, dtype.itemsize, copies, stride)
                    ]
                else:
                    starts = range(base, base + copies * stride, stride)
                    added = [
                        Extent(at, offset, item.count, dtype, dtype.itemsize, chunks, chunk)
                        for at in starts
                    ]
                item.extents += added
                item.length += sum(extent.rows * extent.count for extent in added)
            offset += width
        if rest and not interleaved and all(item.type_code != _STRING for item in items):
            self._place_last_chunk(items, base + chunks * chunk, rest, order)

    def _place_last_chunk(self, items: list[TdmsObject], base: int, size: int, order: str) -> None:
        """A writer shortens all channels of a last chunk alike; a cut takes the last ones."""
        chunk, offset = sum(item.chunk_bytes for item in items), 0
        for item in items:
            dtype = _dtype(item, order)
            fitting = min(item.count, (size - offset) // dtype.itemsize)
            count = fitting if self.cut_short else item.count * size // chunk
            if count > 0:
                item.extents.append(Extent(base, offset, count, dtype, dtype.itemsize, 1, size))
                item.length += count
            offset += item.chunk_bytes if self.cut_short else count * dtype.itemsize


def _dtype(item: TdmsObject, order: str) -> np.dtype[Any]:
    if item.type_code == _TIMESTAMP:
        parts = [("fractions", f"{order}u8"), ("seconds", f"{order}i8")]
        return np.dtype(parts if order == "<" else parts[::-1])
    if item.type_code not in _CODES:
        raise NeedsLibraryError
    return np.dtype(order + _CODES[item.type_code])
