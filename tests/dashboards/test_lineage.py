from playwright.sync_api import expect

from tests import small_site as small
from tests.servers import serving

# Files that have not settled start no run, so the daemon leaves the cores to the page.
IDLE = "[operations]\nsettle_seconds = 3600\n"


def test_dagsters_lineage_page_draws_the_assets(tab, program, tmp_path):
    site = small.write_site(tmp_path / "site", more=IDLE)
    with serving("ui", site, tmp_path / "out", tmp_path / "ui.log", program) as address:
        tab.page.goto(f"{address}/asset-groups")
        graph = tab.page.locator("svg foreignObject")
        expect(graph.filter(has_text="lifetime").first).to_be_attached()
        expect(tab.page.get_by_text("Global asset lineage").first).to_be_visible()
    assert tab.errors == []
