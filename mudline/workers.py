"""Fan tasks out to threads and processes, or to the Dask cluster that the site file names."""

import ctypes
import logging
import os
import sys
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Generic, TypeVar

import numpy as np
from threadpoolctl import ThreadpoolController

from mudline import __version__
from mudline.errors import MudlineError
from mudline.processes import Spread

Task = TypeVar("Task")
Summary = TypeVar("Summary")

_log = logging.getLogger(__name__)
_PROGRESS_INTERVAL_S = 5.0
_CONNECT_TIMEOUT_S = 20
_KEPT_BLOCK_BYTES = 16 << 20


@dataclass(frozen=True)
class Workers:
    """Where tasks run. A task may be run twice, when a worker is lost."""

    threads: int | None = None
    scheduler: str | None = None

    def map(
        self,
        function: Callable[[Task], Summary],
        tasks: Iterable[Task],
        label: str = "tasks",
        *,
        holds_gil: bool = False,
    ) -> list[Summary]:
        """`function` of each task, in the tasks' order. Long work logs its progress.

        Long work that `holds_gil` for much of its time moves from the threads into processes.
        """
        pending = list(tasks)
        if not pending:
            return []
        run = self._on_cluster if self.scheduler else partial(self._on_threads, holds_gil)
        summaries, reported = [], time.monotonic()
        for summary in run(function, pending):
            summaries.append(summary)
            if time.monotonic() - reported > _PROGRESS_INTERVAL_S:
                _log.info("    %s: %d of %d", label, len(summaries), len(pending))
                reported = time.monotonic()
        return summaries

    def _on_threads(
        self, holds_gil: bool, function: Callable[[Task], Summary], tasks: list[Task]
    ) -> Iterator[Summary]:
        _keep_freed_memory()
        threads = self.threads or _cores()
        spread = Spread(function, partial(_as_worker, function), len(tasks), threads)
        try:
            with one_blas_thread(), ThreadPoolExecutor(threads) as pool:
                yield from pool.map(spread if holds_gil else function, tasks)
        finally:
            spread.end()
        return_freed_memory()

    def _on_cluster(
        self, function: Callable[[Task], Summary], tasks: list[Task]
    ) -> Iterator[Summary]:
        try:
            from distributed import Client, KilledWorker
        except ImportError:
            raise MudlineError(
                "The site file names a Dask scheduler, but Dask is not installed. "
                "Install mudline with its `cluster` extra, or remove `scheduler`."
            ) from None
        try:
            with Client(self.scheduler, timeout=_CONNECT_TIMEOUT_S, set_as_default=False) as client:
                # Wrapped in a callable, a value reaches the worker as it is: Dask searches plain
                # arguments for keys and futures, and rebuilds the containers it finds.
                with warnings.catch_warnings():
                    # Dask would have a large value scattered, but that is lost with its worker.
                    warnings.filterwarnings("ignore", "Sending large graph")
                    shared = client.submit(_Shared(function), pure=False)
                    futures = [client.submit(_Call(task), shared, pure=False) for task in tasks]
                for future in futures:
                    while not future.done():
                        client.wait_for_workers(1, timeout=_CONNECT_TIMEOUT_S)
                        with suppress(TimeoutError):
                            future.exception(timeout=_CONNECT_TIMEOUT_S)
                    outcome = future.result()
                    if isinstance(outcome, _Failed):
                        break
                    yield outcome
        except (OSError, CancelledError, KilledWorker) as error:
            raise MudlineError(
                f"No Dask scheduler with a worker that lasts answers at {self.scheduler} ({error})."
                " Start them, or remove `scheduler` from [operations]."
            ) from None
        if isinstance(outcome, _Failed):
            raise outcome.error


@dataclass(frozen=True)
class _Failed:
    """A task's own OSError, such as a full disk, kept apart from those of the connection."""

    error: OSError


class _Shared(Generic[Task, Summary]):
    """The tasks' function with all that it holds, which is sent to each worker only once."""

    def __init__(self, function: Callable[[Task], Summary]) -> None:
        self.function = function

    def __call__(self) -> "_Shared[Task, Summary]":
        return self


class _Call(Generic[Task]):
    """One task on its way to a cluster, with the version that its result must come from."""

    def __init__(self, task: Task) -> None:
        self.task, self.version = task, __version__

    def __call__(self, shared: _Shared[Task, Summary]) -> Summary | _Failed:
        if self.version != __version__:
            raise MudlineError(
                f"A Dask worker has mudline {__version__}, and this run has {self.version}. "
                "Install the same version on every machine."
            )
        try:
            return _as_worker(shared.function, self.task)
        except OSError as error:
            return _Failed(error)


def _as_worker(function: Callable[[Task], Summary], task: Task) -> Summary:
    """Do a task in a process that may not have been prepared for it."""
    _keep_freed_memory()
    one_blas_thread()  # It is not undone, since the worker's other threads may be at work.
    return function(task)


def one_blas_thread() -> AbstractContextManager[object]:
    """Hold BLAS and OpenMP to one thread.

    Their threads would fight the workers, and would make the rounding depend on the machine.
    """
    return _thread_pools(len(sys.modules)).limit(limits=1)


@lru_cache(maxsize=1)
def _thread_pools(_modules: int) -> ThreadpoolController:
    """The search for loaded libraries is slow, and is repeated only after an import."""
    return ThreadpoolController()


def _keep_freed_memory() -> None:
    """Have the GNU C library keep freed arrays for the next ones, instead of returning them.

    Tasks make and drop arrays of a few megabytes, and each that comes fresh from the system costs
    page faults and interrupts the other threads. The library keeps blocks up to the largest size
    that it has seen freed (mallopt(3), M_MMAP_THRESHOLD), so one untouched array is enough.
    """
    np.empty(_KEPT_BLOCK_BYTES, np.uint8)


def return_freed_memory() -> None:
    """Have the GNU C library return what it has kept, as Polars and DuckDB cannot use that."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
