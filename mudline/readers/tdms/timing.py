"""When the samples of a TDMS channel were taken: by its properties, or by a channel of times."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from mudline.errors import InputError
from mudline.readers import limits
from mudline.readers.containers import Content
from mudline.readers.notes import Notes
from mudline.readers.signals.pieces import Run, even_runs
from mudline.readers.signals.rules import given_start_us, no_start
from mudline.readers.signals.waveforms import Waveform
from mudline.readers.tabular.table import fold
from mudline.readers.tdms.channels import Channel
from mudline.readers.tdms.segments import SECONDS_1904_TO_1970
from mudline.readers.units import unit_of
from mudline.site.sources import StrainSource

_MICROSECONDS = np.dtype("M8[us]")
_EARLIEST_US = 365 * 86_400_000_000
_LATEST_US = int(np.datetime64(f"{limits.YEARS[1]}-01-01", "us").astype(np.int64))
_CLOCK_NAME = re.compile(r"(?:time|zeit|time ?stamps?)(?: ?[(\[](.*)[)\]]| (s|ms|us))?")
_START_KEYS = ("starttime", "start time", "datetime", "date time", "date/time", "timestamp")
_RATE_KEYS = ("fs", "samplerate", "sample rate", "sampling rate", "sample rate hz")
_LONGEST_ELAPSED_S = 3e8
_Properties = Mapping[str, Any]


def is_clock(channel: Channel, source: StrainSource) -> bool:
    """Whether a channel holds times: by its type, by its name, or because the source says so."""
    named = channel.name in ("t", source.columns.time) or _CLOCK_NAME.fullmatch(fold(channel.name))
    return channel.is_time or bool(named)


class Timing:
    """Gives the channels of one file their waveforms."""

    def __init__(
        self, content: Content, clocks: Sequence[Channel], source: StrainSource, notes: Notes
    ) -> None:
        self._content, self._source, self._notes = content, source, notes
        self._clocks = [] if source.columns.time == () else clocks
        self._by_clock: dict[tuple[str, str, int], list[Waveform]] = {}

    def waveforms(self, channel: Channel) -> list[Waveform]:
        """A channel of times counts unless the channel's own start and increment agree with it."""
        clock = self._clock_of(channel)
        if clock is None:
            return self._stated(channel)
        length = min(clock.length, channel.length)
        if not (_increment(channel.properties) and _own_start_us(channel.properties)):
            return self._clocked(clock, channel, length)
        stated, read = self._stated(channel), self._times_us(clock, channel)
        span_us = int(read(length - 1, length)[0] - read(0, 1)[0])
        slip_us = stated[-1].time_us(length - 1) - stated[0].start_us - span_us
        if abs(slip_us) * stated[0].rate_hz < 1e6:
            return stated
        try:
            return self._clocked(clock, channel, length)
        except InputError as error:
            detail = f'"{channel.name}" is timed by its increment, since {error.cause}.'
            self._notes.add("stamps_unused", detail, channel=channel.name)
            return stated

    def _clocked(self, clock: Channel, channel: Channel, length: int) -> list[Waveform]:
        key = (clock.group, clock.name, length)
        if key not in self._by_clock:
            self._by_clock[key] = list(self._stamped(clock, channel, length))
        return self._by_clock[key]

    def _clock_of(self, channel: Channel) -> Channel | None:
        """A channel with a time for each sample. A cut may have left the two a little unequal."""
        timed = _increment(channel.properties) is not None
        fitting = [
            clock
            for clock in self._clocks
            if (clock.group == channel.group or (not timed and len(self._clocks) == 1))
            and (clock.is_time or not timed or clock.name == self._source.columns.time)
            and min(clock.length, channel.length) > 1
            and (
                abs(clock.length - channel.length) <= (0 if timed else 0.1 * channel.length)
                or (clock.length > channel.length and "wf_increment" not in channel.properties)
            )
        ]
        return max(
            fitting, key=lambda c: (c.name == self._source.columns.time, c.is_time), default=None
        )

    def _times_us(self, clock: Channel, channel: Channel) -> Callable[[int, int], np.ndarray]:
        """Numbers count from the channel's start, or from 1970 or 1904 if they are that large."""
        if clock.is_time:
            return clock.read
        name = _CLOCK_NAME.fullmatch(fold(clock.name))
        seconds = self._seconds(clock, clock.unit or (name and (name[1] or name[2])) or "")
        first_s = float(clock.read(0, 1)[0]) * seconds
        if first_s < _LONGEST_ELAPSED_S:
            start_us = self._start_us(channel, channel.properties)
        else:
            since_1904 = first_s > SECONDS_1904_TO_1970 + _LONGEST_ELAPSED_S
            start_us = round((first_s - SECONDS_1904_TO_1970 * since_1904) * 1e6)

        def read(start: int, stop: int) -> np.ndarray:
            elapsed_s = clock.read(start, stop).astype(float) * seconds - first_s
            if not (np.abs(elapsed_s) < _LONGEST_ELAPSED_S).all():
                raise ValueError(f'"{clock.name}" holds values that are no times')
            return np.rint(elapsed_s * 1e6).astype(np.int64) + start_us

        return read

    def _stamped(self, clock: Channel, channel: Channel, length: int) -> Iterator[Waveform]:
        read = self._times_us(clock, channel)
        for offset in range(0, length, limits.BLOCK_ROWS):
            times = read(offset, min(offset + limits.BLOCK_ROWS, length))
            steps = np.diff(read(0, 2) if len(times) == 1 else times)
            if steps.min() <= 0:
                cause = f'the stamps in "{clock.name}" repeat or run backwards'
                fix = "export the file again, or set columns.time = [] and sample_rate_hz"
                raise InputError(self._content.path, cause, fix)
            if clock.is_time and times[0] < _EARLIEST_US:  # relative times count from 1904
                times = times - read(0, 1)[0] + self._start_us(channel, channel.properties)
            for run in even_runs(times, 1e6 / float(np.median(steps)), offset):
                yield from _without_gaps(run)

    def _stated(self, channel: Channel) -> list[Waveform]:
        """A property replaces its earlier value; only a start that moves on begins a new run."""
        runs: list[Waveform] = []
        for first, timing in _placed(channel):
            new = Waveform(
                first,
                channel.length,
                self._start_us(channel, timing),
                self._rate_hz(channel, timing),
            )
            if runs:
                old = runs.pop()._replace(stop=first)
                moved_s = abs(new.start_us - old.start_us) / 1e6
                if moved_s * max(old.rate_hz, new.rate_hz) > (first - old.first) / 2:
                    if first < channel.length or runs:
                        runs += [old, new]
                        continue
                elif old.rate_hz != 1 and abs(new.rate_hz / old.rate_hz - 1) > 0.01:
                    detail = (
                        f'The rate of "{channel.name}" changes from {old.rate_hz:g} to '
                        f"{new.rate_hz:g} Hz without a new start; the last counts for all samples."
                    )
                    self._notes.add("sample_rate_replaced", detail, channel=channel.name)
                new = new._replace(first=old.first)
            runs.append(new)
        joined: list[Waveform] = []
        for run in runs:
            if joined and _continues(joined[-1], run):
                run = joined.pop()._replace(stop=run.stop)
            if run.stop > run.first:
                joined.append(run)
        if joined[-1].rate_hz == 1 and not self._source.sample_rate_hz:
            detail = (
                f'"{channel.name}" has an increment of 1 s, which LabVIEW also writes where it '
                "knows none. Set sample_rate_hz to confirm or correct it."
            )
            self._notes.add("sample_rate_unsure", detail, channel=channel.name)
        return joined

    def _seconds(self, channel: Channel, spelled: str) -> float:
        """The length of a time unit, in seconds."""
        unit = unit_of(spelled, "time")
        if unit is None or fold(spelled) in ("time", "zeit"):
            return 1
        if unit.quantity != "time":
            cause = f'the axis of channel "{channel.name}" is in "{spelled}", which is no time'
            raise InputError(self._content.path, cause, "use channels of samples against time")
        return unit.factor

    def _axis_seconds(self, channel: Channel) -> float:
        spelled = channel.properties.get("wf_xunit_string")
        return 1 if spelled is None else self._seconds(channel, str(spelled))

    def _rate_hz(self, channel: Channel, timing: _Properties) -> float:
        seconds = self._axis_seconds(channel)
        if increment := _increment(timing) or _increment(channel.properties):
            return 1 / (increment * seconds)
        stated = _inherited(channel, _RATE_KEYS)
        if rate_hz := self._source.sample_rate_hz or (isinstance(stated, int | float) and stated):
            return float(rate_hz)
        if channel.properties.get("wf_increment") == 1:
            self._check_placeholder(channel, seconds)
            return 1 / seconds
        cause = f'channel "{channel.name}" has no sample rate'
        raise InputError(self._content.path, cause, "set sample_rate_hz")

    def _check_placeholder(self, channel: Channel, step_s: float) -> None:
        """Refuse an increment of 1 that stamps for whole blocks of samples contradict."""
        for clock in self._clocks:
            if clock.is_time and clock.group == channel.group and 1 < clock.length < channel.length:
                first_us, last_us = (clock.read(at, at + 1)[0] for at in (0, clock.length - 1))
                span_s = (last_us - first_us) / 1e6 * clock.length / (clock.length - 1)
                if 0 < span_s < 0.6 * channel.length * step_s:
                    cause = (
                        f'channel "{channel.name}" has an increment of 1, but the stamps in '
                        f'"{clock.name}" suggest {channel.length / span_s:.3g} Hz'
                    )
                    raise InputError(self._content.path, cause, "set sample_rate_hz")

    def _start_us(self, channel: Channel, timing: _Properties) -> int:
        offset = float(timing.get("wf_start_offset", 0))
        offset_us = round(offset * self._axis_seconds(channel) * 1e6) if offset else 0
        if start_us := _own_start_us(timing) or _own_start_us(channel.properties):
            return start_us + offset_us
        stated = _inherited(channel, ("wf start time", *_START_KEYS))
        text = f"{stated}Z" if _absolute_us(stated) else stated if isinstance(stated, str) else None
        path = self._content.path
        given = given_start_us(path, self._content.name, self._source, self._notes, text)
        if given is None:
            raise no_start(path)
        return given + offset_us


def _placed(channel: Channel) -> list[tuple[int, _Properties]]:
    """The timing properties, each with the first sample that it may describe."""
    timings = [(at, each) for at, each in channel.timings.items() if _own_start_us(each)]
    if len(timings) == 1:
        return [(0, timings[0][1])]
    timings = timings or [(at, each) for at, each in channel.timings.items() if _increment(each)]
    if not timings:
        return [(0, channel.properties)]
    places = [at for at, _ in timings]
    if places[0] > 0 and places[-1] == channel.length:  # each was written after its samples
        return [(at, each) for at, (_, each) in zip([0, *places], timings, strict=False)]
    return [(0, timings[0][1]), *timings[1:]]


def _increment(timing: _Properties) -> float | None:
    """LabVIEW writes an increment of 1 where it knows none."""
    increment = float(timing.get("wf_increment", 0))
    return increment if increment > 0 and increment != 1 else None


def _own_start_us(timing: _Properties) -> int | None:
    return _absolute_us(timing.get("wf_start_time")) or _absolute_us(
        timing.get("NI_ExpStartTimeStamp")
    )


def _absolute_us(value: Any) -> int | None:
    """A start in 1904 or 1970 means that the logger kept only relative time."""
    return _since_1970_us(value) if isinstance(value, np.datetime64) else None


@lru_cache(maxsize=1)  # the channels of a file mostly share their start
def _since_1970_us(value: np.datetime64) -> int | None:
    time_us = int(np.array(value, _MICROSECONDS).view(np.int64))
    return time_us if _EARLIEST_US < time_us < _LATEST_US else None


def _inherited(channel: Channel, keys: Sequence[str]) -> Any:
    """The first of these properties that the channel, its group or the file has."""
    for properties in (channel.properties, *channel.parents):
        folded = {fold(key): value for key, value in properties.items()}
        for value in (folded[key] for key in keys if key in folded):
            if not isinstance(value, np.datetime64) or _absolute_us(value):
                return value
    return None


def _continues(before: Waveform, after: Waveform) -> bool:
    slip_us = abs(before.time_us(after.first) - after.start_us)
    return before.rate_hz == after.rate_hz and slip_us * after.rate_hz < 1e6


def _without_gaps(run: Run) -> Iterator[Waveform]:
    rows, start_us, rate_hz, slots = run
    if slots is None:
        yield Waveform(rows.start, rows.stop, start_us, rate_hz)
        return
    edges = [0, *(np.flatnonzero(np.diff(slots) > 1) + 1).tolist(), len(slots)]
    for first, stop in pairwise(edges):
        start = start_us + round(slots[first] * 1e6 / rate_hz)
        yield Waveform(rows.start + first, rows.start + stop, start, rate_hz)
