import os

import pytest
from hypothesis import settings

from benchmarks.reference import reference_folder
from mudline.store import Store

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    folder = reference_folder()
    if not folder.is_dir():
        reason = f"no reference data at {folder}; set MUDLINE_REFERENCE_DATA"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return folder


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
