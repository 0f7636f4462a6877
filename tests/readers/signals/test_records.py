from datetime import timedelta

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mudline.readers import StrainFile, cut_records
from mudline.readers.signals import records as records_module

RAMP = np.arange(36_000.0) + 0.5


def joined(records, row=0):
    return np.concatenate([record.values[row] for record in records])


def test_an_hour_is_cut_into_six_records(read_records, write_tdms, noon):
    records, _ = read_records(write_tdms(SG1=RAMP))
    assert [record.time for record in records] == [
        noon + timedelta(minutes=10 * n) for n in range(6)
    ]
    np.testing.assert_array_equal(joined(records), RAMP)


def test_a_long_file_is_cut_where_each_channel_lies(read_records, write_tdms, monkeypatch):
    monkeypatch.setattr(records_module, "_SAMPLES_AT_ONCE", 24_000)
    path = write_tdms(offset_s=180, SG1=RAMP, SG2=(-RAMP[20:], 182, 10))
    records, _ = read_records(path, gauges=["SG2", "SG1"])
    assert len(records) == 7
    np.testing.assert_array_equal(joined(records[1:6], 0), -RAMP[4200:34_200])
    np.testing.assert_array_equal(joined(records[1:6], 1), RAMP[4200:34_200])


def test_minutes_are_joined(read_records, write_tdms):
    files = [write_tdms(f"{n}.tdms", 60 * n, SG1=RAMP[600 * n : 600 * n + 600]) for n in range(10)]
    (record,), findings = read_records(*files[::-1])
    np.testing.assert_array_equal(record.values[0], RAMP[:6000])
    assert (record.files, findings) == (tuple(file.name for file in files), {})


def test_a_file_from_12_03_lies_in_two_records(read_records, write_tdms):
    records, _ = read_records(write_tdms(offset_s=180, SG1=RAMP[:6000]))
    expected = np.concatenate([np.full(1800, np.nan), RAMP[:6000], np.full(4200, np.nan)])
    np.testing.assert_array_equal(joined(records), expected)


def test_channels_two_seconds_apart_are_aligned(read_records, write_tdms):
    path = write_tdms(SG1=RAMP[:6000], SG2=(RAMP[20:6000], 2, 10))
    (record,), _ = read_records(path, gauges=["SG1", "sg2", "absent"])
    np.testing.assert_array_equal(record.values[1, 20:], record.values[0, 20:])
    assert np.isnan(record.values[1, :20]).all() and np.isnan(record.values[2]).all()
    assert record.units == ("microstrain", "microstrain", None)


def test_a_slow_channel_is_interpolated(read_records, write_tdms):
    path = write_tdms(SG1=RAMP[:12_000], T=(RAMP[:12_001:600], 0, 1 / 60))
    records, _ = read_records(path, gauges=["SG1", "T"])
    np.testing.assert_allclose(joined(records[:2], 1), RAMP[:12_000])


@pytest.mark.parametrize("rate_hz", [10.0007, 9.9992])
def test_a_drifting_clock_leaves_no_holes(read_records, write_tdms, rate_hz):
    records, _ = read_records(write_tdms(rate_hz=rate_hz, SG1=RAMP))
    for record in records[:5]:
        assert set(np.diff(record.values[0])) <= {0, 1, 2}


@pytest.mark.parametrize("shift", [0, 1])
def test_overlaps_merge_and_the_earlier_file_wins(read_records, write_tdms, shift):
    first = write_tdms("b.tdms", SG1=RAMP[:4000])
    (record,), findings = read_records(
        write_tdms("a.tdms", 300, SG1=RAMP[3000:6000] + shift), first
    )
    np.testing.assert_array_equal(record.values[0], RAMP[:6000] + shift * (RAMP[:6000] > 4000))
    assert [finding.file for finding in findings.values()] == ["a.tdms"] * shift


def test_only_the_window_is_cut(read_records, write_tdms, noon):
    start, end = (noon + timedelta(minutes=m) for m in (20, 40))
    records, _ = read_records(write_tdms(SG1=RAMP, segment=70), start=start, end=end)
    np.testing.assert_array_equal(joined(records), RAMP[12_000:24_000])


def test_a_failing_file_is_a_finding_and_the_rest_goes_on(
    write_tdms, strain_source, noon, tmp_path
):
    paths = [tmp_path / "gone.tdms", write_tdms(SG1=RAMP[:6000])]
    files, findings = [StrainFile(p, strain_source(), noon, p.name) for p in paths], []
    assert len(list(cut_records(files, ["SG1"], findings=findings))) == 1
    assert [(each.rule, each.file) for each in findings] == [("unreadable_file", "gone.tdms")]


def test_files_are_opened_when_their_time_comes(write_tdms, strain_source, noon, monkeypatch):
    opened, read = [], records_module.read_strain
    monkeypatch.setattr(records_module, "read_strain", lambda *a: opened.append(a[0]) or read(*a))
    files = [
        StrainFile(
            write_tdms(f"{n}.tdms", 600 * n, SG1=RAMP[:6000]),
            strain_source(),
            noon + timedelta(minutes=10 * n),
            str(n),
        )
        for n in range(8)
    ]
    ahead = [len(opened) - n for n, _ in enumerate(cut_records(files, ["SG1"]))]
    assert max(ahead) == 2


@settings(max_examples=20, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.sets(st.integers(1, 35_999), max_size=6), st.sampled_from([12.5, 25.0, 30.0]))
def test_where_files_are_split_does_not_matter(read_records, write_tdms, cuts, rate_hz):
    starts = [0, *sorted(cuts)]
    parts = zip(starts, np.split(RAMP, starts[1:]), strict=True)
    files = [write_tdms(f"{at}.tdms", at / rate_hz, rate_hz, SG1=part) for at, part in parts]
    np.testing.assert_array_equal(joined(read_records(*files)[0])[: len(RAMP)], RAMP)
