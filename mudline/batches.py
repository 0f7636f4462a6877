"""Run a compiled kernel for several records in one call, so that threads seldom trade the GIL.

A kernel that returns must wait until no other thread is running Python, and its arrays have pushed
the interpreter out of the processor's cache. Both cost once a call, however long the call is.
"""

from collections.abc import Callable, Sequence
from typing import Any, Final, TypeVar

BATCH: Final = 12
Job = tuple[Any, ...]
Outcome = TypeVar("Outcome")


def each(kernel: Callable[[Sequence[Job], int], list[Outcome]], jobs: list[Job]) -> list[Outcome]:
    """The outcome of each job. `kernel(jobs, count)` does the first `count` of its jobs.

    A job is a tuple of arguments, and all must agree in their types and in their arrays' layout.
    Numba compiles anew for each length of a tuple, so the kernel always gets `BATCH` of them.
    """
    outcomes = []
    for first in range(0, len(jobs), BATCH):
        batch = jobs[first : first + BATCH]
        outcomes += kernel((*batch, *batch[:1] * (BATCH - len(batch))), len(batch))
    return outcomes
