import numpy as np
import polars as pl
import pytest

from mudline.quality.screening import screen
from tests.conditions.deliveries import SITE, at, lively


@pytest.fixture
def frozen(make_site):
    def count(channel, values, step_minutes=10, settings="", every=1):
        times = [at(i * step_minutes * every) for i in range(len(values))]
        rows = pl.DataFrame({"time": times, channel: np.asarray(values, float)}).with_columns(
            subject=pl.lit("A"), step_s=60.0 * step_minutes, rank=0
        )
        excluded = screen(rows, [channel], make_site(SITE + settings)).excluded
        return excluded.filter(rule="frozen").height

    return count


def amid(value, repeats, around):
    return np.concatenate([around, [value] * repeats, around])


@pytest.mark.parametrize(
    ("channel", "value", "repeats"),
    [
        ("wind_speed_ms", 7.0, 12),
        ("wind_speed_ms", 0.0, 12),
        ("power_kw", 612.4, 12),
        ("hs_m", 1.5, 72),
    ],
)
def test_a_run_is_frozen_from_its_limit_on(frozen, channel, value, repeats):
    around = lively(200, value or 1)
    assert frozen(channel, amid(value, repeats, around)) == repeats
    assert frozen(channel, amid(value, repeats - 1, around)) == 0


@pytest.mark.parametrize(
    ("channel", "value", "usual"),
    [
        ("pitch_deg", 0.0, 8),
        ("yaw_deg", 231.7, 200),
        ("rotor_speed_rpm", 12.1, 9),
        ("power_kw", 5001.3, 3000),
        ("power_kw", 2500.0, 3000),
        ("power_kw", -3.2, 3000),
        ("tp_s", 7.63, 7),
    ],
)
def test_honest_constants_are_kept_for_two_days(frozen, channel, value, usual):
    assert frozen(channel, amid(value, 288, lively(50, usual))) == 0


def test_a_coarse_channel_is_given_three_times_as_long(frozen):
    whole_numbers = np.round(lively(50))
    assert frozen("wind_speed_ms", amid(3, 35, whole_numbers)) == 0
    assert frozen("wind_speed_ms", amid(3, 36, whole_numbers)) == 36


def test_a_few_equal_values_at_a_long_step_are_chance(frozen):
    assert frozen("wind_speed_ms", amid(7.0, 5, lively(50)), step_minutes=180) == 0


def test_hourly_waves_among_finer_rows_can_freeze(frozen):
    assert frozen("hs_m", amid(1.5, 14, lively(50, 1.5)), every=6) == 14


def test_the_rule_can_be_switched_on_and_off(frozen):
    settings = "[quality]\nwind_speed_ms = { frozen_hours = 0 }\nyaw_deg = { frozen_hours = 2 }"
    assert frozen("wind_speed_ms", [7.0] * 99, settings=settings) == 0
    assert frozen("yaw_deg", [7.0] * 99, settings=settings) == 99
