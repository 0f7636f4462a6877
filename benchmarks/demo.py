"""`mudline demo` runs in a fresh process with an empty Numba cache, as on a user's first day.
Its output is then removed, and `mudline run` is timed three times: from scratch, with nothing new,
and with one more day of SCADA and met-ocean data and of strain on both gauged turbines. That day
is also run by the nightly job alone, as the sensor and the schedule would. It leaves the climate,
the surrogates, reliability and losses to their own jobs, where `mudline run` recomputes them.

Reading and counting the day are a small part of its time. The rest does not shrink with the change:
imports, the bootstraps, which resample the whole campaign, and writing the whole database.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import timedelta
from pathlib import Path

import polars as pl

from benchmarks.harness import Figure
from mudline.demo.writing import END

TITLE = "The demo, and runs with little to do"


def command(*arguments: str | Path, cache: Path | None = None) -> tuple[float, float]:
    """Wall seconds and peak megabytes of one mudline command."""
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    start = time.perf_counter()
    line = [sys.executable, "-m", "dagster_project", *arguments]
    _, status, usage = os.wait4(subprocess.Popen(line, env=environment, stdout=sys.stderr).pid, 0)
    if status:
        raise RuntimeError(f"mudline {arguments[0]} failed")
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


def disk_mb(folder: Path) -> float:
    """The space that the files under `folder` take."""
    return sum(path.stat().st_blocks * 512 for path in folder.rglob("*")) / 1e6


def _add_day(site: Path) -> None:
    """Repeat the last day of SCADA and weather, and a whole day of strain, after the end."""

    def moved(frame: pl.DataFrame, column: str) -> pl.DataFrame:
        return frame.with_columns(pl.col(column) - pl.col(column).min() + END)

    last_day = END - timedelta(days=1)
    scada = pl.read_parquet(max((site / "scada").iterdir())).filter(pl.col("Timestamp") >= last_day)
    moved(scada, "Timestamp").write_parquet(site / "scada" / "synthetic_new.parquet")
    weather = pl.read_csv(next((site / "metocean").iterdir())).tail(24)
    weather = weather.with_columns(time=END.strftime("%Y-%m-%d") + pl.col("time").str.slice(10))
    weather.write_csv(site / "metocean" / "synthetic_new.csv")
    for folder in (site / "strain").iterdir():
        day = pl.read_parquet(max(folder.iterdir(), key=lambda path: path.stat().st_size))
        moved(day, "time").write_parquet(folder / "synthetic_new.parquet")


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        site, cache = Path(folder) / "demo", Path(folder) / "numba"
        seconds, peak_mb = command("demo", site, cache=cache)
        size_mb = disk_mb(site)
        shutil.rmtree(site / "warehouse")
        first, _ = command("run", site, cache=cache)
        idle, _ = command("run", site, cache=cache)
        _add_day(site)
        twin = shutil.copytree(site / "warehouse", Path(folder) / "twin")
        day, _ = command("run", site, cache=cache)
        night, _ = command("run", site, "--out", twin, "--job", "nightly", cache=cache)
    return [
        Figure("Whole demo", seconds, "s", at_most=180),
        Figure("Peak memory", peak_mb, "MB", at_most=2000),
        Figure("Disk, inputs and results", size_mb, "MB", at_most=500),
        Figure("First run", first, "s", note="kernels already compiled"),
        Figure("Nothing new, over the first run", idle / first, at_most=0.1, note=f"{idle:.1f} s"),
        Figure("One new day, over the first run", day / first, at_most=0.25, note=f"{day:.1f} s"),
        Figure("The same by the nightly job", night / first, at_most=0.25, note=f"{night:.1f} s"),
    ]
