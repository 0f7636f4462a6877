"""Validate a table month by month, keeping each month's counts until its data changes.

A call to Great Expectations has a large fixed cost, so changed months go to it in batches. Its
unexpected rows are then counted by month, which makes the verdict independent of the batches.
"""

import gc
from collections.abc import Callable, Iterator, Mapping

import numpy as np
import polars as pl

from mudline.errors import MudlineError
from mudline.fingerprints import fingerprint
from mudline.quality.data_docs import MonthEntry, docs_folder, write_index
from mudline.quality.second_process import validate
from mudline.quality.suite import Outcome, Suite
from mudline.result import Verdict
from mudline.site import Site
from mudline.store import Store
from mudline.store.files import write_bytes
from mudline.store.ledger import result_key

Load = Callable[[str], pl.DataFrame]
_MONTHS_NAMED = 3


def run_suite(
    site: Site, store: Store, suite: Suite, digests: Mapping[str, str], load: Load
) -> Verdict:
    """Validate a table against `suite`, write its Data Docs pages, and return the verdict.

    `digests` gives a digest of each month's data, and `load(month)` its rows. Only months whose
    digest changed are loaded; the others keep their stored result. The verdict fails if any does.
    """
    name, folder, ledger = f"suites/{suite.name}", docs_folder(store), store.ledger
    title = suite.name + (" (synthetic data)" if site.site.synthetic else "")
    keys = {month: result_key(suite, title, digest) for month, digest in digests.items()}
    entries: dict[str, MonthEntry] = {
        month: entry
        for month, entry in ledger.entry(name).get("months", {}).items()
        if entry["key"] == keys.get(month) and (folder / entry["page"]).is_file()
    }
    for batch in _batches(sorted(keys.keys() - entries.keys()), load, site.quality.batch_rows):
        entries |= _validate(store, suite, title, batch, keys)
        ledger.begin(name, months=entries)
    entries = dict(sorted(entries.items()))
    ledger.begin(name, months=entries)
    write_index(store, suite.name, title, entries)
    ledger.record(name, "", sorted((folder / suite.name).glob("*.html")), months=entries)
    return _verdict(suite, entries)


def _batches(months: list[str], load: Load, max_rows: int) -> Iterator[dict[str, pl.DataFrame]]:
    """The rows of `months`. A batch passes `max_rows` only if a single month does."""
    batch: dict[str, pl.DataFrame] = {}
    for month in months:
        rows = load(month)
        if batch and rows.height + sum(map(len, batch.values())) > max_rows:
            yield batch
            batch = {}
            gc.collect()  # Great Expectations holds a finished batch in reference cycles.
        batch[month] = rows
    if batch:
        yield batch


def _validate(
    store: Store, suite: Suite, title: str, batch: dict[str, pl.DataFrame], keys: Mapping[str, str]
) -> dict[str, MonthEntry]:
    months = list(batch)
    title = f"{title}, {months[0]} to {months[-1]}"
    unexpected, html = _call_great_expectations(suite, pl.concat(batch.values()), title)
    page = f"{suite.name}/{months[0]}-{fingerprint([keys[month] for month in months])}.html"
    write_bytes(docs_folder(store) / page, html.encode())
    edges = np.cumsum([0, *map(len, batch.values())])
    by_month = {name: np.diff(np.searchsorted(rows, edges)) for name, rows in unexpected.items()}
    entries = {}
    for place, (month, rows) in enumerate(batch.items()):
        counts = {name: (rows[name].count(), int(n[place])) for name, n in by_month.items()}
        entries[month] = MonthEntry(
            key=keys[month],
            page=page,
            checked=sum(checked for checked, _ in counts.values()),
            unexpected=sum(bad for _, bad in counts.values()),
            failed=sorted(name for name, count in counts.items() if not suite.accepts(*count)),
        )
    return entries


def _call_great_expectations(suite: Suite, rows: pl.DataFrame, title: str) -> Outcome:
    try:
        return validate(suite, suite.columns_of(rows), title)
    except Exception as error:
        raise MudlineError(
            f"Great Expectations failed on {title} ({type(error).__name__}: {error}). "
            "This says nothing about the data. Check its installation, and run again."
        ) from error


def _verdict(suite: Suite, entries: Mapping[str, MonthEntry]) -> Verdict:
    failing = [month for month, entry in entries.items() if entry["failed"]]
    figures = {
        "months": len(entries),
        "months_failed": len(failing),
        "values_checked": sum(entry["checked"] for entry in entries.values()),
        "values_unexpected": sum(entry["unexpected"] for entry in entries.values()),
    }
    if not failing:
        return Verdict(True, f"All {len(entries)} months meet the suite.", figures)
    latest = "; ".join(f"{m}: {', '.join(entries[m]['failed'])}" for m in failing[-_MONTHS_NAMED:])
    description = (
        f"{len(failing)} of {len(entries)} months fail the suite (latest: {latest}). "
        f"See data_docs/{suite.name}/index.html and quality_findings."
    )
    return Verdict(False, description, figures)
