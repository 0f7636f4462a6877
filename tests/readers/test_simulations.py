import numpy as np
import pytest

from mudline.errors import InputError
from mudline.readers.simulations import read_case_table, read_moments
from mudline.site.simulation import SimulationsSource

HEADER = "state,wind_speed_ms,turbulence_intensity,hs_m,tp_s,fore_aft_del,side_side_del\n"
TIME_S = np.arange(0.0, 661)


def source(**keys):
    return SimulationsSource(kind="simulations", path="cases.csv", **keys)


@pytest.fixture
def table(tmp_path):
    def read(text, **keys):
        (tmp_path / "cases.csv").write_text(text, encoding="utf-8")
        return read_case_table(tmp_path / "cases.csv", source(**keys))

    return read


@pytest.fixture
def moments(tmp_path):
    def read(values, unit="kN-m", **keys):
        header = f"Run\n\nTime\t-ReactMYss\t-ReactMXss\n(s)\t({unit})\t({unit})"
        rows = np.column_stack([TIME_S[: len(values)], values, -values])
        np.savetxt(tmp_path / "a.out", rows, delimiter="\t", header=header, comments="")
        return read_moments(tmp_path / "a.out", source(**keys))

    return read


def test_the_reference_table_reads_as_it_is(reference_data):
    cases = read_case_table(reference_data / "openfast/oc3_cases.csv", source())
    assert cases.height == cases["problem"].null_count() == 20
    assert cases.select("case", "fore_aft_del_mnm", "misalignment_deg").row(0) == ("1", 17.296, 24)


def test_other_names_units_and_separators(table):
    text = "Mode;U;turbulence_intensity;hs_m;tp_s;My;Mx\nIdling;9,5;0,1;2;7;4000;1500\n"
    names = {"state": "Mode", "wind_speed_ms": "U", "fore_aft_del": "My", "side_side_del": "Mx"}
    row = table(text, columns=names, unit="kN m").row(0, named=True)
    assert (row["state"], row["wind_speed_ms"], row["fore_aft_del_mnm"]) == ("idling", 9.5, 4.0)


def test_a_missing_column_is_named(table):
    with pytest.raises(InputError, match=r"cases\.csv.*no column hs_m among"):
        table(HEADER.replace("hs_m", "Hs") + "idling,9,0.1,2,7,4,2\n")


@pytest.mark.parametrize(
    ("row", "problem"),
    [
        ("idling,9,0.1,2,7,NaN,2", "fore_aft_del_mnm is missing or not a number"),
        ("idling,9,0.1,,7,4,2", "hs_m is missing"),
        ("idling,9,0.1,2,crashed,4,2", "tp_s is missing or not a number"),
        ("idling,9,12,2,7,4,2", "turbulence_intensity is 12"),
        ("idling,9,0.1,2,7,4,0", "side_side_del_mnm is 0"),
        ("idling,9,0.1,2,7,4e6,2e6", "Check it and its unit"),
    ],
)
def test_a_bad_row_is_named_and_the_others_are_kept(table, row, problem):
    good, bad = table(f"{HEADER}idling,9,0.1,2,7,4,2\n{row}\n")["problem"]
    assert good is None and problem in bad


def test_moments_are_in_meganewton_metres_after_the_run_in(moments):
    run = moments(1000 * TIME_S, run_in_s=60)
    assert (run.duration_s, run.fore_aft_mnm[0], run.side_side_mnm[-1]) == (600, 60, -660)


@pytest.mark.parametrize(
    ("values", "keys", "message"),
    [
        (TIME_S[:200], {}, "lasts 199 s after its run-in, not 600 s"),
        (np.where(TIME_S < 412, TIME_S, np.nan), {}, "NaN or has diverged from 412 s"),
        (np.where(TIME_S < 650, TIME_S, 1e12), {}, "diverged from 650 s"),
        (0 * TIME_S, {}, "is constant"),
        (TIME_S, {"unit": "kN"}, "no moment"),
        (TIME_S, {"fore_aft_channel": "TwrBsMyt"}, "no channel 'TwrBsMyt'"),
    ],
)
def test_a_bad_run_is_named(moments, values, keys, message):
    with pytest.raises(InputError, match=rf"a\.out.*{message}"):
        moments(values, **keys)
