"""Each site keeps its Dagster run history in its output folder."""

from pathlib import Path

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
