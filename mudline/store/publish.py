"""Build `mudline.duckdb` beside the old file, and rename it into place."""

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

import duckdb
import polars as pl

from mudline.errors import MudlineError
from mudline.store.database import database_path
from mudline.store.files import replacing
from mudline.store.kept_months import start_from_last, stored_months
from mudline.store.ledger import DATABASE
from mudline.store.parquet import Store
from mudline.store.schema import Table
from mudline.store.sql import MEMORY_LIMIT, connect, fetch, literal, sql_text
from mudline.store.tables import all_tables

# The oldest format with all that is used here, so that a colleague's older DuckDB opens the file.
STORAGE_VERSION = "v1.2.0"
# DuckDB keeps what it has written in memory, up to its limit. This one is enough unless a table has
# long texts, as `runs` has after years of a large farm.
_SMALL_MEMORY_LIMIT = "300MB"
# A lack of memory during a commit or a checkpoint is reported as one of the last two.
_OUT_OF_MEMORY = (duckdb.OutOfMemoryException, duckdb.TransactionException, duckdb.FatalException)


def publish(store: Store, replacements: Mapping[Table, pl.DataFrame], inputs: str = "") -> Path:
    """Publish every table. `replacements` stand in for the stored rows of their tables.

    `inputs` is the digest under which the ledger notes the database. The months that have not
    changed since the last database are taken over from it.
    """
    path = database_path(store.out)
    tables = [table for table in all_tables().values() if table.published]
    months = stored_months(store, (table for table in tables if table not in replacements))
    last = store.ledger.entry(DATABASE)

    def build(memory_limit: str) -> None:
        with _building(path) as temporary, connect(store.folder("spill")) as connection:
            connection.execute(f"SET threads = 2; SET memory_limit = '{memory_limit}'")
            stale = start_from_last(last, months, path, temporary)
            connection.execute(
                f"ATTACH {literal(temporary)} AS mudline (STORAGE_VERSION '{STORAGE_VERSION}')"
            )
            _clear(connection, stale)
            for table in tables:
                if not table.view:
                    _copy(connection, store, table, replacements.get(table), stale.get(table.name))
            connection.execute("USE mudline")
            for table in tables:
                if table.view:
                    definition = sql_text(f"views/{table.name}")
                    connection.execute(f'CREATE VIEW "{table.name}" AS {definition}')
                _comment(connection, table)
            connection.execute("CHECKPOINT mudline; USE memory; DETACH mudline")

    try:
        store.ledger.begin(DATABASE)
        try:
            build(_SMALL_MEMORY_LIMIT)
        except _OUT_OF_MEMORY:
            build(MEMORY_LIMIT)
        store.ledger.record(DATABASE, inputs, [path], months=months)
    except PermissionError as error:
        raise MudlineError(
            f"{path} could not be replaced ({error.strerror}). On Windows, close the programs "
            "that hold it open; then run again. No result is lost."
        ) from None
    except (duckdb.IOException, duckdb.TransactionException, duckdb.FatalException) as error:
        raise MudlineError(
            f"{path} could not be written. Check the disk's free space, and run again. The last "
            f"database is unchanged. DuckDB said: {error}"
        ) from None
    return path


@contextmanager
def _building(path: Path) -> Iterator[Path]:
    """A file in which to build the database, which then replaces `path`.

    DuckDB takes a `?` for the start of a URL's query, and would put its log in another folder. Such
    a database is built in the system's temporary folder, and copied.
    """
    with replacing(path) as beside:
        if "?" not in str(path):
            yield beside
            return
        with tempfile.TemporaryDirectory() as folder:
            yield Path(folder, path.name)
            shutil.copyfile(Path(folder, path.name), beside)


def _clear(connection: duckdb.DuckDBPyConnection, stale: Mapping[str, str]) -> None:
    """Remove the `stale` rows of some tables, and all else. Their room is then used again."""
    statements = [f'DELETE FROM mudline."{name}" WHERE {rows}' for name, rows in stale.items()]
    for name, kind in fetch(connection, "operations/published_objects", {}).rows():
        if name not in stale:
            statements.append(f'DROP {kind} mudline."{name}"')
    connection.execute(";".join(["BEGIN", *statements, "COMMIT", "CHECKPOINT mudline"]))


def _copy(
    connection: duckdb.DuckDBPyConnection,
    store: Store,
    table: Table,
    rows: pl.DataFrame | None,
    stale: str | None,
) -> None:
    if rows is None:
        store.add_view(connection, table)
    else:
        connection.register(table.name, table.conform(rows).to_arrow())
    target, source = f'mudline."{table.name}"', f'temp."{table.name}"'
    if stale:
        connection.execute(f"INSERT INTO {target} FROM {source} WHERE {stale}")
    else:
        connection.execute(f"CREATE TABLE {target} AS FROM {source}")
    connection.execute(f"DROP VIEW {source}")


def _comment(connection: duckdb.DuckDBPyConnection, table: Table) -> None:
    kind = "VIEW" if table.view else "TABLE"
    statements = [f'COMMENT ON {kind} "{table.name}" IS {literal(table.description)}']
    statements += [
        f'COMMENT ON COLUMN "{table.name}"."{column.name}" IS {literal(column.comment)}'
        for column in table.columns
    ]
    connection.execute(";".join(["BEGIN", *statements, "COMMIT"]))
