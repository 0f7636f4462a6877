import pytest

from mudline.economics.costs import (
    equipment_hazards,
    monopile_cost_eur,
    price_per_mwh,
    structure_cost,
)
from mudline.site.economics import EconomicsSettings


def test_the_papers_monopile():
    assert monopile_cost_eur(5, 20, 87.6, 126) == pytest.approx(2_377_100, abs=50)


def test_borrowed_dimensions_are_named():
    cost = structure_cost(EconomicsSettings(), None, 10_000, None)
    assert cost.value == pytest.approx(2 * 2_377_100, abs=100)
    assert "depth_m 20" in cost.assumption
    assert "power_mw" not in cost.assumption


def test_only_defaults_are_converted_from_euros():
    pounds = EconomicsSettings(currency="GBP", currency_per_eur=1 / 1.1769, structure_cost=0)
    assert price_per_mwh(pounds).value == pytest.approx(46.44, abs=0.005)
    assert equipment_hazards(pounds)[0].cost == pytest.approx(230_000 / 1.1769)
    own = structure_cost(pounds, None, None, None)
    assert (own.value, own.assumption) == (0, None)
