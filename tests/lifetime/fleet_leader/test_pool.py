import numpy as np
import pytest

from mudline.lifetime.binned.bins import UNKNOWN, encode
from mudline.lifetime.binned.inputs import Campaign, Conditions
from mudline.lifetime.binned.yaw_rotation import rotated
from mudline.lifetime.fleet_leader.leaders import Leader, Pool

SIGNALS = tuple(f"heading_{heading:03d}" for heading in range(0, 180, 30))


def leader(rng, first, days):
    slots = np.flatnonzero(rng.random(144 * days) < 0.7) + first
    codes = encode("wind_speed", rng.integers(-1, 6, len(slots)))
    yaw_deg = np.where(rng.random(len(slots)) < 0.05, np.nan, rng.uniform(-90, 450, len(slots)))
    damage = rng.lognormal(size=(len(slots), len(SIGNALS)))
    dels_mpa = rng.uniform(1, 5, (len(slots), 2, len(SIGNALS)))
    slow = rng.uniform(1, 2, len(SIGNALS))
    campaign = Campaign(SIGNALS, Conditions(slots, codes, yaw_deg), damage, slow, dels_mpa)
    return Leader("T", "ring", campaign)


@pytest.mark.parametrize("days", [2, 30, 400])
def test_the_sums_for_a_follower_are_those_of_the_records_one_by_one(days):
    rng = np.random.default_rng(days)
    leaders = [leader(rng, 2_700_000, days), leader(rng, 2_700_100, days)]
    period = np.arange(2_700_050, 2_700_000 + 130 * days)
    silences = [period[start : start + 25] for start in rng.integers(1, len(period) - 30, days)]
    reported = np.setdiff1d(period, np.concatenate(silences))
    scada = Conditions(reported, np.ones_like(reported), np.zeros(len(reported)))
    pool = Pool.of(leaders, ("wind_speed",), None)
    sums = pool.during(scada)

    rows = []
    for one in (each.campaign for each in leaders):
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

    assert np.array_equal(cells.T, [sums.conditions.slots // pool.length, sums.conditions.codes])
    means = np.hstack([np.ones((len(cells), 1)), sums.damage * sums.slow_factors])
    found = np.hstack([means, sums.dels_mpa[:, 1] ** 5]) * sums.records[:, None]
    found = np.hstack([found, sums.yaws.relative[:, 0] * sums.slow_factors])
    np.testing.assert_allclose(found, expected, rtol=1e-9, atol=1e-9)
