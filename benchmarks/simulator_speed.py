"""CPU time of whole ten-minute runs of `nrel-5mw-oc3` on one core, against real time.

A run includes making its wind field and its sea, 150 s of run-in that are not credited, and the
moments at two elevations. Each figure is the median over eight seeds, after one run that loads the
compiled code and builds the model's tables. OpenFAST ran the reference cases at about twice real
time. The threads' figure compares wall times of the same 32 runs.
"""

import statistics
import time
from dataclasses import replace
from functools import partial

from threadpoolctl import threadpool_limits

from benchmarks.harness import Figure, best_seconds
from mudline.simulation import Case, built_in_model, simulate
from mudline.workers import Workers

TITLE = "Simulator speed"

_CASE = Case(wind_speed_ms=14, turbulence_intensity=0.12, hs_m=2.5, tp_s=7.5, misalignment_deg=30)


def _speed(name: str, case: Case, **options: bool) -> Figure:
    seconds = []
    for seed in range(9):
        start = time.process_time()
        simulate(built_in_model(), case, seed, (0.0, 30.0), **options)
        seconds.append(time.process_time() - start)
    median = statistics.median(seconds[1:])
    return Figure(
        name, 600 / median, "× real time", at_least=2000, note=f"{median * 1e3:.0f} ms a run"
    )


def _wall_seconds(threads: int) -> float:
    run = partial(simulate, built_in_model(), _CASE)
    return best_seconds(lambda: Workers(threads).map(run, range(32)))


def measure() -> list[Figure]:
    with threadpool_limits(1):
        return [
            _speed("Operating", _CASE),
            _speed("Idling", replace(_CASE, state="idling")),
            _speed(
                "Operating, second order and diffraction",
                _CASE,
                second_order=True,
                diffraction=True,
            ),
            Figure("Two threads against one", _wall_seconds(1) / _wall_seconds(2), "×"),
        ]
