import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats

from mudline.reliability.surface import FitError, RangeMoments, fit_surface
from mudline.reliability.weibull_ranges import fit_weibull_tail

WINDS, MISALIGNMENTS, POSITIONS = (
    np.arange(4.0, 25, 2),
    np.arange(0.0, 91, 15),
    np.arange(0.0, 180, 15),
)


@given(st.floats(0.01, 100), st.floats(0.4, 4))
def test_a_weibull_is_recovered_from_its_tail(scale, shape):
    ranges = stats.weibull_min(shape, scale=scale)
    assert fit_weibull_tail(ranges.moment(3), ranges.moment(5)) == pytest.approx(
        (scale, shape), rel=1e-4
    )


def moments(scale, shape):
    values = np.array([scale**m * special.gamma(1 + m / shape) for m in (3, 5)])
    shares = np.outer(
        stats.weibull_min.pdf(WINDS, 2, scale=10), stats.norm.pdf(MISALIGNMENTS, 0, 40)
    )
    return RangeMoments(WINDS, MISALIGNMENTS, POSITIONS, values, shares)


def test_the_papers_operating_surface_is_recovered():
    v, theta, psi = np.ix_(WINDS, np.radians(MISALIGNMENTS), np.radians(POSITIONS))

    def equation_10(p0, p1, p2, p4, p5):
        gamma_a = 1 + 0.3 * np.exp(-0.069 * v) * np.sin(theta) ** 4
        gamma_c = 1 + 1.84 * np.exp(-0.062 * v) * np.sin(theta) ** 2
        around = gamma_a * np.cos(2 * (psi - 0.9 * theta)) + 1
        return np.exp(p0 + p1 * v + p2 * v**2) * around + gamma_c * np.exp(p4 + p5 * v)

    scale = equation_10(-5.12, 0.6, -0.0151, -1.42, 0.121)
    shape = scale / equation_10(-3.09, 0.37, -0.0089, -1.36, 0.103)
    true = moments(scale, shape)
    surface = fit_surface(true)
    found = moments(*surface.weibull(WINDS, MISALIGNMENTS, POSITIONS))
    by_position = [np.einsum("vm,kvmp->kp", m.probabilities, m.values) for m in (found, true)]
    assert by_position[0] == pytest.approx(by_position[1], rel=0.03)
    assert surface.constants()["a.phase_slope"] == pytest.approx(0.9, abs=0.02)


def test_a_pile_without_stress_is_refused():
    with pytest.raises(FitError, match="vanish"):
        fit_surface(moments(np.zeros((11, 7, 12)), 1.0))
