"""The Parquet store: a folder a table, a file a part, each written by rename."""

import glob
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from mudline.errors import MudlineError
from mudline.fingerprints import fingerprint
from mudline.store.audit import is_readable
from mudline.store.files import write_parquet
from mudline.store.ledger import Ledger
from mudline.store.schema import Table
from mudline.store.sql import fetch, literal, shared_connection, sql_text
from mudline.store.tables import all_tables

WHOLE = "all"


@dataclass(frozen=True)
class Store:
    """The tables under `<out>/store`.

    A part's name may hold `/`, and never a user's text unless through `slug`. Methods that take a
    `prefix` act on the parts whose names start with it. `readable` limits the tables that may be
    read, so that an asset cannot use an input that its lineage does not show.
    """

    out: Path
    readable: frozenset[str] | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "out", Path(self.out))

    @property
    def root(self) -> Path:
        """The store's own folder."""
        return self.out / "store"

    @property
    def ledger(self) -> Ledger:
        """The ledger, which says whether a stored result is current."""
        return Ledger(self.out)

    def limited_to(self, tables: Iterable[Table]) -> "Store":
        """This store, refusing to read any other table."""
        return replace(self, readable=frozenset(table.name for table in tables))

    def folder(self, name: str) -> Path:
        """A folder for what is no table: models and caches."""
        path = self.root / f"_{name}"
        path.mkdir(parents=True, exist_ok=True)
        return path

    def path(self, table: Table, part: str = WHOLE) -> Path:
        """The file of one part."""
        return self.root / table.name / f"{part}.parquet"

    def copies(self, table: Table) -> tuple[str, list[Path]]:
        """The ledger's name for an irreplaceable table, and the two files that hold it."""
        copy = self.root / "_copies" / f"{table.name}.parquet"
        return f"copies/{table.name}", [self.path(table), copy]

    def parts(self, table: Table, prefix: str = "") -> list[str]:
        """The names of the stored parts, sorted."""
        return [part for part, _ in self._files(table, prefix)]

    def _files(self, table: Table, prefix: str) -> list[tuple[str, os.DirEntry[str]]]:
        if self.readable is not None and table.name not in self.readable:
            raise KeyError(f"table {table.name} is not among the step's `reads`")
        parent = prefix[: prefix.rfind("/") + 1]
        return sorted(_parts_under(f"{self.root}/{table.name}/", parent, prefix), key=itemgetter(0))

    def write(self, table: Table, frame: pl.DataFrame, part: str = WHOLE) -> None:
        """Replace one part. Equal content is not rewritten; a part without rows is removed."""
        if frame.is_empty():
            return self.remove(table, part)
        rows = table.conform(frame).rechunk()
        if not table.irreplaceable or part != WHOLE:
            return write_parquet(self.path(table, part), rows, table.row_group_rows)
        name, paths = self.copies(table)
        with self.ledger.making(name, "", paths):
            for path in paths:
                write_parquet(path, rows)

    def remove(self, table: Table, part: str = WHOLE) -> None:
        """Remove one part, if it is there."""
        if table.irreplaceable and part == WHOLE:
            name, (_, copy) = self.copies(table)
            self.ledger.forget(name)
            copy.unlink(missing_ok=True)
        self.path(table, part).unlink(missing_ok=True)

    def scan_parts(self, table: Table, parts: Sequence[str]) -> pl.LazyFrame:
        """The rows of those of `parts` that exist, lazily."""
        paths = [path for part in parts if (path := self.path(table, part)).is_file()]
        if not paths:
            return table.empty().lazy()
        return pl.scan_parquet(
            paths,
            glob=False,
            hive_partitioning=False,
            schema=table.schema,
            missing_columns="insert",
            extra_columns="ignore",
        )

    def scan(self, table: Table, prefix: str = "") -> pl.LazyFrame:
        """A table's rows, lazily. A table that was never written has none."""
        return self.scan_parts(table, self.parts(table, prefix))

    def read(self, table: Table, prefix: str = "") -> pl.DataFrame:
        """A table's rows, in memory."""
        with self._naming_damage([table]):
            return self.scan(table, prefix).collect()

    def count(self, table: Table, prefix: str = "") -> int:
        """The number of rows."""
        with self._naming_damage([table]):
            return int(self.scan(table, prefix).select(pl.len()).collect().item())

    def versions(self, table: Table, prefix: str = "") -> list[tuple[str, int, int]]:
        """The name, size and change time of each part."""
        states = ((part, file.stat()) for part, file in self._files(table, prefix))
        return [(part, state.st_size, state.st_mtime_ns) for part, state in states]

    def digest(self, table: Table, prefix: str = "") -> str:
        """A digest that changes whenever a part is added, changed or removed."""
        return fingerprint(self.versions(table, prefix))

    def add_view(self, connection: duckdb.DuckDBPyConnection, table: Table) -> None:
        """Show a stored table to a connection under its own name, in today's columns.

        A column that was added after a part was written is null in that part's rows.
        """
        paths = [self.path(table, part) for part in self.parts(table)]
        if not paths:
            connection.register(table.name, table.empty().to_arrow())
            return
        files = ", ".join(literal(glob.escape(str(path))) for path in paths)
        types = connection.from_arrow(table.empty().to_arrow()).types
        columns = ", ".join(
            f"{literal(name)}: {{name: {literal(name)}, type: {literal(str(kind))}, "
            "default_value: NULL}"
            for name, kind in zip(table.schema, types, strict=True)
        )
        connection.execute(
            f'CREATE TEMP VIEW "{table.name}" AS FROM read_parquet([{files}], '
            f"hive_partitioning = false, schema = MAP {{{columns}}})"
        )

    def query(
        self, name: str, frames: Mapping[str, pl.DataFrame] | None = None, **parameters: Any
    ) -> pl.DataFrame:
        """Run `sql/<name>.sql` over the stored tables and `frames`, binding `$parameters`."""
        statement, frames = sql_text(name), frames or {}
        tables = [
            table
            for table in all_tables().values()
            if table.name in statement and table.name not in frames and not table.view
            if self.readable is None or table.name in self.readable
        ]
        with self._naming_damage(tables), shared_connection(self.folder("spill")) as connection:
            for table in tables:
                self.add_view(connection, table)
            for frame_name, frame in frames.items():
                connection.register(frame_name, frame.to_arrow())
            return fetch(connection, name, parameters)

    @contextmanager
    def _naming_damage(self, tables: Sequence[Table]) -> Iterator[None]:
        """If reading `tables` fails because a part is damaged, say which."""
        try:
            yield
        except (pl.exceptions.PolarsError, duckdb.Error, OSError):
            for path in (self.path(table, part) for table in tables for part in self.parts(table)):
                if not is_readable(path):
                    raise MudlineError(f"{path} is damaged. `mudline run` mends it.") from None
            raise

    # Plain notes, for programs that keep their own state in a store. Steps use `ledger`.

    def stamp(self, name: str) -> Any:
        """What was noted under `name`; None if nothing was, or the note is damaged."""
        return self.ledger.read(name)

    def stamps(self, folder: str) -> list[str]:
        """The names, sorted, of the stamps called `<folder>/<name>`."""
        return [name for name in self.ledger.names(folder) if "/" not in name]

    def set_stamp(self, name: str, value: Any) -> None:
        """Note a JSON value under `name`; None removes the note."""
        if value is None:
            self.ledger.forget(name)
        else:
            self.ledger.write(name, value)

    def is_current(self, name: str, key: str) -> bool:
        """Whether the work called `name` last finished with inputs whose digest is `key`."""
        return bool(self.stamp(name) == key)

    @contextmanager
    def updating(self, name: str, key: str) -> Iterator[None]:
        """Do work, and stamp it only when it has finished, so that a killed run redoes it."""
        self.set_stamp(name, None)
        yield
        self.set_stamp(name, key)


def _parts_under(top: str, folder: str, prefix: str) -> Iterator[tuple[str, os.DirEntry[str]]]:
    """The name and file of each part below `folder` of `top` that starts with `prefix`."""
    try:
        with os.scandir(top + folder) as listing:
            entries = [entry for entry in listing if (folder + entry.name).startswith(prefix)]
    except (FileNotFoundError, NotADirectoryError):
        return
    for entry in entries:
        if entry.is_dir():
            yield from _parts_under(top, f"{folder}{entry.name}/", prefix)
        elif entry.name.endswith(".parquet"):
            yield folder + entry.name.removesuffix(".parquet"), entry
