"""`mudline run` and `mudline demo`."""

import shlex
import shutil
import sys
from pathlib import Path

from dagster_project.launch import EVERYTHING, run_site
from mudline.operations.summary import run_summary
from mudline.store.database import output_folder


def run(site: Path, out: Path | None, job: str, forget_missing: list[str]) -> None:
    """Run a site, and print its lives and what was set aside."""
    folder = output_folder(site, out)
    if not run_site(site, folder, job=job, forget_missing=forget_missing):
        print("No file or setting has changed since the last run.")
    print(run_summary(folder))


def demo(folder: Path) -> None:
    """Write the synthetic site, run it by the ordinary path, and say what to try next."""
    from mudline.demo import write_demo

    write_demo(folder.resolve())
    run(folder, None, EVERYTHING, forget_missing=[])
    program, site = _program(), shlex.quote(str(folder))
    print("\nTry next:")
    print(f"  {program} dashboard --site {site}")
    print(f'  {program} sql "FROM fleet_summary" --site {site}')
    print(f"  {program} ui --site {site}")
    print(f"  {program} report --site {site}")


def _program() -> str:
    """How the user calls mudline from this folder."""
    if shutil.which("mudline"):
        return "mudline"
    program = Path(sys.executable).with_name("mudline")
    nearby = program.is_relative_to(Path.cwd())
    return shlex.quote(str(program.relative_to(Path.cwd()) if nearby else program))
