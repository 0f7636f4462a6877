"""Tell files that have arrived from files that are still being written."""

from collections.abc import Collection
from dataclasses import dataclass

from mudline.ingest.listing import list_files
from mudline.ingest.manifest import stored_files
from mudline.site import Site
from mudline.store import Store


@dataclass(frozen=True)
class Arrivals:
    """One look at the files that the manifest does not hold in their present state."""

    pending: list[str]
    """Fingerprints of them all, to pass to the next look."""
    settled: list[str]
    """Fingerprints of those that are as they were at the last look."""
    growing: list[str]
    """Names of the others."""


def look_for_arrivals(site: Site, store: Store, last_pending: Collection[str]) -> Arrivals:
    """A file has settled once its size and change time are the same at two looks."""
    known, seen = {file.fingerprint for file in stored_files(store)}, set(last_pending)
    new = [file for file in list_files(site, store.out) if file.fingerprint not in known]
    return Arrivals(
        pending=[file.fingerprint for file in new],
        settled=[file.fingerprint for file in new if file.fingerprint in seen],
        growing=[file.file for file in new if file.fingerprint not in seen],
    )
