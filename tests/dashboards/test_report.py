import subprocess

import pytest

from dashboards.report import write_report
from mudline.errors import MudlineError
from tests.dashboards.browsing import ODD_NAME, publish_variant, shows
from tests.small_site import query

CHAPTERS = ["Results", "Data quality", "Assumptions", "Methods", "Limits", "Provenance"]
A4_TEXT_PIXELS = 688


def test_the_demos_report_stands_alone_and_fits_a4(tab, program, demo_out, tmp_path):
    out = publish_variant(demo_out, tmp_path / "out", "SELECT 1")
    subprocess.run([*program, "report", "--out", out], check=True, cwd=tmp_path)
    assert {path.name for path in out.iterdir()} == {"mudline.duckdb", "report.html"}
    requests = []
    tab.page.on("request", lambda request: requests.append(request.url))
    tab.page.goto((out / "report.html").as_uri())

    assert [url for url in requests if not url.startswith("data:")] == [tab.page.url]
    assert tab.broken_charts() == []
    assert len(tab.charts()) > 20
    titles = [title.partition(" ")[2] for title in tab.page.locator("h2").all_inner_texts()]
    assert set(CHAPTERS) <= set(titles)
    assert "No figure in this report describes a real site" in tab.page.inner_text("body")
    lives = dict(query(out, "SELECT turbine, life_years FROM fleet_summary"))
    rows = tab.table("Turbines by remaining life")
    assert [shows(row["Life [years]"], lives[row["Turbine"]]) for row in rows] == [True] * 8

    tab.page.emulate_media(media="print")
    tab.page.set_viewport_size({"width": A4_TEXT_PIXELS, "height": 1000})
    assert tab.page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_PIXELS


def test_northers_report_gives_its_life_with_the_caveat_and_only_its_methods(norther, tmp_path):
    text = write_report(publish_variant(norther, tmp_path, "SELECT 1")).read_text(encoding="utf-8")
    assert ">38.5<" in text
    assert "The campaign is too short" in text
    assert "The rainflow counts were supplied ready made" in text
    assert "Gaussian process" not in text
    assert "Synthetic" not in text


def test_names_stay_text_and_the_same_results_give_the_same_file(tab, odd_out):
    first = write_report(odd_out).read_bytes()
    assert write_report(odd_out).read_bytes() == first
    tab.page.goto((odd_out / "report.html").as_uri())
    assert ODD_NAME in tab.page.title()
    assert f"Turbine {ODD_NAME}" in tab.page.locator("h3").all_inner_texts()
    assert tab.page.locator("b").count() == 0
    assert tab.broken_charts() == []


def test_without_results_it_says_how_to_make_them(tmp_path):
    with pytest.raises(MudlineError, match="mudline run"):
        write_report(tmp_path)
    assert list(tmp_path.iterdir()) == []
