import numpy as np
import pytest

from mudline.simulation import Case, built_in_model
from mudline.simulation.wind import wind_field


def field(seed=0, **keys):
    case = Case(wind_speed_ms=15, turbulence_intensity=0.1, hs_m=0, tp_s=5, **keys)
    return wind_field(built_in_model(), case, 600, np.random.default_rng(seed)).velocity_ms


def test_the_hub_has_the_stated_mean_and_deviations():
    hub = field()[:, :, 5, 5].astype(float)
    assert hub.mean(axis=1) == pytest.approx([15, 0, 0], abs=1e-4)
    assert hub.std(axis=1) == pytest.approx([1.5, 1.2, 0.75], rel=1e-4)


def test_the_mean_follows_the_power_law_and_the_yaw_error():
    top = field(shear_exponent=0.2, yaw_error_deg=30)[:, :, 10, 0].astype(float).mean(axis=1)
    speed = 15 * (157.5 / 90) ** 0.2
    assert top == pytest.approx([speed * np.sqrt(0.75), speed / 2, 0], abs=1e-4)


def test_the_spectrum_is_kaimals():
    power = np.abs(np.fft.rfft(field()[0, :, 5, 5])) ** 2
    kaimal = (1 + 6 * np.array([0.01, 1.0]) * 340.2 / 15) ** (-5 / 3)
    assert power[6] / power[600] == pytest.approx(kaimal[0] / kaimal[1], rel=1e-3)


@pytest.mark.parametrize(("line", "cells"), [(3, 3), (30, 1), (30, 2), (90, 1), (900, 1)])
def test_the_coherence_is_that_of_the_standard(line, cells):
    lines = np.array(
        [np.fft.rfft(field(seed)[0], axis=0)[line - 2 : line + 3] for seed in range(4)]
    )
    near, far = lines[..., :-cells], lines[..., cells:]
    coherence = np.vdot(near, far).real / np.sqrt(np.vdot(near, near).real * np.vdot(far, far).real)
    standard = np.exp(-12 * 13.5 * cells * np.hypot(line / 600 / 15, 0.12 / 340.2))
    assert coherence == pytest.approx(standard, abs=0.07)
