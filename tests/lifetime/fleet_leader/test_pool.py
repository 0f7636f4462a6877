import numpy as np
import pytest

from mudline.lifetime.binned.bins import UNKNOWN, encode
from mudline.lifetime.binned.block_sums import block_sums
from mudline.lifetime.binned.campaign import DEL_SLOPES, NO_CONDITIONS, Campaign, Conditions
from mudline.lifetime.binned.yaw_rotation import rotated
from mudline.lifetime.fleet_leader.pool import Pool, with_slow_factor

SIGNALS = tuple(f"heading_{heading:03d}" for heading in range(0, 180, 30))


def leader(rng, first, days):
    slots = np.flatnonzero(rng.random(144 * days) < 0.7) + first
    codes = encode("wind_speed", rng.integers(-1, 6, len(slots)))
    yaw_deg = np.where(rng.random(len(slots)) < 0.05, np.nan, rng.uniform(-90, 450, len(slots)))
    damage = rng.lognormal(size=(len(slots), len(SIGNALS)))
    dels_mpa = rng.uniform(1, 5, (len(slots), 2, len(SIGNALS)))
    slow = rng.uniform(1, 2, len(SIGNALS))
    return Campaign(SIGNALS, Conditions(slots, codes, yaw_deg), damage, slow, dels_mpa)


def found_and_expected(days, whole_days=False):
    """Each cell's block, bin and records, and by heading its damage, DEL⁵ and rotated damage."""
    rng = np.random.default_rng(days)
    leaders = [leader(rng, 2_700_000, days), leader(rng, 2_700_100, days)]
    period = np.arange(2_700_050, 2_700_000 + 130 * days)
    silences = [period[start : start + 25] for start in rng.integers(1, len(period) - 30, days)]
    if whole_days:
        period = np.arange(2_700_144, period[-1] // 144 * 144)
        silences = [
            np.setdiff1d(period[period // 144 % 9 == 2], np.append(period[:144], period[-144:]))
        ]
    reported = np.setdiff1d(period, np.concatenate(silences))
    scada = Conditions(reported, np.ones_like(reported), np.zeros(len(reported)))
    pool = Pool.of(leaders, ("wind_speed",), None)
    sums = pool.during(scada)

    rows = []
    for one in leaders:
        slots, codes, yaw_deg = one.conditions.slots, one.conditions.codes, one.conditions.yaw_deg
        silent = np.where(np.isin(slots, period), ~np.isin(slots, reported), codes == UNKNOWN)
        damage = one.damage * one.slow_factors
        turned = np.nan_to_num(rotated(damage, yaw_deg))
        cells = [slots // pool.length, np.where(silent, UNKNOWN, codes)]
        values = np.column_stack([*cells, 0 * slots + 1, damage, one.dels_mpa[:, 1] ** 5, turned])
        rows.append(values[silent | ((codes != UNKNOWN) & np.isfinite(yaw_deg))])
    rows = np.vstack(rows)
    cells, cell_of = np.unique(rows[:, :2], axis=0, return_inverse=True)
    expected = np.column_stack([np.bincount(cell_of, column) for column in rows[:, 2:].T])

    means = np.hstack([np.ones((len(sums.damage), 1)), sums.damage * sums.slow_factors])
    found = np.hstack([means, sums.dels_mpa[:, 1] ** 5]) * sums.records[:, None]
    own_cells = [sums.conditions.slots // pool.length, sums.conditions.codes]
    found = np.column_stack([*own_cells, found, sums.yaws.relative[:, 0] * sums.slow_factors])
    assert (np.diff(sums.conditions.slots) >= 0).all()
    return found[np.lexsort(own_cells[::-1])], np.hstack([cells, expected])


@pytest.mark.parametrize(("days", "whole_days"), [(2, False), (30, True), (400, True)])
def test_a_follower_that_is_silent_for_whole_blocks_gets_the_sums_of_the_records(days, whole_days):
    np.testing.assert_allclose(*found_and_expected(days, whole_days), rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("days", [30, 400])
def test_silence_in_part_of_a_block_takes_its_own_records_and_their_damage_round_the_ring(days):
    found, expected = found_and_expected(days)
    assert np.array_equal(found[:, :3], expected[:, :3])
    np.testing.assert_allclose(found[:, 3:9].sum(axis=1), expected[:, 3:9].sum(axis=1), rtol=1e-9)


def test_sums_take_a_common_low_frequency_factor_as_their_records_do():
    """It is exact where the yaws lie on their classes, and the damage does not vary in a row."""
    rng = np.random.default_rng(0)
    slots, slow = np.arange(288), rng.uniform(1, 2, len(SIGNALS))
    conditions = Conditions(slots, 0 * slots, 5.0 * rng.integers(72, size=288))
    damage = rng.lognormal(size=(2, len(SIGNALS))).repeat(144, axis=0)
    sums = with_slow_factor(block_sums(Campaign(SIGNALS, conditions, damage, slow), 144), 1.3)
    expected = rotated(damage * slow / 1.3, conditions.yaw_deg).reshape(2, 144, -1).sum(axis=1)
    np.testing.assert_allclose(sums.yaws.relative[:, 0], expected, rtol=1e-9)


@pytest.mark.parametrize("follows_the_nacelle", [0, 0.6, 1])
def test_silence_at_other_yaws_than_the_rest_of_the_day_takes_the_damage_of_those_yaws(
    follows_the_nacelle,
):
    """The wind veers by 60° each evening. The rest of the damage comes from a swell at 30°."""
    slots, headings_deg = np.arange(36 * 144), np.arange(0, 180, 30)
    evening = slots % 144 >= 100
    yaw_deg = 5.0 * (slots // 144) + 60 * evening
    wind, swell = (
        0.1 + np.cos(np.radians(headings_deg - angle_deg)) ** 4
        for angle_deg in (yaw_deg[:, None], 30)
    )
    damage = follows_the_nacelle * wind + (1 - follows_the_nacelle) * swell
    dels_mpa = damage[:, None] ** (1 / DEL_SLOPES[:, None])
    conditions = Conditions(slots, encode("wind_speed", 0 * slots), yaw_deg)
    ring = Campaign(SIGNALS, conditions, damage, np.ones(len(SIGNALS)), dels_mpa)
    follower = NO_CONDITIONS.at(np.append(slots[~evening], len(slots)))
    sums = Pool.of([ring], ("wind_speed",), 144).during(follower)
    for silent in (True, False):
        rows = sums.where((sums.conditions.codes == UNKNOWN) == silent)
        expected = damage[evening == silent].reshape(36, -1, len(SIGNALS)).mean(axis=1)
        for found in (rows, rows.of_dels(0), rows.of_dels(1)):
            np.testing.assert_allclose(found.damage, expected, rtol=1e-9)
