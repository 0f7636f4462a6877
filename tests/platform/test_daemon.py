import json
import signal
import subprocess
import sys
from pathlib import Path
from urllib.request import Request, urlopen

import dagster as dg
import psutil
import pytest

from dagster_project.instance import open_instance
from mudline.store import Store
from mudline.store.lock import writing
from mudline.store.tables.risk import RELIABILITY
from tests import small_site as small
from tests.servers import inbox, serving, wait_for

OPERATIONS = """
[operations]
weekly = "* * * * *"
settle_seconds = 2
"""

KILLED_RUN = """
import os, signal, sys
from assets.machinery.session import Session
from dagster_project.cli import main
Session.working_on = lambda *_: os.kill(os.getpid(), signal.SIGKILL)
main(["run", sys.argv[1], "--out", sys.argv[2]])
"""

LAUNCH = """
mutation {
  launchRun(executionParams: {selector: {
    repositoryLocationName: "dagster_project.definitions"
    repositoryName: "__repository__"
    jobName: "monthly"
  }}) { __typename }
}
"""
PLACES_IN_QUEUE = 4


def launch(address):
    query, kind = json.dumps({"query": LAUNCH}).encode(), {"Content-Type": "application/json"}
    with urlopen(Request(f"{address}/graphql", query, kind), timeout=120) as answer:
        assert json.load(answer)["data"]["launchRun"]["__typename"] == "LaunchRunSuccess"


def run_processes(ui, out):
    """The daemon's runs that are under way, by the id of each."""
    return {
        Path(file.path).stem: process
        for process in ui.children(recursive=True)
        for file in open_files(process)
        if Path(file.path).parent == out / "dagster" / "alive"
    }


def open_files(process):
    try:
        return process.open_files()
    except psutil.Error:
        return []


def kill_a_full_queue(ui, address, out):
    """Kill a run in every place of the queue, while they wait for the store. Returns their ids."""
    with writing(Store(out)):
        for _ in range(PLACES_IN_QUEUE):
            launch(address)
        wait_for(lambda: len(run_processes(ui, out)) == PLACES_IN_QUEUE, "a full queue")
        runs = run_processes(ui, out)
        for process in runs.values():
            process.kill()
    return list(runs)


@pytest.mark.slow
def test_the_daemon_ends_killed_runs_tells_of_them_and_follows_files_and_ticks(
    tmp_path, monkeypatch
):
    folder = tmp_path / "is it%20[odd]"
    site, out = small.write_site(folder / "site", more=OPERATIONS), folder / "out"

    def count(statement):
        published = (out / "mudline.duckdb").exists()
        return small.query(out, f"SELECT count(*) FROM {statement}")[0][0] if published else 0

    before = small.run_steps(site, out).read(RELIABILITY)["pf"].max()
    killed = subprocess.run([sys.executable, "-c", KILLED_RUN, site, out], timeout=300)
    assert killed.returncode == -signal.SIGKILL
    with open_instance(out) as instance:
        (dead,) = instance.get_runs(dg.RunsFilter(statuses=[dg.DagsterRunStatus.STARTED]))

    with inbox() as webhook, monkeypatch.context() as patch:
        patch.setenv("MUDLINE_NOTIFY", webhook.address)
        with serving("ui", site, out, folder / "ui.log") as address:
            (ui,) = (p for p in psutil.Process().children() if str(out) in p.cmdline())
            killed_ids = [dead.run_id, *kill_a_full_queue(ui, address, out)]
            small.write_strain(site, 3, amplitude=90.0)
            # Only the sensor's job counts strain, and only the weekly job computes reliability.
            wait_for(lambda: count("strain_records") == 3 * small.RECORDS, "the dropped file")
            wait_for(lambda: count(f"reliability WHERE pf > {before * 1.01}"), "the weekly tick")
            # The service looks for dead runs once a minute, and the runs above may take less.
            wait_for(lambda: "job monthly failed" in "".join(webhook.messages), "the message")
            servers = ui.children()
            assert {p.cmdline()[2] for p in servers} == {"dagster_webserver", "dagster._daemon"}
            descendants = ui.children(recursive=True)
            ui.terminate()
            assert ui.wait(90) == 0
            assert not any(server.is_running() for server in servers)
            for process in psutil.wait_procs(descendants, timeout=5)[1]:
                process.kill()

    assert "".join(webhook.messages).count("the job everything failed") == 1
    assert "".join(webhook.messages).count("the job monthly failed") == 1
    assert list(tmp_path.iterdir()) == [folder]
    with open_instance(out) as instance:
        assert [instance.get_run_by_id(run).is_failure for run in killed_ids] == [True] * 5
        tags = {run.job_name: run.tags for run in instance.get_runs()}
        sources = [key for key in instance.get_asset_keys() if key.path[0] == "source"]
        states = instance.get_freshness_state_records(sources).values()
    assert [state.freshness_state.value for state in states] == ["FAIL", "FAIL"]
    assert tags["nightly"]["dagster/sensor_name"] == "new_files"
    assert tags["weekly"]["dagster/schedule_name"] == "weekly_schedule"
