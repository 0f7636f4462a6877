import time
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from mudline.errors import InputError

BERLIN = ZoneInfo("Europe/Berlin")


def local_day(month, day):
    """The UTC times of a Berlin day's records."""
    start, end = (datetime(2022, month, d, tzinfo=BERLIN).astimezone(UTC) for d in (day, day + 1))
    step = timedelta(minutes=10)
    return [start + n * step for n in range((end - start) // step)]


def export(times, order=list, ids=("A01",)):
    rows = [
        f"{each.astimezone(BERLIN):%Y-%m-%d %H:%M},{turbine},{100 + n}"
        for n, each in enumerate(times)
        for turbine in ids
    ]
    return "\n".join(["time,turbine,power", *order(rows)])


@pytest.mark.parametrize("order", [list, reversed, sorted])
@pytest.mark.parametrize(("month", "day", "records"), [(3, 27, 138), (10, 30, 150)])
def test_clock_changes_leave_no_gap_or_duplicate(read_table, month, day, records, order):
    times, ids = local_day(month, day), ("A01", "A02")
    frame, findings = read_table(export(times, order, ids), ids=ids, timezone="Europe/Berlin")
    one = frame.filter(turbine="A02")
    assert one["time"].to_list() == times
    assert one["power_kw"].to_list() == list(range(100, 100 + records))
    assert not findings


def test_a_repeated_hour_given_once_is_doubted(read_table):
    times = local_day(10, 30)
    _, findings = read_table(export(times[:18] + times[24:]), timezone="Europe/Berlin")
    assert "ambiguous_time" in findings


@pytest.mark.parametrize("days", [[(3, 27)], [(10, 30)], [(3, 27), (10, 30)]])
def test_local_stamps_called_utc_are_noticed(read_table, days):
    _, findings = read_table(export([each for day in days for each in local_day(*day)]))
    assert "probably local" in findings["probably_local_time"].detail


def test_utc_stamps_called_local_are_noticed(read_table):
    text = "time,power\n2022-03-27 01:50,500\n2022-03-27 02:00,600\n"
    frame, findings = read_table(text, timezone="Europe/Berlin")
    assert (frame.height, list(findings)) == (1, ["nonexistent_time"])


def test_the_machines_zone_does_not_matter(read_table, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setenv("TZ", "Pacific/Auckland")
        time.tzset()
        frame, _ = read_table(export(local_day(10, 30)), timezone="Europe/Berlin")
    time.tzset()
    assert frame["time"].to_list() == local_day(10, 30)


def test_stamps_without_a_zone_need_the_setting(read_table):
    with pytest.raises(InputError, match="Set timezone"):
        read_table("time,power\n2021-06-15 12:00,500\n", timezone=None)


@pytest.mark.parametrize(
    ("text", "zone"),
    [
        ("time,power\n2021-06-15 13:00,500", "UTC+1"),
        ("time,power\n2021-06-15 12:00Z,500", "Europe/Berlin"),
        ("time (UTC),power\n2021-06-15 12:00,500", None),
        ("# Time zone: Europe/Berlin\ntime,power\n2021-06-15 14:00,500", None),
        ("time,power\n2021-06-15 14:00 CEST,500", None),
    ],
)
def test_the_zone_may_come_from_the_file_or_the_source(read_table, noon, text, zone):
    assert read_table(text, timezone=zone)[0]["time"][0] == noon


@pytest.mark.parametrize(("kind", "minutes"), [("scada", 10), ("metocean", 60), ("metocean", 180)])
def test_end_stamps_move_to_the_start(read_table, noon, kind, minutes):
    rows = [f"{noon + timedelta(minutes=minutes * n)},5" for n in (1, 2, 3, 5)]
    frame, _ = read_table("\n".join(["time,wind", *rows]), kind, stamp="end")
    assert frame["time"][0] == noon
