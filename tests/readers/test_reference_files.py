"""The published and independently computed values of real files."""

from datetime import UTC, datetime

import numpy as np
import polars as pl
import pytest
import rainflow
from nptdms import TdmsFile

from mudline.errors import InputError
from mudline.readers import read_table_file, strain_span
from mudline.site import load_site

FINO_SPEED = "layouts/FINO1_Windgeschwindigkeit_90m_20170301_20170301.dat"
NORA3 = "metocean/NORA3_wind_wave_lon1.32_lat53.324_20000101_20001231.csv"
IDS = ("R80711", "Kelmarsh 2", "HMR_T01", "HMR_T02")


@pytest.mark.parametrize(
    ("name", "column", "count", "mean"),
    [
        ("scada/sub_eolienne_data.csv", "wind_speed_ms", 9, 3.9156),
        ("scada/greenbyte_excerpt.csv", "wind_speed_ms", 12, 2.385),
        ("scada/Homer Wind Farm July2023.parquet", "wind_speed_ms", 7037, 7.0528),
        ("metocean/NO_TS_MO_FINO1_202209.nc", "hs_m", 1438, 1.5259),
        ("metocean/NO_TS_MO_FINO1_202209.nc", "tp_s", 1438, 7.0065),
        (NORA3, "hs_m", 8784, 1.1576),
        (NORA3, "tp_s", 8784, 6.7272),
        (NORA3, "wind_speed_ms", 8784, 9.5911),
        ("metocean/coastDat2_oneyear.csv", "wind_speed_ms", 8760, 10.7407),
        ("metocean/coastDat2_oneyear.csv", "hs_m", 8760, 1.5316),
        ("metocean/46097h201908qc.txt", "wind_speed_ms", 4464, 3.6316),
        ("metocean/46097h201908qc.txt", "hs_m", 744, 1.1948),
        ("metocean/mast_toa5_resaved.csv", "wind_speed_ms", 188, 9.5648),
        (FINO_SPEED, "wind_speed_ms", 10, 9.108),
        ("layouts/insitu_portal.csv", "wind_speed_ms", 4, 9.2),
    ],
)
def test_known_layouts_need_no_column_map(reference_data, read_table, name, column, count, mean):
    kind = "scada" if name.startswith("scada") else "metocean"
    frame, _ = read_table(reference_data / name, kind, IDS)
    assert frame[column].count() == count
    assert frame[column].mean() == pytest.approx(mean, abs=5e-5)


def test_la_haute_borne_keeps_its_duplicates_and_notes_its_clock(reference_data):
    site = load_site(reference_data.parent / "sites/haute-borne")
    frame, findings = read_table_file(site.folder / site.sources[0].path, site.sources[0], site)
    assert (frame.height, frame.n_unique(["turbine", "time"])) == (420_480, 420_432)
    assert frame["wind_speed_ms"].mean() == pytest.approx(5.447, abs=1e-3)
    assert [finding.rule for finding in findings] == ["clock_change"]


def test_nora3s_waves_are_turned_to_come_from_where_the_wind_does(reference_data, read_table):
    storms = read_table(reference_data / NORA3, "metocean")[0].filter(pl.col("wind_speed_ms") > 18)
    apart = np.radians(storms["wave_direction_deg"] - storms["wind_direction_deg"])
    assert np.cos(apart).mean() > 0.8


def test_norther_has_22_records_of_cycles_and_states(reference_data):
    site = load_site(reference_data.parent / "sites/norther")
    cycles, states = (read_table_file(site.folder / s.path, s, site).frame for s in site.sources)
    assert cycles["time"].unique().sort().equals(states["time"])
    assert states["state"].to_list() == ["idling"] * 11 + ["operating"] * 11


def test_the_headerless_strain_record_gives_its_known_load(reference_data, read_records, noon):
    (record,), _ = read_records(
        reference_data / "strain/strain_signal.txt",
        unit="strain",
        channels=["SG1"],
        sample_rate_hz=100,
        start_time=noon,
    )
    cycles = rainflow.count_cycles((record.values[0] * 210e3).tolist())
    assert (record.time, record.rate_hz) == (noon, 100)
    assert (sum(n * s**3 for s, n in cycles) / 600) ** (1 / 3) == pytest.approx(1.376330, abs=1e-6)


def test_accelerations_are_not_strain(reference_data, strain_source):
    with pytest.raises(InputError, match="is in g, which is acceleration, not strain"):
        strain_span(reference_data / "loggers/tower_accelerations.tdms", strain_source())


def test_a_real_tdms_file_matches_the_loggers_statistics(reference_data, read_records):
    path = reference_data / "loggers/tower_accelerations.tdms"
    channels = TdmsFile.read_metadata(path)["acceleration"].channels()
    (record,), _ = read_records(
        path, gauges=[c.name for c in channels], ignore_file_units=True, timezone="Europe/Berlin"
    )
    assert (record.time, record.rate_hz) == (datetime(2020, 4, 9, 22, tzinfo=UTC), 30)
    for values, channel in zip(record.values, channels, strict=True):
        stated = [channel.properties[key] for key in ("Minimum", "Maximum", "Mean")]
        assert [values.min(), values.max(), values.mean()] == pytest.approx(stated, rel=1e-4)


def test_a_big_endian_file_matches_nptdms(reference_data, read_records):
    path = reference_data / "loggers/big_endian.tdms"
    (record,), _ = read_records(path, gauges=["Phase sweep"])
    expected = TdmsFile.read(path)["Measured Data"]["Phase sweep"][:]
    np.testing.assert_array_equal(record.values[np.isfinite(record.values)], expected)


def test_a_campbell_table_is_read_but_is_too_slow_for_strain(
    reference_data, read_table, strain_source
):
    path = reference_data / "loggers/TestLogger_Hourly_1.dat"
    frame, _ = read_table(path, "metocean", columns={"hs_m": "BattV"}, units={"hs_m": "m"})
    assert frame["hs_m"].to_list() == [13.23, 13.31, 13.36]
    with pytest.raises(InputError, match="sample rate"):
        strain_span(path, strain_source(timezone="UTC", ignore_file_units=True))
