"""Great Expectations in a second process, which imports it while a run is still starting up.

That import takes a third of a small site's run, and a thread cannot take it over, as it holds the
GIL. The process only saves time: wherever it fails, the work is done in the run's own process.
"""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from subprocess import DEVNULL, PIPE

from mudline.arrays import Floats
from mudline.quality.suite import Outcome, Suite

_processes: list[subprocess.Popen[bytes]] = []
_pipes = threading.RLock()  # Runs on several threads must not get each other's answers.


@contextmanager
def expectations_ahead() -> Iterator[None]:
    """Let a second process do the validating, unless a program has had one or needs none.

    A program that makes several runs is better off importing the library once.
    """
    if _processes or "great_expectations" in sys.modules:
        yield
        return
    with suppress(OSError):
        _processes.append(
            subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=PIPE,
                stdout=PIPE,
                stderr=DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        )
    try:
        yield
    finally:
        end_second_process()


def validate(suite: Suite, columns: Mapping[str, Floats], title: str) -> Outcome:
    """`expectations.validate_columns`, in the second process if there is one."""
    with _pipes:
        for process in _processes:
            if process.poll() is None and process.stdin and process.stdout:
                try:
                    pickle.dump((suite, columns, title), process.stdin)
                    process.stdin.flush()
                    return Outcome(*pickle.load(process.stdout))
                except (OSError, EOFError, pickle.UnpicklingError):
                    end_second_process()
    from mudline.quality import expectations

    return expectations.validate_columns(suite, columns, title)


def end_second_process() -> None:
    """Free the process's memory. Any later validation is done in the run's own process."""
    for process in _processes:
        with _pipes, suppress(OSError), process:
            process.kill()


def _serve() -> None:
    """Answer the run until it closes the pipe, as it does even if it is killed."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.
    gc.disable()
    from mudline.quality import expectations

    gc.freeze()
    while True:
        pickle.dump(expectations.validate_columns(*pickle.load(sys.stdin.buffer)), answers)
        answers.flush()
        gc.collect()  # Great Expectations holds a finished batch in reference cycles.


if __name__ == "__main__":
    _serve()
