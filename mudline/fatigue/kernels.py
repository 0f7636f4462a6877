"""The compiled loops of rainflow counting.

On a measured signal no branch can be predicted, so the hot loops have none: they always write,
and advance their output by the result of a comparison. Indices are unsigned, which spares
Numba's test for negative ones.
"""

import numpy as np
from numba import njit, uint64
from numpy.typing import NDArray

Floats = NDArray[np.float64]
_ONE = uint64(1)
_TWO = uint64(2)


@njit(cache=True, nogil=True)
def find_reversals(signal: Floats, points: Floats) -> int:
    """Write the reversals of `signal`, end points included, to `points`; return their number."""
    size = uint64(signal.size)
    if size == 0:
        return 0
    previous = points[0] = signal[0]
    start = _ONE
    while start < size and signal[start] == previous:
        start += _ONE
    if start == size:
        return 1
    rising = signal[start] > previous
    found = _ONE
    for i in range(start, size):
        value = signal[i]
        turns = (value != previous) & ((value > previous) != rising)
        points[found] = previous
        found += uint64(turns)
        rising ^= turns
        previous = value
    points[found] = previous
    return np.int64(found) + 1


@njit(cache=True, nogil=True)
def close_cycles(points: Floats, size: int, starts: Floats, ends: Floats) -> tuple[int, int]:
    """Take the closed cycles out of `size` reversals by the four-point rule.

    Their two ends go to `starts` and `ends`, and the residue stays at the front of `points`.
    Returns the number of cycles and the length of the residue.

    The order in which cycles are taken out does not matter, so whole sweeps take out all that
    are closed at the time. A stack finishes once sweeps stop paying.
    """
    left, closed = uint64(size), uint64(0)
    while left > 32:
        before, span = left, abs(points[2] - points[1])
        span_before, kept, closed_before = abs(points[1] - points[0]), _ONE, False
        b, c = points[1], points[2]
        for i in range(uint64(3), left):
            d = points[i]
            span_after = abs(d - c)
            closes = (span < span_before) & (span <= span_after)
            starts[closed], ends[closed], points[kept] = b, c, b
            closed += uint64(closes)
            kept += uint64(not (closes | closed_before))
            b, c, span_before, span, closed_before = c, d, span, span_after, closes
        points[kept] = b
        kept += uint64(not closed_before)
        points[kept] = c
        left = kept + _ONE
        if (before - left) * uint64(8) < before:
            break
    top = uint64(0)
    for i in range(left):
        d = points[i]
        while top > _TWO:
            b, c = points[top - _TWO], points[top - _ONE]
            span = abs(c - b)
            if span > abs(d - c) or span > abs(b - points[top - uint64(3)]):
                break
            starts[closed], ends[closed] = b, c
            closed += _ONE
            top -= _TWO
        points[top] = d
        top += _ONE
    return np.int64(closed), np.int64(top)


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def sum_powers(starts: Floats, ends: Floats, m: float) -> float:
    """Σ |end - start|^m, by multiplication for the usual slopes."""
    total = 0.0
    if m in (3.0, 4.0, 5.0):
        for i in range(starts.size):
            span = abs(ends[i] - starts[i])
            total += span * span * span * (span if m > 3 else 1.0) * (span if m > 4 else 1.0)
    else:
        for i in range(starts.size):
            total += abs(ends[i] - starts[i]) ** m
    return total
