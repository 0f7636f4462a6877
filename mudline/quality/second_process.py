"""Great Expectations in a second process, which imports it while a run is still starting up.

That import takes a third of a small site's run, and a thread cannot take it over, as it holds the
GIL.
"""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from mudline.arrays import Floats
from mudline.processes import ProcessLostError, SecondProcess
from mudline.quality.suite import Outcome, Suite

_processes: list[SecondProcess] = []


@contextmanager
def expectations_ahead() -> Iterator[None]:
    """Let a second process do the validating, unless a program has had one or needs none.

    A program that makes several runs is better off importing the library once.
    """
    if _processes or "great_expectations" in sys.modules:
        yield
        return
    _processes.append(SecondProcess("mudline.quality.expectations:validate_columns"))
    try:
        yield
    finally:
        end_second_process()


def validate(suite: Suite, columns: Mapping[str, Floats], title: str) -> Outcome:
    """`expectations.validate_columns`, in the second process if there is one."""
    for process in _processes:
        with suppress(ProcessLostError):
            return Outcome(*process(suite, columns, title))
    from mudline.quality import expectations

    return expectations.validate_columns(suite, columns, title)


def end_second_process() -> None:
    """Free the process's memory. Any later validation is done in the run's own process."""
    for process in _processes:
        process.end()
