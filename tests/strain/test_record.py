from datetime import timedelta

import numpy as np
import pytest

from benchmarks.strain_samples import GAUGES, SECTION, START, analysed, ring_record_mpa, with_fault
from mudline.batches import BATCH
from mudline.fatigue import equivalent_range
from mudline.readers import Record
from mudline.site.sections import Section
from mudline.site.strain import SensorSettings, StrainSettings
from mudline.strain.count_settings import CountSettings
from mudline.strain.record import analyse, analyse_batch
from mudline.strain.recount import recount

SECONDS = np.arange(15_000) / 25
SWING = np.cos(2 * np.pi * 0.25 * SECONDS)
SWING_DEL = 2 * (150 / 600) ** (1 / 3)


def section(**keys):
    return Section.model_validate(SECTION.model_dump() | keys)


def bent(fore_aft, yaw_deg):
    return 0.98 * fore_aft * np.cos(np.radians(np.array([*GAUGES.values()]) - yaw_deg))[:, None]


def del_mpa(analysis, signal):
    return equivalent_range(*analysis.counts.of(analysis.counted.index(signal)))


def from_readings(readings, units, section):
    record = Record(START, 25.0, np.array(readings), units, ("file",))
    return analyse(record, CountSettings(section, StrainSettings(), SensorSettings()), None)


def test_a_swing_along_the_wind_shows_in_every_signal_at_its_share():
    analysis = analysed(bent(30 + 10 * SWING, 240), yaw_deg=240)
    shares = {"fore_aft": 1, "side_side": 0, "heading_060": 1, "heading_000": 0.5}
    for signal, share in (shares | {"SG1": 0.98 * 0.5**0.5}).items():
        assert del_mpa(analysis, signal) == pytest.approx(10 * SWING_DEL * share, abs=0.01)
    modulus = SECTION.section_modulus_m3
    moments = [analysis.row[f"fore_aft_{key}_mnm"] for key in ("mean", "std", "min", "max")]
    assert moments == pytest.approx(modulus * np.array([30, 50**0.5, 20, 40]))
    assert analysis.row["north_mean_mnm"] == pytest.approx(-15 * modulus)
    assert analysis.row["frequency_hz"] == pytest.approx(0.25, abs=0.001)


def test_a_gauge_on_the_neutral_axis_is_not_frozen():
    assert analysed(np.round(bent(10 * SWING, 105) + 5, 6)).findings == []


def test_the_latest_calibration_before_the_record_applies():
    calibrations = [
        {"gauge": "SG1", "date": START + timedelta(days=days), "gain": gain, "offset": 100}
        for days, gain in [(1, 5.0), (0, 2.0), (-9, 3.0)]
    ]
    lone = section(gauges={"SG1": 0}, calibrations=calibrations, youngs_modulus_gpa=200)
    analysis, _ = from_readings([50 * SWING], ("microstrain",), lone)
    assert del_mpa(analysis, "SG1") == pytest.approx(20 * SWING_DEL, rel=1e-3)
    assert analysis.gauge_rows[0]["mean_mpa"] == pytest.approx(20)


def test_a_gauge_is_left_out_of_the_record_in_which_it_is_calibrated():
    midway = section(calibrations=[{"gauge": "SG2", "date": START + timedelta(minutes=4)}])
    findings = analysed(bent(10 * SWING, 0), midway).findings
    assert [(f.channel, f.rule) for f in findings] == [("SG2", "recalibrated")]


def test_temperature_is_compensated_and_its_spikes_are_not_counted():
    lone = section(gauges={"SG1": 0}, temperature={"channel": "T", "microstrain_per_k": 12})
    temperature = 8 + SECONDS / 200
    readings = [50 * SWING + 12 * (temperature - 20), temperature]
    temperature[7012] = 85
    analysis, _ = from_readings(readings, ("microstrain",) * 2, lone)
    assert del_mpa(analysis, "SG1") == pytest.approx(10.5 * SWING_DEL, rel=2e-3)
    assert analysis.gauge_rows[0]["mean_mpa"] == pytest.approx(0, abs=0.01)
    without, _ = from_readings([readings[0], np.nan * SECONDS], ("microstrain", None), lone)
    assert [finding.rule for finding in without.findings] == ["no_temperature"]


def test_the_low_pass_filter_takes_out_hum_and_keeps_the_mode():
    hum = np.sin(2 * np.pi * 8 * SECONDS)
    analysis = analysed(bent(10 * SWING + 2 * hum, 0), strain=StrainSettings(low_pass_hz=2))
    assert del_mpa(analysis, "heading_000") == pytest.approx(10 * SWING_DEL, rel=2e-3)


def test_noise_has_no_natural_frequency():
    noise = np.random.default_rng(1).normal(size=(1, 6000))
    assert analysed(noise, section(gauges={"SG1": 0})).row["frequency_hz"] is None


def test_the_recount_agrees_and_would_notice_if_it_did_not():
    stress = ring_record_mpa(np.random.default_rng(1), 25)
    analysis, signals = from_readings(stress, ("MPa",) * 6, SECTION)
    row = recount(analysis, signals)
    assert row["cycles"] == row["recounted_cycles"]
    assert row["deviation"] < 1e-3
    analysis.counts.ranges_mpa[:] *= 1.01
    assert recount(analysis, signals)["deviation"] > 0.04


def test_a_rotor_harmonic_stronger_than_the_mode_is_not_taken_for_it():
    stress = ring_record_mpa(np.random.default_rng(1), 25)
    stress += bent(3 * np.sin(2 * np.pi * 0.37 * SECONDS), 70)
    assert analysed(stress).row["frequency_hz"] == pytest.approx(0.28, abs=0.01)


def test_a_record_gives_the_same_in_any_company():
    rng, settings = (
        np.random.default_rng(1),
        CountSettings(SECTION, StrainSettings(), SensorSettings()),
    )
    stresses = [ring_record_mpa(rng, (10, 10, 5)[n % 3]) for n in range(2 * BATCH + 3)]
    stresses[1], stresses[2] = (with_fault(stresses[1], 2, f, rng) for f in ("spike", "frozen"))
    stresses[4][:, :9] = stresses[6][1:] = stresses[7][:] = np.nan
    yaws_deg = [10.0 * n if n % 4 else None for n in range(len(stresses))]

    def records():
        return [Record(START, x.shape[1] / 600, x.copy(), ("MPa",) * 6, ("a",)) for x in stresses]

    together = analyse_batch(records(), settings, yaws_deg)
    assert {len(analysis.counted) for analysis, _ in together} == {0, 1, 18, 19, 20}
    for record, yaw_deg, (found, _) in zip(records(), yaws_deg, together, strict=True):
        np.testing.assert_equal(vars(found), vars(analyse(record, settings, yaw_deg)[0]))
