"""Start mudline's own servers on loopback, and stop them with all their children."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import psutil


def wait_for(condition, what, seconds=240):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.5)
    return value


@contextmanager
def serving(command, site, out, log, program=(sys.executable, "-m", "dagster_project")):
    """Yield the address of `mudline ui` or `mudline dashboard`."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    arguments = [*program, command, "--site", site, "--out", out, "--port", str(port)]
    with log.open("w") as output:
        server = psutil.Popen(arguments, stdout=output, stderr=subprocess.STDOUT)

    def listens():
        assert server.poll() is None, log.read_text()
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    try:
        wait_for(listens, f"mudline {command}")
        yield f"http://127.0.0.1:{port}"
    finally:
        with suppress(psutil.NoSuchProcess):
            for process in [server, *server.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
        server.wait()
