from mudline.quality.record_checks import check_gauge_records, check_strain_records
from mudline.store.tables.strain import GAUGE_RECORDS, STRAIN_RECORDS
from tests.conditions.deliveries import SITE, at

PLACE = {"turbine": "A", "section": "tp", "time": at(0)}


def test_unusable_strain_records_fail_their_month(make_site, store):
    for month, usable in [("2021-01", True), ("2021-02", False)]:
        row = PLACE | {"usable": usable, "sample_rate_hz": 10.0}
        store.write(STRAIN_RECORDS, STRAIN_RECORDS.frame([row]), f"{month}/a")
    verdict = check_strain_records(make_site(SITE), store)
    assert not verdict.passed
    assert "1 of 2 months fail the suite (latest: 2021-02: usable)" in verdict.description


def test_gauge_statistics_are_held_to_the_sensor_settings(make_site, store):
    row = PLACE | {"gauge": "SG1", "usable": True, "min_mpa": -40.0, "max_mpa": 40.0}
    store.write(GAUGE_RECORDS, GAUGE_RECORDS.frame([row]), "2021-01/a")
    assert check_gauge_records(make_site(SITE), store).passed
    strict = make_site(SITE + "[sensors]\nmax_range_mpa = 50")
    assert "range_mpa" in check_gauge_records(strict, store).description


def test_a_site_without_strain_passes_and_has_no_data_docs(make_site, store):
    assert check_gauge_records(make_site(SITE), store).passed
    assert not (store.out / "data_docs").exists()
