import os
import signal
import subprocess
import sys
import time
import weakref

import psutil
import pytest

from mudline import processes
from mudline.errors import MudlineError
from mudline.workers import Workers

TASKS = 100


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(processes, "LEAST_WORK_S", 0)


def square(task):
    """This process is slow until another has done a task, however long that takes to start."""
    number, parent, folder, fate = task
    if os.getpid() != parent:
        (folder / "seen").write_text(str(os.getpid()))
        if fate == "killed":
            os.kill(os.getpid(), signal.SIGKILL)
    elif not (folder / "seen").exists():
        time.sleep(0.05 + number / 100)
    if fate == "error" and (folder / "seen").exists():
        raise MudlineError("The file is cut short.")
    return number**2, os.getpid()


def squares(folder, fate="", threads=2):
    tasks = [(number, os.getpid(), folder, fate) for number in range(TASKS)]
    return Workers(threads).map(square, tasks, holds_gil=True)


@pytest.mark.parametrize(("fate", "workers"), [("", 2), ("killed", 1)])
def test_long_work_moves_into_a_process_and_does_not_depend_on_it(tmp_path, fate, workers):
    values, ids = zip(*squares(tmp_path, fate), strict=True)
    assert values == tuple(number**2 for number in range(TASKS))
    assert len(set(ids)) == workers
    assert not psutil.pid_exists(int((tmp_path / "seen").read_text()))


def test_an_error_in_a_process_is_raised_as_it_is(tmp_path):
    with pytest.raises(MudlineError, match="cut short"):
        squares(tmp_path, "error")
    assert not psutil.pid_exists(int((tmp_path / "seen").read_text()))


def test_a_function_that_cannot_be_sent_stays_on_the_threads():
    def here(_):
        time.sleep(0.05)
        return os.getpid()

    assert set(Workers(2).map(here, range(20), holds_gil=True)) == {os.getpid()}


@pytest.mark.parametrize(("threads", "least_s"), [(1, 0), (2, 60)])
def test_one_thread_or_short_work_starts_no_process(monkeypatch, threads, least_s):
    monkeypatch.setattr(processes, "LEAST_WORK_S", least_s)
    monkeypatch.setattr(processes, "SecondProcess", None)
    assert Workers(threads).map(time.sleep, [0.05] * 20, holds_gil=True) == [None] * 20


BUSY = """
from mudline.processes import SecondProcess
process = SecondProcess("time:sleep")
process.wait_until_ready()
print(process.child.pid, flush=True)
process(600)
"""


def test_a_busy_process_ends_with_a_run_that_is_killed():
    with subprocess.Popen([sys.executable, "-c", BUSY], stdout=subprocess.PIPE) as run:
        second = psutil.Process(int(run.stdout.readline()))
        time.sleep(0.2)
        run.kill()
    deadline = time.monotonic() + 30
    while is_alive(second) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not is_alive(second)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Batch:
    latest, alive = None, weakref.WeakSet()


def keep_until_the_next_call():
    Batch.latest = Batch()
    Batch.latest.itself = Batch.latest
    Batch.alive.add(Batch.latest)
    return len(Batch.alive)


def test_a_process_frees_reference_cycles_that_outlived_their_task():
    process = processes.SecondProcess(keep_until_the_next_call)
    alive = [process() for _ in range(5)]
    process.end()
    assert alive == [1, 2, 2, 2, 2]
