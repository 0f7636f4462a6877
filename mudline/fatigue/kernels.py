"""The compiled loops of rainflow counting.

On a measured signal no branch can be predicted, so the hot loops have none: one loop sets flags,
which the compiler vectorises, and `select` gathers what is flagged. Arrays are contiguous, and
outputs and `flags` (scratch space) are as long as the input.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from mudline.fatigue.selection import select

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


@njit(cache=True, nogil=True)
def find_reversals(signal: Floats, points: Floats, flags: Flags) -> int:
    """Write the reversals of `signal`, end points included, to `points`; return their number.

    A level step counts as falling, so a pause in a rise leaves two equal points, which
    `close_cycles` drops. Returns -1 if a sample is not finite.
    """
    if signal.size == 0:
        return 0
    first, last = 0, signal.size - 1
    while first < last and signal[first] == signal[first + 1]:
        first += 1
    while first < last and signal[last] == signal[last - 1]:
        last -= 1
    moving = signal[first : last + 1]
    finite = abs(moving[0]) < np.inf and abs(moving[-1]) < np.inf
    for i in range(moving.size - 2):
        flags[i + 1] = (moving[i + 1] > moving[i]) != (moving[i + 2] > moving[i + 1])
        finite &= abs(moving[i + 1]) < np.inf
    flags[0] = flags[moving.size - 1] = True
    return select(moving, flags, points) if finite else -1


@njit(cache=True, nogil=True)
def close_cycles(
    points: Floats, left: int, starts: Floats, ends: Floats, flags: Flags
) -> tuple[int, int]:
    """Take the closed cycles out of the first `left` points by the four-point rule.

    Their two ends go to `starts` and `ends`, and the residue stays at the front of `points`.
    Returns the number of cycles and the length of the residue.

    The order in which cycles are taken out does not matter, so each sweep takes out all that
    are closed at the time. A stack finishes once sweeps stop paying.
    """
    closed, keep = np.int64(0), np.empty(left, np.bool_)
    while left > 32:
        before = left
        flags[0] = flags[left - 2] = flags[left - 1] = False
        for i in range(left - 3):
            a, b, c, d = points[i], points[i + 1], points[i + 2], points[i + 3]
            flags[i + 1] = (abs(c - b) < abs(b - a)) & (abs(c - b) <= abs(d - c))
        keep[0] = True
        for i in range(left - 1):
            keep[i + 1] = not (flags[i] | flags[i + 1])
        for i in range(left - 1):
            flags[i] &= points[i] != points[i + 1]
        select(points[: left - 1], flags, starts[closed:])
        closed += select(points[1:left], flags, ends[closed:])
        left = select(points[:left], keep, points)
        if 8 * (before - left) < before:
            break
    top = 0
    for i in range(left):
        d = points[i]
        while top > 2:
            a, b, c = points[top - 3], points[top - 2], points[top - 1]
            if abs(c - b) > abs(d - c) or abs(c - b) > abs(b - a):
                break
            starts[closed], ends[closed] = b, c
            closed += b != c
            top -= 2
        points[top] = d
        top += 1
    return int(closed), top


@njit(cache=True, nogil=True, fastmath={"reassoc", "contract"})
def sum_powers(starts: Floats, ends: Floats, m: float) -> float:
    """Σ |end - start|^m, by multiplication for the usual slopes."""
    total = 0.0
    if m == 3.0 or m == 4.0 or m == 5.0:
        for i in range(starts.size):
            span = abs(ends[i] - starts[i])
            total += span * span * span * (span if m > 3 else 1.0) * (span if m > 4 else 1.0)
    else:
        for i in range(starts.size):
            total += abs(ends[i] - starts[i]) ** m
    return total
