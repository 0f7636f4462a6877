"""Each format is written with seeded synthetic data, then read on one thread by mudline and by the
usual library. Strain is six gauges at 25 Hz. mudline's time includes cutting clock-aligned records
and looking for fill values; the peer only loads the arrays. SCADA is 100 turbines in one CSV file
with offsets in its stamps; the peer is `pandas.read_csv` and `pandas.to_datetime`. Memory is the
peak of a fresh process, imports included.

The same files, with 500,000 rows of SCADA and ten years of met-ocean data, are then read by this
release and by release 0.1.0 in turn. A machine's speed drifts, so each figure is the median ratio
of 21 such pairs of CPU times. For strain they include finding each file's span. Above 1, this
release is faster.
"""

import os
import sys
import tempfile
from collections.abc import Callable, Sized
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from subprocess import PIPE, Popen

import numpy as np
import polars as pl

from benchmarks.first_release import TODAY, checked_out
from benchmarks.harness import Figure, best_seconds, isolated
from benchmarks.timed_reading import GAUGES, TURBINES, count_records, count_scada, listed

TITLE = "Reading files"

START = datetime(2021, 6, 15, tzinfo=UTC)
RATE_HZ = 25
SCADA_ROWS = 5_000_000
PAIRS = 21


def strain_frame(start: datetime, seconds: int) -> pl.DataFrame:
    """Gauges with offsets on both sides of the usual fill values."""
    count, rng = seconds * RATE_HZ, np.random.default_rng(0)
    time = pl.Series(np.arange(count) * (1_000_000 // RATE_HZ)).cast(pl.Duration("us")) + start
    gauges = {
        name: rng.normal(100 * n - 200, 30, count).astype("f4") for n, name in enumerate(GAUGES)
    }
    return pl.DataFrame({"time": time, **gauges})


def write_tdms(path: Path, frame: pl.DataFrame, segment: int) -> None:
    """Write waveforms in segments of this many samples."""
    from nptdms import ChannelObject, TdmsWriter

    start = np.datetime64(frame["time"][0].replace(tzinfo=None))
    timing = {"wf_start_time": start, "wf_increment": 1 / RATE_HZ}
    arrays = {name: frame[name].to_numpy() for name in GAUGES}
    with TdmsWriter(str(path)) as writer:
        for at in range(0, frame.height, segment):
            writer.write_segment(
                [
                    ChannelObject("g", n, v[at : at + segment], {} if at else timing)
                    for n, v in arrays.items()
                ]
            )


def load_tdms(path: Path) -> object:
    """The peer for TDMS."""
    from nptdms import TdmsFile

    return [channel[:] for channel in TdmsFile.read(path)["g"].channels()]


def load_csv(path: Path) -> Sized:
    """The peer for CSV."""
    import pandas as pd

    frame = pd.read_csv(path)
    return pd.to_datetime(frame["time"], utc=True, format="ISO8601")


def load_parquet(path: Path) -> object:
    """The peer for Parquet."""
    import pyarrow.parquet as pq

    return pq.read_table(path, use_threads=False)


PEERS: dict[str, tuple[str, Callable[[Path], object]]] = {
    "Ten-minute TDMS files": ("npTDMS", load_tdms),
    "TDMS with a segment a second": ("npTDMS", load_tdms),
    "Ten-minute Parquet files": ("PyArrow", load_parquet),
    "A day-long Parquet file": ("PyArrow", load_parquet),
    "Strain in CSV": ("pandas", load_csv),
}


def write_cases(folder: Path) -> None:
    """A folder for each case, under the name that it has in the figures."""

    def file(case: str, name: str) -> Path:
        (folder / case).mkdir(parents=True, exist_ok=True)
        return folder / case / name

    for number in range(24):
        frame = strain_frame(START + timedelta(minutes=10 * number), 600)
        write_tdms(file("Ten-minute TDMS files", f"{number}.tdms"), frame, frame.height)
        frame.write_parquet(file("Ten-minute Parquet files", f"{number}.parquet"))
    streamed = file("TDMS with a segment a second", "streamed.tdms")
    write_tdms(streamed, strain_frame(START, 3600), RATE_HZ)
    day = strain_frame(START, 86_400)
    day.write_parquet(file("A day-long Parquet file", "day.parquet"))
    day.head(200_000).write_csv(file("Strain in CSV", "hours.csv"), float_precision=3)
    day.write_csv(folder.with_name("day.csv"), float_precision=3)
    write_scada(file("SCADA in CSV", "scada.csv"), 500_000)
    hours = pl.datetime_range(datetime(2010, 1, 1), datetime(2020, 1, 1), "1h", eager=True)
    values = np.random.default_rng(0).uniform(2, 12, (3, len(hours))).round(2)
    sea = pl.DataFrame(dict(zip(("wind_speed", "hs", "tp"), values, strict=True)))
    sea = sea.insert_column(0, hours.dt.strftime("%d.%m.%Y %H:%M").alias("time"))
    sea.write_csv(file("Met-ocean data in CSV, day first", "metocean.csv"))


def load_each(peer: Callable[[Path], object], paths: list[Path]) -> list[object]:
    """Load the files with a peer."""
    return [peer(path) for path in paths]


def strain_figures(folder: Path) -> list[Figure]:
    """mudline's speed as a multiple of each peer's."""
    figures = []
    for case, (library, peer) in PEERS.items():
        paths = sorted((folder / case).iterdir())
        files = listed(paths)
        ours = best_seconds(partial(count_records, files))
        theirs = best_seconds(partial(load_each, peer, paths))
        note = f"{1e3 * ours / count_records(files):.2f} ms a record"
        figures.append(Figure(f"{case} against {library}", theirs / ours, "×", note=note))
    return figures


def timer_in(tree: Path) -> "Popen[str]":
    """A process that times the reading of cases with the mudline in `tree`."""
    script = str(TODAY / "benchmarks" / "timed_reading.py")
    command = [sys.executable, "-P", "-W", "ignore", script]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return Popen(command, stdin=PIPE, stdout=PIPE, text=True, env=environment)


def seconds_by(timer: "Popen[str]", case: Path) -> float:
    """The CPU time that one reading takes."""
    assert timer.stdin and timer.stdout
    print(case, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def against_first_release(cases: Path) -> list[Figure]:
    """The speed of each case as a multiple of that in release 0.1.0."""
    figures = []
    with timer_in(checked_out(cases.parent)) as first, timer_in(TODAY) as today:
        for case in sorted(cases.iterdir()):
            pairs = [[seconds_by(timer, case) for timer in (first, today)] for _ in range(PAIRS)]
            then, now = np.array(pairs).T
            low, ratio, high = np.percentile(then / now, [25, 50, 75])
            note = f"{1e3 * np.median(now):.0f} ms; quartiles {low:.2f} and {high:.2f}"
            figures.append(Figure(f"{case.name} against 0.1.0", ratio, "×", at_least=1, note=note))
    return figures


def write_scada(path: Path, rows: int) -> None:
    """Write one turbine after the other, so that reading has to sort."""
    count, rng = rows // len(TURBINES), np.random.default_rng(0)
    time = pl.Series(np.arange(count) * 600_000_000).cast(pl.Duration("us")) + START
    scales = {"wind_speed": 25, "wind_direction": 360, "power": 5000, "yaw": 360, "pitch": 90}
    frame = pl.DataFrame(
        {
            "time": time.dt.convert_time_zone("Europe/Berlin").dt.strftime("%Y-%m-%dT%H:%M:%S%:z"),
            **{name: rng.uniform(0, scale, count).round(2) for name, scale in scales.items()},
        }
    )
    with path.open("wb") as stream:
        for turbine in TURBINES:
            named = frame.with_columns(turbine=pl.lit(turbine))
            named.write_csv(stream, include_header=turbine == TURBINES[0])


def count_scada_by_peer(path: Path) -> int:
    """Read the file with pandas."""
    return len(load_csv(path))


def measure() -> list[Figure]:
    """All figures. The child processes run Polars on one thread."""
    os.environ["POLARS_MAX_THREADS"] = "1"
    try:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            write_cases(folder / "cases")
            figures = isolated(strain_figures, folder / "cases").value
            released = against_first_release(folder / "cases")
            day = isolated(count_records, listed([folder / "day.csv"]))
            write_scada(folder / "scada.csv", SCADA_ROWS)
            ours, peer = (
                isolated(f, folder / "scada.csv") for f in (count_scada, count_scada_by_peer)
            )
    finally:
        del os.environ["POLARS_MAX_THREADS"]
    rows = f"{SCADA_ROWS // 1_000_000} million SCADA rows"
    return [
        *figures,
        Figure("Memory for a day of strain in one CSV file", day.peak_mb, "MB"),
        Figure(
            f"{rows} against pandas", peer.seconds / ours.seconds, "×", note=f"{ours.seconds:.1f} s"
        ),
        Figure(f"Memory for {rows}", ours.peak_mb, "MB"),
        *released,
    ]
