import zipfile
from datetime import UTC, datetime, timedelta

import numpy as np
import polars as pl
import pytest

from mudline.errors import InputError
from mudline.readers import limits, read_strain

RAMP = np.arange(18_000.0) + 0.5


@pytest.fixture
def frame(noon):
    def build(seconds, values=None):
        time = (
            pl.Series(np.rint(np.asarray(seconds) * 1e6).astype(int)).cast(pl.Duration("us")) + noon
        )
        return pl.DataFrame({"time": time, "SG1": RAMP[: len(time)] if values is None else values})

    return build


@pytest.mark.parametrize("order", ["rising", "falling", "shuffled", "twice"])
@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize("held_bytes", [0, 10_000_000])
def test_a_long_file_is_read_in_pieces(
    frame, read_records, strain_source, tmp_path, monkeypatch, order, suffix, held_bytes
):
    monkeypatch.setattr(limits, "HELD_BYTES", held_bytes)
    monkeypatch.setattr(limits, "BLOCK_ROWS", 2000)
    monkeypatch.setattr(limits, "BLOCK_BYTES", 150_000)
    rows, path = frame(np.arange(18_000) / 10), tmp_path / f"long.{suffix}"
    orders = {"falling": rows.reverse(), "twice": pl.concat([rows, rows])}
    orders["shuffled"] = rows.sample(fraction=1, shuffle=True, seed=1)
    getattr(orders.get(order, rows), f"write_{suffix}")(path)
    records, findings = read_records(path)
    np.testing.assert_array_equal(np.concatenate([each.values[0] for each in records]), RAMP)
    assert not findings
    pieces = read_strain(path, strain_source(), ["SG1"])
    assert held_bytes or max(len(piece.values) for piece in pieces) <= 8000


@pytest.mark.parametrize("jitter_s", [0, 0.005])
def test_rounded_or_jittering_stamps_and_lost_rows(frame, read_records, jitter_s):
    seconds = np.arange(18_000) / 30
    seconds[1:-1] += np.random.default_rng(3).uniform(-jitter_s, jitter_s, 17_998)
    lost = np.isin(np.arange(18_000), [7, *range(5000, 5010)])
    (record,), _ = read_records(frame(seconds.round(3)).filter(~lost).write_csv())
    np.testing.assert_array_equal(record.values[0], np.where(lost, np.nan, RAMP))


def test_the_rate_may_change_within_a_file(frame, read_records):
    seconds = np.concatenate([np.arange(12_000) / 20, 600 + np.arange(6000) / 10])
    records, _ = read_records(frame(seconds, seconds).write_csv())
    assert [record.rate_hz for record in records] == [20, 10]
    np.testing.assert_allclose(np.concatenate([r.values[0] for r in records]), seconds, atol=0.1)


def test_local_time_runs_through_the_repeated_hour(frame, read_records, monkeypatch, noon):
    monkeypatch.setattr(limits, "BLOCK_BYTES", 40_000)
    start = datetime(2022, 10, 29, 23, 30, tzinfo=UTC)
    local = (pl.col("time") + (start - noon)).dt.convert_time_zone("Europe/Berlin")
    rows = frame(np.arange(10_800)).with_columns(local.dt.replace_time_zone(None))
    records, _ = read_records(rows.write_csv(), timezone="Europe/Berlin")
    assert records[0].time == start
    np.testing.assert_array_equal(np.concatenate([r.values[0] for r in records]), RAMP[:10_800])


def test_stamps_without_fractions_need_the_rate(frame, read_records):
    rows = frame(np.arange(3, 6000) // 10)
    with pytest.raises(InputError, match="sample_rate_hz"):
        read_records(rows.write_csv())
    (record,), _ = read_records(rows.write_csv(), sample_rate_hz=10)
    np.testing.assert_array_equal(record.values[0, 3:], RAMP[:5997])
    with pytest.raises(InputError, match="gaps"):
        read_records(pl.concat([rows[:3000], rows[3100:]]).write_csv(), sample_rate_hz=10)


@pytest.mark.parametrize(
    ("name", "text", "settings"),
    [
        ("a.txt", "1.5\n2.5\n", {"channels": ["SG1"], "start_time": "2021-06-15T14:00:00"}),
        ("a.txt", "1,5e0\n2,5e0\n", {"channels": ["SG1"], "start_time": "2021-06-15T12:00:00Z"}),
        ("A01_2021-06-15_14-00-00.csv", "SG1\n1.5\n2.5\n", {}),
        ("150621.1400.csv", "time [ms],SG1\n0,1.5\n100,2.5\n", {"start_from_name": "%d%m%y.%H%M"}),
        ("a.csv", "# Start time: 2021-06-15 14:00\nSG1,SG (W),SG_W\n1.5,0,0\n2.5,0,0\n", {}),
    ],
)
def test_the_start_comes_from_source_name_or_file(read_records, saved, noon, name, text, settings):
    (record,), _ = read_records(
        saved(text, name), timezone="Europe/Berlin", sample_rate_hz=10, **settings
    )
    assert (record.time, record.rate_hz, *record.values[0, :2]) == (noon, 10, 1.5, 2.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("SG1\n1.5\n2.5\n", "start_time"),
        (
            "time,SG1\n2021-06-15 12:00:00Z,1\n2021-06-15 12:00:01Z,2\n",
            "give 1 Hz, not the source's 10",
        ),
        ("time,SG1 [strain]\n0,1.5\n0.1,2.5\n", "is in strain, but the source says microstrain"),
        ("time,SG1 [g]\n0,1.5\n0.1,2.5\n", "not strain"),
    ],
)
def test_what_is_missing_or_contradicted_is_named(read_records, text, message):
    with pytest.raises(InputError, match=message):
        read_records(text, sample_rate_hz=10)


def test_a_fill_is_a_gap_unless_the_signal_passes_through_it(frame, read_records):
    values = np.round(-100 + 30 * np.sin(np.arange(6000) / 10), 2)
    values[[0, 100, 101, 200]] = [-99.99, -999, -999, 9999]
    (record,), findings = read_records(frame(np.arange(6000) / 10, values).write_csv())
    assert np.flatnonzero(np.isnan(record.values[0])).tolist() == [100, 101, 200]
    assert findings["fill_value"].channel == "SG1"


def test_a_zip_of_files_is_joined(frame, read_records, tmp_path, noon):
    rows = frame(np.arange(6000) / 10)
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        archive.writestr("b.csv", rows[:2500].write_csv())
        archive.writestr("a.csv", rows[2500:].write_csv())
    (record,), _ = read_records(tmp_path / "day.zip", end=noon + timedelta(hours=1))
    np.testing.assert_array_equal(record.values[0], RAMP[:6000])


@pytest.mark.parametrize(("unit", "step"), [("min", 1 / 600), ("h", 1 / 36_000), ("µs", 100_000)])
def test_elapsed_time_has_the_unit_of_its_column(read_records, noon, unit, step):
    text = f"t [{unit}],SG1\n" + "".join(f"{n * step!r},{n}.5\n" for n in range(600))
    (record,), _ = read_records(text, start_time=noon, columns={"time": f"t [{unit}]"})
    assert record.rate_hz == 10


def test_a_channel_named_as_stress_is_not_read_as_strain(frame, read_records):
    text = frame(np.arange(100) / 10).rename({"SG1": "SG1_MPa"}).write_csv()
    with pytest.raises(InputError, match="is in MPa, but the source says microstrain"):
        read_records(text, gauges=["SG1_MPa"])


def test_a_stated_start_that_is_no_date_yields_to_the_name(read_records, saved, noon):
    path = saved("# t0: 0\nSG1\n1.5\n2.5\n3.5\n", "log_20210615_120000.csv")
    (record,), _ = read_records(path, sample_rate_hz=10, timezone="UTC")
    assert record.time == noon
