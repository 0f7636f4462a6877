"""Reduce a record's cycles to about a hundred ranges that do the same damage on any S-N curve.

Cycles of nearly equal range are merged into a group at their cubic mean, which keeps Σ n S³ exact
(n cycles have the range S). Two limits on a group's width bound the error for slopes other than 3:

- The width is at most a twentieth of the group's distance below the largest range, because on a
  steep curve the largest ranges do nearly all the damage.
- The width times the group's share of Σ n S³ is small, because the knee of a curve may fall inside
  any group.

Numba's cache follows only a function's own file: after a change to `kernels`, touch this one.
"""

from collections.abc import Sequence
from typing import Final

import numpy as np
from numba import njit

from mudline.arrays import Floats, Integers, Singles
from mudline.batches import Job
from mudline.fatigue.kernels import close_cycles, find_reversals

# A range's depth is its distance below the largest range, in 256ths of an octave, read from the
# bits of the floats. Cycles are first summed in cells, which are one such unit wide in the top
# four octaves, and sixteen units wide in the next eight.
_FINE_CELLS: Final = 1024
CELLS: Final = _FINE_CELLS + 128
_WIDTH_PER_DEPTH: Final = 0.05
_WIDTH_TIMES_SHARE: Final = 0.1


@njit(cache=True, nogil=True)
def _cell(top_bits: int, bits: int) -> int:
    depth = (top_bits - bits) >> 44
    return min(depth, _FINE_CELLS + ((depth - _FINE_CELLS) >> 4), CELLS - 1)


@njit(cache=True, nogil=True)
def condense(ranges: Floats, counts: Floats, out_ranges: Singles, out_counts: Singles) -> int:
    """Merge cycles into groups, and return the number of groups.

    Each group's range and number of cycles are written to `out_ranges` and `out_counts`, largest
    range first. Both must have room for `CELLS` groups, or for as many as there are cycles.
    """
    if not ranges.size:
        return 0
    bits = ranges.view(np.int64)
    top = bottom = bits[0]
    for i in range(ranges.size):
        top, bottom = max(top, bits[i]), min(bottom, bits[i])
    used = _cell(top, bottom) + 1
    cycles, cubes = np.zeros(used), np.zeros(used)
    for i in range(ranges.size):
        cell = np.uint64(_cell(top, bits[i]))
        cycles[cell] += counts[i]
        cubes[cell] += counts[i] * ranges[i] * ranges[i] * ranges[i]
    total, held, cells = 0.0, 0, np.empty(used + 1, np.int64)
    for i in range(used):
        total += cubes[i]
        cells[held] = i
        held += cubes[i] > 0
    groups, start, group_cycles, group_cubes = 0, 0, 0.0, 0.0
    for i in cells[:held]:
        depth = max(i, _FINE_CELLS + 16 * (i - _FINE_CELLS))
        width = depth - start
        too_heavy = width * (group_cubes + cubes[i]) > _WIDTH_TIMES_SHARE * total
        if group_cycles > 0 and (too_heavy or width > _WIDTH_PER_DEPTH * start):
            out_ranges[groups] = (group_cubes / group_cycles) ** (1 / 3)
            out_counts[groups] = group_cycles
            groups, start, group_cycles, group_cubes = groups + 1, depth, 0.0, 0.0
        group_cycles += cycles[i]
        group_cubes += cubes[i]
    if group_cycles > 0:
        out_ranges[groups] = (group_cubes / group_cycles) ** (1 / 3)
        out_counts[groups] = group_cycles
        groups += 1
    return groups


@njit(cache=True, nogil=True)
def condense_records(
    ranges: Floats, counts: Floats, sizes: Integers
) -> tuple[Singles, Singles, Integers]:
    """Condense several records, whose cycles lie one after another, `sizes[i]` of record i.

    Returns the condensed ranges and their counts, concatenated, and the number of each record.
    """
    out_ranges, out_counts = np.empty(ranges.size, np.float32), np.empty(ranges.size, np.float32)
    groups = np.empty(sizes.size, np.int64)
    start = grouped = np.int64(0)
    for i in range(sizes.size):
        own = slice(start, start + sizes[i])
        groups[i] = condense(ranges[own], counts[own], out_ranges[grouped:], out_counts[grouped:])
        start, grouped = start + sizes[i], grouped + groups[i]
    return out_ranges[:grouped].copy(), out_counts[:grouped].copy(), groups


@njit(cache=True, nogil=True)
def count_signals(
    gauges: Floats, bending: Floats, angles_rad: Floats
) -> tuple[Singles, Singles, Integers, Singles, Integers]:
    """Rainflow-count and condense each row of `gauges`, then the bending stress at each heading.

    `bending` has the rows north and east, and `angles_rad` gives the compass headings. The stress
    at a heading is computed just before it is counted, so that it stays in the processor's cache.

    Returns, with the signals concatenated: the condensed ranges, their counts, the number of ranges
    of each signal, the residues, and the length of each signal's residue.
    """
    signals, size = len(gauges) + angles_rad.size, gauges.shape[1]
    points, spans, ends = np.empty(size), np.empty(size), np.empty(size)
    flags = np.empty(size, np.bool_)
    ranges, counts = np.empty(signals * CELLS, np.float32), np.empty(signals * CELLS, np.float32)
    residues = np.empty(size, np.float32)
    groups, lengths = np.empty(signals, np.int64), np.empty(signals, np.int64)
    grouped = kept = np.int64(0)
    for s in range(signals):
        signal = gauges[s] if s < len(gauges) else spans
        if s >= len(gauges):
            north, east, angle = bending[0], bending[1], angles_rad[s - len(gauges)]
            cosine, sine = np.cos(angle), np.sin(angle)
            for i in range(size):
                signal[i] = cosine * north[i] + sine * east[i]
        reversals = find_reversals(signal, points, flags)
        if reversals < 1:
            raise ValueError("a signal is empty, or holds NaN or infinity")
        closed, left = close_cycles(points, reversals, spans, ends, flags)
        for i in range(closed):
            spans[i], ends[i] = abs(ends[i] - spans[i]), 1.0
        for i in range(left - 1):
            spans[closed + i], ends[closed + i] = abs(points[i + 1] - points[i]), 0.5
        if kept + left > residues.size:
            residues = np.concatenate((residues, residues))
        for i in range(left):
            residues[kept + i] = points[i]
        cycles = closed + left - 1
        groups[s] = condense(spans[:cycles], ends[:cycles], ranges[grouped:], counts[grouped:])
        lengths[s] = left
        grouped, kept = grouped + groups[s], kept + left
    return ranges[:grouped].copy(), counts[:grouped].copy(), groups, residues[:kept].copy(), lengths


@njit(cache=True, nogil=True)
def count_batch(
    jobs: Sequence[Job], count: int
) -> list[tuple[Singles, Singles, Integers, Singles, Integers]]:
    """`count_signals` as a kernel for `mudline.batches.each`."""
    return [count_signals(*jobs[i]) for i in range(count)]


@njit(cache=True, nogil=True)
def count_stretches(values: Floats, lengths: Integers) -> tuple[Floats, Integers, Floats, Integers]:
    """Rainflow-count the joined residues of several stretches of records, without condensing.

    `values` holds the stretches one after another, and `lengths` the number of points in each.
    Returns the ranges of all whole cycles, the number of them in each stretch, the residues that
    remain, and the length of each.
    """
    size = values.size
    ranges, ends, residues = np.empty(size), np.empty(size), np.empty(size)
    flags = np.empty(size, np.bool_)
    cycles, left = np.empty(lengths.size, np.int64), np.empty(lengths.size, np.int64)
    start = closed = kept = np.int64(0)
    for s in range(lengths.size):
        points = residues[kept:]
        reversals = find_reversals(values[start : start + lengths[s]], points, flags)
        if reversals < 0:
            raise ValueError("a residue holds NaN or infinity")
        cycles[s], left[s] = close_cycles(points, reversals, ranges[closed:], ends[closed:], flags)
        start, closed, kept = start + lengths[s], closed + cycles[s], kept + left[s]
    for i in range(closed):
        ranges[i] = abs(ends[i] - ranges[i])
    return ranges[:closed], cycles, residues[:kept], left
