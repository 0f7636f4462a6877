"""The ledger, which alone says whether a stored result is current.

Each piece of work has an entry, a small JSON file under `store/_stamps`. It holds a digest of the
work's inputs and settings, the release that did it, the size and checksum of each file that it
wrote, and any notes of its own. Entries are separate files so that workers on several machines can
write them at once.
"""

import json
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import mudline
from mudline.fingerprints import fingerprint
from mudline.store.files import write_bytes

Entry = dict[str, Any]

# The folders of entries for whole steps and for checks, and the entries that stand alone.
STEPS, CHECKS = "steps", "checks"
MANIFEST, DATABASE = "manifest", "database"
# This entry is unfinished from damage or an upgrade until every step has been brought up to date.
CATCH_UP = "catch_up"
# The inputs of a step that a backfill has brought up to date in only some of its months.
SOME_MONTHS = "some months"
# The folders of `Store.folder` whose files are named by `result_key`, and are never changed.
CACHES = ("runs", "own_runs", "surrogates")


def result_key(*inputs: Any) -> str:
    """A name for a cached file, which changes with the result's inputs and with the release."""
    return fingerprint(mudline.__version__, *inputs)


def checksum(path: Path) -> int:
    """The CRC-32 of a file's content."""
    value = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            value = zlib.crc32(block, value)
    return value


def is_entry(value: Any) -> bool:
    """Whether a stored JSON value is an entry, and not some other note."""
    return isinstance(value, dict) and isinstance(value.get("files"), dict) and "release" in value


@dataclass(frozen=True)
class Ledger:
    """The entries of the output folder `out`. Their files are named relative to it."""

    out: Path

    def path(self, name: str) -> Path:
        """The file of an entry."""
        return self.out / f"store/_stamps/{name}.json"

    def names(self, folder: str = "") -> list[str]:
        """The names, sorted, of the entries at any depth under `folder`, without that folder."""
        top = self.out / "store" / "_stamps" / folder
        return sorted(p.relative_to(top).as_posix()[:-5] for p in top.rglob("*.json"))

    def read(self, name: str) -> Any:
        """The JSON value under `name`; None if there is none, or it is damaged."""
        try:
            return json.loads(self.path(name).read_bytes())
        except (FileNotFoundError, ValueError):
            return None

    def write(self, name: str, value: Any) -> None:
        """Store a JSON value under `name`."""
        write_bytes(self.path(name), json.dumps(value).encode())

    def forget(self, name: str) -> None:
        """Remove an entry, so that its work counts as never done."""
        self.path(name).unlink(missing_ok=True)

    def entry(self, name: str) -> Entry:
        """An entry with its notes; empty if there is none."""
        value = self.read(name)
        return value if is_entry(value) else {}

    def values(self, folder: str, note: str = "verdict") -> dict[str, Any]:
        """One note of each entry in `folder` that has it, by the entry's name."""
        entries = {name: self.read(f"{folder}/{name}") for name in self.names(folder)}
        return {name: e[note] for name, e in entries.items() if isinstance(e, dict) and note in e}

    def is_current(self, name: str, inputs: str) -> bool:
        """Whether this release finished the work from `inputs`, and its files are still there.

        `mudline.store.healing` takes damaged files away before a run, so they count as missing.
        """
        entry = self.entry(name)
        same = entry.get("release") == mudline.__version__ and entry.get("inputs") == inputs
        return same and not self.missing(entry)

    def is_unfinished(self, name: str) -> bool:
        """Whether the work has begun to change its files, and has not ended."""
        return self.entry(name).get("finished") is False

    def missing(self, entry: Entry) -> list[Path]:
        """The files of an entry that are gone."""
        paths = (self.out / file for file in entry.get("files", ()))
        return [path for path in paths if not path.is_file()]

    def begin(self, name: str, files: Iterable[Path] = (), **notes: Any) -> None:
        """Note that the work's files are about to change. `files` must exist all the while."""
        self._write(name, None, dict.fromkeys(map(self._relative, files)), False, notes)

    def record(self, name: str, inputs: str, files: Iterable[Path] = (), **notes: Any) -> None:
        """Note that the work has finished. Those of `files` that exist are its result."""
        known = self.entry(name).get("files", {})
        noted_ns = self.path(name).stat().st_mtime_ns if known else 0
        sums = {}
        for path in files:
            try:
                state = path.stat()
            except FileNotFoundError:
                continue
            old = known.get(file := self._relative(path))
            unchanged = old and old[0] == state.st_size and state.st_mtime_ns < noted_ns
            sums[file] = old if unchanged else [state.st_size, checksum(path)]
        self._write(name, inputs, sums, True, notes)

    @contextmanager
    def making(self, name: str, inputs: str, files: Iterable[Path]) -> Iterator[None]:
        """Do work that writes `files`, and record it only at its end, so a killed run redoes it."""
        self.begin(name)
        yield
        self.record(name, inputs, files)

    def expire(self, name: str) -> None:
        """Have the work done again, and keep its notes until then."""
        if (entry := self.entry(name)).get("inputs") is not None:
            self.write(name, entry | {"inputs": None})

    def record_caches(self) -> None:
        """Note the files that the `CACHES` hold now."""
        for cache in CACHES:
            name, tree = f"caches/{cache}", list(os.walk(self.out / "store" / f"_{cache}"))
            files = [(top, file) for top, _, names in tree for file in names if file[0] != "."]
            if files and not self._lists(name, len(files), (top for top, _, _ in tree)):
                self.record(name, "", sorted(Path(*file) for file in files))

    def _lists(self, name: str, files: int, folders: Iterable[str]) -> bool:
        """Whether an entry has this many files, and none came into `folders` after it."""
        entry = self.entry(name)
        if len(entry.get("files", ())) != files or entry["release"] != mudline.__version__:
            return False
        noted_ns = self.path(name).stat().st_mtime_ns
        return all(Path(folder).stat().st_mtime_ns < noted_ns for folder in folders)

    def _relative(self, path: Path) -> str:
        return path.relative_to(self.out).as_posix()

    def _write(
        self, name: str, inputs: str | None, files: Entry, finished: bool, notes: Entry
    ) -> None:
        state = {"inputs": inputs, "finished": finished, "files": files}
        self.write(name, {**notes, "release": mudline.__version__, **state})
