from datetime import UTC, datetime

import duckdb
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.store import Store
from mudline.store.database import database_path, open_database
from mudline.store.publish import publish
from mudline.store.tables.conditions import SCADA
from mudline.store.tables.platform import RUNS
from mudline.store.tables.strain import STRAIN_RECORDS


def write_month(store, month, power_kw):
    """The first and the last record of a month's first 28 days; no part for no power."""
    times = [datetime(2021, month, 1, tzinfo=UTC), datetime(2021, month, 28, 23, 50, tzinfo=UTC)]
    rows = pl.DataFrame({"turbine": "A01", "time": times, "power_kw": power_kw})
    store.write(SCADA, rows.drop_nulls(), f"2021-{month:02d}")


def published(store):
    publish(store, {})
    with open_database(store.out) as connection:
        return connection.table("scada").pl().rows()


CHANGES = st.tuples(st.integers(1, 5), st.sampled_from([None, 1.0, 2.0]))


@settings(max_examples=5)
@given(st.lists(st.lists(CHANGES, max_size=2), min_size=2, max_size=2))
@pytest.mark.slow
def test_after_any_changes_the_database_has_the_stored_rows_in_order(tmp_path_factory, nights):
    store = Store(tmp_path_factory.mktemp("months"))
    for changes in [[(2, 0.0), (3, 0.0), (4, 0.0)], *nights]:
        for change in changes:
            write_month(store, *change)
        assert published(store) == store.read(SCADA).rows()


@pytest.mark.parametrize("last_power_kw", [None, 1.0, 2.0])
def test_unchanged_months_are_taken_from_the_last_database(store, monkeypatch, last_power_kw):
    for month in (1, 2):
        write_month(store, month, 1.0)
    january = published(store)[:2]
    write_month(store, 2, last_power_kw)
    february, versions = store.read(SCADA, "2021-02").rows(), store.versions(SCADA)
    write_month(store, 1, 9.0)  # This change is hidden, to show where January comes from.
    monkeypatch.setattr(Store, "versions", lambda _, table: versions if table is SCADA else [])
    assert published(store) == january + february


def test_nothing_is_taken_from_a_database_that_was_edited(store):
    write_month(store, 1, 1.0)
    expected = published(store)
    with duckdb.connect(database_path(store.out)) as connection:
        connection.execute("UPDATE scada SET power_kw = 7")
    assert published(store) == expected


@pytest.mark.slow
def test_three_years_of_runs_with_a_large_farms_tables_are_published(store):
    nights, text = 1100, "A01,1,-35.0,-32.5,6.0,0.068\n" * 11_000
    runs = pl.select(run_id=pl.int_range(nights).cast(pl.String), farm_tables=pl.lit(text))
    write_month(store, 1, 1.0)
    for _ in range(2):  # The second database starts from the first.
        publish(store, {RUNS: runs})
    with open_database(store.out) as connection:
        size = connection.sql("SELECT sum(length(farm_tables)) FROM runs").pl().item()
    assert size == nights * len(text)


@pytest.mark.slow
def test_records_that_each_come_from_many_files_are_published(store):
    number, files = pl.int_range(260_000), "ring/gauge/2021-01-01T00-00.dat, " * 60
    time = datetime(2021, 1, 1, tzinfo=UTC) + pl.duration(seconds=number)
    rows = pl.select(time=time, file=number.cast(pl.String) + files)
    store.write(STRAIN_RECORDS, rows, "2021-01/A01")
    path = publish(store, {})
    with open_database(store.out) as connection:
        count = connection.sql("SELECT count(file) FROM strain_records").pl().item()
    assert count == rows.height
    assert [file for file in store.out.iterdir() if file.is_file()] == [path]
