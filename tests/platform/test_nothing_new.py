import subprocess
import sys

import pytest

from dagster_project.launch import run_site
from mudline.operations.failures import note_failure
from mudline.operations.status import failed_runs
from mudline.store import Store
from mudline.store.database import database_path
from mudline.store.tables.platform import RUNS
from tests import small_site as small

pytestmark = pytest.mark.slow

# What a schedule starts: the job itself, without the first look that `mudline run` takes.
SCHEDULED_NIGHT = """
import sys
from dagster_project.factory import build_definitions
from dagster_project.partitions import all_months

job = build_definitions(*sys.argv[1:]).resolve_job_def("nightly")
quiet = {"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}}
assert job.execute_in_process(run_config=quiet, **all_months()).success
assert "great_expectations" not in sys.modules
"""


def test_only_a_change_is_published(tmp_path):
    site, store = small.write_site(tmp_path / "site", days=(0,)), Store(tmp_path / "out")
    database = database_path(store.out)

    def run(job):
        before = database.stat().st_mtime_ns
        started = run_site(site, store.out, job=job)
        return started, store.read(RUNS)["status"][-1], database.stat().st_mtime_ns != before

    run_site(site, store.out)
    published = database.stat().st_mtime_ns
    note_failure(store.out, "nightly", "The site file had a slip, which has been undone.")
    subprocess.run([sys.executable, "-c", SCHEDULED_NIGHT, site, store.out], check=True)
    assert store.read(RUNS)["status"].to_list() == ["published", "unchanged"]
    assert (database.stat().st_mtime_ns, failed_runs(store)) == (published, [])
    assert run("nightly") == (False, "unchanged", False)

    small.write_scada(site, 0, 250.0)
    assert run("nightly") == (True, "published", True)
    states = "SELECT job, is_current FROM freshness WHERE table_name = '{}'"
    assert small.query(store.out, states.format("damage_history")) == [("nightly", True)]
    assert small.query(store.out, states.format("campaign_convergence")) == [("weekly", False)]
    small.edit_site(site, "scf = 1.0", "scf = 1.0  # The database quotes the site file.")
    assert run("nightly") == (True, "published", True)
    assert run("weekly") == (True, "published", True)
    database.unlink()
    run_site(site, store.out, job="weekly")
    assert database.is_file()


def test_reading_a_site_file_loads_no_heavy_library():
    code = "import sys, dagster_project.launch; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "mudline.site" in loaded.split()
    assert not {"dagster", "great_expectations", "numba", "scipy", "pandas"} & set(loaded.split())


def test_declaring_the_steps_loads_no_library_that_few_runs_need():
    code = "import sys, assets.machinery.catalogue as c; c.all_steps(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout
    assert "assets.surrogates" in loaded.split()
    assert not {"great_expectations", "sklearn", "scipy.stats", "pandas"} & set(loaded.split())
