"""Count and store one day of one section's records.

The process may be killed at any point. The task first removes the stored fingerprints of the
records that it will count, then replaces each table's part by an atomic rename, and only then
stores the new fingerprints. A record without a fingerprint is counted again by the next run.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, groupby
from pathlib import Path
from typing import Final

import numpy as np
import polars as pl

from mudline.batches import BATCH
from mudline.conventions import RECORD_SECONDS, TIME_DTYPE
from mudline.findings import Finding, findings_frame
from mudline.ingest.opening import SET_ASIDE_RULE
from mudline.readers import Record, cut_records
from mudline.slots import slot_of, time_of
from mudline.store import Table
from mudline.store.tables.platform import QUALITY_FINDINGS
from mudline.store.tables.strain import CYCLES, GAUGE_RECORDS, RECOUNTS, STRAIN_RECORDS
from mudline.strain.counts import concatenate
from mudline.strain.planning import STEP, DayTask
from mudline.strain.record import Analysis, Row, analyse_batch
from mudline.strain.recount import recount

_READER_FAILURE: Final = "unreadable_file"
# So many samples stay in the processor's cache from one stage of the analysis to the next.
_BATCH_SAMPLES: Final = 1 << 20


@dataclass(frozen=True)
class DaySummary:
    """What a task did. An incomplete day is tried again by the next run."""

    records: int
    complete: bool


@dataclass
class _Counted:
    analyses: list[Analysis] = field(default_factory=list)
    from_readers: list[Finding] = field(default_factory=list)
    recounts: list[Row] = field(default_factory=list)


def count_day(task: DayTask) -> DaySummary:
    """Count the stale records of a day. A file that fails is set aside, and the rest goes on."""
    failures: list[Finding] = []
    while True:
        counted = _count(task)
        failed = {f.file: f for f in counted.from_readers if f.rule == _READER_FAILURE}
        if not failed:
            break
        if not all(Path(file.path).is_file() for file, _ in task.files if file.name in failed):
            return DaySummary(0, complete=False)  # it vanished; the next run handles that
        failures += [replace(failure, rule=SET_ASIDE_RULE) for failure in failed.values()]
        task = _without(task, set(failed))
    _store(task, counted, failures)
    return DaySummary(len(counted.analyses), complete=not failures)


def _without(task: DayTask, names: set[str | None]) -> DayTask:
    """The task without some files.

    Their records are counted from the other files and get no fingerprint, so the next run tries
    them again.
    """
    slots = {slot for file, reach in task.files if file.name in names for slot in reach}
    slots -= {s for file, reach in task.files if not Path(file.path).is_file() for s in reach}
    return replace(
        task,
        files=[(file, reach) for file, reach in task.files if file.name not in names],
        redo=task.redo | slots,
        keep=task.keep - slots,
        fingerprints={slot: v for slot, v in task.fingerprints.items() if slot not in slots},
    )


def _count(task: DayTask) -> _Counted:
    counted = _Counted()
    for batch in _batches(task, counted.from_readers):
        yaws_deg = [task.yaw_deg.get(slot_of(record.time)) for record in batch]
        for analysis, signals in analyse_batch(batch, task.count_settings, yaws_deg):
            counted.analyses.append(analysis)
            if analysis.counts and not counted.recounts:
                counted.recounts.append(recount(analysis, signals))
    return counted


def _batches(task: DayTask, findings: list[Finding]) -> Iterator[list[Record]]:
    batch, gauges = [], len(task.count_settings.section.gauges)
    for record in _records(task, findings):
        if any(record.units[:gauges]):  # or else the files hold other sections' channels
            batch.append(record)
        if len(batch) >= min(BATCH, _BATCH_SAMPLES / record.values.size):
            yield batch
            batch = []
    if batch:
        yield batch


def _records(task: DayTask, findings: list[Finding]) -> Iterator[Record]:
    """The stale records, read in unbroken runs so that no other file is opened."""
    for _, run in groupby(enumerate(sorted(task.redo)), lambda pair: pair[1] - pair[0]):
        slots = [slot for _, slot in run]
        start, stop = slots[0], slots[-1] + 1
        files = [file for file, reach in task.files if reach.start < stop and reach.stop > start]
        yield from cut_records(
            files, task.count_settings.channels, time_of(start), time_of(stop), findings
        )


def _store(task: DayTask, counted: _Counted, failures: list[Finding]) -> None:
    store, analyses = task.store, counted.analyses
    new = {
        STRAIN_RECORDS: STRAIN_RECORDS.frame([analysis.row for analysis in analyses]),
        GAUGE_RECORDS: GAUGE_RECORDS.frame([row for a in analyses for row in a.gauge_rows]),
        CYCLES: _cycles(task, analyses),
        RECOUNTS: RECOUNTS.frame(counted.recounts),
    }
    task.note_done(task.keep, finished=False)
    is_kept = _in_slots(task.keep)
    for table, rows in new.items():
        store.write(table, _with_kept(task, table, task.part, rows, is_kept), task.part)
    store.write(QUALITY_FINDINGS, _findings(task, counted, failures), f"{STEP}/{task.part}")
    task.note_done(task.fingerprints, finished=not failures)


def _with_kept(
    task: DayTask, table: Table, part: str, rows: pl.DataFrame, is_kept: pl.Expr
) -> pl.DataFrame:
    """The stored rows that `is_kept` selects, followed by the new `rows`."""
    if not task.keep:
        return rows
    kept = task.store.scan_parts(table, [part]).filter(is_kept).collect()
    return pl.concat([kept, table.conform(rows)])


def _in_slots(slots: frozenset[int]) -> pl.Expr:
    return (pl.col("time").dt.epoch("s") // RECORD_SECONDS).is_in(sorted(slots))


def _cycles(task: DayTask, analyses: Sequence[Analysis]) -> pl.DataFrame:
    section, times = (
        task.count_settings.section,
        pl.Series([a.time for a in analyses], dtype=TIME_DTYPE),
    )

    def rows(names: list[list[str]], **lists: pl.Series) -> pl.DataFrame:
        signal = pl.Series(list(chain.from_iterable(names)), dtype=pl.String)
        time = times.gather(np.repeat(np.arange(len(names)), list(map(len, names))))
        keys = {"turbine": section.turbine, "section": section.name, "signal": signal, "time": time}
        return pl.DataFrame(keys | lists)

    frames = []
    if counts := [analysis.counts for analysis in analyses if analysis.counts]:
        frames.append(rows([a.counted for a in analyses], **concatenate(counts).columns()))
    if any(analysis.lost for analysis in analyses):
        frames.append(rows([analysis.lost for analysis in analyses]))
    return pl.concat(frames, how="diagonal") if frames else CYCLES.empty()


def _findings(task: DayTask, counted: _Counted, failures: list[Finding]) -> pl.DataFrame:
    """The day's findings: the new ones, and the stored ones that still apply.

    A finding about a record is replaced when that record is counted again. One about a file is
    replaced only when all of that file's records are, because what a reader notices depends on how
    much it reads. So recounting a few records for a late yaw leaves the file's findings alone.
    """
    whole = {file.name for file, reach in task.files if task.redo.issuperset(reach)}
    partly = sorted({file.name for file, _ in task.files} - whole)
    of_record = pl.col("records").eq_missing(1)
    is_kept = pl.when(of_record).then(_in_slots(task.keep)).otherwise(pl.col("file").is_in(partly))
    is_kept &= pl.col("rule") != SET_ASIDE_RULE
    read = [f for f in counted.from_readers if f.records == 1 or f.file in whole]
    analysed = [finding for analysis in counted.analyses for finding in analysis.findings]
    rows = findings_frame(dict.fromkeys([*failures, *read, *analysed]))
    return _with_kept(task, QUALITY_FINDINGS, f"{STEP}/{task.part}", rows, is_kept)
