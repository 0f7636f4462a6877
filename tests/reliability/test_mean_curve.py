import numpy as np
import pytest
from scipy import integrate, stats

from mudline.reliability.damage_table import LOG_FACTORS, DamageTable
from mudline.reliability.mean_curve import MeanCurve
from mudline.site.reliability import ReliabilityVariables
from mudline.site.sections import Section


def section(environment):
    curve = {"class": "D", "environment": environment}
    return Section(turbine="T", name="s", wall_thickness_m=0.11, scf=1.3, sn_curve=curve)


@pytest.mark.parametrize("environment", ["air", "cathodic", "free_corrosion"])
@pytest.mark.parametrize(("scale", "shape"), [(2.0, 0.7), (12.0, 1.0), (45.0, 2.0)])
def test_the_closed_form_equals_numerical_integration_on_the_design_curve(
    environment, scale, shape
):
    weld = section(environment)
    density, design = stats.weibull_min(shape, scale=scale * weld.stress_factor).pdf, weld.curve()
    expected = sum(
        integrate.quad(lambda s: density(s) * design.damage_per_cycle(s), *limits, epsabs=0)[0]
        for limits in ((0, design.knee_stress_mpa), (design.knee_stress_mpa, np.inf))
    )
    curve = MeanCurve.of(weld, ReliabilityVariables())
    found = curve.weibull_damage(np.array(scale), np.array(shape)).sum()
    assert found * 10**0.4 == pytest.approx(expected, rel=1e-7, abs=0)


def test_the_site_may_state_the_papers_own_curve():
    given = ReliabilityVariables(
        log_k1=12.164, log_k2=16.106, knee_mpa=40, thickness_m=0.05, thickness_exponent=0.25
    )
    curve, factor = MeanCurve.of(section("cathodic"), given), 1.3 * 2**0.25
    damage = curve.cycle_damage(np.array([39.0, 41.0]) / factor).sum(axis=0)
    assert damage == pytest.approx([39**5 / 10**16.106, 41**3 / 10**12.164], rel=1e-9, abs=0)


def test_the_table_follows_the_closed_form_on_and_off_its_grid():
    curve = MeanCurve.of(section("air"), ReliabilityVariables())
    table = DamageTable(curve.weibull_damage(8 * np.exp(LOG_FACTORS)[None], np.array(1.2)))
    logs = np.array([-3.0, -0.37, 0.0, 0.61, 1.9, 3.5])
    above, below = curve.weibull_damage(8 * np.exp(logs), np.array(1.2))
    found = table.damage(np.zeros(6, int), logs, np.full(6, 2.0), np.full(6, 3.0))
    assert found == pytest.approx(2 * above + 3 * below, rel=1e-3, abs=0)
