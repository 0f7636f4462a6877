import numpy as np
import pytest

from benchmarks.strain_samples import WEATHERS, ring_record_mpa
from mudline.fatigue import SNCurve, class_cycles, count_cycles, miner_damage, range_class_edges
from mudline.fatigue.condensing import count_signals

RNG = np.random.default_rng(0)
SIGNALS = {weather: ring_record_mpa(RNG, 25, weather)[0] for weather in WEATHERS} | {
    "white noise": RNG.normal(size=15_000),
    "all cycles nearly equal": np.sin(np.arange(15_000) / 12) + 0.005 * RNG.normal(size=15_000),
}


@pytest.mark.parametrize("name", SIGNALS)
def test_damage_stays_within_a_thousandth_wherever_the_knee_falls(name):
    signal, exact = SIGNALS[name], count_cycles(SIGNALS[name])
    ranges, counts, _, residue, _ = count_signals(signal[None], np.empty((0, 0)), np.empty(0))
    assert counts.sum() == exact.counts.sum()
    assert residue == pytest.approx(exact.residue, rel=1e-6)
    assert ranges.size < 130
    for m1, m2 in [(3, 5), (4, 5), (2.5, 2.5), (5, 9), (10, 10)]:
        curve = SNCurve(m1, 7.0, m2, 7.0, 1e7)  # with its knee at 1 MPa
        for scf in np.geomspace(0.9, 40, 60) / exact.ranges.max():
            expected = miner_damage(exact.ranges, exact.counts, curve, scf)
            assert miner_damage(ranges, counts, curve, scf) / expected == pytest.approx(1, abs=1e-3)


def test_classes_keep_the_cycles_and_their_cubes():
    exact = count_cycles(SIGNALS["operating"])
    classes, ranges, counts = class_cycles(exact.ranges, exact.counts)
    lower, upper = range_class_edges(classes)
    assert np.all((lower <= ranges) & (ranges < upper))
    assert counts.sum() == exact.counts.sum()
    assert counts @ ranges**3 == pytest.approx(exact.counts @ exact.ranges**3)


def test_residues_as_long_as_their_signals_are_kept_whole():
    growing = np.arange(50.0) * (-1) ** np.arange(50)
    *_, residues, lengths = count_signals(np.tile(growing, (5, 1)), np.empty((0, 0)), np.empty(0))
    assert (residues.tolist(), lengths.tolist()) == (5 * growing.tolist(), [50] * 5)
