"""Time the reading of files: `python timed_reading.py`.

It uses only names that release 0.1.0 has, so that it runs on that release too. Each line of its
input names a folder with the files of one case, and it answers with the CPU seconds to read them.
"""

import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from mudline.readers import StrainFile, cut_records, read_table_file, strain_span
from mudline.site import Site
from mudline.site.sources import MetoceanSource, ScadaSource, StrainSource

GAUGES = [f"SG{number}" for number in range(1, 7)]
TURBINES = [f"A{number:03}" for number in range(100)]
STRAIN = StrainSource(kind="strain", path="*", turbine="A01", unit="microstrain")


def listed(paths: list[Path]) -> list[StrainFile]:
    """The files as the manifest would give them."""
    return [StrainFile(path, STRAIN, strain_span(path, STRAIN).first, path.name) for path in paths]


def count_records(files: list[StrainFile]) -> int:
    """Read and cut the files."""
    return sum(1 for _ in cut_records(files, GAUGES))


def count_scada(path: Path) -> int:
    """Read the file as a source."""
    site = Site.model_validate({"site": {"name": "x"}, "turbines": [{"id": t} for t in TURBINES]})
    return read_table_file(path, ScadaSource(kind="scada", path="*"), site).frame.height


def count_metocean(path: Path) -> int:
    """Read the file as a source."""
    source = MetoceanSource(kind="metocean", path="*", timezone="UTC")
    return read_table_file(path, source, Site.model_validate({"site": {"name": "x"}})).frame.height


def work_in(folder: Path) -> Callable[[], int]:
    """What reads a case. Strain is listed and then cut, as in a run."""
    paths = sorted(folder.iterdir())
    tables = {"scada": count_scada, "metocean": count_metocean}
    if count := tables.get(paths[0].stem):
        return partial(count, paths[0])
    return lambda: count_records(listed(paths))


def cpu_seconds(work: Callable[[], int]) -> float:
    """The CPU time of one call."""
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    for line in sys.stdin:
        print(cpu_seconds(work_in(Path(line.strip()))), flush=True)
