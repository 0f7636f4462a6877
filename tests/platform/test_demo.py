import polars as pl
import pytest

from mudline.demo.writing import TRUTH_FILE
from mudline.store.database import open_database
from mudline.store.tables import all_tables
from tests.small_site import query


@pytest.fixture
def out(demo):
    return demo / "warehouse"


def test_the_demo_fills_every_table_and_says_that_it_is_synthetic(out):
    published = [name for name, table in all_tables().items() if table.published]
    assert [name for name in published if not query(out, f"FROM {name} LIMIT 1")] == []
    summary = "SELECT count(life_years), bool_and(synthetic) FROM fleet_summary"
    assert query(out, summary) == [(8, True)]


def test_fleet_leader_damage_is_within_a_tenth_of_the_generators_truth(demo, out):
    with open_database(out) as connection:
        lives = connection.sql("FROM lifetime WHERE basis = 'fleet_leader' AND governing").pl()
    both = lives.join(pl.read_csv(demo / TRUTH_FILE), on=["turbine", "section", "signal"])
    within_records = both["annual_damage"] / both["low_frequency_factor"]
    assert (within_records / both["annual_damage_right"]).to_list() == pytest.approx(
        [1] * 6, abs=0.1
    )


def test_the_surrogates_pass_and_every_section_has_horns_cases(out):
    assert query(out, "SELECT count(*), bool_and(passed) FROM surrogate_models") == [(4, True)]
    places = "SELECT count(DISTINCT (turbine, section)) FROM reliability WHERE model_case = 'base'"
    assert query(out, places) == [(16,)]


def test_each_injected_gauge_fault_is_named_and_no_other_gauge(out):
    named = query(out, "SELECT DISTINCT channel FROM quality_findings WHERE channel LIKE 'SG_'")
    assert sorted(named) == [("SG1",), ("SG2",), ("SG4",), ("SG5",)]
