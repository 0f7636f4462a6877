import io
import logging
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

from benchmarks.reference import reference_folder
from mudline.store import Store

pytest_plugins = ["tests.climate.fitted_year", "tests.loads.elliptic_turbine"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


FIRST_RELEASE = "1950943"
NO_HISTORY = f"commit {FIRST_RELEASE} is not here: this is a shallow clone, or no clone"
SLOW_FIXTURES = {"demo", "norther", "browser", "odd_out", "large_out", "first_release"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if SLOW_FIXTURES.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)


def _failed_if_skipped(report):
    """In CI with the reference data at hand, a skip is a failure, unless git lacks the history."""
    strict = os.environ.get("CI") and reference_folder().is_dir()
    if report.skipped and strict and NO_HISTORY not in str(report.longrepr):
        report.outcome, report.longrepr = "failed", f"skipped in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _failed_if_skipped((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _failed_if_skipped((yield))


@pytest.fixture(scope="session")
def reference_data():
    folder = reference_folder()
    if not folder.is_dir():
        pytest.skip(f"no reference data at {folder}: see docs/reference-data.md")
    return folder


@pytest.fixture
def caplog(caplog, monkeypatch):
    """The log, even if an earlier test ran the command line, which keeps mudline's to itself."""
    monkeypatch.setattr(logging.getLogger("mudline"), "propagate", True)
    return caplog


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path / "warehouse")


@pytest.fixture
def make_site(tmp_path):
    """Write a site file into the test's folder and load it."""
    from mudline.site import load_site

    def make(text):
        (tmp_path / "mudline.toml").write_text(text, encoding="utf-8")
        return load_site(tmp_path)

    return make


@pytest.fixture(scope="session")
def first_release(tmp_path_factory):
    """Runs a command of release 0.1.0, whose code is taken from the git history."""
    folder = tmp_path_factory.mktemp("release")
    archive = subprocess.run(
        ["git", "archive", "--format=zip", FIRST_RELEASE],
        cwd=Path(__file__).parents[1],
        capture_output=True,
    )
    if archive.returncode:
        pytest.skip(NO_HISTORY)
    with zipfile.ZipFile(io.BytesIO(archive.stdout)) as files:
        files.extractall(folder)

    def command(*arguments):
        subprocess.run(
            [sys.executable, "-m", "dagster_project", *arguments], cwd=folder, check=True
        )

    return command


def _made_once(tmp_path_factory, name, *arguments):
    """A folder that one mudline command fills, shared by all of xdist's workers."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / name
    done = folder.with_suffix(".done")
    with FileLock(folder.with_suffix(".lock")):
        if not done.exists():
            subprocess.run(
                [sys.executable, "-m", "dagster_project", *arguments, folder], check=True
            )
            done.touch()
    return folder


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The demo's site folder, after its run. MUDLINE_TEST_DEMO names one that is ready."""
    ready = os.environ.get("MUDLINE_TEST_DEMO")
    return Path(ready) if ready else _made_once(tmp_path_factory, "demo", "demo")


@pytest.fixture(scope="session")
def norther(tmp_path_factory, reference_data):
    """The output folder of the Norther site."""
    site = reference_data.parent / "sites" / "norther"
    return _made_once(tmp_path_factory, "norther", "run", site, "--out")
