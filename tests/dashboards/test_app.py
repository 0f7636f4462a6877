"""The dashboards in Chromium, against figures from SQL of the test's own."""

import csv
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from dashboards.content import PAGES
from tests.dashboards.browsing import ODD_NAME, publish_variant, shows
from tests.servers import serving
from tests.small_site import query

CHARTS_OF_THE_DEMO = {
    "Fleet": ["Remaining life"],
    "Turbine": [
        "Damage used against the design line",
        "Damage around the pile",
        "Damage against wind by state",
        "Cycle spectrum",
        "Natural frequency",
    ],
    "Confidence": ["Four bootstraps", "Width against campaign length"],
    "Data quality": ["Coverage calendar"],
    "Site and models": [
        "Wind rose",
        "Sea states",
        "Probability boxes: Wind speed",
        "Lifetime DEL by model of the climate",
        "Surrogate against simulation",
        "Turbine A02, section tp",
    ],
    "Risk": [
        "Annual reliability by year",
        "Annual reliability by heading",
        "Loss exceedance of the fleet",
        "Climate scenarios of the fleet",
    ],
    "Assumptions": [],
}


@pytest.fixture
def dashboard(tab, program, tmp_path):
    """Open the dashboard of an output folder in `tab`."""

    @contextmanager
    def opened(out):
        with serving("dashboard", tmp_path, out, tmp_path / "dashboard.log", program) as address:
            tab.open(address)
            yield address
        assert "Traceback" not in (tmp_path / "dashboard.log").read_text()

    return opened


def check_fleet(tab, out, turbine):
    lives = query(
        out,
        "SELECT turbine, basis, remaining_years, remaining_years_low, remaining_years_high "
        "FROM fleet_summary ORDER BY remaining_years, turbine",
    )
    rows = tab.table("Turbines by remaining life")
    for row, (name, basis, *years) in zip(rows, lives, strict=True):
        assert (row["Turbine"], row["Basis"]) == (
            name,
            basis.replace("fleet_leader", "via leaders"),
        )
        shown = [row["Remaining [years]"], *row["95 % interval [years]"].split(" to ")]
        assert all(map(shows, shown, years))


def check_turbine(tab, out, turbine):
    columns = "remaining_years, life_years, consumed_damage"
    (life,) = query(out, f"SELECT {columns} FROM fleet_summary WHERE turbine = '{turbine}'")
    shown = map(tab.tile, ["Remaining life", "Fatigue life", "Damage used"])
    assert all(map(shows, shown, life))


def check_confidence(tab, out, turbine):
    ((low, high),) = query(
        out,
        "SELECT ci_low, ci_high FROM damage_estimates JOIN fleet_summary "
        f"USING (turbine, section, signal) WHERE turbine = '{turbine}' "
        "AND method = 'block' AND statistic = 'mean'",
    )
    rows = {row["Method"]: row for row in tab.table("Mean damage by method")}
    assert list(rows) == ["NoBin", "BootWhole", "BootBin", "Block"]
    assert all(map(shows, rows["Block"]["95 % interval [per 10 min]"].split(" to "), (low, high)))


def check_quality(tab, out, turbine):
    counts = query(out, "SELECT severity, rule, count(*) FROM quality_findings GROUP BY ALL")
    rows = tab.table("Findings by rule")
    shown = {(row["Severity"], row["Rule"], row["Findings [count]"]) for row in rows}
    assert shown == {(severity, rule, f"{number:,}") for severity, rule, number in counts}


def check_models(tab, out, turbine):
    loads = f"lifetime_del WHERE turbine = '{turbine}' AND section = 'mudline'"
    highs = dict(query(out, f"SELECT uncertainty_model, del_high FROM {loads}"))
    if highs:
        rows = tab.table("Lifetime DELs")
        assert len(rows) == 5
        assert all(shows(row["Upper bound [MN m]"], highs[row["Model"]]) for row in rows)
    else:
        assert "a model under [[turbines]]" in tab.missing()
        assert "a met-ocean source with Hs and Tp" in tab.missing()


def check_risk(tab, out, turbine):
    ((beta,),) = query(
        out,
        "SELECT beta FROM reliability_cases JOIN reliability_summary "
        f"USING (turbine, section, model_case) WHERE turbine = '{turbine}'",
    )
    assert shows(tab.table("Model cases")[0]["β by FORM [-]"], beta)
    ((loss,),) = query(out, "SELECT sum(expected_annual_loss) FROM fleet_summary")
    today = tab.table("The fleet's loss and revenue by scenario")[0]
    assert shows(today["Expected loss [EUR/year]"], loss)


def check_assumptions(tab, out, turbine):
    ((digest,),) = query(out, "SELECT inputs_digest FROM runs JOIN site USING (run_id)")
    assert {"Item": "Digest of the input files", "Value": digest} in tab.table("The run")


CHECKS = {
    "Fleet": check_fleet,
    "Turbine": check_turbine,
    "Confidence": check_confidence,
    "Data quality": check_quality,
    "Site and models": check_models,
    "Risk": check_risk,
    "Assumptions": check_assumptions,
}


def test_the_demos_pages_follow_the_chosen_turbine_and_agree_with_sql(tab, dashboard, demo_out):
    gauged = "SELECT turbine FROM fleet_summary WHERE basis = 'measured' ORDER BY remaining_years"
    turbine = query(demo_out, gauged)[-1][0]
    with dashboard(demo_out):
        for page in PAGES:
            tab.go_to(page.title)
            if page.title == "Turbine":
                tab.choose("Turbine", turbine, page.title)
                expect(tab.page.get_by_role("cell", name=turbine).first).to_be_visible()
                tab.settle(page.title)
            CHECKS[page.title](tab, demo_out, turbine)
            assert set(CHARTS_OF_THE_DEMO[page.title]) <= set(tab.charts())
            expect(tab.page.get_by_text("Synthetic data", exact=True)).to_be_visible()
            expect(tab.page.get_by_text("Reduced sample sizes.")).to_be_visible()
            blocks = tab.page.locator("table, figure").count()
            expect(tab.page.get_by_role("button", name="Download CSV")).to_have_count(blocks)


def test_northers_pages_agree_with_sql(tab, dashboard, norther):
    with dashboard(norther):
        assert "too short" in tab.table("Caveats")[0]["Caveat"]
        for page in PAGES:
            tab.go_to(page.title)
            CHECKS[page.title](tab, norther, "NRT")
            expect(tab.page.get_by_text("Synthetic data")).to_have_count(0)


def test_names_stay_text_and_a_new_database_is_picked_up(tab, dashboard, odd_out, tmp_path):
    out = publish_variant(odd_out, tmp_path / "out", "SELECT 1")
    with dashboard(out):
        assert tab.table("Turbines by remaining life")[0]["Turbine"] == ODD_NAME
        assert ODD_NAME in tab.page.locator(".m-header").inner_text()
        with tab.page.expect_download() as download:
            tab.page.locator("[class*=download-Turbines-by] button").click()
        assert download.value.suggested_filename == "synthetic_turbines_by_remaining_life.csv"
        (row,) = csv.DictReader(download.value.path().read_text(encoding="utf-8").splitlines())
        assert row["turbine"] == f"'{ODD_NAME}"
        assert [(float(row["life_years"]),)] == query(out, "SELECT life_years FROM fleet_summary")

        changes = """
            UPDATE lifetime SET remaining_years = 12.34;
            UPDATE freshness SET is_current = false WHERE table_name = 'reliability'
        """
        publish_variant(odd_out, out, changes)
        tab.go_to("Turbine")
        assert tab.tile("Remaining life") == "12.3"
        expect(tab.page.get_by_text("behind their inputs: reliability.")).to_be_visible()
        tab.page.get_by_role("combobox", name="Turbine").click()
        expect(tab.page.get_by_role("option")).to_have_text(ODD_NAME)
