import pytest

from mudline.errors import InputError

PLACE = {"turbine": "A01", "section": "tp", "signal": "SG1"}


@pytest.mark.parametrize("bad", ["", "-3", "9999", "n/a"])
def test_one_bad_cycle_costs_its_whole_record(read_table, noon, bad):
    text = f"time,range,count\n{noon},5,1\n2021-06-15 12:10,6,1\n2021-06-15 12:10,{bad},0.5\n"
    frame, findings = read_table(text, "cycles", **PLACE)
    assert frame.rows() == [(noon, 5, None, 1)]
    assert "unreadable_cycles" in findings


def test_the_unit_is_converted_and_checked_against_the_file(read_table, noon):
    text = f"time,range_Pa,count\n{noon},5e6,1\n"
    assert read_table(text, "cycles", unit="Pa", **PLACE)[0]["range_mpa"][0] == 5
    with pytest.raises(InputError, match="is in Pa, but the source says MPa"):
        read_table(text, "cycles", **PLACE)


def test_hourly_counts_are_not_silently_taken_for_ten_minutes(read_table):
    text = "time,range,count\n" + "".join(f"2021-06-15 0{hour}:00,5,1\n" for hour in range(6))
    assert "6 times" in read_table(text, "cycles", **PLACE)[1]["sparse_cycles"].detail
    assert not read_table(text, "cycles", step_minutes=10, **PLACE)[1]
