"""Cuts and joins the pieces of any number of strain files into clock-aligned records."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudline.conventions import RECORD_SECONDS
from mudline.errors import InputError
from mudline.findings import Finding
from mudline.paths import AnyPath
from mudline.readers.notes import Notes
from mudline.readers.signals.files import read_strain
from mudline.readers.signals.pieces import Piece, Window, by_start, micros, utc
from mudline.site.sources import StrainSource

_RECORD_US = RECORD_SECONDS * 1_000_000
_SAMPLES_AT_ONCE = 1 << 20
_EARLY = 0.3
"""The share of a step by which a sample may come before its place on the grid."""


class StrainFile(NamedTuple):
    """A strain file to be read by `cut_records`.

    `source` is its `[[sources]]` block, `first` the time of its first sample as `strain_span` gives
    it, and `name` what findings and records call the file.
    """

    path: AnyPath
    source: StrainSource
    first: datetime
    name: str


@dataclass(frozen=True)
class Record:
    """Ten minutes of samples at `rate_hz`, from the UTC `time` on.

    `values` has a row for each channel that was asked for, with NaN where there is no sample.
    `units` holds the unit of each row, which is that of its source, or None for a channel that no
    file has. `files` names the files that the samples came from.
    """

    time: datetime
    rate_hz: float
    values: NDArray[np.float64]
    units: tuple[str | None, ...]
    files: tuple[str, ...]


class _Held(NamedTuple):
    rank: int
    file: StrainFile
    piece: Piece


def cut_records(
    files: Sequence[StrainFile],
    channels: Sequence[str],
    start: datetime | None = None,
    end: datetime | None = None,
    findings: list[Finding] | None = None,
) -> Iterator[Record]:
    """Read `channels` from strain files, and yield 10-minute `Record`s aligned to the clock.

    The records come in time order. They are those that hold any sample and begin from `start` up to
    `end`, which need a time zone and default to all. Every channel is put on the time grid of the
    record's fastest one. Where files overlap, the one that starts first wins. Conflicts, and files
    that fail while being read, are appended to `findings`.

    A file is opened only when its time is reached, so memory does not grow with their number.
    """
    findings = [] if findings is None else findings
    window = Window.between(start, end)
    held: list[_Held] = []
    time_us = -(-window.start_us // _RECORD_US) * _RECORD_US
    due = (file for file in files if micros(file.first) < window.end_us)
    ordered = sorted(due, key=lambda file: (file.first, file.name))
    streams = [(micros(f.first), _guarded(f, channels, start, end, findings)) for f in ordered]
    arrivals = (_Held(rank, ordered[rank], piece) for rank, piece in by_start(streams))
    for arriving in chain(arrivals, [None]):
        complete_us = arriving.piece.start_us if arriving else math.inf
        while held:
            earliest = min(each.piece.start_us for each in held)
            time_us = max(time_us, earliest - earliest % _RECORD_US)
            if time_us >= window.end_us:
                held.clear()
            elif time_us + _RECORD_US > complete_us:
                break
            else:
                stop_us = int(min(complete_us, window.end_us))
                if records := _unbroken(time_us, stop_us, held, channels):
                    yield from records
                elif record := _assemble(time_us, held, channels, findings):
                    yield record
                time_us += _RECORD_US * max(len(records), 1)
                held = [each for each in held if each.piece.end_us > time_us]
        if arriving:
            held.append(arriving)


def _guarded(
    file: StrainFile,
    channels: Sequence[str],
    start: datetime | None,
    end: datetime | None,
    findings: list[Finding],
) -> Iterator[Piece]:
    notes = Notes(file.path)
    try:
        yield from read_strain(file.path, file.source, channels, start, end, notes)
    except InputError as error:
        notes.add("unreadable_file", error.detail, severity="error")
    time = max(file.first, start or file.first)
    findings += [
        replace(found, file=file.name, turbine=file.source.turbine, time=found.time or time)
        for found in notes.findings
    ]


def _unbroken(
    time_us: int, stop_us: int, held: Sequence[_Held], channels: Sequence[str]
) -> list[Record]:
    """The next records, as far as one piece of each channel fills them, all at the same rate.

    This is the usual case, and cutting such records together is quicker than `_assemble`.
    """
    by_channel = {each.piece.channel: each for each in held}
    rate_hz = held[0].piece.rate_hz
    count = round(rate_hz * RECORD_SECONDS)
    if not len(held) == len(by_channel) == len(channels) or count / RECORD_SECONDS != rate_hz:
        return []
    _, files, pieces = zip(*(by_channel[channel] for channel in channels), strict=True)
    firsts = [-_place(piece, time_us, rate_hz) for piece in pieces]
    if min(firsts) < 0 or any(piece.rate_hz != rate_hz for piece in pieces):
        return []
    rows = [piece.values[first:] for piece, first in zip(pieces, firsts, strict=True)]
    most = min((stop_us - time_us) // _RECORD_US, max(_SAMPLES_AT_ONCE // (len(rows) * count), 1))
    block = np.empty((min(most, min(map(len, rows)) // count), len(rows), count))
    for row, samples in enumerate(rows):
        block[:, row] = samples[: len(block) * count].reshape(-1, count)
    units = tuple(file.source.unit for file in files)
    names = tuple(dict.fromkeys(e.file.name for e in sorted(held, key=lambda each: each.rank)))
    return [
        Record(utc(time_us + number * _RECORD_US), rate_hz, values, units, names)
        for number, values in enumerate(block)
    ]


def _assemble(
    time_us: int, held: Sequence[_Held], channels: Sequence[str], findings: list[Finding]
) -> Record | None:
    inside = [each for each in held if _reaches(each.piece, time_us)]
    if not inside:
        return None
    count = max(1, round(_grid_rate_hz([each.piece for each in inside]) * RECORD_SECONDS))
    values = np.empty((len(channels), count))
    units: list[str | None] = [None] * len(channels)
    rows = {channel: row for row, channel in enumerate(channels)}
    inside.sort(key=lambda each: each.rank)
    for _, file, piece in inside:
        row = rows[piece.channel]
        first, samples = _on_grid(piece, time_us, count)
        if units[row] is None:
            units[row] = file.source.unit
            if len(samples) < count:
                values[row] = np.nan
            values[row, first : first + len(samples)] = samples
        elif units[row] != file.source.unit or _merge(values[row, first:], samples):
            findings.append(_conflict(file, piece.channel, time_us))
    if None in units:
        values[[unit is None for unit in units]] = np.nan
    names = tuple(dict.fromkeys(each.file.name for each in inside))
    return Record(utc(time_us), count / RECORD_SECONDS, values, tuple(units), names)


def _reaches(piece: Piece, time_us: int) -> bool:
    first = _place(piece, time_us, piece.rate_hz)
    return -len(piece.values) < first < round(piece.rate_hz * RECORD_SECONDS)


def _place(piece: Piece, time_us: int, rate_hz: float) -> int:
    """Where the piece's first sample falls on a grid that starts at `time_us`."""
    return math.floor((piece.start_us - time_us) * rate_hz / 1e6 + _EARLY)


def _grid_rate_hz(pieces: Sequence[Piece]) -> float:
    """The highest sample rate, taken from the longest piece near it: short ones are imprecise."""
    longest = max(len(piece.values) for piece in pieces)
    telling = [piece for piece in pieces if len(piece.values) >= min(longest, 50)]
    highest = max(piece.rate_hz for piece in telling)
    near = (piece for piece in telling if piece.rate_hz > 0.9 * highest)
    return max(near, key=lambda piece: len(piece.values)).rate_hz


def _on_grid(piece: Piece, time_us: int, count: int) -> tuple[int, NDArray[np.floating]]:
    """The first place that a piece fills, and its samples from there: a view, at equal rates."""
    rate_hz, length = count / RECORD_SECONDS, len(piece.values)
    ratio = piece.rate_hz / rate_hz
    if abs(ratio - 1) * min(length, count) < 0.5:
        first = _place(piece, time_us, piece.rate_hz)
        return max(first, 0), piece.values[max(-first, 0) : max(count - first, 0)]
    offset = (piece.start_us - time_us) * rate_hz / 1e6
    first, stop = (math.floor(edge + _EARLY) for edge in (offset, offset + length / ratio))
    at = np.clip((np.arange(max(first, 0), min(stop, count)) - offset) * ratio, 0, length - 1)
    if ratio > 0.9:  # interpolation would blunt the peaks
        return max(first, 0), piece.values[np.rint(at).astype(np.intp)]
    below = at.astype(np.intp)
    left, right = piece.values[below], piece.values[np.ceil(at).astype(np.intp)]
    return max(first, 0), left + (at - below) * (right - left)


def _merge(row: NDArray[np.float64], samples: NDArray[np.floating]) -> bool:
    """Fill the row's gaps from `samples`. Returns whether the two differ in over one sample."""
    target = row[: len(samples)]
    empty = np.isnan(target)
    np.copyto(target, samples, where=empty)
    if empty.all():
        return False
    differing = ~np.isclose(target, samples, rtol=1e-6, atol=0) & ~np.isnan(samples)
    return int(differing.sum()) > 1


def _conflict(file: StrainFile, channel: str, time_us: int) -> Finding:
    detail = (
        "Another file has other values, or another unit, for this record; "
        "those of the file that starts first were kept."
    )
    return Finding(
        "conflicting_overlap",
        detail,
        file.name,
        file.source.turbine,
        channel,
        utc(time_us),
        records=1,
    )
