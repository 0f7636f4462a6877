"""One writer a store. The lock is the operating system's, so it dies with its process."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from mudline.store.files import TEMPORARY_SUFFIX
from mudline.store.format import require_format
from mudline.store.parquet import Store

_log = logging.getLogger(__name__)


def _lock(store: Store) -> FileLock:
    return FileLock(store.out / "mudline.lock", is_singleton=True)


@contextmanager
def writing(store: Store, log: logging.Logger = _log) -> Iterator[None]:
    """Wait for the turn to write, saying so. The thread that holds the lock may enter again."""
    store.out.mkdir(parents=True, exist_ok=True)
    lock = _lock(store)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        log.warning("Another run is writing to %s. Waiting for it to finish.", store.out)
        lock.acquire(poll_interval=0.2)
    try:
        if lock.lock_counter == 1:
            require_format(store)
            _remove_leftovers(store)
        yield
    finally:
        lock.release()


def is_being_written(store: Store) -> bool:
    """Whether another process holds the lock now."""
    try:
        with _lock(store).acquire(blocking=False):
            return False
    except Timeout:
        return True
    except PermissionError:
        return False


def _remove_leftovers(store: Store) -> None:
    """Remove the half-written files of a run that was killed."""
    pattern = f".*{TEMPORARY_SUFFIX}*"
    for path in [*store.out.glob(pattern), *store.root.rglob(pattern)]:
        if path.is_file():
            path.unlink(missing_ok=True)
