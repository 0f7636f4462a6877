"""Run a site's whole pipeline in this process, as `mudline run` does."""

import logging
import uuid
from collections.abc import Sequence
from contextlib import nullcontext, suppress
from datetime import UTC, datetime
from pathlib import Path

import polars as pl

from mudline import __version__
from mudline.errors import MudlineError
from mudline.ingest.listing import list_files
from mudline.ingest.manifest import inputs_digest, stored_files, update_manifest
from mudline.ingest.opening import SET_ASIDE_RULE, open_file
from mudline.operations.failures import forget_failures, note_failure
from mudline.operations.messages import send_messages
from mudline.operations.runs import UP_TO_DATE, RunRecord
from mudline.operations.status import failed_runs
from mudline.paths import AnyPath
from mudline.quality.second_process import expectations_ahead
from mudline.site import Site, load_site
from mudline.site.load import site_file, site_text
from mudline.store import Store
from mudline.store.database import database_path, output_folder
from mudline.store.healing import must_catch_up
from mudline.store.ledger import SOME_MONTHS, STEPS
from mudline.store.lock import writing
from mudline.store.tables.platform import QUALITY_FINDINGS, RUNS

EVERYTHING = "everything"
_VALIDATING_JOBS = (EVERYTHING, "nightly")
_log = logging.getLogger("mudline.progress")


def run_site(
    site_path: AnyPath,
    out: AnyPath | None = None,
    *,
    job: str = EVERYTHING,
    forget_missing: Sequence[str] = (),
) -> bool:
    """Run a site's pipeline and publish its results, as `mudline run` does.

    `site_path` is the site file or its folder, and `out` the output folder, by default `warehouse`
    beside the site file. `job` is `everything`, `nightly`, `weekly` or `monthly`. The results of
    files that have gone are removed for good if `forget_missing` names them or their folder.

    Returns False if nothing had changed since the last run. Raises `MudlineError`, with the cause
    and the fix, if nothing could be published. Either way, messages are sent if
    `MUDLINE_NOTIFY` holds addresses.
    """
    store = Store(output_folder(site_path, out))
    # A run that was killed could not tell of it, and this one may be killed too.
    send_messages(site_path, store.out, only_runs=True, retry=False)
    try:
        changed = _run(site_file(Path(site_path)), store, job, forget_missing)
    except Exception as error:
        send_messages(site_path, store.out, failure=note_failure(store.out, job, str(error)))
        raise
    except KeyboardInterrupt:
        send_messages(site_path, store.out, only_runs=True, retry=False)
        raise
    send_messages(site_path, store.out)
    return changed


def _run(path: Path, store: Store, job: str, forget_missing: Sequence[str]) -> bool:
    load_site(path)  # A wrong site file is refused before any waiting or writing.
    with writing(store):
        site, text = load_site(path), site_text(path)
        if not forget_missing and _nothing_new(site, text, store, job):
            forget_failures(store.out)
            return False
        # The files are listed ahead of the Dagster run, whose partitions are their months.
        record = RunRecord.start(store, site, text, str(uuid.uuid4()), job)
        _log.info("Reading the files of %s", site.site.name)
        try:
            with expectations_ahead() if job in _VALIDATING_JOBS else nullcontext():
                update_manifest(site, store, forget_missing=forget_missing)
                _execute(path, site, record)
        except Exception:
            with suppress(MudlineError, OSError):  # The first error is the one to show.
                if not _has_published(record):
                    record.save("failed")
            raise
    return True


def _nothing_new(site: Site, text: str, store: Store, job: str) -> bool:
    """Whether the last run did all the work of `job`, from these very files and settings."""
    last = store.read(RUNS).tail(1)
    same = last.filter(
        # Only `everything` makes good the failures of other jobs, which the caller then forgets.
        pl.col("job").is_in([EVERYTHING] if failed_runs(store) else [EVERYTHING, job]),
        pl.col("status").is_in(UP_TO_DATE),
        version=__version__,
        site_file=text,
        settings_digest=site.digest(),
        inputs_digest=inputs_digest(list_files(site, store.out)),
    )
    if same.is_empty() or must_catch_up(store) or not database_path(store.out).is_file():
        return False
    if SOME_MONTHS in store.ledger.values(STEPS, "inputs").values():
        return False
    # A file that was set aside may be readable now. One that failed while it was being counted
    # is tried again only by a run.
    aside = [file for file in stored_files(store) if file.status == "set_aside"]
    named = store.scan(QUALITY_FINDINGS).filter(rule=SET_ASIDE_RULE).select("file").collect()
    if set(named["file"]) != {file.file for file in aside}:
        return False
    return all(open_file(site, store, file).status == "set_aside" for file in aside)


def _has_published(record: RunRecord) -> bool:
    return record.store.read(RUNS).filter(run_id=record.run_id)["status"].last() in UP_TO_DATE


def _execute(path: Path, site: Site, record: RunRecord) -> None:
    from dagster import DagsterExecutionInterruptedError

    from dagster_project.factory import build_definitions
    from dagster_project.instance import open_instance, set_damaged_history_aside
    from dagster_project.outcome import outcome
    from dagster_project.partitions import all_months
    from dagster_project.upkeep import end_dead_runs, remove_old_runs

    _log.info("Materialising the assets")
    out, now = record.store.out, datetime.now(UTC)
    job = build_definitions(path, out).resolve_job_def(record.job)
    set_damaged_history_aside(out)
    with open_instance(out) as instance:
        end_dead_runs(instance, out, now)
        remove_old_runs(instance, out, now, site.operations.keep_run_logs_days)
        try:
            result = job.execute_in_process(
                instance=instance,
                run_id=record.run_id,
                run_config={"loggers": {"console": {"config": {"log_level": "CRITICAL"}}}},
                raise_on_error=False,
                **(all_months() if job.partitions_def else {}),
            )
        except DagsterExecutionInterruptedError:
            raise KeyboardInterrupt from None
        if result.success:
            return
        status, cause = outcome(instance, result.dagster_run)
    if status == "interrupted":
        raise KeyboardInterrupt
    raise MudlineError(cause if _has_published(record) else f"{cause}\nNothing new was published.")
