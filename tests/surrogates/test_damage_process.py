import numpy as np
import polars as pl
import pytest

from mudline.surrogates.damage_process import features, fit_damage, outside_training


def conditions(wind, hs, misalignment=0.0):
    frame = pl.DataFrame({"wind_speed_ms": wind, "hs_m": hs, "misalignment_deg": misalignment})
    return frame.with_columns(turbulence_intensity=0.1, tp_s=7.0)


def test_the_logarithm_is_undone_without_bias():
    rng = np.random.default_rng(0)
    points, log_std = rng.random((400, 1)), 0.8
    mean = np.exp(3 * points[:, 0])
    damage = mean * rng.lognormal(-(log_std**2) / 2, log_std, 400)
    fitted = fit_damage(points, damage, "matern52")
    assert fitted.expected(points).sum() == pytest.approx(mean.sum(), rel=0.08)
    assert fitted.retransformation == pytest.approx(np.exp(log_std**2 / 2), rel=0.08)


def test_a_badly_fitted_calm_case_inflates_the_others_by_a_fifth_at_most():
    points = np.linspace(0, 1, 40)[:, None]
    damage = np.exp(20 * points[:, 0])
    damage[0] *= np.exp(7)
    total = fit_damage(points, damage, "matern52").expected(points).sum()
    assert total == pytest.approx(damage.sum(), rel=0.21)


def test_opposite_and_mirrored_waves_have_the_same_features():
    points = features(conditions(10.0, 2.0, [30.0, -30.0, 210.0, 150.0, -330.0]))
    assert np.ptp(points, axis=0) == pytest.approx(0)


def test_points_beyond_a_range_or_a_combination_of_ranges_are_flagged():
    rng = np.random.default_rng(0)
    wind = rng.uniform(3, 25, 200)
    training = features(conditions(wind, wind / 5 * rng.uniform(0.8, 1.2, 200)))
    points = conditions([12.0, 30.0, 4.0, 12.0], [2.4, 5.0, 4.5, 2.4], [0.0, 0.0, 0.0, 45.0])
    assert not outside_training(training, training).any()
    assert outside_training(training, features(points)).tolist() == [False, True, True, True]
