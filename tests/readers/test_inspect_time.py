"""How `inspect` finds the time, and how its spellings are read."""

from datetime import timedelta

import polars as pl
import pytest

from mudline.errors import InputError
from mudline.readers import describe_file, strain_span
from tests.readers.test_inspect import frame_of, site_of


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Month,Day,Year,Hour,Minute,Hs", "%m,%d,%Y,%H,%M,1.5"),
        ("Place,Year,Month,Day,Time [UTC],Hs", "x,%Y,%m,%d,%H:%M,1.5"),
        ("Date,Hs", "%Y-%m-%d/%H:%M:%S,1.5"),
        ("CCYYMM,DDHHmm,Hs", "%Y%m,%d%H%M,1.5"),
        ("Year,Month,Day,Hour,Minute,Hs", "%Y.000,%m.000,%d.000,%H.000,%M.000,1.5"),
        ("yyyymmddhhmi,T,Hs", "%Y%m%d%H%M,6,1.5"),
        ("year,doy,hhmm,Hs", "%Y,%j,%H%M,1.5"),
        ("No,A,B,C,D,E,Hs", "7,%Y,%m,%d,%H,%M,1.5"),
        ("Date,Hour,Minute,Hs", "%Y-%m-%d,%H,%M,1.5"),
        ("Data;Hora UTC;Hs", "%Y/%m/%d;%H%M UTC;1,5"),
        ("Giorno;Ora;Hs", "%d/%m/%Y;%H.%M;1,5"),
        ("when,Hs", "%a %b %d %H:%M:%S UTC %Y,1.5"),
        ("when,Hs", "%a %b %d %Y %H:%M:%S GMT+0000 (Coordinated Universal Time),1.5"),
        ("when,Hs", "%Y%m%d:%H%M,1.5"),
        ("when,Hs", "%Y-%m-%d %H:%M:%S +0000 UTC,1.5"),
        ("when,Hs", '"%B %dth, %Y at %I:%M%p",1.5'),
        ("time,Hs", "Timestamp('%Y-%m-%d %H:%M:%S'),1.5"),
        ("Date,Time,Hs", "%Y.%m.%d.,%H:%M,1.5"),
        ("time,Hs", "%y%m%d%H%M,1.5"),
        ("time,Hs", "%Y_%m_%d_%H_%M,1.5"),
        ("time,Hs", "%H:%M %d/%m/%Y,1.5"),
        ("time,Hs", "%Y-%m-%dT%H:%M+00:00[UTC],1.5"),
        ("issued,valid,Hs", "2020-01-01 10:00,%Y-%m-%d %H:%M,1.5"),
        ("Ship time,GMT time,Hs", "2020-%m-%d %H:%M,%Y-%m-%d %H:%M,1.5"),
        ("Date,Time,Hs", "%m/%d/%Y,%H:%M:%S:000,1.5"),
        ("when,Hs", "%d%b%Y:%H:%M:%S,1.5"),
        ("日時,Hs", "%Y年%m月%d日 %H時%M分,1.5"),
        ("% Time  Hsig  Depth\n% [ ]  [m]  [m]", "%Y%m%d.%H%M%S  1.5  20"),
        ("Time (UTC) Hs (m)", "%Y-%m-%dT%H:%M 1.5"),
        ('"time","Hs"', '"{n}",%Y-%m-%d %H:%M,1.5'),
    ],
)
def test_the_time_in_any_columns(saved, noon, head, row):
    times = [noon + timedelta(minutes=30 * n) for n in range(26)]
    lines = [head, *(time.strftime(row.format(n=n)) for n, time in enumerate(times))]
    frame = frame_of(saved("\n".join(lines) + "\n"))
    assert frame.select("time", "hs_m").rows() == [(time, 1.5) for time in times]


@pytest.mark.parametrize(("digits", "step_minutes"), [(2, 10), (4, 10), (2, 30), (2, 15)])
def test_decimal_hours_are_no_minutes(saved, noon, digits, step_minutes):
    minutes = range(0, 180, step_minutes)
    lines = (f"2021-06-15,{12 + minute / 60:.{digits}f},1.5\n" for minute in minutes)
    frame = frame_of(saved("Date,Hour,Hs\n" + "".join(lines)))
    assert frame["time"].to_list() == [noon + timedelta(minutes=minute) for minute in minutes]


def test_shares_of_a_day_are_no_hours(read_table):
    lines = (f"2021-06-15,{n / 144:.6f},1.5\n" for n in range(72, 144))
    with pytest.raises(InputError, match="no date and time"):
        read_table("Date,Time,Hs\n" + "".join(lines), "metocean")


@pytest.mark.parametrize(("end", "hours_later"), [("{next:%H:%M}", 0), ("03:00", 3), ("3:00", 3)])
def test_an_interval_is_told_from_an_offset(saved, noon, end, hours_later):
    times = [noon + timedelta(hours=n) for n in range(-9, 0)]
    lines = (f"{t:%F %H:%M}-{end.format(next=t + timedelta(hours=1))},1\n" for t in times)
    frame = frame_of(saved("time,Hs\n" + "".join(lines)))
    assert frame["time"].to_list() == [time + timedelta(hours=hours_later) for time in times]


def test_a_guessed_order_of_dates_is_marked(saved):
    stamps = (f"03/0{day}/2021 {hour}:00,1\n" for day in (4, 5) for hour in range(24))
    report = describe_file(saved("time,hs\n" + "".join(stamps)))
    assert 'date_format = "month_first"  # check' in report


def test_dates_that_a_spreadsheet_swapped_are_refused(read_table, noon):
    times = [noon + timedelta(hours=n) for n in range(-200, 600)]
    cells = [f"{time:%d/%m/%Y %H:%M},1" for time in times]
    for order in (cells, sorted(cells), cells[::-1], sorted(cells, key=lambda cell: cell[11:])):
        assert read_table("\n".join(["time,hs", *order]), "metocean")[0].height == len(times)
    mixed = (f"{t:%m/%d/%Y %H:%M},1" if t.day < 13 else f"{t:%d/%m/%Y %H:%M},1" for t in times)
    with pytest.raises(InputError, match="swapped in some dates: 2021-06-13 follows 2021-12-06"):
        read_table("\n".join(["time,hs", *mixed]), "metocean")


def test_unix_time_may_run_backwards(saved, noon):
    stamps = (int(noon.timestamp()) + 1800 * n for n in (2, 1, 0))
    frame = frame_of(saved("volts,when,Hs\n" + "".join(f"4,{each},1.5\n" for each in stamps)))
    assert frame["time"][0] == noon


def test_a_clock_column_named_after_its_zone_is_a_guess(saved, noon):
    path = saved("DATE (MM/DD/YYYY),CET,hs" + "".join(f"\n06/15/2021,13:{n}0,1" for n in range(6)))
    assert 'timezone = "+01:00"  # check' in describe_file(path)
    assert frame_of(path)["time"][0] == noon


def test_the_time_is_found_by_its_type(tmp_path, noon):
    times = [noon + timedelta(minutes=10 * n) for n in range(4)]
    others = {name: [900.0] * 4 for name in ("power", "a", "b", "c", "d", "e")}
    pl.DataFrame(others | {"dtStamp": times}).write_parquet(tmp_path / "a.parquet")
    assert frame_of(tmp_path / "a.parquet")["time"].to_list() == times


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("TimeMs,SG1", "{ms},1"),
        ("Date\tTime\tSG1", "2021-06-15T12:00:{s:04.1f}Z\t\t1"),
        ("Sampling period (ms): 200\nSG1,SG2", "1.5,2.5"),
    ],
)
def test_the_clock_of_strain(saved, noon, head, row):
    lines = [head, *(row.format(ms=200 * n, s=n / 5) for n in range(300))]
    path = saved("\n".join(lines) + "\n", "a_20210615_120000.csv")
    span = strain_span(path, site_of(describe_file(path)).sources[0])
    assert (span.first, span.last) == (noon, noon + timedelta(seconds=59.8))


@pytest.mark.parametrize(
    "above",
    [
        "Date: 2021-06-15\nTime: 12:00:00",
        "Start date,2021-06-15\nStart time,12:00:00",
        "Date: 2021-06-15 12:00:00",
    ],
)
def test_strain_that_starts_at_a_date_above_the_table(saved, noon, above):
    samples = "".join(f"\n{n / 10},{n % 3},{n % 7}.5,{n % 5}.5" for n in range(30))
    path = saved(f"{above}\nTime (s),load,strain1,SG_2{samples}\n")
    site = site_of(describe_file(path))
    assert strain_span(path, site.sources[0]).first == noon
    assert list(site.sections[0].gauges) == ["strain1", "SG_2"]
