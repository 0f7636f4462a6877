"""Cycle counts that were made elsewhere, stored like our own."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

import numpy as np
import polars as pl

from mudline.arrays import Floats, Integers
from mudline.conventions import month_bounds
from mudline.fatigue.condensing import condense_records
from mudline.findings import Finding, findings_frame
from mudline.fingerprints import fingerprint
from mudline.ingest import SourceFile, files_of, scan_parsed
from mudline.quality.cells import same_as_previous
from mudline.site import Site
from mudline.site.sections import Section
from mudline.store import Store
from mudline.store.tables.platform import QUALITY_FINDINGS
from mudline.store.tables.strain import CYCLES
from mudline.strain.counts import Counts
from mudline.strain.parts import READY_MADE, part_files, section_month
from mudline.strain.planning import STEP

# How closely rounded half cycles must meet end to end, as a share of the largest.
_CHAIN_TOLERANCE: Final = 0.005
_CONFLICT: Final = (
    "Another file has other cycles for this record; this one, last by name, was kept."
)


@dataclass(frozen=True)
class ReadyMadeMonth:
    """One month of a section's ready-made counts. `files` holds (signal, file), by file name."""

    store: Store
    section: Section
    month: str
    files: Sequence[tuple[str, SourceFile]]

    @property
    def part(self) -> str:
        """Its part of `cycles`."""
        return f"{section_month(self.section, self.month)}/{READY_MADE}"

    def key(self) -> str:
        """A digest of all that its counts depend on."""
        return fingerprint([(signal, file.fingerprint) for signal, file in self.files])

    def is_current(self) -> bool:
        """Whether its stored counts are up to date."""
        return self.store.ledger.is_current(f"{STEP}/{self.part}", self.key())


def ready_made_months(site: Site, store: Store, month: str) -> list[ReadyMadeMonth]:
    """The month ("YYYY-MM") of each section that has files of ready-made counts in it."""
    sources = {source.label: source for source in site.sources if source.kind == "cycles"}
    files = files_of(store, "cycles", month) if sources else []
    by_section = defaultdict(list)
    for file in sorted(files, key=lambda file: file.file):
        source = sources[file.source]
        by_section[source.turbine, source.section].append((source.signal, file))
    return [
        ReadyMadeMonth(store, section, month, own)
        for section in site.sections
        if (own := by_section.get((section.turbine, section.name)))
    ]


def store_ready_made(task: ReadyMadeMonth) -> None:
    """Store a month's counts. Of files that give the same record, the last by name wins."""
    store, section, part = task.store, task.section, task.part
    by_signal = defaultdict(list)
    for signal, file in task.files:
        by_signal[signal].append(file)
    records = pl.concat(
        _records(_month_rows(store, files, task.month)).with_columns(
            signal=pl.lit(signal), file=pl.lit(pl.Series([f.file for f in files])).gather("file")
        )
        for signal, files in by_signal.items()
    )
    findings: list[Finding] = []
    if len(by_signal) < len(task.files):
        records, findings = _without_repeats(records, section.turbine)
    rows = records.drop("file").with_columns(
        turbine=pl.lit(section.turbine), section=pl.lit(section.name)
    )
    with store.ledger.making(
        f"{STEP}/{part}", task.key(), part_files(store, STEP, (CYCLES,), part)
    ):
        store.write(CYCLES, rows, part)
        store.write(QUALITY_FINDINGS, findings_frame(findings), f"{STEP}/{part}")


def residue_from_halves(ranges: Floats, means: Floats) -> Floats:
    """Rebuild a rainflow residue from the ranges and means of its half cycles, in time order.

    The result is empty if a mean is missing, or a half cycle does not start where the last ended.
    """
    return _residues(ranges, means, np.array([ranges.size]))[0]


def _residues(ranges: Floats, means: Floats, sizes: Integers) -> tuple[Floats, Integers]:
    """`residue_from_halves` of records with `sizes` half cycles: the residues and their lengths."""
    held = sizes > 0
    halves = sizes[held]
    first = np.cumsum(halves) - halves
    # Each swing is half a range, signed as if the record's first half cycle rose.
    swings = (1 - 2 * ((np.arange(ranges.size) - first.repeat(halves)) % 2)) * ranges / 2
    tolerance = _CHAIN_TOLERANCE * np.maximum.reduceat(ranges, first)

    def meet(swings: Floats) -> np.ndarray:
        gaps = np.abs(means - swings - np.roll(means + swings, 1))
        gaps[first] = np.where(np.isfinite(means[first]), 0.0, np.nan)
        return np.maximum.reduceat(gaps, first) <= tolerance

    with np.errstate(invalid="ignore"):
        rises = meet(swings)
        chained = rises | meet(-swings)
    swings *= np.where(rises, 1.0, -1.0).repeat(halves)
    after = first + halves
    points = np.insert(means - swings, after, (means + swings)[after - 1])
    lengths = np.zeros_like(sizes)
    lengths[held] = chained * (halves + 1)
    return points[chained.repeat(halves + 1)], lengths


def _month_rows(store: Store, files: Sequence[SourceFile], month: str) -> pl.DataFrame:
    """The month's rows of each file in turn, with the file's place among them as `file`."""
    time = pl.col("time").dt.replace_time_zone("UTC")
    rows = pl.concat(
        (scan_parsed(store, one).with_columns(file=number) for number, one in enumerate(files)),
        how="vertical_relaxed",
    )
    in_month = pl.col("time").is_between(*month_bounds(month), closed="left")
    return rows.with_columns(time).filter(in_month).collect()


def _records(rows: pl.DataFrame) -> pl.DataFrame:
    """The file, time and condensed counts of each record, from rows by file and time."""
    begins = rows.select(~same_as_previous("file", "time")).to_series().to_numpy()
    times = rows.select("file", "time").filter(begins)
    record = np.cumsum(begins) - 1
    ranges, means, counts = (
        np.asarray(rows[name].to_numpy(), float) for name in ("range_mpa", "mean_mpa", "count")
    )
    cycles = (counts > 0) & (ranges > 0)
    halves = cycles & (counts == 0.5)
    sizes, half_sizes = (
        np.bincount(record[own], minlength=times.height) for own in (cycles, halves)
    )
    residues, lengths = _residues(ranges[halves], means[halves], half_sizes)
    condensed = condense_records(ranges[cycles], counts[cycles], sizes)
    columns = Counts(*condensed, residues.astype(np.float32), lengths).columns()
    return times.with_columns(**columns)


def _without_repeats(records: pl.DataFrame, turbine: str) -> tuple[pl.DataFrame, list[Finding]]:
    """The last of each signal's records at one time, and a finding wherever a repeat differs."""
    records = records.sort("signal", "time", maintain_order=True)
    repeats = same_as_previous("signal", "time")
    conflicts = records.filter(repeats & ~same_as_previous("ranges_mpa", "counts"))
    findings = [
        Finding("conflicting_overlap", _CONFLICT, file, turbine, signal, time, records=1)
        for file, signal, time in conflicts.select("file", "signal", "time").iter_rows()
    ]
    return records.filter(~repeats.shift(-1, fill_value=False)), findings
