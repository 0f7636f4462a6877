from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mudline.reliability.form import form
from mudline.reliability.limit_states import total_damage_limit_state
from mudline.reliability.sampling import importance_sampling, monte_carlo
from mudline.site.reliability import ReliabilityVariables


def wilkie(*damages):
    years = np.ones((len(damages), 1))
    return total_damage_limit_state(np.array(damages), years, ReliabilityVariables())


@dataclass
class Plain:
    function: object
    cells: int = 1
    names: tuple = ("a", "b")

    def __call__(self, u, cell):
        return self.function(*u.T, cell)


def test_form_finds_the_closed_form_of_the_total_damage_limit_state():
    found = form(wilkie(0.11))
    assert found.beta[0] == pytest.approx(5.6580, abs=5e-5)
    assert found.pf[0] == pytest.approx(7.657e-9, rel=1e-3)
    assert found.alpha[0] == pytest.approx(np.array([-0.3, 0.46]) / np.hypot(0.3, 0.46), abs=1e-5)


@given(st.floats(-25, 6))
def test_form_holds_far_in_both_tails(log_damage):
    expected = (0.9 - log_damage) / np.hypot(0.3, 0.46)
    assert form(wilkie(np.exp(log_damage))).beta[0] == pytest.approx(expected, abs=1e-6)


def test_form_converges_where_full_steps_oscillate():
    # Liu and Der Kiureghian's quartic, x1⁴ + 2 x2⁴ - 20 with both N(10, 5): β = 2.3655.
    quartic = Plain(lambda a, b, _: (10 + 5 * a) ** 4 + 2 * (10 + 5 * b) ** 4 - 20)
    assert form(quartic).beta[0] == pytest.approx(2.3655, abs=2e-4)


def test_a_cell_that_cannot_fail_is_nan_and_leaves_the_others_alone():
    mixed = Plain(lambda a, b, cell: np.where(cell == 0, 2 + np.sin(a) + b**2, 3 - a), cells=2)
    found = form(mixed)
    assert found.converged.tolist() == [False, True]
    assert np.isnan(found.alpha[0]).all()
    assert found.beta[1] == pytest.approx(3)


def test_importance_sampling_reaches_one_in_a_hundred_million():
    limit_state = wilkie(0.11)
    sampled = importance_sampling(limit_state, form(limit_state).design_point, 10_000)
    assert sampled.coefficient_of_variation[0] < 0.05
    assert sampled.pf[0] == pytest.approx(7.657e-9, rel=3 * sampled.coefficient_of_variation[0])


def test_the_stated_sampling_error_is_the_scatter_over_seeds():
    limit_state = wilkie(0.11, 10.0)
    centres = form(limit_state).design_point
    trials = [importance_sampling(limit_state, centres, 1000, seed) for seed in range(150)]
    pf = np.array([trial.pf for trial in trials])
    stated = np.mean([trial.coefficient_of_variation for trial in trials], axis=0)
    assert pf.std(axis=0) / pf.mean(axis=0) == pytest.approx(stated, rel=0.2)


def test_monte_carlo_counts_failures_and_says_nothing_without_any():
    sampled = monte_carlo(wilkie(1.0, 5.0, 0.11), 100_000)
    expected = (0.9 - np.log([1.0, 5.0])) / np.hypot(0.3, 0.46)
    assert sampled.beta[:2] == pytest.approx(expected, abs=0.02)
    pf = sampled.pf[:2]
    assert sampled.coefficient_of_variation[:2] == pytest.approx(np.sqrt((1 - pf) / pf / 1e5))
    assert np.isnan(sampled.beta[2])
