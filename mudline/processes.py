"""Second Python processes, for work that threads cannot share because it holds the GIL.

Such a process only saves time: wherever it fails, its work is done in the run's own process, which
then reports any error. It ends as soon as that process does, even if that is killed.
"""

import gc
import os
import pickle
import pkgutil
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from subprocess import DEVNULL, PIPE
from typing import Any, Generic, TypeVar

Task = TypeVar("Task")
Summary = TypeVar("Summary")

# A process takes about two seconds to start, so there must be twice that much work ahead.
LEAST_WORK_S = 4.0
_LEAST_OBSERVED_S = 0.25
# Each takes some 400 MB.
_MOST_PROCESSES = 7


class ProcessLostError(Exception):
    """The process could not start, has ended, or met an error."""


class SecondProcess:
    """A process that calls one function. That may be named, as `module:function`."""

    def __init__(self, function: Callable[..., object] | str) -> None:
        self._turn = threading.RLock()  # Threads must not get each other's answers.
        self.child: subprocess.Popen[bytes] | None = None
        with suppress(OSError):
            self.child = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=PIPE,
                stdout=PIPE,
                stderr=DEVNULL,
                env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
            )
        self._is_ready = False
        with suppress(ProcessLostError):
            self._exchange(function, answered=False)

    def wait_until_ready(self) -> None:
        """Wait until the process has imported all that its function needs."""
        with self._turn:
            if not self._is_ready:
                self._exchange()
                self._is_ready = True

    def __call__(self, *arguments: object) -> Any:
        """The function's result. Raises `ProcessLostError` in place of any error."""
        self.wait_until_ready()
        return self._exchange(arguments)

    def end(self) -> None:
        """End the process, and so free its memory."""
        if self.child:
            self.child.kill()
            with self._turn, suppress(OSError), self.child:
                pass

    def _exchange(self, *messages: object, answered: bool = True) -> Any:
        with self._turn:
            if not (self.child and self.child.stdin and self.child.stdout):
                raise ProcessLostError
            try:
                for message in messages:
                    pickle.dump(pickle.dumps(message), self.child.stdin)
                    self.child.stdin.flush()
                return pickle.load(self.child.stdout) if answered else None
            except Exception as error:
                self.end()
                raise ProcessLostError from error


class Spread(Generic[Task, Summary]):
    """A function for a pool of `threads` that, once its `tasks` prove long, moves into processes.

    One thread always works in this process. Each of the others may hand its tasks to a process,
    which calls `in_process` in place of the function.
    """

    def __init__(
        self,
        function: Callable[[Task], Summary],
        in_process: Callable[[Task], Summary],
        tasks: int,
        threads: int,
    ) -> None:
        self._function, self._in_process = function, in_process
        self._tasks, self._threads = tasks, threads
        self._finished_s: list[float] = []
        self._idle: SimpleQueue[SecondProcess] = SimpleQueue()
        self._started: list[SecondProcess] = []
        self._starter: threading.Thread | None = None
        self._lock = threading.Lock()

    def __call__(self, task: Task) -> Summary:
        """The function of one task."""
        with suppress(Empty, ProcessLostError):
            process = self._idle.get_nowait()
            summary: Summary = process(task)
            self._idle.put(process)
            return summary
        summary = self._function(task)
        with self._lock:
            self._finished_s.append(time.monotonic())
            if not self._starter and (count := self._worth_starting()):
                self._started = [SecondProcess(self._in_process) for _ in range(count)]
                self._starter = threading.Thread(target=self._admit_when_ready)
                self._starter.start()
        return summary

    def end(self) -> None:
        """End the processes."""
        for process in self._started:
            process.end()
        if self._starter:
            self._starter.join()

    def _worth_starting(self) -> int:
        """The number of processes. Each thread's first task is not timed, as it loads code."""
        timed_s = self._finished_s[self._threads - 1 :]
        if len(timed_s) < 2 or timed_s[-1] - timed_s[0] < _LEAST_OBSERVED_S:
            return 0
        pace_s = (timed_s[-1] - timed_s[0]) / (len(timed_s) - 1)
        left_s = pace_s * (self._tasks - len(self._finished_s))
        return min(self._threads - 1, _MOST_PROCESSES) if left_s > LEAST_WORK_S else 0

    def _admit_when_ready(self) -> None:
        for process in self._started:
            with suppress(ProcessLostError):
                process.wait_until_ready()
                self._idle.put(process)


def _serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not get among the answers.
    messages: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=[messages], daemon=True).start()
    gc.disable()
    function, answer = pickle.loads(messages.get()), None
    function = pkgutil.resolve_name(function) if isinstance(function, str) else function
    gc.freeze()
    while True:
        pickle.dump(answer, answers)
        answers.flush()
        gc.collect()  # Great Expectations holds a finished batch in reference cycles.
        answer = function(*pickle.loads(messages.get()))


def _listen(messages: SimpleQueue[bytes]) -> None:
    """Pass on the messages, and end the process in mid-task if their sender has gone."""
    try:
        while True:
            messages.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


if __name__ == "__main__":
    try:
        _serve()
    finally:
        os._exit(1)
