"""The project's SQL files, and DuckDB connections that need no network."""

from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any

import duckdb
import polars as pl

from mudline.store.tables.lifetime import BASES

_PACKAGE = Path(__file__).resolve().parent.parent
# A wheel holds sql/ inside the package; a checkout has it beside the package.
SQL_FOLDER = _PACKAGE / "sql" if (_PACKAGE / "sql").is_dir() else _PACKAGE.parent / "sql"
MEMORY_LIMIT = "3GB"
_SESSION_SETTINGS = "SET TimeZone = 'UTC'; SET enable_progress_bar = false"


def sql_text(name: str) -> str:
    """The text of `sql/<name>.sql`, with the list `BASES` written in place of `$bases`.

    That list is not bound like other parameters, because a view can have none.
    """
    text = (SQL_FOLDER / f"{name}.sql").read_text(encoding="utf-8")
    return text.replace("$bases", f"[{', '.join(map(literal, BASES))}]")


def fetch(
    connection: duckdb.DuckDBPyConnection, name: str, parameters: Mapping[str, Any]
) -> pl.DataFrame:
    """The result of `sql/<name>.sql`, with its `$parameters` bound."""
    return connection.sql(sql_text(name), params=parameters or None).pl()


def literal(value: str | Path) -> str:
    """Text as an SQL literal, for the statements that take no bound parameters."""
    return "'" + str(value).replace("'", "''") + "'"


def connect(spill_folder: Path | None = None) -> duckdb.DuckDBPyConnection:
    """An in-memory connection in UTC. Large queries spill to `spill_folder`, or nowhere."""
    config: dict[str, str | bool | int | float | list[str]] = {
        "autoinstall_known_extensions": False,
        "temp_directory": str(spill_folder or ""),
    }
    if spill_folder:
        config["memory_limit"] = MEMORY_LIMIT
    connection = duckdb.connect(config=config)
    connection.execute(_SESSION_SETTINGS)
    return connection


def shared_connection(spill_folder: Path) -> duckdb.DuckDBPyConnection:
    """A new connection to the process's one in-memory database, which is quicker than `connect`.

    Make only temporary objects in it: those alone are the connection's own.
    """
    connection = _shared_database(spill_folder).cursor()
    connection.execute(_SESSION_SETTINGS)
    return connection


@lru_cache(maxsize=1)
def _shared_database(spill_folder: Path) -> duckdb.DuckDBPyConnection:
    database = connect(spill_folder)
    database.execute("SET enable_external_file_cache = false")  # Steps replace the files.
    return database
