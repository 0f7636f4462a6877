import pytest

from mudline.fatigue import SNCurve, standard_curve

CLASSES = ["B1", "B2", "C", "C1", "C2", "D", "E", "F", "F1", "F3", "G", "W1", "W2", "W3"]


def test_class_d_in_air_with_and_without_the_thickness_correction():
    curve = standard_curve("D", "air")
    assert curve.cycles_to_failure(80) == pytest.approx(2.8492e6, rel=1e-4)
    thick = 80 * curve.thickness_factor(0.05)
    assert curve.cycles_to_failure(thick) == pytest.approx(1.8798e6, rel=1e-4)
    assert curve.thickness_factor(0.01) == curve.thickness_factor(None) == 1
    assert curve.knee_stress_mpa == pytest.approx(52.63, abs=0.02)


def test_cathodic_protection_is_on_the_second_slope_at_60_mpa():
    assert standard_curve("D", "cathodic").cycles_to_failure(60) == pytest.approx(
        5.1909e6, rel=1e-4
    )


def test_free_corrosion_has_one_slope():
    lives = standard_curve("D", "free_corrosion").cycles_to_failure([1, 100, 0])
    assert lives == pytest.approx([10**11.687, 10**5.687, float("inf")])


@pytest.mark.parametrize("detail_class", CLASSES)
@pytest.mark.parametrize("environment", ["air", "cathodic"])
def test_the_slopes_of_every_class_meet_at_the_knee(detail_class, environment):
    curve = standard_curve(detail_class, environment)
    just_below = curve.cycles_to_failure(curve.knee_stress_mpa * (1 - 1e-9))
    assert just_below == pytest.approx(curve.knee_cycles, rel=0.003)


def test_what_is_not_built_in_is_refused():
    with pytest.raises(ValueError, match="edition '2024'"):
        standard_curve("D", "air", "2024")
    with pytest.raises(ValueError, match="no class 'Z'"):
        standard_curve("Z", "air")
    with pytest.raises(ValueError, match="second slope"):
        SNCurve(3, 12, m2=5)
