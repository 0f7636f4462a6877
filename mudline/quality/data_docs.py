"""The folder of Great Expectations' Data Docs, and the pages that list its validations."""

import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypedDict

from jinja2 import Environment, FileSystemLoader

from mudline.quality import TEMPLATES
from mudline.store import Store
from mudline.store.files import write_bytes

_INDEX = "index.html"


class MonthEntry(TypedDict):
    """The result of a month's latest validation.

    `key` is a digest of the suite and the data, and `page` the Data Docs page. `checked` and
    `unexpected` count values, and `failed` names the columns with too many unexpected ones.
    """

    key: str
    page: str
    checked: int
    unexpected: int
    failed: list[str]


def docs_folder(store: Store) -> Path:
    """The folder that holds the Data Docs pages."""
    return store.out / "data_docs"


def write_index(store: Store, suite: str, title: str, entries: Mapping[str, MonthEntry]) -> None:
    """List a suite's months, and remove the pages that no month refers to any longer."""
    root = docs_folder(store)
    if entries:
        _render(root / suite / _INDEX, "months.j2", title=title, entries=entries)
        wanted = {root / entry["page"] for entry in entries.values()} | {root / suite / _INDEX}
        for page in set((root / suite).glob("*.html")) - wanted:
            page.unlink()
    elif (root / suite).is_dir():
        shutil.rmtree(root / suite)
    if root.is_dir():
        suites = sorted(index.parent.name for index in root.glob(f"*/{_INDEX}"))
        _render(root / _INDEX, "suites.j2", title="Data Docs", suites=suites)


def _render(path: Path, template: str, **values: Any) -> None:
    environment = Environment(loader=FileSystemLoader(TEMPLATES), autoescape=True)
    write_bytes(path, environment.get_template(template).render(values).encode())
