"""Norther's 22 records of ready-made cycles, from the reference data, show what a run costs before
it has any work. Each command starts a fresh process, with Python's and Numba's caches warm. The
peer is release 0.1.0 (commit 1950943). The two take turns, and each one's best time on the clock
counts. The libraries are those that no run of this site can do without: Dagster and its storage,
Great Expectations, Polars, DuckDB, SciPy and Numba. Importing them takes most of the time that
the target allows. A run has a second process import Great Expectations, and the rest of its time is
Dagster's events and new history, the steps, and publishing.
"""

import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path

from benchmarks.first_release import TODAY, checked_out, python_in
from benchmarks.harness import Figure, best_seconds
from benchmarks.reference import reference_folder

TITLE = "A tiny site"
ROUNDS = 2
LIBRARIES = (
    "import gc; gc.disable(); import dagster._core.storage.sqlite_storage, great_expectations, "
    "polars, duckdb, scipy.stats, numba; import os; os._exit(0)"
)


def _seconds(tree: Path, *arguments: object) -> float:
    return best_seconds(partial(python_in, tree, *arguments), repeats=1)


def measure() -> list[Figure]:
    """The first run and a night with nothing new, each as a share of release 0.1.0's time."""
    site = reference_folder().parent / "sites" / "norther"
    first, night = defaultdict(list), defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        peer = checked_out(Path(scratch))
        for turn in range(1 + ROUNDS):  # The first turn fills the caches.
            for number, tree in enumerate((TODAY, peer)):
                run = ("-m", "dagster_project", "run", site, "--out", f"{scratch}/{turn}-{number}")
                first[tree].append(_seconds(tree, *run))
                if turn:
                    nightly = (*run[:-1], f"{run[-1]}-nightly", "--job", "nightly")
                    python_in(tree, *nightly)
                    night[tree].append(_seconds(tree, *nightly))
        imports_s = min(_seconds(TODAY, "-c", LIBRARIES) for _ in range(ROUNDS))

    def share(name: str, our_s: float, their_s: float, at_most: float | None = None) -> Figure:
        note = f"{our_s:.1f} s against {their_s:.1f} s"
        return Figure(name, our_s / their_s, "×", at_most=at_most, note=note)

    return [
        share("First run over release 0.1.0's", min(first[TODAY]), min(first[peer]), 0.5),
        share(
            "Importing the libraries alone, over that release's run", imports_s, min(first[peer])
        ),
        share("`run --job nightly` with nothing new", min(night[TODAY]), min(night[peer]), 0.5),
    ]
