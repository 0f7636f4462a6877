"""From `inspect` to samples, on made-up files in the layouts of loggers' text exports."""

import tomllib
from datetime import timedelta

import numpy as np
import pytest

from mudline.errors import InputError
from mudline.readers import describe_file, read_strain, strain_span
from mudline.readers.signals.rules import name_pattern
from mudline.site import Site

VALUES = np.round(100 + 20 * np.sin(np.arange(300)), 2)


def catman(names="Time  1 - default sample rate\tA\tB", t0="21.06.15 12:00:00", dt=(20, 20, 20)):
    settings = [f"T0 ={t0}", "CH 0", "Not available ID=0", "0  Zero"]
    return "\n".join(
        [
            "HBM_CATMAN_DATAFILE_40\n\n23.06.2021\n09:10\nCHANNELS: 3\nSEPARATOR: 9\n",
            names,
            "s\tµm/m\tµm/m",
            *("\t".join([each] * 3) for each in settings),
            "\t".join(f"dt ={each} ms" for each in dt),
            "Sensor: None\tSensor: LY11\tSensor: LY41\n",
        ]
    )


# Each has two gauges at 50 Hz from noon. In a row, {s} is the elapsed time and {a} the first gauge.
LOGGERS = {
    "catman.asc": (catman(), "{s:.4f}\t{a}\t5\t"),
    "catman with rounded times.asc": (catman(), "{s:.1f}\t{a}\t5"),
    "dewesoft.txt": (
        "Data info\nStart time: 6/15/2021 12:00:00.000\nSample rate: 50\n\nEvents\n"
        "Event Type\tEvent\tTime\tComment\n1\tstoring started\t0.000\t\n\nData1\n"
        "Time (s)\tAI 1 (um/m)\tAI 2 (um/m)",
        "{s:.2f}\t{a}\t5",
    ),
    "imc.csv": ("Trigger time;15.06.2021 12:00:00\n;A;B\ns;µeps;µeps", "{s:.2f};{a};5"),
    "graphtec.csv": (
        "Sampling interval,20ms\nStart time,2021/06/15,12:00:00\nEnd time,2021/06/15,12:10:00\n"
        "Number,Date&Time,CH1,CH2\nNO.,Time,uST,uST",
        "{n},%Y/%m/%d %H:%M:%S,{a},5",
    ),
    "values below their keys.txt": (
        "channel names:\nSG1\tSG2\nstart times:\n6/15/2021 12:00:00\t6/15/2021 12:00:00\n"
        "dt:\n0.020000\ndata:",
        "{a}\t5",
    ),
    "sensorconnect.csv": (
        "SESSION_INFO\nTimeZone,UTC\nStartTime,01/01/70 00:00:00.000000000\n\nCHANNEL_INFO\n"
        "Channel,Type,SampleRate,Unit,UnitSymbol\n1:ch1,Timeseries,50Hz,Microstrain,µε\n"
        "1:ch2,Timeseries,50Hz,Microstrain,µε\n\nDATA_START\nTime,1:ch1,1:ch2",
        "%m/%d/%Y %H:%M:%S.%f000,{a},5",
    ),
    "keys in an empty column.csv": (
        "TraceName,CH1,CH2\nBlockSize,300,300\nDate,2021/06/15,2021/06/15\n"
        "Time,12:00:00,12:00:00\nVUnit,uSTR,uSTR\nSampleRate,50,50",
        ",{a},5",
    ),
    "units in the names below settings.csv": (
        "Trigger Time,'21-06-15 12:00:00\nCh,CH1,CH2\nMode,Strain,Strain\nTime,CH1[uE],CH2[uE]",
        "{s:.2f},{a},5",
    ),
    "microstrain called strain.csv": ("time,A (strain),B (strain)", "%Y-%m-%d %H:%M:%S.%f,{a},5"),
    "millimetres a metre.csv": ("time,A [mm/m],B [mm/m]", "%Y-%m-%d %H:%M:%S.%f,{milli},5"),
    "wavelengths.csv": ("time,A,B,FBG_1", "%Y-%m-%d %H:%M:%S.%f,{a},5,1525.1"),
    "whole seconds.csv": ("time,SG1,SG2", "%Y-%m-%d %H:%M:%S,{a},5"),
    "day above.csv": ("Date: 2021-06-15\nTime,SG1,SG2", "%H:%M:%S.%f,{a},5"),
    "day_20210615.csv": ("Time,SG1,SG2", "%H:%M:%S.%f,{a},5"),
    "loads_2106151200.csv": ("time;ws70;power;SG1;SG2", "{s:.2f};9.5;900;{a};5"),
    "run 15-06-2021 12-00-00.csv": ("sample,millis,SG1,SG2", "{n},{ms},{a},5"),
}


@pytest.fixture
def export(tmp_path, noon):
    def write(name, head, row, start=noon):
        cells = (
            (start + timedelta(milliseconds=20 * n)).strftime(
                row.format(n=n, s=n / 50, ms=20 * n, a=a, milli=a / 1000)
            )
            for n, a in enumerate(VALUES)
        )
        (tmp_path / name).write_text("\n".join([head, *cells, ""]), "utf-8")
        return tmp_path / name

    return write


def proposed(path):
    return Site.model_validate({"site": {"name": "x"}, **tomllib.loads(describe_file(path))})


@pytest.mark.parametrize("name", LOGGERS)
def test_the_gauges_with_their_start_and_rate(export, noon, name):
    path = export(name, *LOGGERS[name])
    site = proposed(path)
    source, (first, _) = site.sources[0], site.sections[0].gauges
    (piece,) = read_strain(path, source, [first])
    assert (source.unit, strain_span(path, source).first) == ("microstrain", noon)
    assert piece.rate_hz == pytest.approx(50)
    np.testing.assert_allclose(piece.values, VALUES)


@pytest.mark.parametrize(("names", "scale"), [("gauge1_v,gauge2_v", ""), ("SG1,SG2", "e4")])
def test_volts_and_counts_are_no_gauges(export, names, scale):
    path = export("a.csv", f"time,{names}", f"%Y-%m-%d %H:%M:%S.%f,{{a}}{scale},5")
    assert not proposed(path).sections
    assert "volts or counts" in describe_file(path)


def test_strain_in_per_cent_is_converted(export):
    path = export("a.csv", "time,Strain (%)", "%Y-%m-%d %H:%M:%S.%f,{a}e-4")
    (piece,) = read_strain(path, proposed(path).sources[0], ["Strain"])
    np.testing.assert_allclose(piece.values, VALUES)


def test_times_of_day_run_on_through_midnight(export, noon):
    start = noon + timedelta(hours=12, seconds=-3)
    path = export("a.csv", *LOGGERS["day above.csv"], start)
    span = strain_span(path, proposed(path).sources[0])
    assert (span.first, span.last) == (start, start + timedelta(seconds=5.98))


def test_rounded_times_are_not_counted_across_a_gap(export):
    path = export("a.asc", catman(), "{s:.1f}\t{a}\t5")
    lines = path.read_text("utf-8").splitlines(keepends=True)
    path.write_text("".join(lines[:100] + lines[150:]), "utf-8")
    with pytest.raises(InputError, match="many rows share a stamp"):
        strain_span(path, proposed(path).sources[0])


@pytest.mark.parametrize(
    ("head", "row", "cause"),
    [
        (catman("Time 1\tA\tTime 2"), "{s:.2f}\t{a}\t{n}", "are two clocks"),
        (catman("A\tB\tC", dt=(20, 20, 5)), "{a}\t{a}\t5", "different sample rates"),
    ],
)
def test_channels_on_two_clocks_are_refused(export, head, row, cause):
    path = export("a.asc", head, row)
    with pytest.raises(InputError, match=cause):
        strain_span(path, proposed(path).sources[0])


def test_an_ambiguous_start_is_asked_for_and_marked(export):
    path = export("a.csv", "Start time: 06/07/2021 12:00:00\ntime,SG1", "{s:.2f},{a}")
    assert 'date_format = "day_first"  # check' in describe_file(path)
    source = proposed(path).sources[0]
    assert (
        strain_span(path, source.model_copy(update={"date_format": "month_first"})).first.day == 7
    )
    with pytest.raises(InputError, match=r"order of day, month and year .* is ambiguous"):
        strain_span(path, source.model_copy(update={"date_format": None}))


def test_only_a_year_of_four_digits_at_the_front_makes_a_name_sure():
    assert name_pattern("A01_2021-06-15T12-00-00.csv") == "%Y-%m-%dT%H-%M-%S"
    assert name_pattern("2106151200.csv") is None


def test_an_unknown_table_is_marked_and_moments_are_no_gauges(export):
    assert 'kind = "strain"  # check' in describe_file(export("a.csv", "t,H,D", "{s:.2f},{a},5"))
    report = describe_file(export("202106151200.csv", "time,ws70,PO,MxTB", "{s:.2f},9.5,900,{a}"))
    assert "Not found: gauges" in report
    assert "[[sections]]" not in report


def test_times_of_day_run_forward_across_a_long_gap(export, noon):
    path = export("a.csv", *LOGGERS["day above.csv"], noon - timedelta(hours=10))
    path.write_text(path.read_text() + "20:00:00.00,1,5\n20:00:00.02,2,5\n")
    span = strain_span(path, proposed(path).sources[0])
    assert span.last == noon + timedelta(hours=8, milliseconds=20)
    assert "jumps by hours" in describe_file(path)


@pytest.mark.parametrize(
    ("said", "row", "line"),
    [
        ("Sample rate: 1,000 Hz", "{a};5", "sample_rate_hz = 1000  # check"),
        ("Sample rate: 2.048 Hz", "{n},5;5", "sample_rate_hz = 2048  # check"),
        ("Scan rate: 1000 Hz\nStorage rate: 50 Hz", "{a};5", "sample_rate_hz = 50.0  # check"),
        ("Sample rate: 1.000 Hz", "{a};5", "at 1 Hz"),
        ("Sample rate: 1,000 Hz", "{n},5;5", "at 1 Hz"),
    ],
)
def test_a_rate_that_may_be_read_in_two_ways_is_marked(export, said, row, line):
    assert line in describe_file(export("a_20210615_120000.csv", f"{said}\nSG1;SG2", row))


@pytest.mark.parametrize(
    ("name", "said"), [("a_20210615_120000.csv", ""), ("a.csv", "Start: 2021-06-15 12:00:00\n")]
)
def test_the_start_of_something_else_comes_last(export, noon, name, said):
    head = "Campaign start: 2020-01-01 08:00:00\n{}Sample rate: 50 Hz\nSG1,SG2"
    path = export(name, head.format(said), "{a},5")
    assert strain_span(path, proposed(path).sources[0]).first == noon
    assert "start_assumed" in describe_file(export("b.csv", head.format(""), "{a},5"))
