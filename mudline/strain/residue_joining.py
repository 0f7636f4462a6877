"""Join the rainflow residues of consecutive records, within one month of one section.

A stretch is an unbroken run of one signal's records whose residues are joined. `low_frequency`
continues the stretches from month to month.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Final

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mudline.arrays import Floats, Integers
from mudline.conventions import RECORD, month_bounds, month_of
from mudline.fatigue.condensing import count_stretches
from mudline.findings import findings_frame
from mudline.fingerprints import fingerprint
from mudline.site import Site
from mudline.site.sections import Section
from mudline.site.strain import StrainSettings
from mudline.store import Store, Table
from mudline.store.tables.platform import QUALITY_FINDINGS
from mudline.store.tables.strain import CYCLES, DAMAGE, GAUGE_RECORDS, STRAIN_RECORDS, STRETCHES
from mudline.strain.continuity import Continuity, seconds
from mudline.strain.counts import as_lists, flattened, sum_each
from mudline.strain.parts import READY_MADE, part_files, remove_parts, section_month, stored_parts
from mudline.workers import Workers

STEP: Final = "stretches"
ADDED: Final = ("added_damage", "added_mpa3", "added_mpa5")
"""What joining adds: Miner damage, Σ n S³ and Σ n S⁵, for n cycles of nominal stress range S."""
# A fuller month is joined a signal at a time, which is slower and needs less memory.
_ROWS_AT_ONCE: Final = 10_000


@dataclass(frozen=True)
class MonthToJoin:
    """The work on one month of one section. Its first record may continue the month before."""

    store: Store
    section: Section
    settings: StrainSettings
    month: str

    @property
    def part(self) -> str:
        """Its part of `stretches`."""
        return section_month(self.section, self.month)

    @property
    def prefixes(self) -> tuple[str, ...]:
        """The names of the stored parts that it reads: its own days, and the day before them."""
        eve = month_bounds(self.month)[0] - timedelta(days=1)
        before = section_month(self.section, month_of(eve))
        return f"{before}/{eve.day}", f"{before}/{READY_MADE}", f"{self.part}/"

    def key(self) -> str:
        """A digest of all that its stretches depend on."""
        section, settings = self.section, self.settings
        tables = (CYCLES, STRAIN_RECORDS, GAUGE_RECORDS)
        return fingerprint(
            [self.store.digest(table, prefix) for table in tables for prefix in self.prefixes],
            self.store.digest(DAMAGE, self.part),
            section,
            (settings.max_join_gap_minutes, settings.zero_tolerance_mpa),
        )

    def is_current(self) -> bool:
        """Whether its stored stretches are up to date."""
        return self.store.ledger.is_current(f"{STEP}/{self.part}", self.key())

    def scan(self, table: Table) -> pl.LazyFrame:
        """The month's rows of a table that is stored by day, and the rows just before them."""
        reach = RECORD + timedelta(minutes=self.settings.max_join_gap_minutes)
        parts = [part for prefix in self.prefixes for part in self.store.parts(table, prefix)]
        rows = self.store.scan_parts(table, parts)
        return rows.filter(pl.col("time") >= month_bounds(self.month)[0] - reach)


def update_stretches(site: Site, store: Store, workers: Workers, months: Sequence[str]) -> int:
    """Join the residues of the records of `months` ("YYYY-MM"), to find low-frequency cycles.

    Reads `cycles`, `damage`, `strain_records` and `gauge_records`. Writes `stretches`, with the
    damage that joining adds to each, and a finding for each jump of a zero. The month after each of
    `months` is checked too, since its first stretch may continue an earlier one. Returns the number
    of section-months that were redone.
    """
    stale = []
    for month in sorted({*months, *(month_of(month_bounds(month)[1]) for month in months)}):
        damaged = store.parts(DAMAGE, month)
        gone = stored_parts(store, STEP, (STRETCHES,), month).difference(damaged)
        remove_parts(store, STEP, (STRETCHES,), gone)
        tasks = (MonthToJoin(store, section, site.strain, month) for section in site.sections)
        stale += [task for task in tasks if task.part in damaged and not task.is_current()]
    return len(workers.map(_join_month, stale, "months of residues", holds_gil=True))


def _join_month(task: MonthToJoin) -> None:
    """Write a month's stretches, and a finding for each jump of the zero between its records."""
    store, start = task.store, month_bounds(task.month)[0]
    files = part_files(store, STEP, (STRETCHES,), task.part)
    with store.ledger.making(f"{STEP}/{task.part}", task.key(), files):
        records, gauges = task.scan(STRAIN_RECORDS).collect(), task.scan(GAUGE_RECORDS).collect()
        continuity = Continuity(task.section, task.settings, records, gauges)
        residues = task.scan(CYCLES).select("signal", "time", "residue_mpa").drop_nulls()
        damage = store.scan(DAMAGE, task.part).select("signal", "time", "damage")
        rows = (
            residues.join(damage, on=("signal", "time"), how="left")
            .sort("signal", "time")
            .collect()
        )
        start_s = int(start.timestamp())
        batches = rows.partition_by("signal") if rows.height > _ROWS_AT_ONCE else [rows]
        stretches = [_stretches(batch, continuity, start_s) for batch in batches]
        store.write(STRETCHES, pl.concat(stretches, how="vertical_relaxed"), task.part)
        jumps = findings_frame(continuity.jumps(start_s))
        store.write(QUALITY_FINDINGS, jumps, f"{STEP}/{task.part}")


def join(
    residues_mpa: Floats, lengths: Integers, starts: Integers, section: Section
) -> tuple[Floats, Floats, Integers]:
    """As `join_with_sums`, but what joining adds is the Miner damage alone."""
    added, left_mpa, left = join_with_sums(residues_mpa, lengths, starts, section)
    return added[:, 0], left_mpa, left


def join_with_sums(
    residues_mpa: Floats, lengths: Integers, starts: Integers, section: Section
) -> tuple[Floats, Floats, Integers]:
    """Join the residues of consecutive records into stretches.

    `residues_mpa` holds the records' residues one after another, `lengths` the number of points in
    each, and `starts` the index of the first record of each stretch. Returns what joining adds to
    each stretch, as [stretch, `ADDED`], the stretches' own residues, and the length of each.
    """

    def sums(ranges_mpa: Floats, cycles: Integers) -> Floats:
        damage = section.curve().damage_per_cycle(section.stress_factor * ranges_mpa)
        cubes = ranges_mpa * ranges_mpa * ranges_mpa
        each = (damage, cubes, cubes * ranges_mpa * ranges_mpa)
        return np.column_stack([sum_each(one, cycles) for one in each])

    apart = np.add.reduceat(sums(_half_ranges_mpa(residues_mpa, lengths), lengths), starts)
    ranges_mpa, cycles, left_mpa, left = count_stretches(
        residues_mpa, np.add.reduceat(lengths, starts)
    )
    added = sums(ranges_mpa, cycles) + (sums(_half_ranges_mpa(left_mpa, left), left) - apart) / 2
    joined = np.diff(starts, append=lengths.size) > 1
    return np.where(joined[:, None], added, 0.0), left_mpa, left


def _half_ranges_mpa(residues_mpa: Floats, lengths: Integers) -> Floats:
    """The range of the half cycle that starts at each point; 0 at the end of a residue."""
    ranges_mpa = np.abs(np.diff(residues_mpa, append=0.0))
    ranges_mpa[np.cumsum(lengths)[lengths > 0] - 1] = 0.0
    return ranges_mpa


def _links(rows: pl.DataFrame, continuity: Continuity) -> NDArray[np.bool_]:
    """Whether each row, in order of signal and time, joins the row before it."""
    times_s, links, first = seconds(rows["time"]), np.zeros(rows.height, bool), 0
    for run in rows["signal"].rle():
        own = times_s[first : first + run["len"]]
        links[first + 1 : first + own.size] = continuity.links(run["value"], own)
        first += own.size
    has_residue = rows["residue_mpa"].list.len().to_numpy() > 0
    return links & has_residue & np.roll(has_residue, 1)


def _stretches(rows: pl.DataFrame, continuity: Continuity, start_s: int) -> pl.DataFrame:
    """The rows of `stretches` for all signals, from the time `start_s` on.

    Earlier rows serve only to tell whether a signal's first stretch continues the month before.
    """
    in_month = seconds(rows["time"]) >= start_s
    if not in_month.any():
        return STRETCHES.empty()
    links = _links(rows, continuity)
    starts = np.flatnonzero(~(links & np.roll(in_month, 1))[in_month])
    rows, section = rows.filter(in_month), continuity.section
    records = np.diff(starts, append=rows.height)
    added, left_mpa, left = join_with_sums(*flattened(rows["residue_mpa"]), starts, section)
    stretches = pl.DataFrame(
        {
            "turbine": section.turbine,
            "section": section.name,
            "signal": rows["signal"].gather(starts),
            "first_time": rows["time"].gather(starts),
            "last_time": rows["time"].gather(starts + records - 1),
            "continues": links[in_month][starts],
            "records": records,
            "record_damage": np.add.reduceat(rows["damage"].to_numpy(), starts),
            **dict(zip(ADDED, added.T, strict=True)),
            "residue_mpa": as_lists(left_mpa, left),
        }
    )
    return _with_lone_records_merged(stretches)


def _with_lone_records_merged(stretches: pl.DataFrame) -> pl.DataFrame:
    """One row for each run of stretches of one record, as all are where counts have no residues.

    A signal's first and last stretch stay as they are, since they may join other months.
    """
    signal = pl.col("signal")
    lone = (pl.col("records") == 1) & (signal == signal.shift()) & (signal == signal.shift(-1))
    follows = stretches.select((lone & lone.shift()).fill_null(False)).to_series().to_numpy()
    firsts = np.flatnonzero(~follows)
    counts = np.diff(firsts, append=stretches.height)
    sums = {
        n: np.add.reduceat(stretches[n].to_numpy(), firsts) for n in ("records", "record_damage")
    }
    last_time = stretches["last_time"].gather(firsts + counts - 1)
    return stretches[firsts].with_columns(last_time, stretches=counts, **sums)
