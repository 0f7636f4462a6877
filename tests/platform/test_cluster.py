import os
import signal

import pytest
from distributed import Client, LocalCluster, WorkerPlugin

from benchmarks.farm_site import Farm
from mudline.errors import MudlineError
from mudline.workers import Workers
from tests import small_site as small


class DieOnThirdTask(WorkerPlugin):
    """Kills the first worker that starts a third task, once."""

    def __init__(self, marker):
        self.marker, self.started = marker, 0

    def transition(self, key, start, finish, **_):
        self.started += finish == "executing"
        if self.started == 3:
            try:
                self.marker.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.skipif(os.name == "nt", reason="uses SIGKILL")
@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_tables_of_threads(tmp_path):
    site, marker = small.write_site(tmp_path / "site", days=range(8)), tmp_path / "killed"
    on_threads = small.stored_tables(small.run_steps(site, tmp_path / "threads"))
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, local_directory=tmp_path, **options
        ) as dask,
        Client(dask, set_as_default=False) as client,
    ):
        client.register_plugin(DieOnThirdTask(marker))
        with (site / "mudline.toml").open("a") as file:
            file.write(f'\n[operations]\nscheduler = "{dask.scheduler_address}"\n')
        on_cluster = small.stored_tables(small.run_steps(site, tmp_path / "cluster"))
    assert marker.exists()
    small.assert_same_tables(on_cluster, on_threads)


@pytest.mark.slow
def test_tables_are_read_and_followers_assessed_on_the_cluster(tmp_path, monkeypatch):
    site, farm = tmp_path / "site", Farm(turbines=3, rings=2, days=20)
    farm.write(site)
    farm.describe(site, "no welds")
    on_threads = small.stored_tables(small.run_steps(site, tmp_path / "threads"))
    assert on_threads["lifetime"].filter(basis="fleet_leader", grade="doubtful").height
    sent, plain_map = set(), Workers.map

    def noting_map(workers, function, tasks, label="tasks", **more):
        sent.update([label] if workers.scheduler else [])
        return plain_map(workers, function, tasks, label, **more)

    monkeypatch.setattr(Workers, "map", noting_map)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=1, local_directory=tmp_path, **options) as dask:
        with (site / "mudline.toml").open("a") as file:
            file.write(f'[operations]\nscheduler = "{dask.scheduler_address}"\n')
        on_cluster = small.stored_tables(small.run_steps(site, tmp_path / "cluster"))
    assert sent >= {"files", "months of scada", "measured lives", "groups of turbines"}
    small.assert_same_tables(on_cluster, on_threads)


def test_a_scheduler_without_workers_is_named(monkeypatch):
    monkeypatch.setattr("mudline.workers._CONNECT_TIMEOUT_S", 1)
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with (
        LocalCluster(n_workers=0, **options) as cluster,
        pytest.raises(MudlineError, match="No Dask scheduler with a worker"),
    ):
        Workers(scheduler=cluster.scheduler_address).map(abs, [-1])
