"""Bring `cycles` up to date: plan each month, count its days in parallel, remove old parts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Final

import polars as pl

from mudline.conventions import RECORD_SECONDS
from mudline.errors import SiteError
from mudline.findings import findings_frame
from mudline.fingerprints import fingerprint
from mudline.ingest import files_of
from mudline.ingest.missing import forget_command
from mudline.site import Site
from mudline.site.sections import Section
from mudline.store import Store, slug
from mudline.store.tables.conditions import SCADA
from mudline.store.tables.platform import QUALITY_FINDINGS
from mudline.strain.band import strain_settings_of
from mudline.strain.count_settings import CountSettings
from mudline.strain.day import count_day
from mudline.strain.parts import READY_MADE, remove_parts, section_months, stored_parts
from mudline.strain.planning import DAY_TABLES, STEP, DayTask, MonthPlan
from mudline.strain.ready_made import ready_made_months, store_ready_made
from mudline.workers import Workers

# Enough days to keep every worker busy, and few enough that their plans take little memory.
_DAYS_PER_BATCH: Final = 500
_ARCHIVED: Final = "archived"


@dataclass(frozen=True)
class _StaleMonth:
    part: str
    key: str
    days: list[str]
    tasks: list[DayTask]


def update_cycles(site: Site, store: Store, workers: Workers, months: Sequence[str]) -> int:
    """Check and rainflow-count the new or changed strain records of `months` ("YYYY-MM").

    Reads the strain files and ready-made counts that `source_files` lists, and the yaw in `scada`.
    Writes `cycles`, `strain_records`, `gauge_records`, `recounts` and findings, and removes the
    results of files and sections that the site no longer has. Returns the number of records that
    were counted from strain.
    """
    ready_made = [task for month in months for task in ready_made_months(site, store, month)]
    stale_counts = [task for task in ready_made if not task.is_current()]
    workers.map(store_ready_made, stale_counts, "months of ready-made cycles", holds_gil=True)
    records, batch = 0, list[_StaleMonth]()
    for month in months:
        ready_parts = {task.part for task in ready_made if task.month == month}
        batch += _stale_months(site, store, month, ready_parts)
        if sum(len(stale.tasks) for stale in batch) >= _DAYS_PER_BATCH:
            records, batch = records + _run(store, workers, batch), []
    return records + _run(store, workers, batch)


def _stale_months(
    site: Site, store: Store, month: str, ready_parts: set[str]
) -> Iterator[_StaleMonth]:
    plans = list(_plans(site, store, month))
    days = {plan.part: list(plan.days()) for plan in plans}
    wanted = ready_parts | {part for own in days for part in (*days[own], f"{own}/{_ARCHIVED}")}
    gone = stored_parts(store, STEP, DAY_TABLES, month) - wanted
    _protect_archived(store, month, gone, {plan.part for plan in plans})
    for part in section_months(gone):
        store.ledger.forget(f"{STEP}/{part}")
    remove_parts(store, STEP, DAY_TABLES, gone)
    for plan in plans:
        key = plan.key()
        if not store.ledger.is_current(f"{STEP}/{plan.part}", _state(store, plan.part, key)):
            store.ledger.forget(f"{STEP}/{plan.part}")
            tasks, findings = plan.work()
            archived = f"{STEP}/{plan.part}/{_ARCHIVED}"
            store.write(QUALITY_FINDINGS, findings_frame(findings), archived)
            yield _StaleMonth(plan.part, key, days[plan.part], tasks)


def _protect_archived(store: Store, month: str, gone: set[str], planned: set[str]) -> None:
    """Refuse to drop a section whose counts could not be made again."""
    dropped = section_months(part for part in gone if not part.endswith(READY_MADE)) - planned
    turbines = {part.split("/")[1] for part in dropped}
    for file in files_of(store, "strain", month) if dropped else ():
        if file.status == "archived" and slug(file.turbine or "") in turbines:
            raise SiteError(
                f"A gauged section of {file.turbine} has been renamed or removed, and its counts "
                f"come from files that have gone, such as {file.file}. Restore the section or the "
                f"files, or drop those results with {forget_command(file.file)}."
            )


def _run(store: Store, workers: Workers, batch: Sequence[_StaleMonth]) -> int:
    tasks = [task for stale in batch for task in stale.tasks]
    summaries = workers.map(count_day, tasks, "days of strain", holds_gil=True)
    unfinished = section_months(
        t.part for t, s in zip(tasks, summaries, strict=True) if not s.complete
    )
    for stale in batch:
        if stale.part not in unfinished:
            files = [store.ledger.path(f"{STEP}/{day}") for day in stale.days]
            files.append(store.path(QUALITY_FINDINGS, f"{STEP}/{stale.part}/{_ARCHIVED}"))
            store.ledger.record(f"{STEP}/{stale.part}", _state(store, stale.part, stale.key), files)
    return sum(summary.records for summary in summaries)


def _state(store: Store, part: str, key: str) -> str:
    """A digest of a month's inputs and stored parts, which spares reading its days' entries."""
    findings = store.parts(QUALITY_FINDINGS, f"{STEP}/{part}/")
    return fingerprint(key, findings, [store.parts(table, f"{part}/") for table in DAY_TABLES])


def _plans(site: Site, store: Store, month: str) -> Iterator[MonthPlan]:
    sections = [section for section in site.sections if section.gauges]
    files = files_of(store, "strain", month) if sections else []
    for section in sections:
        if own := [file for file in files if file.turbine == section.turbine]:
            strain = strain_settings_of(site, section.turbine)
            count_settings = CountSettings(section, strain, site.sensors)
            yield MonthPlan(
                site, store, count_settings, month, own, _yaw_deg(store, section, month)
            )


def _yaw_deg(store: Store, section: Section, month: str) -> dict[int, float]:
    if not section.has_ring:
        return {}
    own = store.scan(SCADA, month).filter(pl.col("turbine") == section.turbine)
    slot = pl.col("time").dt.epoch("s") // RECORD_SECONDS
    return dict(own.select(slot, "yaw_deg").drop_nulls().collect().iter_rows())
