"""A synthetic turbine-month of six gauges at 25 Hz, in hourly TDMS files, goes from the files to
stored damage for all 20 signals: manifest, reading, gauge checks, fit, turning, counting, the
recount, joining and storing, in a fresh process with Numba's cache warm and the files in the
system's cache. The peer is a plain npTDMS, NumPy and `rainflow` script that fits, turns, counts
and sums damage on one core, without checks or storing. It is timed on two of the files and scaled,
and its damage must agree with ours.

Bare work is reading the files with npTDMS, and `count_cycles` on the same 20 signals, ready-made in
memory; counting is timed on the first three days and scaled. The machine's speed drifts by a third
within seconds, so bare work is the mean of one timing before our run and one after it. Release
0.1.0 (commit 1950943) does the first three days. Those three against thirty also show how time and
memory grow. Times are CPU times over all threads; those that involve two threads are by the clock.

From run to run, the time over bare work lies between 1.8 and 2.3. Our counting is no slower than
bare counting, but the stages around it add up to about their whole allowance, and none of them
dominates. This is one run of 2.0 ms a record, in a slow spell:

| Stage | ms a record |
|---|---|
| Manifest and planning | 0.15 |
| Reading and cutting | 0.36 |
| Calibration and gauge checks | 0.20 |
| Ring fit, statistics and natural frequency | 0.23 |
| Turning, counting and condensing | 0.52 |
| Recount | 0.05 |
| Storing | 0.29 |
| Damage | 0.11 |
| Joining residues | 0.07 |

The second core is timed on a year of strain: twelve turbines with that month's files each. A third
of the work holds Python's global interpreter lock (GIL), so a long step moves into a second
process. That takes about two seconds to start. A single month's gain scatters from 1.3 to 1.8, and
a year's from 1.7 to 1.9. The peak memory is that of the first process.
"""

import os
import shutil
import tempfile
import time
from collections.abc import Iterator
from datetime import timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
import rainflow
from nptdms import ChannelObject, TdmsFile, TdmsWriter

from benchmarks import strain_samples as samples
from benchmarks.first_release import TODAY, checked_out, python_in, timed_steps
from benchmarks.harness import Figure, isolated
from mudline.fatigue import count_cycles
from mudline.ingest.manifest import update_manifest
from mudline.site import load_site
from mudline.store import Store
from mudline.store.tables.conditions import SCADA
from mudline.store.tables.strain import CYCLES, DAMAGE
from mudline.strain.counting import update_cycles
from mudline.strain.damage import update_damage
from mudline.strain.low_frequency import low_frequency_table
from mudline.strain.residue_joining import update_stretches
from mudline.workers import Workers

TITLE = "From strain files to damage"
DAYS, RATE_HZ, YAW_DEG, PEER_FILES, BARE_FILES = 30, 25, 230.0, 2, 72
MONTH, THREE_DAYS, TURBINES = "2021-03", "0[123]_*", 12
_SITE = '[site]\nname = "Benchmark"\nsynthetic = true\n[operations]\nthreads = {}\n'
_TURBINE = f"""
[[turbines]]
id = "A01"
{samples.SECTION_TOML}
[[sources]]
kind = "strain"
path = "../A01/{{days}}.tdms"
turbine = "A01"
unit = "microstrain"
"""
# Each release reads stored SCADA only in its own columns.
_IN_OWN_COLUMNS = f"""
import pathlib, sys, polars
from mudline.store import Store
from mudline.store.tables.conditions import SCADA
for store in (Store(pathlib.Path(site)) for site in sys.argv[1:]):
    rows = polars.read_parquet(store.path(SCADA, "{MONTH}"), columns=["turbine", "time", "yaw_deg"])
    store.write(SCADA, rows, "{MONTH}")
"""


class Seconds(NamedTuple):
    """Time on the clock, and on all cores together."""

    wall: float
    cpu: float


def write_files(folder: Path, days: int = DAYS) -> list[Path]:
    """Hourly files. The same day of samples repeats, to keep the set-up short."""
    rng, size = np.random.default_rng(8), 86_400 * RATE_HZ
    stress = samples.gauge_stress_mpa(rng, *samples.bending_mpa(rng, size, RATE_HZ), YAW_DEG)
    hours = np.split((stress / samples.MPA_PER_MICROSTRAIN).astype(np.float32), 24, axis=1)
    (folder / "A01").mkdir()
    for hour in range(24 * days):
        start = (samples.START + timedelta(hours=hour)).replace(tzinfo=None)
        clock = {"wf_start_time": np.datetime64(start), "wf_increment": 1 / RATE_HZ}
        channels = zip(samples.GAUGES, hours[hour % 24], strict=True)
        with TdmsWriter(folder / "A01" / f"{start:%d_%H}.tdms") as file:
            file.write_segment([ChannelObject("ring", name, row, clock) for name, row in channels])
    return sorted((folder / "A01").glob("*.tdms"))


def write_site(folder: Path, pattern: str, threads: int, turbines: int = 1) -> Path:
    """A site for the files that match, whose store already holds the yaw."""
    folder.mkdir()
    names = [f"A{number + 1:02d}" for number in range(turbines)]
    for own in (folder.with_name(name) for name in names):
        if not own.exists():
            shutil.copytree(folder.with_name("A01"), own, copy_function=os.link)
    blocks = (_TURBINE.replace("{days}", pattern).replace("A01", name) for name in names)
    (folder / "mudline.toml").write_text(_SITE.format(threads) + "".join(blocks), encoding="utf-8")
    times = [samples.START + timedelta(minutes=10 * i) for i in range(144 * DAYS)]
    yaws = (pl.DataFrame({"turbine": name, "time": times, "yaw_deg": YAW_DEG}) for name in names)
    Store(folder).write(SCADA, pl.concat(yaws), MONTH)
    return folder


def run_ours(folder: Path, pattern: str, threads: int, turbines: int = 1) -> Seconds:
    """The time for the files that match, into a new store in `folder`."""
    site = load_site(write_site(folder, pattern, threads, turbines))
    store, workers = Store(folder), Workers(threads)
    samples.analysed(samples.ring_record_mpa(np.random.default_rng(0), 10))  # loads the kernels
    wall, cpu = time.perf_counter(), time.process_time()
    update_manifest(site, store)
    for update in (update_cycles, update_damage, update_stretches):
        update(site, store, workers, [MONTH])
    low_frequency_table(site, store)
    return Seconds(time.perf_counter() - wall, time.process_time() - cpu)


def _read(path: Path) -> list[np.ndarray]:
    return [channel[:] for channel in TdmsFile.read(path)["ring"].channels()]


def _signals(paths: list[Path]) -> Iterator[np.ndarray]:
    """The stress of each record's 20 signals, as an engineer would first write it."""
    angles = np.radians(list(samples.GAUGES.values()))
    design = np.column_stack([np.ones(6), 0.98 * np.cos(angles), 0.98 * np.sin(angles)])
    headings = np.radians([*range(0, 180, 15), YAW_DEG, YAW_DEG + 90])
    for path in paths:
        for stress in np.split(0.21 * np.array(_read(path), float), 6, axis=1):
            _, north, east = np.linalg.lstsq(design, stress)[0]
            yield from stress
            yield from (north * np.cos(h) + east * np.sin(h) for h in headings)


def _plain_script(paths: list[Path], store: Store) -> tuple[float, float]:
    """Seconds of the plain script, and how far our damage is from its."""
    start, total = time.process_time(), 0.0
    for signal in _signals(paths[:PEER_FILES]):
        ranges, counts = np.array(rainflow.count_cycles(signal)).T
        hot = ranges * (60 / 25) ** 0.2
        total += counts @ np.where(hot > 52.64, hot**3 / 10**12.164, hot**5 / 10**15.606)
    plain_s = (time.process_time() - start) * len(paths) / PEER_FILES
    same = store.scan(DAMAGE).filter(pl.col("time") < samples.START + timedelta(hours=PEER_FILES))
    return plain_s, abs(float(same.collect()["damage"].sum()) / total - 1)


def _bare_seconds(paths: list[Path]) -> tuple[float, float]:
    """Seconds of reading the files, and of counting their signals."""
    start = time.thread_time()
    for path in paths:
        _read(path)
    reading_s, counting_s = time.thread_time() - start, 0.0
    count_cycles([0.0, 1.0])  # loads the kernels
    for signal in _signals(paths[:BARE_FILES]):
        start = time.thread_time()
        count_cycles(signal)
        counting_s += time.thread_time() - start
    return reading_s, counting_s * len(paths) / BARE_FILES


def _three_days_cpu_s(tree: Path, folder: Path) -> float:
    """The better of two runs, since the first may compile."""
    sites = [write_site(folder.with_name(f"{folder.name}{n}"), THREE_DAYS, 1) for n in range(2)]
    python_in(tree, "-c", _IN_OWN_COLUMNS, *sites)
    runs = (timed_steps(tree, site, site, 1, [MONTH]) for site in sites)
    return min(sum(cpu for _, cpu in steps.values()) for steps in runs)


def measure() -> list[Figure]:
    """Ratios to the plain script, bare work and release 0.1.0, the second core, and growth."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        paths = write_files(folder)
        today_s = _three_days_cpu_s(TODAY, folder / "today")
        release_s = _three_days_cpu_s(checked_out(folder), folder / "release")
        tenth = isolated(run_ours, folder / "tenth", THREE_DAYS, 1)
        for path in paths:
            path.read_bytes()  # The system may have dropped them from its cache by now.
        before, one = _bare_seconds(paths), isolated(run_ours, folder / "on1", "*", 1)
        reading_s, counting_s = np.mean([before, _bare_seconds(paths)], axis=0).tolist()
        two = isolated(run_ours, folder / "on2", "*", 2)
        year_s = [
            isolated(run_ours, folder / f"year{threads}", "*", threads, TURBINES).value.wall
            for threads in (1, 2)
        ]
        store = Store(folder / "on1")
        plain_s, difference = _plain_script(paths, store)
        stored = sum(store.path(CYCLES, part).stat().st_size for part in store.parts(CYCLES))
        raw = sum(path.stat().st_size for path in paths)
    times = f"{one.value.cpu:.1f} s against {plain_s:.0f} s"
    year = f"{year_s[1]:.0f} s against {year_s[0]:.0f} s"
    bare = f"reading {reading_s:.1f} s, counting {counting_s:.1f} s"
    return [
        Figure(
            "Speed over the plain script, one thread", plain_s / one.value.cpu, "×", 50, note=times
        ),
        Figure("Speed over the plain script, two threads", plain_s / two.value.wall, "×", 50),
        Figure("Speed over release 0.1.0, one thread", release_s / today_s, "×"),
        Figure(
            "Time over bare work, one thread",
            one.value.cpu / (reading_s + counting_s),
            "×",
            at_most=2,
            note=bare,
        ),
        Figure("Gain from the second core, a year", year_s[0] / year_s[1], "×", 1.7, note=year),
        Figure("Gain from the second core, a month", one.value.wall / two.value.wall, "×"),
        Figure("Peak memory, two threads", two.peak_mb, "MB", at_most=1500),
        Figure("Time for ten times the strain", one.value.cpu / tenth.value.cpu, "×", at_most=11),
        Figure(
            "Peak memory for ten times the strain", one.peak_mb / tenth.peak_mb, "×", at_most=1.25
        ),
        Figure("Difference from the plain script's damage", 100 * difference, "%", at_most=0.1),
        Figure(
            "Stored counts over raw files", 100 * stored / raw, "%", note=f"{stored / 1e6:.0f} MB"
        ),
    ]
