"""From `inspect` to values, on made-up files in the layouts of real exports."""

import tomllib
import zipfile
from datetime import timedelta

import pytest
from scipy.io import netcdf_file

from mudline.errors import InputError
from mudline.readers import describe_file, describe_files, read_table_file
from mudline.site import Site
from tests.readers.exports import EXPORTS


def rows(head, cells, day=15):
    return head + "".join(f"\n2021-06-{day} 12:{n}0,{cells}" for n in range(6)) + "\n"


def site_of(report):
    return Site.model_validate({"site": {"name": "x"}, **tomllib.loads(report)})


def frame_of(path):
    site = site_of(describe_file(path))
    return read_table_file(path, site.sources[0], site).frame


@pytest.mark.parametrize("layout", EXPORTS)
def test_the_right_columns_and_no_others(saved, layout):
    head, cells, expected = EXPORTS[layout]
    first = frame_of(saved(rows(head, cells))).drop("time", "turbine", "step_s", strict=False)[0]
    assert {column.name: column[0] for column in first if column.count()} == expected


@pytest.mark.parametrize(("exponent", "base", "kind"), [(3, 0, "scada"), (1, 990, "metocean")])
def test_power_is_told_from_pressure_by_its_values(saved, exponent, base, kind):
    lines = (f"2021-06-15 12:{n}0,{n + 5},{base + (n + 5) ** exponent}\n" for n in range(6))
    source = site_of(describe_file(saved("time,wind speed,Pel\n" + "".join(lines)))).sources[0]
    assert source.kind == kind
    assert ("Pel" in source.columns.model_dump().values()) == (kind == "scada")


def test_doubts_name_what_is_not_understood(saved):
    report = describe_file(saved(rows("time,wind speed zonk,power x", "9.5,900")))
    assert '"zonk" may make it another thing' in report
    assert 'kind = "metocean"  # check: for a turbine\'s "power x"' in report


def test_power_under_one_is_left_out_with_the_setting_for_megawatts(saved):
    lines = (f"2021-06-15 12:{n}0,8,0.{n + 3}\n" for n in range(6))
    assert '"MW"' in describe_file(saved("time,wind_speed,power\n" + "".join(lines)))


@pytest.mark.parametrize("highest", [6.2, 16, 36])
def test_a_direction_in_radians_sectors_or_tens_is_refused(read_table, noon, highest):
    lines = (f"{noon + timedelta(hours=n):%F %R},{highest * (n % 9) / 8}\n" for n in range(200))
    text = "time,wind_dir\n" + "".join(lines)
    with pytest.raises(InputError, match="may not be in degrees"):
        read_table(text, "metocean")
    frame, _ = read_table(text, "metocean", units={"wind_direction_deg": "deg"})
    assert frame["wind_direction_deg"].max() == highest


def test_only_some_rows_have_a_remark(saved):
    lines = (f"2021-06-15 12:{n}0,{n + 1}{',iced, maybe' * (n == 2)}\n" for n in range(6))
    assert frame_of(saved("time,hs,remark\n" + "".join(lines)))["hs_m"].to_list() == [*range(1, 7)]


def test_a_first_blank_cell_far_down_keeps_its_row(read_table, noon):
    stamps = (f"{noon + timedelta(hours=n):%FT%R}" for n in range(600))
    lines = [f"{stamp}  {'   ' if n == 550 else 1.5}  8.0" for n, stamp in enumerate(stamps)]
    frame, findings = read_table("\n".join(["time               hs   tp", *lines]), "metocean")
    assert frame.select("hs_m", "tp_s")[549:552].rows() == [(1.5, 8), (None, 8), (1.5, 8)]
    assert not findings


def test_a_flag_may_be_named_by_one_letter(saved):
    frame = frame_of(saved(rows("time,FF,QFF", "9.5,1").replace("9.5,1", "30,2", 1)))
    assert frame["wind_speed_ms"].to_list() == [None, *[9.5] * 5]


def test_heights_that_are_no_coordinate_of_their_axis(tmp_path):
    with netcdf_file(tmp_path / "a.nc", "w") as file:
        file.createDimension("time", 3)
        file.createDimension("level", 2)
        file.createVariable("time", "d", ("time",))[:] = [0, 1, 2]
        file.variables["time"].units = "hours since 2021-06-15"
        file.createVariable("height", "d", ("level",))[:] = [50, 100]
        file.createVariable("ws", "d", ("time", "level"))[:] = [[8, 9.5]] * 3
    assert frame_of(tmp_path / "a.nc").select("wind_height_m", "wind_speed_ms").row(0) == (100, 9.5)


def test_remarks_beside_the_rows_and_flags_of_one_name(saved):
    text = rows("Datum,Vindriktning,Kvalitet,Vindhastighet,Kvalitet,,Period:", "250,G,9.5,G")
    frame = frame_of(saved(text.replace("9.5,G", "30,Y,,from June", 1)))
    assert frame["wind_speed_ms"].to_list() == [None, *[9.5] * 5]
    assert frame["wind_direction_deg"].to_list() == [250] * 6


def test_guesses_are_marked_and_the_rest_is_listed(saved):
    report = describe_file(saved(rows("time,Mast_WS_80m (m/s),Battery", "9.5,12")))
    assert 'wind_speed_ms = "Mast_WS_80m (m/s)"  # check' in report
    assert '# Left out: "Battery"' in report


def test_a_signed_direction_beside_the_yaw_is_marked(saved):
    report = describe_file(saved(rows("time,Wdir,Yaw,Power", "-4,350,900")))
    assert 'wind_direction_deg = "Wdir"  # check' in report


def test_a_wide_preamble_is_not_the_header(saved, noon):
    head = "Source,Id,Lat,Lon,Time Zone,Depth,Peak Period,Version\nmodel,5,40,-124,2,48,s,v1\n"
    cells = "".join(f"2021,6,{15 + n // 24},{n % 24},1.5,,,\n" for n in range(14, 74))
    frame = frame_of(saved(f"{head}Year,Month,Day,Hour,Hs,,,\n{cells}"))
    assert frame.select("time", "hs_m").row(0) == (noon, 1.5)


@pytest.mark.parametrize(
    ("head", "row", "gauges", "unit"),
    [
        ("", "{t},0.001{n},0.06", ["SG1", "SG2"], "strain"),
        ("t,row,clock,a\n", "{t},{n},10:20:0{n},{n}0.5", ["a"], "microstrain"),
        ("t,stress\n", "{t},{n}0.5", ["stress"], "MPa"),
    ],
)
def test_only_signals_become_gauges(saved, head, row, gauges, unit):
    text = head + "".join(row.format(t=n / 8, n=n) + "\n" for n in range(9))
    report = describe_file(saved(text, "20210615_120000.csv"))
    assert "Read: 9 samples" in report
    site = site_of(report)
    assert (list(site.sections[0].gauges), site.sources[0].unit) == (gauges, unit)


def test_a_fino_parameter_is_judged_by_its_words(saved):
    head = "# Parameter: Windgeschwindigkeit_U_Anemometer_60m\n# Unit: m/s\nTime,Value,Quality"
    frame = frame_of(saved(rows(head, "8,2")))
    assert frame.select("wind_height_m", "wind_speed_ms").row(0) == (60, 8)


def test_repeated_stamps_point_to_the_turbines(saved):
    text = rows("time,Unit,Power (kW)", "T1,900") + rows("", "T2,950")
    assert frame_of(saved(text)).select("turbine", "power_kw").rows()[:2] == [
        ("T1", 900),
        ("T2", 950),
    ]


def test_columns_for_each_turbine_give_a_source_each(saved):
    site = site_of(describe_file(saved(rows("time,T01_Power,T02_Power", "900,950"))))
    found = [(source.turbine, source.columns.power_kw) for source in site.sources]
    assert found == [("T01", "T01_Power"), ("T02", "T02_Power")]


def test_a_zip_gets_a_source_for_the_members_that_read(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("Status_1.csv", rows("time,Message", "stop"))
        for n in (15, 16):
            archive.writestr(f"Data_{n}.csv", rows("time,wind_speed_80m", "8", day=n))
    assert frame_of(tmp_path / "a.zip").height == 12


def test_a_folder_gives_globs_turbines_and_sections(saved, tmp_path):
    strain = "time,SG_000 [µm/m],SG_120 [µm/m],SG_240 [µm/m],Temp [°C]"
    for day in (15, 16):
        for turbine in ("WTG01", "WTG02"):
            saved(rows("time,power", "900", day), f"scada/{turbine}_202106{day}.csv")
            samples = "".join(f"\n2021-06-{day}T12:00:0{n}Z,1,2,3,9" for n in range(9))
            saved(strain + samples, f"strain/{turbine}/2021-06-{day}.csv")
    saved("Delivered in June.", "notes.txt")
    known = '[[turbines]]\nid = "WTG01"\n'
    saved(known, "mudline.toml")
    report = describe_files([tmp_path], site_folder=tmp_path)
    site = site_of(known + report)
    assert [turbine.id for turbine in site.turbines] == ["WTG01", "WTG02"]
    assert [(source.kind, source.turbine, source.path) for source in site.sources] == [
        ("scada", None, "scada/*.csv"),
        ("strain", "WTG01", "strain/WTG01/*.csv"),
        ("strain", "WTG02", "strain/WTG02/*.csv"),
    ]
    assert site.sections[1].gauges == {"SG_000": 0, "SG_120": 120, "SG_240": 240}
    assert 'Not read: "notes.txt"' in report
    scada = read_table_file(tmp_path / "scada/WTG02_20210615.csv", site.sources[0], site)
    assert scada.frame["turbine"][0] == "WTG02"


def test_openfast_is_pointed_to_a_simulations_source(saved):
    path = saved("Run\n\nTime\tTwrBsMyt\n(s)\t(kN-m)\n0.0\t1.0\n0.1\t2.0\n", "run.out")
    source = site_of(describe_file(path)).sources[0]
    assert (source.kind, source.fore_aft_channel) == ("simulations", "TwrBsMyt")


def test_the_wind_sea_is_no_wind(saved):
    frame = frame_of(saved(rows("time,Hm0,PkDirSwell,PkDirWind", "1.5,280,190")))
    assert frame["wind_direction_deg"].is_null().all()


def test_a_wind_with_a_height_and_an_unknown_word_is_a_speed(saved):
    assert frame_of(saved(rows("time,Wind80interp", "7.5")))["wind_speed_ms"][0] == 7.5


def test_a_lone_component_is_no_speed(saved):
    text = rows("time,hs,u100", "1.5,9") + "\n2021-06-16T00:00:00Z,1.5,-4\n"
    assert "wind_speed_ms =" not in describe_file(saved(text))


def test_power_up_to_one_may_be_a_share(saved):
    assert "share of the rated" in describe_file(saved(rows("time,wind_speed,Power", "9,0.7")))


@pytest.mark.parametrize(
    "head", ["time,kilometres-per-hour", "时间,平均风速（公里/小时）", "time,风速（km/h）"]
)
def test_units_in_hyphens_and_wide_brackets(saved, head):
    assert frame_of(saved(rows(head, "36")))["wind_speed_ms"][0] == pytest.approx(10)


def test_a_row_of_facts_above_a_short_table_is_no_data(saved):
    facts = "Source,Site,Land,Depth,Unit,Version\nmodel,Alpha,DK,30,metre,v2\n"
    assert frame_of(saved(facts + rows("time,Hs,,,,", "1.5,,,,")))["hs_m"][0] == 1.5


def test_a_share_of_the_rated_power_is_no_power(saved, read_table):
    text = "time,wind_speed,Power" + "".join(f"\n2021-06-15 12:{n}0,9,0.{n + 3}" for n in range(6))
    assert "power_kw =" not in describe_file(saved(text))
    with pytest.raises(InputError, match="share of the rated power"):
        read_table(text)
    assert read_table(text, units={"power_kw": "MW"})[0]["power_kw"][0] == 300


@pytest.mark.parametrize(
    ("head", "last"), [("time,Hs", "4 ft"), ("time,Hs (cm)", "1 m"), ("time,Hs_ft", "1 m")]
)
def test_cells_in_another_unit_are_refused(read_table, head, last):
    with pytest.raises(InputError, match="is in both m and"):
        read_table(rows(head, "1.05 m") + f"2021-06-15 13:00,{last}\n", "metocean")


@pytest.mark.parametrize(
    ("head", "cells", "hours"),
    [
        ("Wind speed (m/s)", "0.{n}", 6),
        ("Wind speed,Wind direction", "0.{n},0.{n}", 1),
        ("Wind speed", "-1.{n}", 1),
    ],
)
def test_rescaled_wind_is_refused(read_table, noon, head, cells, hours):
    lines = (f"{noon + timedelta(hours=hours * n)},{cells.format(n=n)}" for n in range(11, 31))
    text = "\n".join([f"time,{head}", *lines])
    with pytest.raises(InputError, match="Export the speed as it was measured"):
        read_table(text, "metocean")
    assert read_table(text, "metocean", units={"wind_speed_ms": "m/s"})[0].height == 20


def test_a_calm_is_not_rescaled_wind(read_table, noon):
    lines = (f"{noon + timedelta(hours=n)},0.{n},{n}" for n in range(11, 31))
    frame = read_table("\n".join(["time,Wind speed,Wind direction", *lines]), "metocean")[0]
    assert frame["wind_speed_ms"][0] == pytest.approx(0.11)


@pytest.mark.parametrize(("ended", "minutes"), [("true", 70), ("false", 60)])
def test_settings_in_json_above_the_table(saved, noon, ended, minutes):
    head = f'{{\n"offset_from_utc_hrs": 1.0,\n"timestamp_is_end_of_period": {ended},\n}}\n'
    frame = frame_of(saved(rows(head + "timestamp,wind_speed__avg__140__lidar__7__m/s", "9.5")))
    assert frame.select("time", "wind_height_m").row(0) == (noon - timedelta(minutes=minutes), 140)


def test_slow_strain_is_refused_as_strain(saved):
    assert "the sample rate of 0.001667 Hz" in describe_file(saved(rows("time,S1 (µε)", "3")))


def test_names_in_a_numbered_list(saved):
    listed = ["Year", "Month", "Day", "Hour and minute as hhmm", "Wind Speed (knots) at 40 m"]
    listed += ["Flag for Wind Speed at 40 m"]
    head = "".join(f" {n + 1}. {name},,,,,\n" for n, name in enumerate(listed))
    cells = "".join(f"2021,6,15,12{n}0,36,{int(n != 2)}\n" for n in range(6))
    frame = frame_of(saved(head + cells)).drop_nulls("wind_speed_ms")
    assert frame["time"].dt.minute().to_list() == [0, 10, 30, 40, 50]
    assert frame.select("wind_speed_ms", "wind_height_m").row(0) == (pytest.approx(18.52), 40)


def test_a_height_among_quoted_settings(saved):
    frame = frame_of(saved(rows("about: {'lat': '54.1', 'height': '80'}\ntime,wind_speed", "9.5")))
    assert frame["wind_height_m"][0] == 80


def test_a_turbine_whose_power_is_left_out_is_still_one(saved):
    lines = (f"2021-06-15 12:{n}0,5.{n},20{n},0.{n}5" for n in range(6))
    report = describe_file(saved("\n".join(["time,WINDSPEED,WINDIR,POWER", *lines])))
    assert 'kind = "scada"' in report
    assert 'wind_direction_deg = "WINDIR"' in report
    assert "Not found: power_kw" in report


def test_places_that_follow_each_other_are_not_joined(saved):
    lines = (f"2021-06-15 12:{n}0,{'AB'[n > 3]},1.{n}" for n in range(6))
    assert frame_of(saved("\n".join(["time,Harbour name,Hs", *lines]))).height == 4
