import numpy as np
import pytest

from mudline.economics.scenarios import quadratic_surface, scenario_grid, site_scenarios
from mudline.site.economics import EconomicsSettings

GRID = scenario_grid()
X = np.array([scenario.scale_factor - 1 for scenario in GRID])
Y = np.array([scenario.shape_factor - 1 for scenario in GRID])


def test_the_grid_is_nine_by_five_about_today():
    assert np.unique(X) == pytest.approx(np.linspace(-0.14, 0.14, 9))
    assert np.unique(Y) == pytest.approx(np.linspace(-0.07, 0.07, 5))
    assert len({scenario.name for scenario in GRID}) == 45
    own = EconomicsSettings(scenario_grid="none", scenarios=[{"name": "2050"}])
    assert [scenario.name for scenario in site_scenarios(own)] == ["today", "2050"]


def test_a_quadratic_is_recovered_and_a_constant_has_no_r_squared():
    surface = quadratic_surface(GRID, 1 + 2 * X + 3 * Y + 4 * X * Y + 5 * X**2 + 6 * Y**2)
    assert list(surface.values()) == pytest.approx([1, 2, 3, 4, 5, 6, 1, 1])
    assert quadratic_surface(GRID, np.full(45, 38_832.63))["r_squared"] is None


def test_r_squared_of_a_cubic_is_its_correlation_with_the_line():
    surface = quadratic_surface(GRID, X**3)
    assert surface["r_squared"] == pytest.approx(np.corrcoef(X, X**3)[0, 1] ** 2)
