"""The project's SQL files, and DuckDB connections that need no network."""

from pathlib import Path

import duckdb

_PACKAGE = Path(__file__).resolve().parent.parent
_CHECKOUT_SQL = _PACKAGE.parent / "sql"
SQL_FOLDER = _CHECKOUT_SQL if (_CHECKOUT_SQL / "views").is_dir() else _PACKAGE / "sql"


def sql_text(name: str) -> str:
    """The text of `sql/<name>.sql`."""
    return (SQL_FOLDER / f"{name}.sql").read_text(encoding="utf-8")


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
        config["memory_limit"] = "3GB"
    connection = duckdb.connect(config=config)
    connection.execute("SET TimeZone = 'UTC'; SET enable_progress_bar = false")
    return connection
