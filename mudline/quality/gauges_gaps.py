"""Rules on missing samples. Counting across a gap would lose cycles, so the gauge is left out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mudline.quality.gauges_samples import Fault
from mudline.quality.gauges_statistics import Statistics, describe
from mudline.site.strain import SensorSettings

# Beyond this a number is no reading, and its square would overflow the statistics.
_LARGEST_READING = 1e30


class Coverage(NamedTuple):
    """The samples of a gauge that can be counted: `start` to `end`, unless there is a `fault`.

    `share` is the share of the record that has samples, and `bridged` the number interpolated.
    """

    share: float
    start: int
    end: int
    bridged: int = 0
    fault: Fault | None = None


def coverage_of(
    stress: NDArray[np.float64],
    rate_hz: float,
    rules: SensorSettings,
    statistics: Sequence[Statistics] = (),
) -> list[Coverage]:
    """The coverage of each row. Holes that the settings allow are bridged in place.

    The rows' `statistics` spare measuring them again.
    """
    statistics = statistics or describe(stress)
    whole = [s.low > -_LARGEST_READING and s.high < _LARGEST_READING for s in statistics]
    if rate_hz < rules.min_sample_rate_hz:
        detail = f"At {rate_hz:.3g} Hz, below min_sample_rate_hz, its samples miss the cycles"
        return [Coverage(float(w), 0, 0, fault=Fault("sample_rate", detail)) for w in whole]
    full = Coverage(1.0, 0, stress.shape[1])
    return [
        full if is_whole else _with_holes(stress[row], rate_hz, rules)
        for row, is_whole in enumerate(whole)
    ]


def _with_holes(samples: NDArray[np.float64], rate_hz: float, rules: SensorSettings) -> Coverage:
    present = np.flatnonzero(np.abs(samples) < _LARGEST_READING)
    share = present.size / samples.size
    if not present.size:
        fault = Fault("missing_channel", "It has no samples: check the channel's name and wiring")
        return Coverage(share, 0, 0, fault=fault)
    start, end = int(present[0]), int(present[-1]) + 1
    inside = end - start - present.size
    longest_s = (int(np.diff(present).max(initial=1)) - 1) / rate_hz
    if longest_s > rules.bridge_gap_s:
        detail = (
            f"{inside} samples are missing or not finite, for up to {longest_s:.3g} s on end "
            "(bridge_gap_s under [sensors] allows short holes)"
        )
        return Coverage(share, start, end, fault=Fault("dropout", detail))
    if share < rules.min_coverage:
        detail = f"Its samples cover {share:.1%} of the record, less than min_coverage"
        return Coverage(share, start, end, fault=Fault("incomplete", detail))
    if inside:
        samples[start:end] = np.interp(np.arange(start, end), present, samples[present])
    return Coverage(share, start, end, inside)
