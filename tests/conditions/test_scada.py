from datetime import UTC, datetime

import polars as pl
import pytest

from mudline.store.tables.conditions import SCADA
from tests.conditions.deliveries import SITE, at, deliver, findings, lively, scada_rows

FEBRUARY = datetime(2021, 2, 1, tzinfo=UTC)


@pytest.fixture
def scada(make_site, store):
    def run(files, settings=""):
        deliver(make_site(SITE + settings), store, files)
        return store.read(SCADA)

    return run


def test_a_bad_cell_is_nulled_and_its_row_kept(scada, store):
    rows = scada_rows(
        wind_speed_ms=[8, 99, 98, 9], wind_speed_std_ms=[2] * 4, yaw_deg=[360, -10, 5, 400]
    )
    table = scada({"park/a": rows})
    assert table["wind_speed_ms"].to_list() == [8, None, None, 9]
    assert table["turbulence_intensity"].to_list() == [0.25, None, None, 2 / 9]
    assert table["yaw_deg"].to_list() == [0, 350, 5, 40]
    found = findings(store, "out_of_range").select("file", "turbine", "channel", "time", "end_time")
    assert found.rows() == [("park/a", "A", "wind_speed_ms", at(10), at(20))]


def test_thresholds_come_from_the_site_file(scada):
    files = {"park/a": scada_rows(wind_speed_ms=[-1, 8, 31])}
    table = scada(files, "[quality]\nwind_speed_ms = { max = 30 }")
    assert table["wind_speed_ms"].to_list() == [None, 8, None]


def test_equal_duplicates_merge_and_columns_combine(scada, store):
    table = scada(
        {
            "park/a": scada_rows(wind_speed_ms=[8.0001, 9], yaw_deg=[359.99, 3]),
            "park/b": scada_rows(wind_speed_ms=[8, 9], yaw_deg=[0, None], power_kw=[500, 600]),
        }
    )
    assert table.select("wind_speed_ms", "yaw_deg", "power_kw").rows() == [(8, 0, 500), (9, 3, 600)]
    assert findings(store, "superseded_duplicate").is_empty()


@pytest.mark.parametrize(
    ("winner", "loser", "loser_rows"),
    [("park/a", "backup/z", 3), ("park/a", "park/z", 1), ("park/b", "park/a", 2)],
    ids=["source listed first", "file that ends later", "name that sorts last"],
)
def test_a_conflict_between_files_follows_the_stated_rule(scada, store, winner, loser, loser_rows):
    files = {loser: scada_rows(power_kw=[700] * loser_rows), winner: scada_rows(power_kw=[500] * 2)}
    assert scada(files)["power_kw"].to_list()[:2] == [500, 500]
    assert findings(store, "superseded_duplicate").select("file", "channel").rows() == [
        (loser, "power_kw")
    ]


def test_a_bad_value_does_not_displace_a_good_one(scada):
    files = {"park/a": scada_rows(wind_speed_ms=[99]), "backup/a": scada_rows(wind_speed_ms=[8])}
    assert scada(files)["wind_speed_ms"].to_list() == [8]


def test_a_file_that_contradicts_itself_gives_null(scada, store):
    rows = pl.concat(scada_rows(wind_speed_ms=[speed], power_kw=[500]) for speed in (8, 9))
    assert scada({"park/a": rows}).select("wind_speed_ms", "power_kw").rows() == [(None, 500)]
    assert findings(store, "conflicting_duplicate")["channel"].to_list() == ["wind_speed_ms"]


def test_a_stop_is_seen_across_the_end_of_a_month(scada):
    files = {
        "park/january": scada_rows(at(-20, FEBRUARY), power_kw=[900, 400]),
        "park/february": scada_rows(FEBRUARY, power_kw=[0]),
    }
    assert scada(files)["state"].to_list() == ["operating", "transient", "idling"]


def test_a_frozen_run_is_seen_across_files_and_months(scada, store):
    files = {
        "park/january": scada_rows(at(-70, FEBRUARY), wind_speed_ms=[7.3] + [7.31] * 6),
        "park/february": scada_rows(FEBRUARY, wind_speed_ms=[7.31] * 6 + [8.12]),
    }
    assert scada(files)["wind_speed_ms"].to_list() == [7.3] + [None] * 12 + [8.12]
    assert findings(store, "frozen").select("file", "records").rows() == [
        ("park/january", 6),
        ("park/february", 6),
    ]


def test_hourly_rows_are_held_and_yield_to_finer_ones(scada, store):
    hourly = scada_rows(step_minutes=60, wind_speed_ms=[5, 6, 7, 8, 9, 10])
    table = scada({"park/hourly": hourly, "backup/fine": scada_rows(at(10), wind_speed_ms=[4])})
    assert table["time"].to_list() == [at(10 * i) for i in range(36)]
    assert table["wind_speed_ms"].to_list()[:8] == [5, 4, 5, 5, 5, 5, 6, 6]
    assert findings(store, "spread_over_records")["file"].to_list() == ["park/hourly"]


def test_quarter_hours_are_weighted_by_their_overlap(scada):
    rows = scada_rows(
        step_minutes=15,
        wind_speed_ms=[6, 8] * 3,
        yaw_deg=[358, 2] * 3,
        state=["idling", "operating"] * 3,
    )
    assert scada({"park/a": rows}).select("wind_speed_ms", "yaw_deg", "state").rows()[:3] == [
        (6, 358, "idling"),
        (7, 0, "transient"),
        (8, 2, "operating"),
    ]


def test_isolated_records_are_not_taken_for_a_long_step(scada):
    assert scada({"park/a": scada_rows(step_minutes=360, wind_speed_ms=lively(9))}).height == 9


def test_a_flickering_sensor_makes_a_bounded_number_of_findings(scada, store):
    scada({"park/a": scada_rows(pitch_deg=[0, 500] * 300)})
    found = findings(store, "out_of_range")
    assert (found.height, found["records"].sum()) == (100, 300)
