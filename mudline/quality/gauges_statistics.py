"""The statistics of a record's channels that the gauge rules use, in compiled loops."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import njit

from mudline.arrays import Floats
from mudline.batches import Job, each

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
_ANY_ORDER = {"reassoc", "contract", "nsz"}


class Statistics(NamedTuple):
    """The statistics of one channel over one record, in the channel's unit.

    A step is a first difference of the samples, and a bend is a second difference. The last three
    are counts: `level_steps` of the steps that are zero, `longest_level` of the samples in the
    longest run of equal values, and `at_extremes` of the samples at the highest or at the lowest
    value, whichever are more.
    """

    mean: float
    std: float
    low: float
    high: float
    largest_step: float
    rms_step: float
    largest_bend: float
    mean_bend: float
    rms_bend: float
    level_steps: float
    longest_level: float
    at_extremes: float

    @property
    def noise(self) -> float:
        """The standard deviation of the noise, taken as white: rms second difference / √6."""
        return float(self.rms_bend / 6**0.5)


class Measured(NamedTuple):
    """The statistics of each channel of a record, and the channels' covariance.

    If a channel has under three samples or one that is not finite, its `low` or its `high` is not
    finite either, and its other figures mean nothing.
    """

    statistics: list[Statistics]
    covariance: Floats


def describe(channels: Floats) -> list[Statistics]:
    """The statistics of each row. `Measured` says what they are for a row with holes."""
    return measure(np.array(channels, np.float64, order="C")).statistics


def measure(channels: Floats) -> Measured:
    """The statistics and the covariance of the rows of a contiguous array."""
    return measure_calibrated([(channels, np.empty((0, 2)))])[0]


def measure_calibrated(records: list[tuple[Floats, Floats]]) -> list[Measured]:
    """Calibrate the channels of each record in place, and measure them.

    A record is a contiguous array of channels, and a row of gain and offset for each channel.
    """
    return [
        Measured(list(map(Statistics._make, table.tolist())), spread)
        for table, spread in each(_measure_batch, records)
    ]


@njit(cache=True, nogil=True)
def _measure_batch(jobs: Sequence[Job], count: int) -> list[tuple[Floats, Floats]]:
    return [_measure(*jobs[i]) for i in range(count)]


# Without fused operations, equal readings give equal stresses wherever they lie in the row.
@njit(cache=True, nogil=True, fastmath=False)
def _calibrate(samples: Floats, gain: float, offset: float) -> None:
    for i in range(samples.size):
        samples[i] = gain * samples[i] + offset


@njit(cache=True, nogil=True, fastmath=_ANY_ORDER)
def _measure(channels: Floats, lines: Floats) -> tuple[Floats, Floats]:
    rows, size = channels.shape
    out = np.full((rows, 12), np.nan)
    if size < 3:
        return out, np.full((rows, rows), np.nan)
    for row in range(rows):
        x = channels[row]
        if len(lines):
            _calibrate(x, lines[row, 0], lines[row, 1])
        origin = x[0]
        # Extremes are taken on integers that sort as the floats do: only those vectorise.
        low = high = _sortable(origin)
        total = squares = 0.0
        for i in range(size):
            total += x[i] - origin
            squares += (x[i] - origin) * (x[i] - origin)
            low, high = min(low, _sortable(x[i])), max(high, _sortable(x[i]))
        largest_step, largest_bend, level_steps = _sortable(abs(x[1] - x[0])), 0, 0
        step_squares = bends = bend_squares = 0.0
        before, here, after = x[:-2], x[1:-1], x[2:]
        for i in range(here.size):
            step = abs(after[i] - here[i])
            bend = abs(after[i] - 2 * here[i] + before[i])
            largest_step = max(largest_step, _sortable(step))
            largest_bend = max(largest_bend, _sortable(bend))
            step_squares += step * step
            bends += bend
            bend_squares += bend * bend
            level_steps += step == 0
        out[row, 0] = origin + total / size
        out[row, 1] = max(squares / size - (total / size) ** 2, 0.0) ** 0.5
        out[row, 2], out[row, 3] = _restored(low), _restored(high)
        out[row, 4], out[row, 5] = _restored(largest_step), (step_squares / (size - 2)) ** 0.5
        out[row, 6], out[row, 7] = _restored(largest_bend), bends / (size - 2)
        out[row, 8], out[row, 9] = (bend_squares / (size - 2)) ** 0.5, level_steps
        out[row, 10], out[row, 11] = (
            _levels(x, out[row, 2], out[row, 3]) if level_steps > 1 else (1, 1)
        )
    return out, covariance(channels, out[:, 0].copy())


@njit(cache=True, nogil=True)
def bending_batch(jobs: Sequence[Job], count: int) -> list[tuple[Floats, Floats]]:
    """A kernel for `mudline.batches.each`: the bending of rings, and its `describe_bending`.

    A job holds the weights that give the bending north and east, the gauges, and the headings.
    """
    fits = [weighted_sums(jobs[i][0], jobs[i][1]) for i in range(count)]
    return [(fits[i], describe_bending(fits[i], jobs[i][2])) for i in range(count)]


@njit(cache=True, nogil=True, fastmath=True)
def describe_bending(bending: Floats, angles_rad: Floats) -> Floats:
    """For each compass heading, a row with the mean, deviation, minimum and maximum of bending.

    `bending` has the rows north and east. The stress at the heading θ is north cos θ + east sin θ.
    """
    north, east, out = bending[0], bending[1], np.empty((angles_rad.size, 4))
    for row in range(angles_rad.size):
        cosine, sine = np.cos(angles_rad[row]), np.sin(angles_rad[row])
        origin = cosine * north[0] + sine * east[0]
        low = high = _sortable(origin)
        total = squares = 0.0
        for i in range(north.size):
            x = cosine * north[i] + sine * east[i]
            total += x - origin
            squares += (x - origin) * (x - origin)
            low, high = min(low, _sortable(x)), max(high, _sortable(x))
        out[row, 0] = origin + total / north.size
        out[row, 1] = max(squares / north.size - (total / north.size) ** 2, 0.0) ** 0.5
        out[row, 2], out[row, 3] = _restored(low), _restored(high)
    return out


@njit(cache=True, nogil=True)
def _levels(x: Floats, low: float, high: float) -> tuple[int, int]:
    run = longest = at_low = at_high = 0
    for i in range(x.size - 1):
        run = (run + 1) * (x[i + 1] == x[i])
        longest = max(longest, run)
    for value in x:
        at_low += value == low
        at_high += value == high
    return longest + 1, max(at_low, at_high)


@njit(cache=True, nogil=True)
def _sortable(value: float) -> int:
    bits = np.float64(value).view(np.int64)
    return int(bits ^ ((bits >> 63) & 0x7FFF_FFFF_FFFF_FFFF))


@njit(cache=True, nogil=True)
def _restored(bits: int) -> float:
    return float(np.int64(bits ^ ((bits >> 63) & 0x7FFF_FFFF_FFFF_FFFF)).view(np.float64))


@njit(cache=True, nogil=True, fastmath=_ANY_ORDER)
def covariance(channels: Floats, means: Floats) -> Floats:
    """The covariance of the rows, without a centred copy. A pass takes two rows against two."""
    rows, size = channels.shape
    out = np.empty((rows, rows))
    for j in range(0, rows, 2):
        for k in range(0, j + 1, 2):
            m, n = min(j + 1, rows - 1), min(k + 1, rows - 1)
            jk = jn = mk = mn = 0.0
            for i in range(size):
                a, b = channels[j, i] - means[j], channels[m, i] - means[m]
                c, d = channels[k, i] - means[k], channels[n, i] - means[n]
                jk, jn, mk, mn = jk + a * c, jn + a * d, mk + b * c, mn + b * d
            for row, column, total in (j, k, jk), (j, n, jn), (m, k, mk), (m, n, mn):
                out[row, column] = out[column, row] = total / size
    return out


def covariance_weights(left: Floats, right: Floats) -> Floats:
    """Times the channels' flattened covariance, row r gives that of two weighted sums of them.

    The weights of those sums are the rows r of `left` and of `right`.
    """
    return (left[:, :, None] * right[:, None, :]).reshape(len(left), -1)


@njit(cache=True, nogil=True, fastmath={"contract"})
def weighted_sums(weights: Floats, channels: Floats) -> Floats:
    """`weights @ channels` for a few long rows, which BLAS would first copy into its own layout."""
    out = np.zeros((len(weights), channels.shape[1]))
    for k in range(len(channels)):
        for j in range(len(weights)):
            total, x, weight = out[j], channels[k], weights[j, k]
            for i in range(x.size):
                total[i] += weight * x[i]
    return out
