"""What every benchmark shares: its figures, a timer and a memory gauge."""

import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Figure:
    """One measured figure, with the target that it is held to, if it has one."""

    name: str
    value: float
    unit: str = ""
    at_least: float | None = None
    at_most: float | None = None
    note: str = ""

    @property
    def met(self) -> bool:
        """Whether the figure is within its target."""
        too_low = self.at_least is not None and not self.value >= self.at_least
        too_high = self.at_most is not None and not self.value <= self.at_most
        return not (too_low or too_high)


def best_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The shortest wall time of `repeats` calls."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


@dataclass(frozen=True)
class Isolated:
    """What a call in a fresh process returned and cost. The memory includes the imports."""

    value: Any
    seconds: float
    peak_mb: float


def isolated(function: Callable[..., Any], *arguments: Any) -> Isolated:
    """Call a module-level function in a fresh process, to measure its peak memory."""
    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measured, function, arguments).result()


def _measured(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Isolated:
    start = time.perf_counter()
    value = function(*arguments)
    return Isolated(value, time.perf_counter() - start, _peak_mb())


def _peak_mb() -> float:
    if sys.platform == "linux":
        # ru_maxrss survives exec on Linux, so it would report the parent's peak.
        with open("/proc/self/status") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if "VmHWM" in line) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
