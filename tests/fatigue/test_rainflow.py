from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import rainflow
from hypothesis import given
from hypothesis import strategies as st

from mudline.fatigue import count_cycles, join_residues


def histogram(*counted):
    total = Counter()
    for ranges, counts in counted:
        for size, count in zip(ranges.tolist(), counts.tolist(), strict=True):
            total[size] += count
    return total


def counted(signal):
    cycles = count_cycles(signal)
    return histogram((cycles.ranges, cycles.counts))


def cubes(cycles):
    return cycles.counts @ cycles.ranges**3


@st.composite
def signals(draw):
    """Long enough for the sweeps, and with few levels, so that ties and plateaus abound."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    levels = draw(st.sampled_from([2, 3, 10, 10_000]))
    steps = rng.integers(-levels, levels + 1, draw(st.integers(3, 700)))
    return (steps.cumsum() if draw(st.booleans()) else steps).astype(float)


@pytest.mark.parametrize(
    ("signal", "expected"),
    [
        ([-2, 1, -3, 5, -1, 3, -4, 4, -2], {3: 0.5, 4: 1.5, 6: 0.5, 8: 1, 9: 0.5}),
        ([], {}),
        ([5], {}),
        ([5] * 100, {}),
        ([0, 12], {12: 0.5}),
        ([2, 3, 5, 9], {7: 0.5}),
        ([0, 60, 60, 60, 0, 0, 60, 60, 0], {60: 2}),
        ([0, 3, 3, 7, 0], {7: 1}),
        ([0, 50, 0, 50], {50: 1.5}),
        ([0, 90, 30, 30.5, 0], {0.5: 1, 90: 1}),
        (np.repeat(np.arange(100), 3), {99: 0.5}),
    ],
)
def test_known_counts(signal, expected):
    assert counted(signal) == expected


def test_results_name_their_residue_rule():
    signal = [1, -7, 6, 0, 9, -4, 5, -3, 11, -2, 4, 0]
    halves, repeated = count_cycles(signal), count_cycles(signal, residue="repeat")
    assert (halves.residue_rule, cubes(halves)) == ("half", 7335.5)
    assert (repeated.residue_rule, cubes(repeated)) == ("repeat", 8974)
    with pytest.raises(ValueError, match="'half' or 'repeat'"):
        count_cycles(signal, residue="drop")


def test_joining_recovers_the_slow_cycle():
    pieces = [count_cycles(piece) for piece in ([0, 8, 0, 8], [40, 48, 40, 48], [0, 8, 0, 8])]
    whole = sum(np.sum(piece.ranges[piece.counts == 1] ** 3) for piece in pieces)
    assert sum(map(cubes, pieces)) == 2304
    assert whole + cubes(join_residues(piece.residue for piece in pieces)) == 112384


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize(("size", "at"), [(1, 0), (2, 1), (100, 0), (100, 57), (100, 99)])
def test_a_sample_that_is_not_finite_is_refused(bad, size, at):
    signal = np.sin(np.arange(size))
    signal[at] = bad
    with pytest.raises(ValueError, match=f"sample {at}"):
        count_cycles(signal)


@pytest.mark.parametrize("signal", [np.zeros((3, 3)), 4.0, np.ma.masked_equal([1, 9, 2], 9)])
def test_what_is_no_plain_signal_is_refused(signal):
    with pytest.raises(ValueError, match="signal"):
        count_cycles(signal)


def test_any_kind_of_array_counts_as_float64_and_is_left_alone():
    signal = np.array([-32000, 32000, -100, 200, -32000, 5], dtype=float)
    frozen = signal.copy()
    frozen.flags.writeable = False
    kinds = [signal.astype(kind) for kind in (np.int16, np.float32, ">f8")]
    for same in (*kinds, signal.tolist(), np.repeat(signal, 2)[::2], frozen, signal):
        assert counted(same) == {64000: 1, 300: 1, 32005: 0.5}
    assert signal.tolist() == frozen.tolist()


@given(signals())
def test_ranges_and_means_agree_with_the_rainflow_package(signal):
    expected, found = Counter(), Counter()
    for size, mean, count, *_ in rainflow.extract_cycles(signal):
        expected[size, mean] += count if size else 0
    cycles = count_cycles(signal)
    for size, mean, count in zip(cycles.ranges, cycles.means, cycles.counts, strict=True):
        found[size, mean] += count
    assert found == expected


@given(signals(), st.lists(st.integers(0, 700), max_size=6))
def test_cutting_anywhere_and_joining_changes_nothing(signal, cuts):
    pieces = [count_cycles(signal[a:b]) for a, b in pairwise([0, *sorted(cuts), 700])]
    joined = join_residues(piece.residue for piece in pieces)
    whole = [(p.ranges[p.counts == 1], p.counts[p.counts == 1]) for p in pieces]
    assert histogram(*whole, (joined.ranges, joined.counts)) == counted(signal)


def test_a_beat_where_sweeps_find_one_cycle_at_a_time_is_counted():
    signal = np.abs(np.arange(-2000, 2001)) * (-1.0) ** np.arange(4001)
    assert counted(signal) == dict(rainflow.count_cycles(signal))
