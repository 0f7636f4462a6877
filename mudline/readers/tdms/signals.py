"""Strain in TDMS files: waveforms, or channels beside one of times. Their times are UTC."""

from collections import Counter
from typing import IO

import numpy as np

from mudline.errors import InputError
from mudline.readers.containers import Content
from mudline.readers.notes import Notes
from mudline.readers.signals.waveforms import Waveform, WaveformSignals
from mudline.readers.tabular.table import check_width, fold, listing
from mudline.readers.tdms.channels import channels_of, unknown_scale
from mudline.readers.tdms.timing import Timing, is_clock
from mudline.readers.units import unit_of
from mudline.site.sources import StrainSource


class TdmsSignals(WaveformSignals):
    """The channels of one file. A name that several groups share is `group/name`."""

    def __init__(
        self, content: Content, stream: IO[bytes], source: StrainSource, notes: Notes
    ) -> None:
        self._content, self._source = content, source
        found, cut_short = channels_of(stream)
        check_width(content.path, len(found))
        if cut_short and not found:
            raise EOFError("it ends before its first samples do")
        if cut_short:
            notes.add("truncated_file", "The file is cut short or damaged; its end was left out.")
        clocks = [each for each in found if is_clock(each, source)]
        self._timing = Timing(content, clocks, source, notes)
        groups = list(dict.fromkeys(each.group for each in found))
        if source.group is not None and fold(source.group) not in map(fold, groups):
            cause = f'there is no group "{source.group}" with data'
            raise InputError(content.path, cause, f"set group to one of {listing(groups)}")
        if source.group is not None:
            found = [each for each in found if fold(each.group) == fold(source.group)]
        counts = Counter(each.name for each in found)
        self._channels = {
            each.name if counts[each.name] == 1 else f"{each.group}/{each.name}": each
            for each in found
            if not (clocks and is_clock(each, source))
        }
        self.units = {name: unit_of(each.unit) for name, each in self._channels.items()}

    def _waveforms(self, name: str) -> list[Waveform]:
        channel = self._channels[name]
        if scale := unknown_scale(channel):
            cause = f'channel "{name}" holds raw values with a scale of the unknown type "{scale}"'
            raise InputError(self._content.path, cause, "export it with the scaling applied")
        return self._timing.waveforms(channel)

    def _read(self, name: str, start: int, stop: int) -> np.ndarray:
        return self._channels[name].read(start, stop)
