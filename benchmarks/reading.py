"""Each format is written with seeded synthetic data, then read on one thread by mudline and by the
usual library. Strain is six gauges at 25 Hz. mudline's time includes cutting clock-aligned records
and looking for fill values; the peer only loads the arrays. SCADA is 100 turbines in one CSV file
with offsets in its stamps; the peer is `pandas.read_csv` and `pandas.to_datetime`. Memory is the
peak of a fresh process, imports included.
"""

import os
import tempfile
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.harness import Figure, best_seconds, isolated
from mudline.readers import StrainFile, cut_records, read_table_file, strain_span
from mudline.site import Site
from mudline.site.sources import ScadaSource, StrainSource

TITLE = "Reading files"

START = datetime(2021, 6, 15, tzinfo=UTC)
GAUGES = [f"SG{number}" for number in range(1, 7)]
RATE_HZ = 25
STRAIN = StrainSource(kind="strain", path="*", turbine="A01", unit="microstrain")
TURBINES = [f"A{number:03}" for number in range(100)]
SCADA_ROWS = 5_000_000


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


def load_csv(path: Path) -> object:
    """The peer for CSV."""
    import pandas as pd

    frame = pd.read_csv(path)
    return pd.to_datetime(frame["time"], utc=True, format="ISO8601")


def load_parquet(path: Path) -> object:
    """The peer for Parquet."""
    import pyarrow.parquet as pq

    return pq.read_table(path, use_threads=False)


def count_records(files: list[StrainFile]) -> int:
    """Read and cut the files."""
    return sum(1 for _ in cut_records(files, GAUGES))


def listed(paths: list[Path]) -> list[StrainFile]:
    """The files as the manifest would give them."""
    return [StrainFile(path, STRAIN, strain_span(path, STRAIN).first, path.name) for path in paths]


def strain_speed(name: str, paths: list[Path], peer: Callable[[Path], object]) -> Figure:
    """mudline's speed as a multiple of the peer's."""
    files = listed(paths)
    ours = best_seconds(lambda: count_records(files))
    theirs = best_seconds(lambda: [peer(path) for path in paths])
    return Figure(
        name, theirs / ours, "×", note=f"{1e3 * ours / count_records(files):.2f} ms a record"
    )


def strain_figures(folder: Path) -> list[Figure]:
    """Ten-minute files and day-long files."""
    for number in range(24):
        frame = strain_frame(START + timedelta(minutes=10 * number), 600)
        write_tdms(folder / f"{number}.tdms", frame, frame.height)
        frame.write_parquet(folder / f"{number}.parquet")
    write_tdms(folder / "streamed.tdms", strain_frame(START, 3600), RATE_HZ)
    day = strain_frame(START, 86_400)
    day.write_parquet(folder / "day.parquet")
    day.write_csv(folder / "day.csv", float_precision=3)
    day.head(200_000).write_csv(folder / "hours.csv", float_precision=3)
    short = {end: [folder / f"{n}.{end}" for n in range(24)] for end in ("tdms", "parquet")}
    return [
        strain_speed("Ten-minute TDMS files against npTDMS", short["tdms"], load_tdms),
        strain_speed(
            "TDMS with a segment a second against npTDMS", [folder / "streamed.tdms"], load_tdms
        ),
        strain_speed("Ten-minute Parquet files against PyArrow", short["parquet"], load_parquet),
        strain_speed(
            "A day-long Parquet file against PyArrow", [folder / "day.parquet"], load_parquet
        ),
        strain_speed("Strain in CSV against pandas", [folder / "hours.csv"], load_csv),
    ]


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


def count_scada(path: Path) -> int:
    """Read the file as a source."""
    site = Site.model_validate({"site": {"name": "x"}, "turbines": [{"id": t} for t in TURBINES]})
    return read_table_file(path, ScadaSource(kind="scada", path="*"), site).frame.height


def count_scada_by_peer(path: Path) -> int:
    """Read the file with pandas."""
    return len(load_csv(path))


def measure() -> list[Figure]:
    """All figures. The child processes run Polars on one thread."""
    os.environ["POLARS_MAX_THREADS"] = "1"
    try:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            figures = isolated(strain_figures, folder).value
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
    ]
