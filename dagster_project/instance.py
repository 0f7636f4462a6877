"""Each site keeps its Dagster run history in its output folder."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import dagster as dg
from sqlalchemy import Engine, event

from mudline.store.files import write_bytes

_CONFIG = b"""\
# mudline writes this file only if it is missing, so your changes stay.
telemetry:
  enabled: false
nux:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
code_servers:
  local_startup_timeout: 300
concurrency:
  runs:
    max_concurrent_runs: 4
retention:
  sensor:
    purge_after_days:
      skipped: 2
"""


def dagster_home(out: Path) -> Path:
    """The site's `DAGSTER_HOME`, with telemetry off."""
    home = out / "dagster"
    if not (home / "dagster.yaml").exists():
        write_bytes(home / "dagster.yaml", _CONFIG)
    return home


@contextmanager
def open_instance(out: Path) -> Iterator[dg.DagsterInstance]:
    """The site's Dagster instance, for a run in this process.

    Dagster opens and closes its SQLite files for every event, and closing a file's last connection
    flushes and deletes its write-ahead log. An idle connection to each file prevents that, and
    commits are flushed together: a power cut may then lose the end of the history, and no more.
    """
    idle: dict[str, sqlite3.Connection] = {}

    def on_connect(connection: object, _record: object) -> None:
        if not isinstance(connection, sqlite3.Connection):
            return
        connection.execute("PRAGMA synchronous = NORMAL")
        path = connection.execute("PRAGMA database_list").fetchone()[2]
        if path not in idle:
            idle[path] = sqlite3.connect(path, check_same_thread=False, timeout=30)
        idle[path].execute("PRAGMA schema_version").fetchall()

    event.listen(Engine, "connect", on_connect)
    try:
        with dg.DagsterInstance.from_config(str(dagster_home(out))) as instance:
            yield instance
    finally:
        event.remove(Engine, "connect", on_connect)
        for connection in idle.values():
            connection.close()
