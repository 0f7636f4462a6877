from datetime import UTC, datetime

import pytest

from mudline.quality.coverage import coverage_and_gaps
from mudline.store.tables.conditions import COVERAGE
from mudline.store.tables.strain import STRAIN_RECORDS
from tests.conditions.deliveries import SITE, at, deliver, metocean_rows, scada_rows

FEBRUARY, MARCH = datetime(2021, 2, 1, tzinfo=UTC), datetime(2021, 3, 1, tzinfo=UTC)
FIGURES = ("month", "usable_records", "month_records", "completeness", "longest_gap_h")


def coverage(site, store):
    result = coverage_and_gaps(site, store)
    return COVERAGE.conform(result.tables[COVERAGE]), result.findings


def test_a_silent_month_is_a_row_of_zero_and_one_gap(make_site, store):
    site = make_site(SITE)
    files = {
        "park/a": scada_rows(
            at(-60, FEBRUARY), wind_speed_ms=[5, 99, 99, 99, 6, 7], yaw_deg=[1] * 6
        ),
        "park/b": scada_rows(MARCH, yaw_deg=[1] * 3),
    }
    deliver(site, store, files)
    table, gaps = coverage(site, store)
    assert table.filter(channel="wind_speed_ms").select(FIGURES).rows() == [
        ("2021-01", 3, 31 * 144, 0.5, 0.5),
        ("2021-02", 0, 28 * 144, 0, 28 * 24),
        ("2021-03", 0, 31 * 144, 0, 0.5),
    ]
    assert table.filter(channel="any")["usable_share"].to_list() == [6 / 4464, 0, 3 / 4464]
    assert [(g.turbine, g.time, g.records) for g in gaps] == [("A", FEBRUARY, 28 * 144)]


def test_metocean_data_counts_the_records_that_it_supplies(make_site, store):
    site = make_site(SITE + "[metocean]\ntolerance_minutes = 0")
    deliver(site, store, {"model/a": metocean_rows(step_minutes=180, hs_m=[1, None, 2])})
    table, gaps = coverage(site, store)
    assert table.filter(channel="hs_m").select("source", *FIGURES).rows() == [
        ("model", "2021-01", 36, 4464, pytest.approx(2 / 3), 3)
    ]
    assert [gap.records for gap in gaps] == [18]


def test_strain_counts_usable_records_and_reports_no_gaps(make_site, store):
    rows = [
        {"turbine": "A", "section": "tp", "time": at(minutes), "usable": usable}
        for minutes, usable in [(0, True), (10, False), (130, True), (190, False)]
    ]
    store.write(STRAIN_RECORDS, STRAIN_RECORDS.frame(rows), "2021-01/a")
    table, gaps = coverage(make_site(SITE), store)
    assert table.select("section", *FIGURES).rows() == [("tp", "2021-01", 2, 4464, 0.1, 2)]
    assert not gaps


def test_a_site_without_data_has_no_coverage(make_site, store):
    assert coverage(make_site(SITE), store)[0].is_empty()
