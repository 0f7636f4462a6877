import math
import zipfile
from datetime import timedelta

import pytest

from mudline.errors import InputError

TWO = ("A01", "A02")


def rows(noon, header, *values, minutes=10):
    lines = (f"{noon + timedelta(minutes=minutes * n)},{value}" for n, value in enumerate(values))
    return "\n".join([f"time,{header}", *lines])


@pytest.mark.parametrize(
    ("header", "value", "units"),
    [
        ("Power (MW)", 1.5, {}),
        ("P_kW", 1500, {}),
        ("power_w", 1.5e6, {}),
        ("power", 1.5, {"power_kw": "MW"}),
    ],
)
def test_power_becomes_kilowatts(read_table, noon, header, value, units):
    assert read_table(rows(noon, header, value), units=units)[0]["power_kw"][0] == 1500


@pytest.mark.parametrize(("value", "unit"), [(1.5, "MW"), (1.5e6, "W")])
def test_power_that_cannot_be_kilowatts_needs_its_unit(read_table, noon, value, unit):
    with pytest.raises(InputError, match=f'power_kw = "{unit}"'):
        read_table(rows(noon, "wind,power", *[f"9,{value}"] * 4))


def test_99_is_a_direction_and_a_power_but_no_wind_speed(read_table, noon):
    frame, _ = read_table(rows(noon, "wind,yaw,power", "99,99,99", "5,-90,999", "5,360,0"))
    assert frame.select("wind_speed_ms", "yaw_deg", "power_kw").rows() == [
        (None, 99, 99),
        (5, 270, 999),
        (5, 0, 0),
    ]


def test_states_are_mapped_and_unknown_ones_noted(read_table, noon):
    frame, findings = read_table(rows(noon, "state", "Parked", "4", "7"), states={"operating": [4]})
    assert frame["state"].to_list() == ["idling", "operating", None]
    assert '"7"' in findings["unknown_state"].detail


def test_turbine_names_survive_a_spreadsheet(read_table, noon):
    ids = ("07", "<b>O'Neil</b>/../x", "=1+1", "A01")
    text = rows(noon, "turbine,power", *(f"{n},50" for n in ("7", *ids[1:3], " a01", "WEA 1", "B")))
    frame, findings = read_table(text, ids=ids, turbine_names={"WEA 1": "A01"})
    assert frame["turbine"].to_list() == [*ids, "A01"]
    assert '"B"' in findings["unknown_turbine"].detail


def test_a_source_for_one_turbine_takes_only_its_rows(read_table, noon):
    frame, _ = read_table(rows(noon, "turbine,power", "A01,50", "A02,60"), ids=TWO, turbine="A02")
    assert frame["power_kw"].to_list() == [60]
    with pytest.raises(InputError, match='rows of "A01", but none of "A02"'):
        read_table(rows(noon, "turbine,power", "A01,50"), ids=TWO, turbine="A02")


@pytest.mark.parametrize("name", ["scada/a02_2021.csv", "A02/2021.csv"])
def test_the_path_names_the_turbine(read_table, saved, noon, name):
    frame, _ = read_table(saved(rows(noon, "power", 50), name), ids=TWO, path="*/*.csv")
    assert frame["turbine"][0] == "A02"


def test_a_date_in_the_name_is_no_turbine(read_table, saved, noon):
    with pytest.raises(InputError, match="Set turbine"):
        read_table(saved(rows(noon, "power", 50), "2021-01.csv"), ids=("01", "02"), path="*.csv")


def test_a_greenbyte_archive_has_a_file_per_turbine_and_status_files(read_table, tmp_path, noon):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for turbine in TWO:
            header = '"Wind speed, Standard deviation (m/s)",Wind speed (m/s)'
            archive.writestr(
                f"{turbine[::-1]}.csv", f"# Turbine: {turbine}\n# {rows(noon, header, '1,8')}"
            )
        archive.writestr("Status.csv", rows(noon, "Code", 5))
    frame, findings = read_table(tmp_path / "all.zip", ids=TWO)
    assert frame.select("turbine", "wind_speed_ms", "wind_speed_std_ms").rows() == [
        ("A01", 8, 1),
        ("A02", 8, 1),
    ]
    assert "Status.csv" in findings["member_set_aside"].detail
    assert not read_table(tmp_path / "all.zip", ids=TWO, member="?0A.csv")[1]


def test_finer_rows_are_averaged_to_records(read_table, noon):
    values = ["4,3,358,run", "12,3,2,idle", "5,1,80,run", "5,1,260,run"]
    frame, _ = read_table(rows(noon, "wind,wind std,yaw,state", *values, minutes=5))
    assert frame.select("wind_speed_ms", "wind_speed_std_ms", "yaw_deg", "state").rows() == [
        (8, math.hypot(3, 4), 0, "transient"),
        (5, 1, None, "operating"),
    ]


def test_a_wrong_column_name_suggests_the_nearest(read_table, noon):
    with pytest.raises(InputError, match='id you mean "Ws_avg"'):
        read_table(rows(noon, "Ws_avg", 5), columns={"wind_speed_ms": "Ws_average"})
