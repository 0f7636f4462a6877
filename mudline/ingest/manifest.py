"""Bring `source_files` up to date, reading only the files that are new or changed."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path

import polars as pl

from mudline.conventions import months_between
from mudline.errors import LostError, MudlineError, SiteError
from mudline.findings import Finding, findings_frame
from mudline.fingerprints import fingerprint
from mudline.ingest.files import PARSED_KINDS, SourceFile, parsed_path
from mudline.ingest.listing import list_files
from mudline.ingest.missing import absence_findings, kept_files, lost_with, require_turbines
from mudline.ingest.opening import FINDINGS_FOLDER, findings_part, open_file
from mudline.ingest.replaced import not_replaced
from mudline.site import Site
from mudline.site.sources import Source
from mudline.store import Store
from mudline.store.database import database_path, query_database
from mudline.store.ledger import MANIFEST
from mudline.store.tables.platform import QUALITY_FINDINGS, SOURCE_FILES
from mudline.workers import Workers

_ABSENCE_PART = "missing_files/all"
# The ledger's folders for the results that are made straight from input files.
_FROM_FILES = ("cycles", "scada", "metocean")
_BROKEN = (
    "This file was read earlier, and is now unreadable. Its results are kept and still count. Copy "
    "it again, or drop them by naming it to `mudline run --forget-missing`."
)
_LARGE_FILE_BYTES = 50_000_000
# A record or a met-ocean interval reaches this far, at most, past a file's stamps.
_REACH = timedelta(days=1)


def update_manifest(
    site: Site, store: Store, *, forget_missing: Collection[str] = (), growing: Collection[str] = ()
) -> None:
    """List the site's input files in `source_files`, and read those that are new or changed.

    The rows of SCADA, met-ocean and cycles files are cached in the store; of a strain file, only
    the time span is noted. A file that cannot be read is set aside with a finding.

    `growing` names files that are still being written, which stay as the manifest last saw them.
    A file that has gone, or has become unreadable, keeps its results unless `forget_missing` names
    it or a folder above it, relative to the site.

    Raises:
        SiteError: a source has no readable file. The manifest is then unchanged.
        LostError: the manifest, or what was read from a file that has gone, is lost.
    """
    known, found = stored_files(store), list_files(site, store.out)
    kept, _ = missing_files(site, store, known, found, forget_missing)
    waiting = {(file.source, file.file) for file in found if file.file in growing}
    files = _opened(site, store, [file for file in found if file.file not in growing], known)
    files += [file for file in known if (file.source, file.file) in waiting]
    broken = _now_broken([file for file in known if not _under(site, file, forget_missing)], files)
    files = [file for file in files if (file.source, file.file) not in broken]
    by_source = defaultdict(list)
    for file in (*files, *kept, *broken.values()):
        by_source[file.source].append(file)
    for source in site.sources:
        _require_readable(store, by_source[source.label])
    kept = not_replaced(site, store, kept, known, files)
    absences = absence_findings(site, kept)
    absences += [Finding("archived_broken", _BROKEN, name, severity="error") for _, name in broken]
    kept += broken.values()
    require_whole(site, store, kept)
    files += kept
    store.write(SOURCE_FILES, SOURCE_FILES.frame([vars(file) for file in files]))
    store.write(QUALITY_FINDINGS, findings_frame(absences), _ABSENCE_PART)
    read = (path for file in files if file.status != "set_aside" for path in _stored(store, file))
    made = [*read, store.path(QUALITY_FINDINGS, _ABSENCE_PART)]
    store.ledger.record(MANIFEST, "", made, lists=_names_digest(files))
    _drop_unused(store, files)


def missing_files(
    site: Site,
    store: Store,
    known: list[SourceFile],
    found: list[SourceFile],
    forget_missing: Collection[str] = (),
) -> tuple[list[SourceFile], list[Finding]]:
    """The `known` files that are not `found` and keep their results, with findings about them.

    Nothing is changed. Raises `MudlineError` if a source matches no file, or results would be lost.
    """
    if not site.sources:
        raise SiteError("The site file has no [[sources]]. `mudline inspect FILE` proposes one.")
    if not known and "." not in forget_missing and any(map(store.ledger.names, _FROM_FILES)):
        raise LostError(
            store.path(SOURCE_FILES),
            "Without it, the results of files that have gone would be removed",
            "if no file has gone, go on with `mudline run --forget-missing .`",
        )
    _require_latest(site, store, known, forget_missing)
    names = {(file.kind, file.file) for file in found}
    unlisted = [file for file in known if (file.kind, file.file) not in names]
    kept, absences = kept_files(site, [f for f in unlisted if not _under(site, f, forget_missing)])
    archives = {file.source for file in kept} if site.operations.keep_missing_files else set()
    matched = archives | {file.source for file in found}
    for source in site.sources:
        if source.label not in matched:
            raise SiteError(_no_match(site, source))
    return kept, absences


def require_whole(site: Site, store: Store, kept: list[SourceFile]) -> None:
    """Refuse to go on if what was read from the archived files `kept` is lost or orphaned."""
    lost = _lost(store)
    for file in kept:
        if path := _first_lost(store, file, lost):
            raise lost_with(path, file)
    require_turbines(site, store, kept)


def manifest_is_current(store: Store) -> bool:
    """Whether this release made the manifest, and all that it read is still stored."""
    return store.ledger.is_current(MANIFEST, "")


def stored_files(store: Store) -> list[SourceFile]:
    """The manifest as the last run left it."""
    return [SourceFile(**row) for row in store.read(SOURCE_FILES).iter_rows(named=True)]


def inputs_digest(files: list[SourceFile]) -> str:
    """A digest of the files that are on disk, as listed or as in the manifest."""
    return fingerprint(sorted(file.fingerprint for file in files if file.status != "archived"))


def data_months(store: Store) -> list[str]:
    """Every month ("YYYY-MM") from the first to the last that lies within a day of any input."""
    span = pl.col("first_time").min(), pl.col("last_time").max()
    first, last = store.scan(SOURCE_FILES).select(span).collect().row(0)
    return months_between(first - _REACH, last + _REACH) if first else []


def _under(site: Site, file: SourceFile, paths: Collection[str]) -> bool:
    """Whether one of `paths`, absolute or relative to the site, is the file or lies above it."""
    return any(p == "." or file.path(site).is_relative_to(site.folder / p) for p in paths)


def _names_digest(files: list[SourceFile]) -> str:
    return fingerprint(sorted(file.file for file in files))


def _require_latest(
    site: Site, store: Store, known: list[SourceFile], forget_missing: Collection[str]
) -> None:
    """Refuse a manifest that is not the last one written, if it lacks a file that has gone.

    That is so when it comes from an old backup, or the whole store was deleted. The published
    database then still says which files had results.
    """
    noted = store.ledger.entry(MANIFEST).get("lists")
    if known and noted in (None, _names_digest(known)):
        return
    try:
        published = query_database(store.out, "operations/files_with_results")
    except MudlineError:
        return
    names = {file.file for file in known}
    for row in published.iter_rows(named=True):
        file = SourceFile(**row)
        if file.file in names or file.path(site).is_file() or _under(site, file, forget_missing):
            continue
        raise LostError(
            store.path(SOURCE_FILES) if known else store.root,
            f"{database_path(store.out)} has results of files that have gone, such as {file.file}, "
            "and the store no longer lists them",
            "drop those results with `mudline run --forget-missing .`",
        )


def _opened(
    site: Site, store: Store, found: list[SourceFile], known: list[SourceFile]
) -> list[SourceFile]:
    lost, read = _lost(store), (file for file in known if file.status != "set_aside")
    usable = {file.fingerprint: file for file in read if not _first_lost(store, file, lost)}
    files = [
        replace(usable[file.fingerprint], source=file.source, status="read")
        for file in found
        if file.fingerprint in usable
    ]
    new = [file for file in found if file.fingerprint not in usable]
    # A large table fills every core by itself, and two at once would double the memory.
    large = any(f.kind in PARSED_KINDS and f.size_bytes > _LARGE_FILE_BYTES for f in new)
    workers = Workers(1 if large else site.operations.threads, site.operations.scheduler)
    return files + workers.map(partial(open_file, site, store), new, "files", holds_gil=True)


def _stored(store: Store, file: SourceFile) -> list[Path]:
    """The files that reading an input may have written."""
    rows = [parsed_path(store, file)] if file.kind in PARSED_KINDS else []
    return [*rows, store.path(QUALITY_FINDINGS, findings_part(file))]


def _lost(store: Store) -> dict[str, Path]:
    """The stored rows and findings that are missing, by the fingerprint of their input."""
    return {path.stem: path for path in store.ledger.missing(store.ledger.entry(MANIFEST))}


def _first_lost(store: Store, file: SourceFile, lost: dict[str, Path]) -> Path | None:
    if file.kind in PARSED_KINDS and not parsed_path(store, file).is_file():
        return parsed_path(store, file)
    return lost.get(file.fingerprint)


def _now_broken(
    known: list[SourceFile], opened: list[SourceFile]
) -> dict[tuple[str, str], SourceFile]:
    """The files with results, by source and name, that have come back or changed unreadable.

    An unchanged file that new settings or readers refuse is not among them: no data is lost there.
    """
    aside = {(file.source, file.file): file for file in opened if file.status == "set_aside"}
    return {
        (old.source, old.file): replace(old, status="archived")
        for old in known
        if (new := aside.get((old.source, old.file))) and old.kind != "simulations"
        if old.status != "set_aside"
        if old.status == "archived"
        or (old.size_bytes, old.modified) != (new.size_bytes, new.modified)
    }


def _no_match(site: Site, source: Source) -> str:
    target = site.folder / source.path
    fix = (
        f'It is a folder: write path = "{source.path.rstrip("/")}/*".'
        if target.is_dir()
        else "Mend its `path`, which is relative to the site file, or mount the disk."
    )
    return f"The {source.kind} source `{source.label}` matches no file at {target}. {fix}"


def _require_readable(store: Store, files: list[SourceFile]) -> None:
    if files and all(file.status == "set_aside" for file in files):
        first = files[0]
        cause = store.read(QUALITY_FINDINGS, findings_part(first))["detail"][0]
        raise SiteError(
            f"The {first.kind} source `{first.source}` has no readable file among "
            f"{len(files)}.\n  {first.file}: {cause}"
        )


def _drop_unused(store: Store, files: list[SourceFile]) -> None:
    in_use = {file.fingerprint for file in files}
    for path in store.folder("parsed").glob("*.parquet"):
        if path.stem not in in_use:
            path.unlink()
    for part in store.parts(QUALITY_FINDINGS, f"{FINDINGS_FOLDER}/"):
        if part.rpartition("/")[2] not in in_use:
            store.remove(QUALITY_FINDINGS, part)
