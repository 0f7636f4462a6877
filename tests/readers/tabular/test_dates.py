from datetime import UTC, datetime

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mudline.readers.tabular.dates import parse_spelled

SPELLINGS = {
    "%Y/%m/%d %H:%M:%S": "day_first",
    "%Y%m%dT%H%M%S": "day_first",
    "%d.%m.%y %H.%M.%S": "day_first",
    "%m/%d/%Y %I:%M:%S %p": "month_first",
    "%y-%m-%d %H:%M:%S": "year_first",
    "%a, %d %b %Y %H:%M:%S GMT": "month_first",
    "%B %d, %Y %H:%M:%S": "day_first",
}


@settings(max_examples=10)
@given(st.lists(st.datetimes(datetime(1970, 1, 1), datetime(2069, 1, 1)), min_size=20, max_size=20))
def test_what_strftime_writes_is_read_back(times):
    for pattern, order in SPELLINGS.items():
        found = parse_spelled(pl.Series([each.strftime(pattern) for each in times]), order)
        assert found["time"].to_list() == [each.replace(microsecond=0) for each in times]


@pytest.mark.parametrize("text", ["2021-02-30 10:00", "2021-06-15 25:00", "2021-06-15 10:61", "x"])
def test_impossible_times_are_null(text):
    assert parse_spelled(pl.Series([text]), "day_first")["time"][0] is None


def test_midnight_as_a_date_alone_or_as_24_00(read_table):
    frame, _ = read_table("time,power\n14/06/2021 24:00,50\n15/06/2021,50\n15/06/2021 0:10,50")
    assert frame["time"].to_list()[:2] == [datetime(2021, 6, 15, tzinfo=UTC)] * 2


@pytest.mark.parametrize(
    ("date_format", "month"), [("day_first", 4), ("month_first", 3), ("%m/%d/%Y %H:%M", 3)]
)
def test_the_setting_settles_the_order(read_table, date_format, month):
    frame, _ = read_table("time,power\n03/04/2020 10:00,500", date_format=date_format)
    assert frame["time"][0].month == month


def test_days_that_join_up_settle_the_order_with_a_finding(read_table):
    frame, findings = read_table("time,power\n03/04/2020 23:50,500\n03/05/2020 00:00,500")
    assert frame["time"][1] == datetime(2020, 3, 5, tzinfo=UTC)
    assert "month_first" in findings["date_order"].detail


def test_a_day_in_a_later_block_settles_the_order(read_table, monkeypatch):
    monkeypatch.setattr("mudline.readers.limits.BLOCK_BYTES", 32)
    frame, _ = read_table("time,power\n03/04/2020 10:00,500\n03/14/2020 10:00,500\n")
    assert frame["time"].dt.day().to_list() == [4, 14]
