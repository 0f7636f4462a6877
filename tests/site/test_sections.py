from datetime import UTC, date, datetime

import pytest
from pydantic import ValidationError

from mudline.site.sections import Section

RING = {"a": 0, "b": 120, "c": 240}
TUBE = {"outer_diameter_m": 6.0, "wall_thickness_m": 0.06}


def section(**keys):
    plain = {"turbine": "A", "name": "tp", "sn_curve": {"class": "d", "environment": "air"}}
    return Section.model_validate(plain | keys)


def test_without_geometry_the_scf_is_the_whole_stress_factor():
    weld = section(scf=3.795)
    assert (weld.stress_factor, weld.section_modulus_m3, weld.has_ring) == (3.795, None, False)


def test_geometry_gives_the_thickness_correction_and_the_modulus():
    tube = section(**TUBE, gauges=RING, scf=1.5)
    assert tube.stress_factor == pytest.approx(1.5 * 2.4**0.2)
    assert tube.section_modulus_m3 == pytest.approx(3.14159 * 2.97**3 * 0.06 / 3, rel=1e-3)
    assert tube.gauge_radius_ratio == pytest.approx(0.98)


def test_an_own_curve_meets_at_its_knee():
    curve = section(sn_curve={"m1": 3, "log_a1": 12.164, "m2": 5, "knee_cycles": 1e7}).curve()
    assert curve.log_a2 == pytest.approx(15.606, abs=1e-3)


def test_a_calibration_day_starts_at_midnight_utc():
    dated = section(gauges={"a": 0}, calibrations=[{"gauge": "a", "date": date(2021, 3, 4)}])
    assert dated.calibrations[0].date == datetime(2021, 3, 4, tzinfo=UTC)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"gauges": RING}, "outer_diameter_m"),
        ({"gauges": {"a": 0, "b": 2.1, "c": 4.2}, **TUBE}, "in degrees"),
        ({"gauges": {"fore_aft": 0}}, "derived signal"),
        ({"wall_thickness_m": 60}, "wall_thickness_m"),
        ({"calibrations": [{"gauge": "x", "date": date(2021, 1, 1)}]}, "not among the gauges"),
        ({"sn_curve": {"class": "D"}}, "class and environment"),
        ({"sn_curve": {"class": "D", "environment": "air", "m1": 4}}, "cannot be combined"),
        (
            {"sn_curve": {"m1": 3, "log_a1": 12.164, "m2": 5, "log_a2": 16.1, "knee_cycles": 1e7}},
            "do not meet",
        ),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(ValidationError, match=message):
        section(**keys)
