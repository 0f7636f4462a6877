"""Columns, stamps and headers that only look like ours, and unusual ones that are ours."""

from datetime import timedelta

import numpy as np
import pytest

from mudline.errors import InputError
from mudline.readers import describe_file
from tests.readers.test_inspect import frame_of, site_of

STEPS = np.arange(200)
SPEEDS = 8 + 4 * np.sin(STEPS / 9)
SCATTER = np.cos(STEPS * 2.0)
CUBES = 2 * SPEEDS**3


@pytest.fixture
def hourly(noon):
    def text(**columns):
        rows = zip(*(np.broadcast_to(each, STEPS.shape) for each in columns.values()), strict=True)
        lines = (
            f"{noon + timedelta(hours=n):%F %R}" + "".join(f",{cell:.2f}" for cell in row)
            for n, row in enumerate(rows)
        )
        return "\n".join([",".join(["time", *columns]), *lines, ""])

    return text


@pytest.mark.parametrize(
    ("name", "values", "key"),
    [
        ("Derajat_angin", 250 + 40 * SCATTER, "wind_direction_deg"),
        ("Wind_Recovery", 97 + 3 * SCATTER, None),
        ("Wind_N", 300, None),
        ("Wind_Onshore", CUBES / 10, None),
        ("Wind_Angle", 12 * SCATTER % 360, None),
        ("Wind_Angle", 180 + 12 * SCATTER, None),
        ("Wind_Directional_Width", 20 + SCATTER, None),
        ("Nacelle_PT", 30 + SCATTER, None),
        ("Output", CUBES, "power_kw"),
        ("出力", CUBES, "power_kw"),
        ("出力電圧", 690 + SCATTER, None),
        ("Production", CUBES / 6, None),
        ("Grid_I", 0.84 * CUBES, None),
        ("P_hyd", 100 + CUBES / 40, None),
        ("Park (MW)", CUBES / 10, None),
    ],
)
def test_a_column_beside_a_wind_speed(saved, hourly, name, values, key):
    source = site_of(describe_file(saved(hourly(WindSpeed=SPEEDS, **{name: values})))).sources[0]
    taken = [each for each, column in source.columns.model_dump().items() if column == name]
    assert taken == ([key] if key else [])


def test_an_unknown_column_that_follows_the_wind_puts_the_kind_in_doubt(saved, hourly):
    report = describe_file(saved(hourly(WindSpeed=SPEEDS, Teho=CUBES, Paine=1000 + SCATTER)))
    assert 'kind = "metocean"  # check: for a turbine\'s "Teho", use' in report


@pytest.mark.parametrize(
    ("name", "doubt"),
    [
        ("cutoutwindspeed", "may make it another thing"),
        ("Wind_Speed_Forecast", "may be a forecast"),
        ("Ref_WS_100m", "may be a forecast"),
    ],
)
def test_only_inspect_takes_a_far_guess(saved, read_table, hourly, name, doubt):
    text = hourly(**{name: SPEEDS})
    assert doubt in describe_file(saved(text))
    with pytest.raises(InputError, match="no column is recognised"):
        read_table(text, "metocean")


@pytest.mark.parametrize(
    "angles",
    [22 + 10 * SCATTER, STEPS % 4 * 10, 0.2 + SCATTER / 10],
    ids=["a trade wind", "one to the nearest ten", "a stuck vane"],
)
def test_a_real_direction_near_north_is_read_with_a_finding(read_table, hourly, angles):
    frame, findings = read_table(hourly(wind_dir=angles), "metocean")
    np.testing.assert_allclose(frame["wind_direction_deg"], angles, atol=0.006)
    assert list(findings) == ["unit_assumed"]


def test_ten_to_the_hour_is_no_half_hour(saved):
    lines = (f"2021-06-15,{hour}.50,1.5\n" for hour in range(24))
    assert set(frame_of(saved("Date,Time,Hs\n" + "".join(lines)))["time"].dt.minute()) == {50}


@pytest.mark.parametrize(("name", "step"), [("Time (s)", 0.04), ("Time", 0.01)])
def test_elapsed_seconds_beside_a_date_are_no_hours(saved, name, step):
    lines = (f"2021-06-15,{n * step:.2f},{n % 7}\n" for n in range(500))
    assert "does not read the file" in describe_file(saved(f"Date,{name},SG1\n" + "".join(lines)))


def test_an_interval_before_a_zone_is_no_offset(saved):
    lines = (f"2021-06-15 0{hour}:00-0{hour + 1}:00 UTC,1.5\n" for hour in range(9))
    assert frame_of(saved("time,Hs\n" + "".join(lines)))["time"].dt.hour().to_list() == [*range(9)]


@pytest.mark.parametrize("name", ["quality", "state"])
def test_a_flag_or_state_in_some_rows_is_no_remark(read_table, name):
    lines = (f"2021-06-15 12:{n}0,900{',bad' * (n == 2)}\n" for n in range(6))
    with pytest.raises(InputError, match="do not have 3 cells"):
        read_table(f"time,power,{name}\n" + "".join(lines), "scada", turbine="A01")


@pytest.mark.parametrize(
    "above",
    ["Latitude (deg),Longitude (deg),Elevation (m)\n54.1,6.2,0", "At (UTC),Air (m/s),Air (deg)"],
)
def test_a_line_with_units_above_the_header_is_not_the_header(read_table, hourly, above):
    frame, _ = read_table(f"{above}\n{hourly(ws=9, wd=250)}", "metocean")
    assert frame.select("wind_speed_ms", "wind_direction_deg").row(0) == (9, 250)


def test_one_dead_gauge_does_not_make_counts_of_the_others(saved):
    lines = (f"2021-06-15 12:00:{n / 25:05.2f},-99999,{n % 7}\n" for n in range(100))
    site = site_of(describe_file(saved("time,SG1,SG2\n" + "".join(lines))))
    assert "SG2" in site.sections[0].gauges


def test_the_heights_of_a_profile_are_no_elapsed_time(saved):
    lines = (f"{0.15 + n / 10:.2f} {5 + n % 3} 307 4\n" for n in range(30))
    report = describe_file(saved("HT SPD DIR CNT\n" + "".join(lines)))
    assert "no column is recognised as the time" in report
    assert "gauges" not in report


def test_a_file_without_names_shows_its_first_values(saved):
    report = describe_file(saved("".join(f"2002 1 1 {n} {283 - n} 2.9{n}\n" for n in range(9))))
    assert "The file does not name its columns." in report
    assert "column_5    283  282  281\n" in report


@pytest.mark.parametrize(
    ("name", "other", "column"),
    [
        ("Hs.csv", {"Sylt": 2}, "Borkum"),
        ("Hs.csv", {"lat": 54}, None),
        ("Hs.csv", {"max": 2}, None),
        ("Hs_max.csv", {"Sylt": 2}, None),
        ("Hs_ft.csv", {"Sylt": 2}, None),
    ],
)
def test_the_name_of_the_file_says_what_its_places_hold(tmp_path, hourly, name, other, column):
    (tmp_path / name).write_text(hourly(Borkum=1.5, **other))
    source = site_of(describe_file(tmp_path / name)).sources[0]
    assert source.columns.model_dump().get("hs_m") == column
