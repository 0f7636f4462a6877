import subprocess
import sys

import pytest

from dagster_project.launch import run_site
from mudline.conventions import months_between
from mudline.ingest.manifest import update_manifest
from mudline.site import load_site
from mudline.store import Store
from tests import small_site as small

BACKFILL = """
import pathlib, sys
from dagster_project.factory import build_definitions
site, out, first, last = sys.argv[1:]
definitions = build_definitions(pathlib.Path(site), pathlib.Path(out))
definitions.resolve_job_def("nightly").execute_in_process(
    tags={"dagster/asset_partition_range_start": first, "dagster/asset_partition_range_end": last},
    run_config={"loggers": {"console": {"config": {"log_level": "ERROR"}}}},
)
"""


@pytest.mark.slow
def test_four_runs_at_once_over_24_months_give_the_rows_of_one_serial_run(tmp_path):
    site, out = small.write_site(tmp_path / "site", days=range(0, 700, 115)), tmp_path / "out"
    update_manifest(load_site(site), Store(out))
    months = months_between(small.START, small.START.replace(year=2022, month=12))
    assert len(months) == 24
    runs = [
        subprocess.Popen([sys.executable, "-c", BACKFILL, site, out, months[n], months[n + 5]])
        for n in (18, 0, 12, 6)
    ]
    assert [run.wait(timeout=400) for run in runs] == [0] * 4

    serial = small.stored_tables(small.run_steps(site, tmp_path / "serial"))
    nightly = ["scada", "damage", "low_frequency", "damage_bins", "lifetime", "coverage"]
    small.assert_same_tables(small.published_tables(out), {name: serial[name] for name in nightly})
    run_site(site, out)
    small.assert_same_tables(small.published_tables(out), serial)


@pytest.mark.slow
def test_a_run_after_a_partial_backfill_gives_the_other_months_the_new_settings(tmp_path):
    site, out = small.write_site(tmp_path / "site", days=(0, 40)), tmp_path / "out"
    small.run_steps(site, out)
    small.edit_site(site, 'class = "D"', 'class = "F"')
    subprocess.run([sys.executable, "-c", BACKFILL, site, out, "2021-01", "2021-01"], check=True)
    assert run_site(site, out, job="nightly")
    afresh = small.stored_tables(small.run_steps(site, tmp_path / "afresh"))
    small.assert_same_tables(small.published_tables(out), {"damage": afresh["damage"]})
    assert not run_site(site, out, job="nightly")
