"""Tables that are stacked, have fixed widths, or head their columns in two rows."""

from datetime import timedelta

import pytest

from mudline.errors import InputError
from mudline.readers import describe_file
from tests.readers.test_inspect import frame_of, rows


def stacked(head, *cells):
    return head + "".join(f"\n2021-06-15 12:{n}0,{each}" for each in cells for n in range(6)) + "\n"


def test_a_row_for_each_turbine_and_tag(saved):
    tags = ("T1,WindSpeed,36,km/h", "T1,ActivePower,0.9,MW", "T2,WindSpeed,18,km/h", "T2,Oil,60,")
    frame = frame_of(saved(stacked("time,Turbine,Tag,Value,Unit", *tags)))
    first = frame.select("turbine", "wind_speed_ms", "power_kw").head(2).rows()
    assert (frame.height, first) == (12, [("T1", pytest.approx(10), 900), ("T2", 5, None)])


def test_each_parameter_keeps_its_height_and_flag(saved):
    cells = ("wind_speed,10,7,1", "wind_speed,90,9.5,1", "VHM0,0,1.5,1")
    text = stacked("time,variable,height,value,value_qc", *cells).replace("1.5,1", "9,4", 1)
    frame = frame_of(saved(text)).select("wind_speed_ms", "wind_height_m", "hs_m")
    assert frame.rows() == [(9.5, 90, None), *[(9.5, 90, 1.5)] * 5]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (("hs,1.5,m,a", "hs,2.5,m,b"), "several values for each time"),
        (("hs,1.5,m,a", "hs,150,cm,a"), "is in cm or m"),
    ],
)
def test_a_parameter_that_is_two_series_is_refused(read_table, cells, cause):
    with pytest.raises(InputError, match=cause):
        read_table(stacked("time,parameter,value,unit,probe", *cells), "metocean")


def test_a_map_may_name_the_column_of_values(read_table):
    text = stacked("time,parameter,value", "hs,1.5", "tp,8")
    frame, _ = read_table(text, "metocean", columns={"hs_m": "value"}, where={"parameter": "hs"})
    assert frame["hs_m"].to_list() == [1.5] * 6


def test_blank_cells_in_columns_of_fixed_width(saved):
    head = "YEAR MO DY HR MN   Hs    Tp  Wspd  Temp\n                    m   sec   m/s\n"
    cells = ("1.50  8.00        12.1", "1.60         9.5  12.1", "1.70  9.00   9.6  12.1")
    text = head + "".join(f"2021 06 15 12 {n}0 {each}\n" for n, each in enumerate(cells))
    frame = frame_of(saved(text)).select("hs_m", "tp_s", "wind_speed_ms")
    assert frame.rows() == [(1.5, 8, None), (1.6, None, 9.5), (1.7, 9, 9.6)]


def test_rows_wider_than_their_header_are_not_put_down_to_commas(read_table):
    text = "Date Time hs np\n" + "".join(
        f"20210615 1{n}0000 1.5 1 2 3{' 4' * n}\n" for n in range(4)
    )
    with pytest.raises(InputError, match="Give each column one name"):
        read_table(text, "metocean")


@pytest.mark.parametrize(
    ("head", "cells"),
    [
        (
            ",Wind,,Current,,Waves,\ntime,Speed,Direction,Speed,Direction,Hs,Direction",
            "9,250,1,5,2,210",
        ),
        ("time,Hs,Dm,U10,Udir", "2,210,9,250"),
        ("time,U10,Dir,Hs,θ", "9,250,2,210"),
    ],
)
def test_a_direction_goes_with_the_measurement_before_it(saved, head, cells):
    frame = frame_of(saved(rows(head, cells)))
    assert frame.select("wind_direction_deg", "wave_direction_deg").row(0) == (250, 210)


@pytest.mark.parametrize(
    ("head", "cells", "expected"),
    [
        ("hs,hs,tp\n,min,mean,mean", "1,1.5,8", {"hs_m": 1.5}),
        ("Speed,Speed\n,40 m,90 m\n,m/s,m/s", "8,9", {"wind_speed_ms": 9, "wind_height_m": 90}),
        ("WS1,WS2\nUnit,kn,m/s\nHeight,40,90", "8,9", {"wind_speed_ms": 9, "wind_height_m": 90}),
        ("Hs,Tp", "150,8", {"hs_m": 1.5}),
        ("u_wind,v_wind", "6,8", {"wind_speed_ms": 10}),
        ("WindSp,WindDr,Wave (m),PeakPd", "9,250,2,8", {"wind_direction_deg": 250, "tp_s": 8}),
        ("windgeschw,windricht", "9,250", {"wind_speed_ms": 9, "wind_direction_deg": 250}),
        ("wind_ms,wind_deg", "9,250", {"wind_speed_ms": 9, "wind_direction_deg": 250}),
        ("FF10,DD10,FF100,DD100", "7,240,9,250", {"wind_speed_ms": 9, "wind_direction_deg": 250}),
        ("height,speed,Vane", "90,9,250", {"wind_height_m": 90, "wind_direction_deg": 250}),
        ("ws,P_act,Vane", "9,900,3", {"power_kw": 900, "wind_direction_deg": None}),
    ],
)
def test_short_and_qualified_names(saved, head, cells, expected):
    first = frame_of(saved(rows(f"time,{head}", cells))).row(0, named=True)
    assert {key: first[key] for key in expected} == expected


def test_a_parameter_may_be_spelled_in_two_ways(saved):
    text = stacked("time,parameter,value", "Hs,1.5", "Tp,8").replace("Hs", "HS.", 2)
    assert frame_of(saved(text))["hs_m"].to_list() == [1.5] * 6


def test_a_minimum_after_a_number_is_no_averaging_time(saved):
    assert frame_of(saved(rows("time,Ch4_Min_m/s,Ch4_Avg_m/s", "7,9.5")))["wind_speed_ms"][0] == 9.5


@pytest.mark.parametrize("speed", ["95", "9.5"])
def test_knmi_without_its_legend(saved, noon, speed):
    text = "# STN,YYYYMMDD,HH,DD,FH\n" + "".join(
        f"320,20210615,{h},250,{speed}\n" for h in (13, 14)
    )
    assert frame_of(saved(text)).select("time", "wind_speed_ms").row(0) == (noon, 9.5)


def test_an_interval_written_as_two_stamps(saved, noon):
    text = "".join(f"15.06.2021 {h}:00 - 15.06.2021 {h + 1}:00,1.5\n" for h in (12, 13))
    assert frame_of(saved(f"Interval,Hs\n{text}"))["time"][0] == noon


def test_a_power_that_is_passed_over_is_named(saved):
    text = "time,wind_speed,yaw,Power\n" + "".join(
        f"2021-06-15 12:{n}0,9,5,0.{n}\n" for n in range(6)
    )
    assert 'Not found: power_kw ("Power" stays under 1' in describe_file(saved(text))


def test_winds_that_cannot_be_metres_a_second(read_table, noon):
    def winds(step, values):
        lines = (f"{noon + n * step:%Y-%m-%d %H:%M},{v}\n" for n, v in enumerate(values))
        return read_table("time,wind_speed\n" + "".join(lines), "metocean")

    minutes, day = timedelta(minutes=10), timedelta(days=1)
    with pytest.raises(InputError, match="rescaled"):
        winds(minutes, [n / 20 for n in range(21)])
    assert "unit_assumed" in winds(minutes, [0.2, 0.5, 0.7])[1]
    with pytest.raises(InputError, match="which no site is"):
        winds(day, range(15, 45))
    assert winds(minutes, range(15, 45))[0].height == 30
