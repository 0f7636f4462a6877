"""A store that reads like a site's own, and whose changes are thrown away."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from mudline.errors import MudlineError
from mudline.store import Store
from mudline.store.audit import audit


@contextmanager
def trial_store(store: Store) -> Iterator[Store]:
    """A temporary store with a link to each file of `store`.

    Files are only ever replaced by rename, which replaces the link and leaves its target alone.

    Raises:
        MudlineError: a file of the store is damaged or missing, which only a run can mend.
    """
    if faults := [fault for fault in audit(store.out).faults() if fault.startswith("store/")]:
        raise MudlineError(
            f"In {store.out}, {faults[0]}. Start `mudline run` first, which mends the store."
        )
    with tempfile.TemporaryDirectory(prefix="mudline-what-if-") as folder:
        trial = Store(Path(folder))
        unwanted = shutil.ignore_patterns(".*", "_spill")
        shutil.copytree(store.root.resolve(), trial.root, ignore=unwanted, copy_function=_link)
        for inner in (trial.root, *filter(Path.is_dir, trial.root.rglob("*"))):
            inner.chmod(0o700)  # The folders of a read-only store were copied as read-only.
        yield trial


def _link(source: str, target: str) -> None:
    try:
        Path(target).symlink_to(source)
    except OSError:  # Windows lets few users make links.
        shutil.copy2(source, target)
