"""A [synthetic farm](real_farm.md) of 24 turbines, two with a ring, and a year of data goes through
a Dask cluster on this machine: with one worker, and then with two. Each worker is a process with
one thread, and has first run a tiny farm, so that its imports are done. Lives are timed with the
transfer's simulations cached. Times are by the clock. The scheduler and the run share the workers'
cores, which a real cluster would spare them.

Every stored table must equal, to the last digit, that of a run on threads.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from shutil import copytree

from distributed import LocalCluster

from assets import conditions, lifetime, strain
from assets.machinery.execution import run_monthly_step, run_table_step
from assets.machinery.step import MonthlyStep, Run, Step
from benchmarks.farm_site import Farm
from benchmarks.harness import Figure, best_seconds
from mudline.ingest.manifest import update_manifest
from mudline.loads.runs import RUN_CACHE
from mudline.site import load_site
from mudline.store import Store
from mudline.store.tables import all_tables
from mudline.workers import Workers

TITLE = "One Dask worker against two"
FARM = Farm(turbines=24, rings=2, days=366)
_STAGES: dict[str, list[Step]] = {
    "SCADA and met-ocean tables": [conditions.scada, conditions.metocean],
    "Cycles and damage": [
        strain.cycles,
        strain.damage,
        strain.stretches,
        strain.low_frequency,
        strain.strain_campaign,
    ],
    "Lives": [lifetime.damage_sums, lifetime.measured_lifetime],
}


@contextmanager
def _cluster(workers: int, folder: Path) -> Iterator[str]:
    with LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_port=0,
        local_directory=folder,
        env={"POLARS_MAX_THREADS": "1"},
    ) as cluster:
        yield cluster.scheduler_address


def _run(steps: list[Step], run: Run) -> None:
    for step in steps:
        if isinstance(step, MonthlyStep):
            run_monthly_step(step, run)
        else:
            run_table_step(step, run)


def _seconds(folder: Path, store: Store, scheduler: str | None) -> dict[str, float]:
    site = load_site(folder)
    operations = site.operations.model_copy(update={"scheduler": scheduler})
    run = Run(site.model_copy(update={"operations": operations}), store, Workers(None, scheduler))
    seconds = {
        "Reading the files": best_seconds(partial(update_manifest, run.site, store), repeats=1)
    }
    return seconds | {n: best_seconds(partial(_run, s, run), repeats=1) for n, s in _STAGES.items()}


def measure() -> list[Figure]:
    """The gain from the second worker at each stage, and the tables that differ."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, seconds, differing = Path(scratch), [], 0
        FARM.write(folder / "farm")
        replace(FARM, turbines=4, days=40).write(folder / "tiny")
        threads = Store(folder / "threads")
        _seconds(folder / "farm", threads, None)
        for workers in (1, 2):
            warm, store = Store(folder / f"warm{workers}"), Store(folder / f"on{workers}")
            for each in (warm, store):
                copytree(threads.folder(RUN_CACHE), each.folder(RUN_CACHE), dirs_exist_ok=True)
            with _cluster(workers, folder) as scheduler:
                _seconds(folder / "tiny", warm, scheduler)
                seconds.append(_seconds(folder / "farm", store, scheduler))
            tables = all_tables().values()
            differing += sum(not store.read(t).equals(threads.read(t)) for t in tables)
    one, two = (each | {"All four": sum(each.values())} for each in seconds)
    gains = [
        Figure(f"{name}, gain", one_s / two[name], "×", note=f"{one_s:.1f} s to {two[name]:.1f} s")
        for name, one_s in one.items()
    ]
    return [*gains, Figure("Tables that differ from those of threads", differing, at_most=0)]
