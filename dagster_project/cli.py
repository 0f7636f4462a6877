"""The command line: its arguments, and how errors reach the user."""

import argparse
import atexit
import gc
import importlib
import io
import logging
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from mudline import __version__
from mudline.errors import MudlineError

_SITE_HELP = "folder that holds mudline.toml (default: this one)"
_OUT_HELP = "output folder (default: SITE/warehouse)"


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 1 or more")
    return int(text)


def build_parser() -> argparse.ArgumentParser:
    """Each command names its function in `commands`, which takes the arguments as keywords."""
    parser = argparse.ArgumentParser(
        prog="mudline", description="Fatigue life, reliability and losses of wind foundations."
    )
    parser.add_argument("--version", action="version", version=f"mudline {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, module: str, text: str, site: bool = False) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=text, description=f"{text[0].upper()}{text[1:]}.")
        added.set_defaults(command=(module, name))
        if site:
            added.add_argument("--site", type=Path, default=Path(), help=_SITE_HELP)
            added.add_argument("--out", type=Path, help=_OUT_HELP)
        return added

    demo = command("demo", "running", "write a synthetic site and run it")
    demo.add_argument("folder", metavar="DIR", type=Path, nargs="?", default=Path("demo"))

    init = command("init", "starting", "write a commented site file")
    init.add_argument("folder", metavar="DIR", type=Path)

    inspect = command("inspect", "starting", "show how a file is read, and propose its source")
    inspect.add_argument("file", metavar="FILE", type=Path)
    inspect.add_argument("--kind", choices=["strain", "cycles", "scada", "metocean"])

    run = command("run", "running", "compute all that the site's inputs allow, and publish it")
    run.add_argument("site", metavar="SITE", type=Path, nargs="?", default=Path(), help=_SITE_HELP)
    run.add_argument("--out", type=Path, help=_OUT_HELP)
    run.add_argument(
        "--job",
        choices=["everything", "nightly", "weekly", "monthly"],
        default="everything",
        help="only the assets of one schedule",
    )
    run.add_argument(
        "--forget-missing",
        metavar="FOLDER",
        action="append",
        default=[],
        help="drop the results of files that have gone from this folder of the site; . for all",
    )

    sql = command("sql", "querying", "query the results, read-only", site=True)
    sql.add_argument("query", metavar="QUERY", help="SQL, a .sql file, or - for standard input")
    sql.add_argument("--format", dest="style", choices=["table", "csv", "json"], default="table")

    command("status", "querying", "say what is fresh, late, failed or flagged", site=True)
    command("report", "querying", "write a self-contained HTML report", site=True)

    ui = command("ui", "serving", "serve Dagster's UI, with schedules and the sensor", site=True)
    ui.add_argument("--port", type=_positive, default=3000)
    dashboard = command("dashboard", "serving", "serve the dashboards", site=True)
    dashboard.add_argument("--port", type=_positive, default=8501)

    simulate = command("simulate", "simulating", "run the built-in simulator on a case table")
    simulate.add_argument("cases", metavar="CASES.csv", type=Path)
    simulate.add_argument("--model", default="nrel-5mw-oc3")
    simulate.add_argument("--seeds", type=_positive, default=1, help="runs a case (default: 1)")
    simulate.add_argument("--output", metavar="RESULT.csv", type=Path, required=True)
    simulate.add_argument("--site", type=Path, help="site whose [[models]] hold --model")
    simulate.add_argument("--second-order", action="store_true", help="add sum-frequency loads")
    simulate.add_argument("--diffraction", action="store_true", help="apply MacCamy-Fuchs")

    design = command("design", "simulating", "export training cases to run elsewhere", site=True)
    design.add_argument("--output", metavar="CASES.csv", type=Path, required=True)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The exit status is 0 on success, 1 on an error and 2 on wrong arguments."""
    arguments = vars(build_parser().parse_args(argv))
    module, name = arguments.pop("command")
    _show_progress()
    _collect_garbage_seldom()
    try:
        getattr(importlib.import_module(f"dagster_project.commands.{module}"), name)(**arguments)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except MudlineError as error:
        print(f"mudline: {error}", file=sys.stderr)
        return 1
    except OSError as error:
        print(f"mudline: {error}. Check the path, its permissions and its disk.", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("mudline: interrupted.", file=sys.stderr)
        return 130
    return 0


def _collect_garbage_seldom() -> None:
    """The libraries hold millions of objects, and each full sweep of them takes a second."""
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)


def _show_progress() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    log = logging.getLogger("mudline")
    log.handlers = [logging.StreamHandler(sys.stderr)]
    log.setLevel(logging.INFO)
    log.propagate = False
