import numpy as np
import pytest

from benchmarks.gauge_faults import FAULTS, heading_damage
from benchmarks.strain_samples import (
    GAUGES,
    SECTION,
    WEATHERS,
    analysed,
    gauge_stress_mpa,
    ring_record_mpa,
    with_fault,
)
from mudline.quality.gauges import screen_gauges
from mudline.quality.gauges_samples import Fault
from mudline.quality.gauges_statistics import covariance, describe, describe_bending, weighted_sums
from mudline.readers.openfast import read_openfast
from mudline.site.strain import SensorSettings


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def named(analysis):
    return [(finding.channel, finding.rule) for finding in analysis.findings]


def only(*rows):
    return SECTION.model_copy(update={"gauges": dict(list(GAUGES.items())[row] for row in rows)})


def test_statistics_agree_with_numpy(rng):
    stress = ring_record_mpa(rng, 10)
    for found, x in zip(describe(stress), stress, strict=True):
        assert found[:5] == pytest.approx(
            (x.mean(), x.std(), x.min(), x.max(), abs(np.diff(x)).max())
        )
    assert covariance(stress, stress.mean(axis=1)) == pytest.approx(np.cov(stress, bias=True))
    weights, angles = rng.normal(size=(2, len(stress))), rng.uniform(0, 7, 4)
    north, east = bending = weighted_sums(weights, stress)
    assert bending == pytest.approx(weights @ stress, abs=1e-11)
    x = np.outer(north, np.cos(angles)) + np.outer(east, np.sin(angles))
    expected = np.column_stack([x.mean(0), x.std(0), x.min(0), x.max(0)])
    assert describe_bending(bending, angles) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("reading", [np.nan, -np.nan, np.inf, -np.inf, 1e31, -1e300])
@pytest.mark.parametrize("sample", [1, 3000, -2])
def test_a_single_sample_that_is_no_reading_is_seen(rng, reading, sample):
    stress = ring_record_mpa(rng, 10)
    stress[2, sample] = reading
    screening = screen_gauges(stress, tuple(GAUGES.values()), 10, SensorSettings())
    assert {gauge: fault.rule for gauge, fault in screening.faults.items()} == {2: "dropout"}
    assert screening.covariance == pytest.approx(np.cov(np.delete(stress, 2, 0), bias=True))


def test_the_covariance_follows_the_gauges_and_their_stress(rng):
    stress = ring_record_mpa(rng, 10)
    screening = screen_gauges(stress, tuple(GAUGES.values()), 10, SensorSettings())
    assert screening.covariance == pytest.approx(np.cov(stress, bias=True))
    screening.leave_out({0: Fault("spike", "")})
    assert screening.covariance == pytest.approx(np.cov(stress[1:], bias=True))
    screening.replace_stress(2 * stress[1:])
    assert screening.covariance == pytest.approx(4 * np.cov(stress[1:], bias=True))


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("gauge", [0, 4])
def test_a_fault_in_one_of_six_is_named_and_costs_under_a_percent(fault, gauge, rng):
    stress = ring_record_mpa(rng, 25)
    faulty = analysed(with_fault(stress, gauge, fault, rng))
    assert named(faulty) == [(f"SG{gauge + 1}", fault)]
    assert faulty.lost == [f"SG{gauge + 1}"]
    clean = heading_damage(analysed(stress))
    assert heading_damage(faulty).max() == pytest.approx(clean.max(), rel=0.01, abs=0)


@pytest.mark.parametrize("weather", WEATHERS)
@pytest.mark.parametrize("rows", [(0, 1, 2, 3, 4, 5), (0, 2, 4), (1,)])
def test_storms_stops_and_calms_are_no_faults(weather, rows, rng):
    for rate_hz in (5, 10, 50):
        stress = ring_record_mpa(rng, rate_hz, weather)[list(rows)]
        assert named(analysed(stress, only(*rows))) == []
        assert named(analysed(np.round(stress / 0.21) * 0.21, only(*rows))) == []


def test_a_step_that_the_whole_ring_bears_out_is_real(rng):
    fore_aft = np.sin(np.arange(6000) / 6) - 30.0 * (np.arange(6000) > 3000)
    assert named(analysed(gauge_stress_mpa(rng, fore_aft, 0 * fore_aft, 40))) == []


def test_the_measured_record_raises_no_flag(reference_data):
    stress = 210e3 * np.loadtxt(reference_data / "strain" / "strain_signal.txt")
    analysis = analysed(stress[None], only(0))
    assert named(analysis) == []
    assert analysis.row["frequency_hz"] == pytest.approx(0.366, abs=0.003)


@pytest.mark.parametrize("rows", [(0, 1, 2, 3, 4, 5), (0, 2, 4), (0,), (1,)])
def test_the_openfast_tower_moments_raise_no_flag(reference_data, rows):
    run = read_openfast(reference_data / "openfast" / "Test1.outb")
    moments = np.array([run.channel("TwrBsMyt"), run.channel("TwrBsMxt")])[:, :-1]
    angles = np.radians(
        [0, 90, *list(GAUGES.values())] if len(rows) == 1 else list(GAUGES.values())
    )
    stress = np.column_stack((np.cos(angles), np.sin(angles))) @ moments / 1e3
    assert named(analysed(stress[list(rows)], only(*rows))) == []


def test_offsets_and_a_drift_of_all_gauges_are_not_bending(rng):
    stress = ring_record_mpa(rng, 10)
    drifting = analysed(stress + 100 * rng.normal(size=(6, 1)) + np.linspace(0, 20, 6000))
    assert named(drifting) == []
    assert heading_damage(drifting) / heading_damage(analysed(stress)) == pytest.approx(1, abs=1e-4)


def test_two_bad_gauges_of_six_are_both_found(rng):
    stress = ring_record_mpa(rng, 10)
    stress[0] *= -1
    stress[2] *= 1.6
    assert named(analysed(stress)) == [("SG1", "ring_disagreement"), ("SG3", "ring_disagreement")]


def test_four_gauges_cannot_tell_which_is_wrong_and_give_null(rng):
    stress = ring_record_mpa(rng, 10)[[0, 1, 3, 4]]
    stress[0] *= -1
    analysis = analysed(stress, only(0, 1, 3, 4))
    assert (analysis.counted, analysis.row["usable"]) == ([], False)


def test_with_two_gauges_left_they_are_counted_and_bending_is_null(rng):
    stress = with_fault(ring_record_mpa(rng, 10), 2, "spike", rng)[[0, 2, 4]]
    analysis = analysed(stress, only(0, 2, 4), yaw_deg=10)
    assert named(analysis) == [("SG3", "spike"), (None, "ring_unusable")]
    assert analysis.counted == ["SG1", "SG5"]
    assert {"SG3", "heading_000", "fore_aft"} < set(analysis.lost)


@pytest.mark.parametrize(
    ("where", "value", "rule"),
    [
        (slice(3000, 3001), np.nan, "dropout"),
        (slice(3000, 3001), np.inf, "dropout"),
        (slice(3000, 3001), 1e300, "dropout"),
        (slice(3000, 3001), 9e9, "range"),
        (slice(0, 1800), np.nan, "incomplete"),
        (slice(None), np.nan, "missing_channel"),
        (slice(None), 4.0, "frozen"),
        (slice(0, 1), 300.0, "spike"),
        (slice(5999, None), 300.0, "spike"),
    ],
)
def test_a_lone_gauge_with_bad_samples_gives_null_and_a_finding(where, value, rule, rng):
    stress = ring_record_mpa(rng, 10)[:1]
    stress[0, where] = value
    analysis = analysed(stress, only(0))
    assert (named(analysis), analysis.lost, analysis.counts) == ([("SG1", rule)], ["SG1"], None)


def test_seconds_missing_at_the_start_are_counted_and_said(rng):
    stress = ring_record_mpa(rng, 10)
    stress[3, :20] = np.nan
    analysis = analysed(stress)
    assert (named(analysis), analysis.row["duration_s"]) == ([(None, "short_record")], 598)


def test_short_holes_are_bridged_on_request(rng):
    stress = ring_record_mpa(rng, 10)
    stress[:, 500:502] = np.nan
    analysis = analysed(stress, sensors=SensorSettings(bridge_gap_s=0.2))
    assert named(analysis) == [(gauge, "gap_bridged") for gauge in GAUGES]
    assert analysis.row["gauges_used"] == 6


def test_strain_taken_for_microstrain_and_too_few_samples_give_null(rng):
    stress = ring_record_mpa(rng, 10)
    assert named(analysed(1e-6 * stress))[0] == ("SG1", "range")
    assert named(analysed(stress[:, ::100]))[0] == ("SG1", "sample_rate")


def test_a_rule_can_be_switched_off(rng):
    stress = with_fault(ring_record_mpa(rng, 10), 0, "spike", rng)[:1]
    assert named(analysed(stress, only(0), sensors=SensorSettings(ignore=("spike",)))) == []


def test_a_peak_that_rounding_levels_by_chance_is_not_clipped(rng):
    stress = np.round(ring_record_mpa(rng, 10, "calm")[:1] / 0.05) * 0.05
    peak = stress[0, 5:-5].argmax() + 5
    stress[0, peak - 1 : peak + 3] = stress.max()
    assert named(analysed(stress, only(0))) == []
