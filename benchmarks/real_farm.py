"""A synthetic farm has 80 turbines with three years of SCADA, and 30 cans each in four structures.
Eight of them have a ring that is measured without a break: 12 headings of ready-made cycles, one
cycle a record. Each command runs in a fresh process, and is timed by the clock.

The first run is the nightly job from nothing, followed by `mudline run` for the weekly and monthly
work. Its surrogates are trained on 144 simulations a structure, where the default is 4,200. A
night is the nightly job after one more day of every source has arrived. The same farm with 110
days shows how time and memory grow with the history, and, with and without its cans, what the
welds cost once the transfer's simulations are cached. That includes the followers' lives, as they
have none without cans. Release 0.1.0 (commit 1950943) has no cans and is too slow for this farm, so
both releases run eight turbines, two with a ring, for 45 days. Its nightly job includes the
comparison of bootstraps, which is now weekly.

A night sums the damage of the month that changed, and makes all lives from the stored sums by day
and bin. It still reads every turbine's SCADA, and copies the database. The night with 110 days is
nearly all start-up, and the transfer, reliability and cracks of 4,700 welds, which no history
shortens. Memory is sampled 20 times a second, and includes the run's second processes.
"""

import tempfile
from dataclasses import dataclass, replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from typing import NamedTuple

from benchmarks.demo import command, disk_mb
from benchmarks.farm_site import END, WELD_LINES, Farm
from benchmarks.first_release import TODAY, checked_out, python_in
from benchmarks.harness import Figure, best_seconds, isolated
from mudline.store.database import database_path

TITLE = "A farm of 80 turbines and eight rings"
FARM = Farm(turbines=80, rings=8, days=1096)
FOR_BOTH_RELEASES = Farm(turbines=8, rings=2, days=45)


class Cost(NamedTuple):
    """What one command took."""

    seconds: float
    peak_mb: float


@dataclass
class _Site:
    """A farm on disk, with the number of days that it has gained since it was written."""

    farm: Farm
    folder: Path
    new_days: int = 0

    @classmethod
    def written(cls, farm: Farm, folder: Path, form: str) -> "_Site":
        isolated(farm.write, folder)
        farm.describe(folder, form)
        return cls(farm, folder)

    def run(self, job: str = "nightly") -> Cost:
        return Cost(*command("run", self.folder, "--job", job))

    def add_day(self) -> None:
        start = END + timedelta(self.new_days)
        self.farm.deliver(self.folder, start, start + timedelta(1))
        self.new_days += 1

    def night(self) -> Cost:
        self.add_day()
        return self.run()


def _ratio(name: str, one_s: float, other_s: float, at_most: float | None = None) -> Figure:
    note = f"{one_s:.0f} s against {other_s:.0f} s"
    return Figure(name, one_s / other_s, "×", at_most=at_most, note=note)


def _against_first_release(folder: Path) -> list[Figure]:
    site = _Site.written(FOR_BOTH_RELEASES, folder / "both", "first release")
    trees, figures = (checked_out(folder), TODAY), []
    for name in ("First nightly job", "A night"):
        run = ("-m", "dagster_project", "run", site.folder, "--job", "nightly", "--out")
        their_s, our_s = (
            best_seconds(partial(python_in, tree, *run, folder / f"out{number}"), repeats=1)
            for number, tree in enumerate(trees)
        )
        figures.append(_ratio(f"{name} of eight turbines, over release 0.1.0's", our_s, their_s))
        site.add_day()
    return figures


def measure() -> list[Figure]:
    """The first run and a night, how they grow with the history, and the cost of the welds."""
    with tempfile.TemporaryDirectory() as scratch:
        folder, young = Path(scratch), replace(FARM, days=round(FARM.days / 10))
        peer = _against_first_release(folder)
        short, bare = (_Site.written(young, folder / f, f) for f in ("welds", "no welds"))
        short_first, short_night = short.run(), short.night()
        _, bare_night = bare.run(), bare.night()
        site = _Site.written(FARM, folder / "farm", "welds")
        first, rest, night = site.run(), site.run("everything"), site.night()
        out = site.folder / "warehouse"
        out_mb, database_mb = disk_mb(out), database_path(out).stat().st_size / 1e6
    whole_s, peak_mb = first.seconds + rest.seconds, max(first.peak_mb, rest.peak_mb)
    parts = f"{first.seconds:.0f} s of it by the nightly job"
    peaks = f"{first.peak_mb:,.0f} MB against {short_first.peak_mb:,.0f} MB"
    return [
        Figure("First run", whole_s / 60, "min", note=parts),
        Figure("Its peak memory", peak_mb, "MB", at_most=4000),
        Figure("Output folder", out_mb, "MB", note=f"{database_mb:,.0f} MB of it the database"),
        _ratio("A night, over the first run", night.seconds, whole_s, 0.1),
        _ratio("A night with 110 days, over that first run", short_night.seconds, whole_s),
        _ratio("A night, for ten times the history", night.seconds, short_night.seconds, 2),
        Figure(
            "The first nightly job's memory, for ten times the history",
            first.peak_mb / short_first.peak_mb,
            "×",
            at_most=1.25,
            note=peaks,
        ),
        Figure("Lines of TOML for all turbines, cans and welds", WELD_LINES, at_most=39),
        Figure(
            "Time that the welds add", short_night.seconds - bare_night.seconds, "s", at_most=60
        ),
        Figure(
            "Memory that they add", short_night.peak_mb - bare_night.peak_mb, "MB", at_most=2000
        ),
        *peer,
    ]
