"""Strain files of any format, as pieces of channels on absolute time."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Protocol

from mudline.errors import InputError
from mudline.paths import AnyPath
from mudline.readers.containers import Content, contents_of, from_each, reading
from mudline.readers.formats import open_table
from mudline.readers.loggers.imc import ImcSignals
from mudline.readers.notes import Notes
from mudline.readers.settings_check import refuse_idle_format
from mudline.readers.signals.pieces import Piece, Span, Window, by_start, micros
from mudline.readers.signals.rules import (
    StrainFills,
    channel_name,
    check_unit,
    factor_to,
    is_strain,
)
from mudline.readers.signals.table import StrainTable
from mudline.readers.tabular.table import fold
from mudline.readers.tdms.signals import TdmsSignals
from mudline.readers.units import Unit
from mudline.site.sources import StrainSource


class Signals(Protocol):
    """What a format must offer to be read as strain."""

    @property
    def units(self) -> Mapping[str, Unit | None]:
        """The channels, with the unit that the file states for each."""

    def span(self) -> Span:
        """The time that the file covers."""

    def pieces(self, channels: Sequence[str], window: Window) -> Iterator[Piece]:
        """Bounded pieces that cover the window, in order of their start."""


def open_signals(content: Content, source: StrainSource, notes: Notes, stack: ExitStack) -> Signals:
    """The channels of one file, which stays open as long as `stack`."""
    if content.format == "tdms":
        return TdmsSignals(content, stack.enter_context(content.seekable()), source, notes)
    if content.format == "imc":
        return ImcSignals(content, source, notes)
    return StrainTable(content, open_table(content, source), source, notes)


def strain_span(path: AnyPath, source: StrainSource) -> Span:
    """The times of the first and last sample of a strain file, and its channels.

    `source` is the file's `[[sources]]` block.

    Raises:
        InputError: the file cannot be read, or holds no strain.
    """
    with reading(path):
        spans = [span for _, span in _spans(contents_of(path, source.member), source, Notes(path))]
    channels = tuple(dict.fromkeys(name for span in spans for name in span.channels))
    first, last = min(span.first for span in spans), max(span.last for span in spans)
    return Span(first, last, channels, sum(span.samples for span in spans))


def read_strain(
    path: AnyPath,
    source: StrainSource,
    channels: Sequence[str],
    start: datetime | None = None,
    end: datetime | None = None,
    notes: Notes | None = None,
) -> Iterator[Piece]:
    """Read channels of a strain file as `Piece`s of limited size, in order of their start.

    `source` is the file's `[[sources]]` block, and the samples stay in its unit. Channels that the
    file lacks are skipped. The pieces cover `start` to `end`, which need a time zone and default to
    the whole file, and may reach a little beyond. Findings are added to `notes`.

    Raises:
        InputError: the file cannot be read, or a channel is in another unit than the source.
    """
    notes, window = notes or Notes(path), Window.between(start, end)
    with reading(path):
        contents = contents_of(path, source.member)
        if len(contents) == 1:
            yield from _pieces(contents[0], source, channels, window, notes)
            return
        streams = [
            (micros(span.first), _pieces(content, source, channels, window, notes))
            for content, span in _spans(contents, source, notes)
            if micros(span.first) < window.end_us and micros(span.last) >= window.start_us
        ]
        yield from (piece for _, piece in by_start(streams))


def _spans(
    contents: Sequence[Content], source: StrainSource, notes: Notes
) -> list[tuple[Content, Span]]:
    def span_of(content: Content) -> tuple[Content, Span]:
        with ExitStack() as stack:
            signals = open_signals(content, source, notes, stack)
            _require_gauges(content.path, signals.units, source)
            return content, signals.span()

    return from_each(contents, span_of, notes)


def _pieces(
    content: Content, source: StrainSource, channels: Sequence[str], window: Window, notes: Notes
) -> Iterator[Piece]:
    fills = StrainFills(source, notes)
    refuse_idle_format(content, source)
    with ExitStack() as stack:
        signals = open_signals(content, source, notes, stack)
        asked_as = _matching(signals.units, channels)
        for name in asked_as:
            check_unit(content.path, name, signals.units[name], source)
        factors = {name: factor_to(source, signals.units[name]) for name in asked_as}
        for piece in signals.pieces(list(asked_as), window) if asked_as else ():
            channel = asked_as[piece.channel]
            values, factor = fills.clean(channel, piece.values), factors[piece.channel]
            yield Piece(
                channel, piece.start_us, piece.rate_hz, values * factor if factor else values
            )


def _matching(present: Mapping[str, object], wanted: Sequence[str]) -> dict[str, str]:
    """The wanted name of each of the file's channels, forgiving letter case and spacing."""
    if all(name in present for name in wanted):
        return {name: name for name in wanted}
    loose = {fold(name): name for name in present}
    found = {w: w if w in present else loose.get(fold(channel_name(w))) for w in wanted}
    return {own: name for name, own in found.items() if own is not None}


def _require_gauges(path: Path, units: Mapping[str, Unit | None], source: StrainSource) -> None:
    """Refuse a file in which no channel can be a gauge in the source's unit."""
    if not units:
        raise InputError(path, "the file holds no channels", "check path, columns.time and group")
    if not any(not u or u.name == source.unit or factor_to(source, u) for u in units.values()):
        for name in sorted(units, key=lambda name: not is_strain(units[name])):
            check_unit(path, name, units[name], source)
