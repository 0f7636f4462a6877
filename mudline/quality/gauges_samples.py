"""Rules on one gauge's samples: spikes, jumps of the zero, dropouts, freezing and clipping.

A real event bends the whole tube. So a sudden step or a constant reading is compared with what the
other gauges predict for this one, and is no fault if the two agree.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Final, NamedTuple

import numpy as np

from mudline.arrays import Floats, Integers
from mudline.fatigue.ring import design_matrix
from mudline.quality.gauges_statistics import Statistics
from mudline.site.strain import SensorSettings

_SURROUNDINGS: Final = np.arange(4, 28)
_NEIGHBOURS: Final = np.arange(-3, 4)
_MOST_CANDIDATES: Final = 200
_SHORTEST_FREEZE: Final = 10
_COINCIDENCE: Final = 1e-6
_LONGEST_SPIKE_S: Final = 1.0
_MEAN_OVER_MEDIAN: Final = 1.18  # of the magnitude of a normal variable


class Fault(NamedTuple):
    """Why a gauge is left out of a record."""

    rule: str
    detail: str


@dataclass
class Gauge:
    """The gauge under test: the row `row` of a record's stresses (MPa), beside the other gauges."""

    stress: Floats
    row: int
    headings_deg: tuple[float, ...]
    statistics: Statistics
    rate_hz: float

    @property
    def samples(self) -> Floats:
        """This gauge's own stress."""
        return self.stress[self.row]

    @cached_property
    def steps(self) -> Floats:
        """Its changes from one sample to the next."""
        return np.diff(self.samples)

    @cached_property
    def resolution(self) -> float:
        """Its smallest change."""
        sizes = np.abs(self.steps)
        return float(sizes[sizes > 0].min())

    @cached_property
    def level_runs(self) -> tuple[Integers, Integers]:
        """The first sample and the length of each run of three or more equal samples."""
        edges = np.flatnonzero(np.diff(self.steps == 0, prepend=False, append=False))
        starts, lengths = edges[::2], edges[1::2] - edges[::2] + 1
        return starts[lengths >= 3], lengths[lengths >= 3]

    def expected(self, values: Floats) -> Floats:
        """What this gauge should read in pure bending, from the other gauges' rows of `values`."""
        design = design_matrix(self.headings_deg)[:, 1:]
        others = np.arange(len(design)) != self.row
        return design[self.row] @ np.linalg.pinv(design[others], rcond=0.1) @ values[others]


def sample_fault(gauge: Gauge, settings: SensorSettings) -> Fault | None:
    """The first rule that the gauge's samples break, of those that are switched on."""
    for rule in (_out_of_range, _clipped, _frozen, _abrupt):
        fault = rule(gauge, settings)
        if fault and fault.rule not in settings.ignore:
            return fault
    return None


def _out_of_range(gauge: Gauge, settings: SensorSettings) -> Fault | None:
    span = gauge.statistics.high - gauge.statistics.low
    if span <= settings.max_range_mpa:
        return None
    return Fault(
        "range",
        f"Its range of {span:.4g} MPa is more than steel bears: a fill value, a broken wire, "
        "or the wrong `unit` on the source",
    )


def _frozen(gauge: Gauge, settings: SensorSettings) -> Fault | None:
    if gauge.statistics.longest_level < max(settings.frozen_s * gauge.rate_hz, _SHORTEST_FREEZE):
        return None
    starts, lengths = gauge.level_runs
    start, length = int(starts[lengths.argmax()]), int(lengths.max())
    if length < gauge.samples.size and _is_rest(gauge, start, length):
        return None
    during = gauge.stress[:, start : start + length]
    if np.ptp(gauge.expected(during)) < 0.02 * np.ptp(during, axis=1).max():
        return None  # it lies on the neutral axis
    when = f"for {length / gauge.rate_hz:.1f} s from second {start / gauge.rate_hz:.0f}"
    if _falls_into(gauge, start):
        return Fault("dropout", f"It drops to {gauge.samples[start]:.4g} MPa {when}")
    return Fault("frozen", f"It does not change {when}")


def _is_rest(gauge: Gauge, start: int, length: int) -> bool:
    """Whether a level run is a signal at rest within the converter's resolution.

    Such a signal slows down before the run and leaves it gently; a stuck one does neither.
    """
    before = gauge.steps[max(start - 8, 0) : start]
    after = gauge.steps[start + length - 1 : start + length + 7]
    around = np.abs(np.concatenate((before, after)))
    return bool(around.max() < 2.5 * gauge.resolution and length < gauge.samples.size / 4)


def _falls_into(gauge: Gauge, start: int) -> bool:
    """Whether the step to sample `start` is far larger than those that lead up to it."""
    leading = np.abs(gauge.steps[max(start - 100, 0) : start])
    return bool(leading.size > 1 and leading[-1] > 3 * leading[:-1].max())


def _clipped(gauge: Gauge, settings: SensorSettings) -> Fault | None:
    """Detect saturation: the signal runs steeply into its highest or lowest value and stays.

    A natural peak can be flat too, through rounding, but the signal approaches it slowly.
    """
    if _is_coincidence(gauge, gauge.statistics.at_extremes - 1):
        return None
    starts, lengths = gauge.level_runs
    inside = (starts > 0) & (starts + lengths < gauge.samples.size)
    for limit in (gauge.statistics.high, gauge.statistics.low):
        cut = inside & (gauge.samples[starts] == limit)
        if _is_coincidence(gauge, np.sum(lengths[cut] - 1)) or _falls_into(gauge, starts[cut][0]):
            continue
        entering, leaving = starts[cut] - 1, starts[cut] + lengths[cut] - 1
        speeds = np.abs(gauge.steps[entering]) + np.abs(gauge.steps[leaving])
        if speeds.max() > 8 * gauge.resolution:
            return Fault("clipped", f"{lengths[cut].sum()} samples stop at {limit:.4g} MPa")
    return None


def _is_coincidence(gauge: Gauge, level_steps: float) -> bool:
    """Whether rounding alone explains so many zero steps at a peak, where they are most likely."""
    if level_steps < 3:
        return True
    elsewhere = max(gauge.statistics.level_steps - level_steps, 0) / gauge.samples.size
    return min(3 * elsewhere, 0.8) ** level_steps > _COINCIDENCE


def _abrupt(gauge: Gauge, settings: SensorSettings) -> Fault | None:
    least = max(0.8 * settings.step_ratio * gauge.statistics.mean_bend, settings.min_step_mpa)
    if gauge.statistics.largest_bend <= least:
        return None
    at, sizes = _abrupt_steps(gauge, least, settings)
    if not at.size:
        return None
    worst = int(np.abs(sizes).argmax())
    size, when = abs(sizes[worst]), f"at second {at[worst] / gauge.rate_hz:.0f}"
    returns = at[sizes * np.sign(sizes[worst]) < -0.3 * size]
    if not returns.size:
        at_edge = min(at[worst], gauge.steps.size - 1 - at[worst]) < 2
        if at_edge:
            return Fault("spike", f"A spike of {size:.3g} MPa {when}")
        return Fault("zero_jump", f"Its zero jumps by {sizes[worst]:.3g} MPa {when}")
    first, last = sorted((at[worst], returns[np.abs(returns - at[worst]).argmin()]))
    if last - first > 3 and np.ptp(gauge.samples[first + 1 : last + 1]) == 0:
        return Fault("dropout", f"It drops out for {last - first} samples {when}")
    if last - first > max(3, _LONGEST_SPIKE_S * gauge.rate_hz):
        return Fault("zero_jump", f"Its zero jumps by {size:.3g} MPa and back {when}")
    return Fault("spike", f"A spike of {size:.3g} MPa {when}")


def _abrupt_steps(gauge: Gauge, least: float, settings: SensorSettings) -> tuple[Integers, Floats]:
    """The steps that stand out from the roughness before and after, and by how much (MPa).

    A step is set against the median of its neighbours, which follows a sudden change of slope.
    With the roughness taken on both sides, the onset of an emergency stop is therefore no fault.
    `least` is the smallest second difference that a faulty step can cause.
    """
    typical = gauge.statistics.mean_bend
    bends = np.abs(np.diff(gauge.steps))
    sharp = np.flatnonzero(bends > 0.3 * least)
    sharp = sharp[np.argsort(-bends[sharp], kind="stable")[:_MOST_CANDIDATES]]
    at = np.union1d(sharp, sharp + 1)
    near = _reflected(at[:, None] + _NEIGHBOURS, gauge.steps.size)
    steps = gauge.stress[:, near + 1] - gauge.stress[:, near]
    excess = steps[..., _NEIGHBOURS.size // 2] - _median(steps)
    sides = _reflected(at[:, None] + np.array([[-_SURROUNDINGS], [_SURROUNDINGS]]), bends.size)
    roughness = np.maximum(_MEAN_OVER_MEDIAN * _median(bends[sides]).max(0), typical)
    sizes = excess[gauge.row]
    faulty = np.abs(sizes) > np.maximum(settings.step_ratio * roughness, settings.min_step_mpa)
    if faulty.any():
        faulty &= np.abs(sizes) > 2.5 * gauge.resolution
        faulty &= np.abs(sizes - gauge.expected(excess)) > 0.25 * np.abs(sizes)
    return at[faulty], sizes[faulty]


def _median(values: Floats) -> Floats:
    """The median along the last axis. For short rows, sorting is far quicker than `np.median`."""
    ordered, size = np.sort(values), values.shape[-1]
    return (ordered[..., (size - 1) // 2] + ordered[..., size // 2]) / 2


def _reflected(indices: Integers, size: int) -> Integers:
    return np.clip(size - 1 - np.abs(size - 1 - np.abs(indices)), 0, None)
