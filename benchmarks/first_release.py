"""Release 0.1.0 as a peer: its source from git, and a way to run the same script on either."""

import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any

COMMIT = "1950943"
TODAY = Path(__file__).parents[1]


def checked_out(folder: Path) -> Path:
    """Unpack release 0.1.0 under `folder`, and return its tree. This needs the git history."""
    archive = subprocess.run(
        ["git", "archive", "--format=zip", COMMIT], cwd=TODAY, capture_output=True
    )
    if archive.returncode:
        sys.exit(f"This benchmark needs a clone of mudline that holds commit {COMMIT}.")
    with zipfile.ZipFile(io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / COMMIT)
    return folder / COMMIT


def python_in(tree: Path, *arguments: object) -> str:
    """Run Python in a fresh process that imports mudline from `tree`, and return its output."""
    command = [sys.executable, "-P", "-W", "ignore", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(tree), "PYTHONDONTWRITEBYTECODE": ""}
    done = subprocess.run(command, cwd=tree, env=environment, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"{' '.join(command)} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def timed_steps(tree: Path, site: Path, out: Path, threads: int, months: list[str]) -> Any:
    """What `timed_steps.py` prints for `site`: [clock seconds, CPU seconds] by step."""
    script = Path(__file__).with_name("timed_steps.py")
    return json.loads(python_in(tree, script, site, out, threads, *months))
