"""Carry out steps and checks, skipping those whose inputs have not changed."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import asdict, replace

import polars as pl

from assets.machinery.catalogue import all_steps
from assets.machinery.step import SLOWER_JOBS, Check, MonthlyStep, Run, Step, TableStep
from mudline.errors import MudlineError
from mudline.findings import findings_frame
from mudline.ingest.manifest import data_months, manifest_is_current, update_manifest
from mudline.result import Verdict
from mudline.store import Store, Table
from mudline.store.healing import end_catching_up, must_catch_up
from mudline.store.ledger import CHECKS, SOME_MONTHS, STEPS
from mudline.store.tables.platform import FRESHNESS, QUALITY_FINDINGS
from mudline.workers import one_blas_thread


def run_table_step(step: TableStep, run: Run) -> bool:
    """Store the step's tables and findings. False if they were up to date."""
    if _is_current(step, run):
        return False
    with one_blas_thread():
        result = step.function(_limited(run, *step.reads, *step.writes))
    if undeclared := [table.name for table in result.tables if table not in step.writes]:
        raise KeyError(f"tables {undeclared} are not among the step's `writes`")
    store, own_findings = run.store, f"{step.function.__name__}/all"
    store.ledger.record_caches()
    store.ledger.begin(_entry_name(step))
    for table in step.writes:
        store.write(table, result.tables.get(table, table.empty()))
    store.write(QUALITY_FINDINGS, findings_frame(result.findings), own_findings)
    files = [*map(store.path, step.writes), store.path(QUALITY_FINDINGS, own_findings)]
    store.ledger.record(_entry_name(step), _state(step, run), files)
    return True


def run_monthly_step(
    step: MonthlyStep, run: Run, wanted: Callable[[str], bool] = lambda _: True
) -> None:
    """Bring the step's tables up to date in the `wanted` months that hold data, or did."""
    needed = _months_in_use(step, run.store)
    months = [month for month in needed if wanted(month)]
    ledger, name = run.store.ledger, _entry_name(step)
    was_unfinished = ledger.is_unfinished(name)
    ledger.begin(name)
    step.function(_limited(run, *step.reads, *step.writes), months)
    if months == needed:
        ledger.record(name, _state(step, run))
    elif not was_unfinished:
        ledger.record(name, SOME_MONTHS)


def catch_up_before(step: Step, run: Run, growing: Collection[str] = ()) -> None:
    """After damage or an upgrade, make what `step` rests on, even if the job leaves that out."""
    if must_catch_up(run.store):
        needed, earlier = set(step.reads) - {QUALITY_FINDINGS}, list[Step]()
        for other in reversed(all_steps()):
            if other is not step and needed.intersection(other.writes):
                needed.update(set(other.reads) - {QUALITY_FINDINGS})
                earlier.insert(0, other)
        _bring_up_to_date(earlier, run, growing)


def catch_up(
    steps: Sequence[Step], checks: Sequence[Check], run: Run, growing: Collection[str] = ()
) -> None:
    """After damage or an upgrade, run every step and check that the job has left out."""
    if must_catch_up(run.store):
        _bring_up_to_date(steps, run, growing)
        for check in checks:
            run_check(check, run)
        end_catching_up(run.store)


def _bring_up_to_date(steps: Sequence[Step], run: Run, growing: Collection[str]) -> None:
    if not manifest_is_current(run.store):
        update_manifest(run.site, run.store, growing=growing)
    for step in steps:
        if isinstance(step, TableStep):
            run_table_step(step, run)
        elif not _is_current(step, run):
            run_monthly_step(step, run)


def _months_in_use(step: MonthlyStep, store: Store) -> list[str]:
    """The months that the inputs span, and those in which tables or findings are still stored."""
    tables = {QUALITY_FINDINGS, *step.writes}
    parts = (part for table in tables for part in store.parts(table))
    stored = {found[1] for part in parts if (found := re.search(r"(?:^|/)(\d{4}-\d\d)\b", part))}
    return sorted(stored.union(data_months(store)))


def run_check(check: Check, run: Run) -> Verdict:
    """The check's verdict, from the last run if nothing that it reads has changed."""
    name, tables = f"{CHECKS}/{check.function.__name__}", (check.table, *check.reads)
    digest, ledger = run.inputs_digest(tables), run.store.ledger
    if ledger.is_current(name, digest):
        return Verdict(**ledger.entry(name)["verdict"])
    verdict = check.function(_limited(run, *tables))
    stored = asdict(replace(verdict, passed=bool(verdict.passed), figures=dict(verdict.figures)))
    ledger.record(name, digest, verdict=stored)
    return verdict


def require_publishable(steps: Sequence[Step], checks: Sequence[Check], store: Store) -> None:
    """Refuse tables that an earlier run left half written, or that a blocking check rejected."""
    faults = [
        f"the step {step.function.__name__} did not finish"
        for step in steps
        if store.ledger.is_unfinished(_entry_name(step))
    ]
    blocking = {check.function.__name__ for check in checks if check.blocking}
    verdicts = store.ledger.values(CHECKS).items()
    faults += [f"the check {c} failed" for c, v in verdicts if c in blocking and not v["passed"]]
    if faults:
        raise MudlineError(
            f"Nothing is published, because {' and '.join(faults)}. Start `mudline run`."
        )


def freshness(steps: Sequence[Step], run: Run) -> pl.DataFrame:
    """The `freshness` table, for `steps` in the order of their dependencies."""
    behind: set[Table] = set()
    for step in steps:
        if behind.intersection(step.reads) or not _is_current(step, run):
            behind.update(step.writes)
    jobs = {t: SLOWER_JOBS.get(step.group, "nightly") for step in steps for t in step.writes}
    rows: list[dict[str, object]] = [
        {"table_name": table.name, "is_current": table not in behind, "job": job}
        for table, job in jobs.items()
        if table.published
    ]
    return FRESHNESS.frame(rows)


def _limited(run: Run, *tables: Table) -> Run:
    return replace(run, store=run.store.limited_to([*tables, QUALITY_FINDINGS]))


def _entry_name(step: Step) -> str:
    return f"{STEPS}/{step.function.__name__}"


def _state(step: Step, run: Run) -> str:
    """The step's own tables are part of its state, so that one that was deleted is made again."""
    return run.inputs_digest([t for t in (*step.reads, *step.writes) if t != QUALITY_FINDINGS])


def _is_current(step: Step, run: Run) -> bool:
    return run.store.ledger.is_current(_entry_name(step), _state(step, run))
