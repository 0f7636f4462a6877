"""`mudline demo` runs in a fresh process with an empty Numba cache, as on a user's first day. Its
first run is the time from when its input files are written. The five what-ifs are those of the
manual, each timed as a whole command. Times are by the clock.

The errors are those of the annual damage of each turbine's worst weld above the mudline, against
the truth of the demo's generator, which no source reads. The generator's turbines are a little
heavier, softer and better damped than the site file says. It shares mudline's simulator.
"""

import os
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import polars as pl
import psutil

from benchmarks.harness import Figure
from mudline import open_results
from mudline.demo.writing import TRUTH_FILE

TITLE = "The demo"
_SEEN = 'inspections={turbine="C04", section="CW3 inner", date=2026-07-01, method="eddy_current"}'
QUESTIONS = {
    "Another curve": ["sections[CW3*].sn_curve.class=E"],
    "Protection lost": ["sections[CW3*].environment=free_corrosion", "--from", "2030-01-01"],
    "Lower availability": ["availability=0.8", "--from", "2027-01-01"],
    "An inspection": [_SEEN],
    "Ten more years": ["reliability.plan.extension_years=10"],
}


def command(*arguments: str | Path, cache: Path | None = None) -> tuple[float, float]:
    """Wall seconds and peak megabytes of one mudline command, with the processes it starts."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}
    environment |= {"NUMBA_CACHE_DIR": str(cache)} if cache else {}
    start, peak_bytes = time.perf_counter(), 0
    line = [sys.executable, "-m", "dagster_project", *map(str, arguments)]
    process = psutil.Popen(line, env=environment, stdout=sys.stderr)
    while process.poll() is None:
        with suppress(psutil.Error):
            every = (process, *process.children())
            peak_bytes = max(peak_bytes, sum(one.memory_info().rss for one in every))
        time.sleep(0.05)
    if process.returncode:
        raise RuntimeError(f"mudline {arguments[0]} failed")
    return time.perf_counter() - start, peak_bytes / 1e6


def disk_mb(folder: Path) -> float:
    """The space that the files under `folder` take."""
    return sum(path.stat().st_blocks * 512 for path in folder.rglob("*")) / 1e6


def against_truth(folder: Path) -> pl.DataFrame:
    """Each turbine's worst weld above the mudline, with the `true` damage of its truly worst."""
    truth = pl.read_csv(folder / TRUTH_FILE).filter(pl.col("section") != "ring")
    with open_results(folder / "warehouse") as results:
        lives = results.sql("FROM lifetime WHERE governing AND basis <> 'surrogate'").pl()
    welds = lives.join(truth, ["turbine", "section"], how="semi")
    worst = welds.sort("annual_damage").group_by("turbine").last()
    true = truth.group_by("turbine").agg(true=pl.col("annual_damage").max())
    return worst.join(true, "turbine").sort("turbine")


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        site, cache = Path(folder) / "demo", Path(folder) / "numba"
        seconds, peak_mb = command("demo", site, cache=cache)
        first = time.time() - (site / TRUTH_FILE).stat().st_mtime
        figures = [
            Figure("Whole demo", seconds, "s", at_most=180, note=f"its first run {first:.0f} s"),
            Figure("Peak memory", peak_mb, "MB", at_most=2000),
            Figure("Disk, inputs and results", disk_mb(site), "MB", at_most=500),
        ]
        for name, options in QUESTIONS.items():
            own, _ = command("what-if", site, "--set", *options, cache=cache)
            label = f"{name}, over the first run"
            figures.append(Figure(label, own / first, at_most=0.2, note=f"{own:.1f} s"))
        for row in against_truth(site).iter_rows(named=True):
            error = round(100 * (row["annual_damage"] / row["true"] - 1), 1)
            label = f"Error of {row['turbine']}, {row['basis']}"
            figures.append(Figure(label, error, "%", -20, 20, f"{row['section']}, {row['grade']}"))
        return figures
