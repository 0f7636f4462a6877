"""Lives from the stored sums equal those from the records, and stale sums are never used."""

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal
from pyarrow import parquet

from mudline.lifetime.binned import stored_sums
from mudline.lifetime.binned.stored_sums import Sums, update_sums
from mudline.store.tables.conditions import SCADA
from mudline.store.tables.lifetime import MEASURED_DOUBTS, MEASURED_LIFETIME
from mudline.store.tables.strain import DAMAGE
from mudline.store.tables.sums import DAMAGE_SUMS
from mudline.workers import Workers
from tests.lifetime.conftest import times

RECORDS = np.arange(0, 260 * 144, 6)


def write_by_month(store, table, rows, name):
    for (month,), own in rows.group_by(pl.col("time").dt.strftime("%Y-%m").alias("month")):
        store.write(table, own, f"{month}/{name}")


def write_damage(farm, turbine, records, signals):
    rows = pl.DataFrame({"time": times(records), **signals}, nan_to_null=True)
    rows = rows.unpivot(index="time", variable_name="signal", value_name="damage").with_columns(
        turbine=pl.lit(turbine),
        section=pl.lit("tp"),
        del_mpa=1e3 * pl.col("damage").cbrt(),
        del5_mpa=1e2 * pl.col("damage") ** 0.2,
    )
    write_by_month(farm.store, DAMAGE, rows, turbine)


@pytest.fixture
def dirty(farm):
    """Two rings and a follower, with outages, lost yaws, failing gauges and stray stamps."""
    rng = np.random.default_rng(0)
    for turbine in "ABC":
        farm.turbine(turbine)
        farm.section(turbine)
        wind, yaw = 9 * rng.weibull(2, len(RECORDS)), rng.normal(240, 50, len(RECORDS))
        scada = {"time": times(RECORDS), "turbine": turbine, "wind_speed_ms": wind}
        scada |= {"yaw_deg": np.where(rng.random(len(yaw)) < 0.05, np.nan, yaw % 360)}
        scada |= {"state": np.where(wind > 3, "operating", "idling")}
        online = pl.Series(rng.random(len(wind) // 10).repeat(10) > 0.05)
        write_by_month(farm.store, SCADA, pl.DataFrame(scada).filter(online), turbine)
        level = 1e-10 * wind**3 * rng.lognormal(0, 0.3, len(wind))
        signals = {
            f"heading_{heading:03d}": level * (0.1 + np.cos(np.radians(heading - yaw)) ** 4)
            for heading in range(0, 180, 15)
        }
        signals["early"] = np.where(RECORDS < 40 * 144, level, np.nan)
        signals["gappy"] = np.where(RECORDS // 1000 == 20, np.nan, level)
        signals["dead"] = np.nan * level
        if turbine != "C":
            write_damage(farm, turbine, RECORDS, signals)
    write_damage(farm, "A", np.array([-60_000, -59_999]), {"heading_000": [1.0, 1.0]})
    return farm


def summed(farm, lifetime=""):
    months = {part[:7] for table in (DAMAGE, DAMAGE_SUMS) for part in farm.store.parts(table)}
    return update_sums(farm.site(lifetime), farm.store, Workers(1), sorted(months))


def assert_same_tables(one, other):
    for table in one.tables:
        frames = (table.conform(result.tables[table]) for result in (one, other))
        assert_frame_equal(*frames, rel_tol=1e-9, abs_tol=0)


@pytest.mark.parametrize(
    "lifetime", ["", "probabilities = 'period'", "bins = ['wind_speed']", "block_days = 0.5"]
)
def test_stored_sums_give_the_tables_of_sums_made_afresh(dirty, lifetime):
    afresh = dirty.lifetimes(lifetime)
    summed(dirty, lifetime)
    assert Sums.of(dirty.site(lifetime), dirty.store).stored
    assert_same_tables(dirty.lifetimes(lifetime), afresh)
    rules = afresh.tables[MEASURED_DOUBTS]["rule"]
    assert {"stray_stamps", "no_usable_records", "transfer_error"} <= set(rules)


@pytest.mark.parametrize("lifetime", ["", "probabilities = 'period'"])
def test_sums_give_a_gauged_section_the_life_and_interval_of_its_records(
    dirty, lifetime, monkeypatch
):
    summed(dirty, lifetime)
    from_sums = dirty.lives(lifetime)
    monkeypatch.setattr(Sums, "_is_long", lambda *_: False)
    one, other = (MEASURED_LIFETIME.conform(rows) for rows in (from_sums, dirty.lives(lifetime)))
    assert_frame_equal(
        one.filter(basis="measured"), other.filter(basis="measured"), rel_tol=1e-9, abs_tol=0
    )


def test_a_long_campaign_reads_no_record_of_damage(dirty, monkeypatch):
    summed(dirty)
    read, section_records = [], stored_sums.section_records

    def spy(*arguments, signals=(), **more):
        read.append(signals)
        return section_records(*arguments, signals=signals, **more)

    monkeypatch.setattr(stored_sums, "section_records", spy)
    dirty.lives()
    assert read == [("early",), ("early",)]


def test_only_a_changed_month_is_summed_again_and_until_then_the_records_are_used(dirty):
    assert len(summed(dirty)) == 10
    assert summed(dirty) == []
    before = dirty.governing("A")["consumed_damage"]
    march = dirty.store.read(DAMAGE, "2021-03/A")
    dirty.store.write(DAMAGE, march.with_columns(pl.col("damage") * 3), "2021-03/A")
    stale = dirty.lifetimes()
    assert dirty.governing("A")["consumed_damage"] > 1.1 * before
    assert summed(dirty) == ["2021-03"]
    assert_same_tables(dirty.lifetimes(), stale)
    assert len(summed(dirty, "wind_speed_step_ms = 1")) == 10


def test_the_sums_of_a_month_that_has_gone_are_not_used_and_are_removed(dirty):
    summed(dirty)
    dirty.store.remove(DAMAGE, "2019-11/A")
    assert "stray_stamps" not in dirty.lifetimes().tables[MEASURED_DOUBTS]["rule"]
    summed(dirty)
    assert dirty.store.parts(DAMAGE_SUMS)[0] == "2021-01"
    assert Sums.of(dirty.site(), dirty.store).stored


def test_a_section_reads_its_sums_without_unpacking_those_of_others(dirty):
    summed(dirty)
    layout = parquet.read_metadata(dirty.store.path(DAMAGE_SUMS, "2021-03"))
    assert layout.num_row_groups == layout.num_rows > 1
