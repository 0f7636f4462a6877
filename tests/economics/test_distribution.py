from collections import defaultdict
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from mudline.economics.costs import equipment_hazards
from mudline.economics.distribution import MAX_LEVELS, Hazard, loss_distribution
from mudline.site.economics import EconomicsSettings


def assert_equals_enumeration(hazards):
    units = [(h.cost, -np.expm1(-h.rate_per_year)) for h in hazards for _ in range(h.count)]
    costs, chances = np.array(units).T
    states = np.array(list(product([False, True], repeat=len(units))))
    expected = defaultdict(float)
    weights = np.where(states, chances, 1 - chances).prod(axis=1)
    for cost, weight in zip(states @ costs, weights, strict=True):
        expected[cost] += weight
    found = loss_distribution(hazards)
    by_loss = dict(zip(found.losses, found.probabilities, strict=True))
    assert set(by_loss) <= set(expected)
    convolved = [by_loss.get(cost, 0.0) for cost in expected]
    assert convolved == pytest.approx(list(expected.values()), rel=1e-9, abs=1e-27)


def test_the_papers_turbine_equals_enumeration():
    structure = Hazard("structure", 2_377_117.25, 7.657e-9 / 20)
    assert_equals_enumeration([*equipment_hazards(EconomicsSettings()), structure])


@given(
    st.lists(
        st.tuples(st.integers(0, 9), st.floats(0, 3), st.integers(1, 2)), min_size=1, max_size=5
    )
)
def test_any_components_equal_enumeration(components):
    assert_equals_enumeration([Hazard("", 250.25 * c, rate, n) for c, rate, n in components])


@pytest.mark.parametrize(("repeats", "expected"), [(False, 38_832.63), (True, 41_688.0)])
def test_the_default_equipment_loses_the_checked_amounts(repeats, expected):
    hazards = equipment_hazards(EconomicsSettings(repeat_failures=repeats))
    assert loss_distribution(hazards).expected_loss == pytest.approx(expected, abs=0.005)
    assert sum(hazard.expected_loss for hazard in hazards) == pytest.approx(expected, abs=0.005)


def test_the_curve_keeps_its_digits_in_the_tail():
    losses, exceedance = loss_distribution([Hazard("", 10.0, 2.0, 100, True)]).curve(points=40)
    assert len(losses) <= 40
    assert exceedance[-1] < 1e-11
    assert exceedance == pytest.approx(stats.poisson.sf(losses / 10, 200), rel=1e-9, abs=0)


def test_many_odd_costs_are_coarsened_without_moving_mean_or_spread():
    costs = np.random.default_rng(0).uniform(1e3, 1e6, 40)
    found = loss_distribution(Hazard("", cost, np.log(2)) for cost in costs)
    assert len(found.losses) <= MAX_LEVELS
    assert found.expected_loss == pytest.approx(costs.sum() / 2, rel=1e-10)
    variance = found.probabilities @ (found.losses - found.expected_loss) ** 2
    assert variance == pytest.approx(costs @ costs / 4, rel=1e-4)
