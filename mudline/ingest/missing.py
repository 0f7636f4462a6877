"""Decide what a file's absence means: deleted, archived, or on a disk that is not mounted."""

from collections import Counter
from dataclasses import replace
from functools import cache
from pathlib import Path

from mudline.errors import SiteError
from mudline.findings import Finding
from mudline.ingest.files import SourceFile
from mudline.site import Site

_FORGET = "`mudline run --forget-missing`"


def kept_files(site: Site, unlisted: list[SourceFile]) -> tuple[list[SourceFile], list[Finding]]:
    """Which files that no source lists any more keep their results, as `archived`.

    A file that is still on disk was taken out of the site on purpose. One that is gone is kept
    under `keep_missing_files`, or when its whole folder is missing or empty, which is how an
    unmounted disk looks.
    """
    looks_unmounted = cache(_looks_unmounted)
    archive = site.operations.keep_missing_files
    kept, absent_folders = [], Counter[str]()
    for file in unlisted:
        path = file.path(site)
        if file.status == "set_aside" or file.kind == "simulations" or path.is_file():
            continue
        if not (archive or file.status == "archived" or looks_unmounted(path.parent)):
            continue
        label = _source_label(site, file, archive)
        if label is not None:
            kept.append(replace(file, source=label, status="archived"))
            absent_folders[Path(file.file).parent.as_posix()] += 1
    if archive:
        return kept, []
    return kept, [_absence(folder, count) for folder, count in sorted(absent_folders.items())]


def _looks_unmounted(folder: Path) -> bool:
    try:
        return next(folder.iterdir(), None) is None
    except OSError:
        return True


def _source_label(site: Site, file: SourceFile, archive: bool) -> str | None:
    """The source that a gone file belongs to now; None if the user has removed that source."""
    if any(source.label == file.source and source.kind == file.kind for source in site.sources):
        return file.source
    heirs = [
        source.label
        for source in site.sources
        if source.kind == file.kind and getattr(source, "turbine", None) == file.turbine
    ]
    if not archive:
        return None
    if len(heirs) == 1 and file.kind == "strain":
        return heirs[0]
    raise SiteError(
        f"{file.file} is archived, and its source `{file.source}` is no longer in the site file. "
        f'Its results cannot be made again. Give the source `name = "{file.source}"` to keep '
        f"them, or drop them with {_FORGET}."
    )


def _absence(folder: str, count: int) -> Finding:
    return Finding(
        "folder_missing",
        f"{count} file(s) read earlier are gone from this folder. It may be unmounted, so their "
        "results are kept. Mount it; or set keep_missing_files = true under [operations] if they "
        f"were archived; or drop their results with {_FORGET}.",
        file=folder,
    )
