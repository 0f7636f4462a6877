from datetime import datetime, timedelta, timezone

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dashboards import formats
from dashboards.blocks import Column
from dashboards.charts.canvas import name_label
from tests.dashboards.browsing import shows


@pytest.mark.parametrize(
    ("format", "value", "text"),
    [
        (formats.years, 38.452, "38.5"),
        (formats.years, -2.04, "−2.0"),
        (formats.years, 1823.4, "1,820"),
        (formats.significant, 0.02, "0.0200"),
        (formats.significant, 9.996e-7, "1.00×10⁻⁶"),
        (formats.percent, 0.0002, "0.02"),
        (formats.amount, 321_876.0, "322,000"),
        (formats.amount, 12.4, "12"),
        (
            formats.minute,
            datetime(2021, 1, 1, tzinfo=timezone(timedelta(hours=1))),
            "2020-12-31 23:00",
        ),
    ],
)
def test_values_are_rounded_as_an_engineer_would(format, value, text):
    assert format(value) == text


@given(st.floats(1e-30, 1e30))
def test_three_digits_are_kept_and_nothing_rounds_to_zero(value):
    assert shows(formats.significant(value), value)
    for format in (formats.years, formats.percent, formats.hundredths, formats.amount):
        assert format(value).strip("0.")


def test_a_null_is_no_number():
    interval = Column("low", "Interval", formats.years, "years", high="high")
    assert interval.cell({"low": None, "high": None}) == "–"
    assert interval.cell({"low": 0.0, "high": None}) == "0.0 to unknown"


def test_a_long_label_keeps_both_ends_and_loses_control_characters():
    label = name_label("North\x00" + "x" * 100 + "A01")
    assert label.startswith("North x")
    assert label.endswith("xA01")
    assert len(label) < 30
