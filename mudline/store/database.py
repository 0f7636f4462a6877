"""Read the published database."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from mudline.errors import MudlineError
from mudline.store.sql import connect, fetch, literal


def output_folder(site: Path | str, out: Path | str | None = None) -> Path:
    """`out`, or by default the folder `warehouse` beside the site file."""
    if out is not None:
        return Path(out).resolve()
    location = Path(site).resolve()
    return (location.parent if location.is_file() else location) / "warehouse"


def database_path(out: Path) -> Path:
    """Where the results are published."""
    return out / "mudline.duckdb"


@contextmanager
def open_database(out: Path) -> Iterator[duckdb.DuckDBPyConnection]:
    """A read-only connection, in UTC, to the database that is published now.

    The file is attached to a new in-memory database: `duckdb.connect(path)` would share the
    process's open instance, and go on showing the file that a later run has replaced.
    """
    path = database_path(out)
    if not path.is_file():
        raise MudlineError(
            f"There are no results at {path}. Make them with `mudline run SITE`, "
            "or say where they are with --site or --out."
        )
    with connect() as connection:
        try:
            connection.execute(f"ATTACH {literal(path)} AS mudline (READ_ONLY); USE mudline")
        except duckdb.Error as error:
            raise MudlineError(
                f"{path} cannot be opened: {error}\nClose any program that has it open for "
                "writing, or publish it again with `mudline run`."
            ) from None
        yield connection


def query_database(out: Path, name: str, **parameters: Any) -> pl.DataFrame:
    """Run `sql/<name>.sql` on the published database, binding `$parameters`."""
    with open_database(out) as connection:
        return fetch(connection, name, parameters)
