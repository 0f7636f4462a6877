"""Channels that each keep their own start and sample rate, as in TDMS and imc files."""

import heapq
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from mudline.errors import InputError
from mudline.readers.containers import Content
from mudline.readers.signals.pieces import Piece, Span, Window, utc
from mudline.readers.signals.rules import check_rate, no_start
from mudline.readers.units import Unit
from mudline.site.sources import StrainSource

_PIECE_SAMPLES = 1 << 18


class Waveform(NamedTuple):
    """Samples from `first` up to `stop` that follow one another evenly."""

    first: int
    stop: int
    start_us: int
    rate_hz: float

    def time_us(self, sample: int) -> int:
        """The time of a sample, in microseconds since 1970."""
        return self.start_us + round((sample - self.first) * 1e6 / self.rate_hz)


class WaveformSignals(ABC):
    """The span and the pieces of a file whose format gives each channel's waveforms."""

    units: dict[str, Unit | None]
    _content: Content
    _source: StrainSource

    @abstractmethod
    def _waveforms(self, name: str) -> list[Waveform]:
        """The even runs of a channel. Raises InputError if the channel cannot be used."""

    @abstractmethod
    def _read(self, name: str, start: int, stop: int) -> np.ndarray:
        """A range of a channel's samples, as floats."""

    def span(self) -> Span:
        """Reads no samples, unless the times are a channel. Unusable channels do not count."""
        waveforms, failure = [], None
        for name in self.units:
            try:
                waveforms += self._waveforms(name)
            except InputError as error:
                failure = error
        if not waveforms:
            raise failure or no_start(self._content.path)
        check_rate(self._content.path, max(each.rate_hz for each in waveforms), self._source)
        times = [each.time_us(at) for each in waveforms for at in (each.first, each.stop - 1)]
        samples = max(each.stop for each in waveforms)
        return Span(utc(min(times)), utc(max(times)), tuple(self.units), samples)

    def pieces(self, channels: Sequence[str], window: Window) -> Iterator[Piece]:
        """Pieces in order of their start."""
        streams = [self._pieces(name, window) for name in channels]
        return heapq.merge(*streams, key=lambda piece: piece.start_us)

    def _pieces(self, name: str, window: Window) -> Iterator[Piece]:
        for waveform in sorted(self._waveforms(name), key=lambda each: each.start_us):
            wanted = window.samples(
                waveform.start_us, waveform.rate_hz, waveform.stop - waveform.first
            )
            stop = waveform.first + wanted.stop
            for first in range(waveform.first + wanted.start, stop, _PIECE_SAMPLES):
                values = self._read(name, first, min(first + _PIECE_SAMPLES, stop))
                yield Piece(name, waveform.time_us(first), waveform.rate_hz, values)
