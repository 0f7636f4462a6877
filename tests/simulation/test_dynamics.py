import numpy as np
import pytest
from scipy.integrate import solve_ivp

from mudline.simulation import Case, built_in_model, dynamics, run, simulate


def test_a_step_is_exact_for_a_force_that_changes_linearly():
    def slope(time, state):
        return state[1], 2 + (5 - 2) * time / 0.3 - 0.7 * state[1] - 9**2 * state[0]

    exact = solve_ivp(slope, (0, 0.3), [0.1, -0.4], rtol=1e-11, atol=1e-13).y[:, -1]
    step = dynamics.transition(np.array([9.0]), np.array([0.7]), 0.3)[0]
    assert step @ [0.1, -0.4, 2, 5] == pytest.approx(exact, rel=1e-8)


def test_a_shorter_step_changes_little(monkeypatch):
    case = Case(wind_speed_ms=16, turbulence_intensity=0.1, hs_m=2, tp_s=7, misalignment_deg=50)
    usual = simulate(built_in_model(), case, 1)
    for module in (dynamics, run):
        monkeypatch.setattr(module, "steps_per_sample", lambda model: 4)
    fine = simulate(built_in_model(), case, 1)
    for name in ("fore_aft_moment_nm", "side_side_moment_nm"):
        assert getattr(usual, name).std() == pytest.approx(getattr(fine, name).std(), rel=0.02)
