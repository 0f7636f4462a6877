"""Run benchmarks, print their figures, and with --write store them under docs/benchmarks."""

import argparse
import importlib
import inspect
import os
import platform
import sys
from pathlib import Path
from types import ModuleType

from benchmarks.harness import Figure

FOLDER = Path(__file__).parent
PAGES = FOLDER.parent / "docs" / "benchmarks"


def _names() -> list[str]:
    sources = {path.stem: path.read_text(encoding="utf-8") for path in FOLDER.glob("[a-z]*.py")}
    return sorted(name for name, source in sources.items() if "\ndef measure(" in source)


def _number(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _row(figure: Figure) -> str:
    bounds = (("≥", figure.at_least), ("≤", figure.at_most))
    target = ", ".join(f"{sign} {_number(bound)}" for sign, bound in bounds if bound is not None)
    verdict = "" if figure.met else " **not met**"
    value = f"{_number(figure.value)} {figure.unit}".strip()
    return f"| {figure.name} | {value} | {target}{verdict} | {figure.note} |"


def _page(name: str, module: ModuleType, figures: list[Figure]) -> str:
    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    lines = [f"# {module.TITLE}", "", inspect.getdoc(module) or "", ""]
    lines += ["| Figure | Value | Target | Note |", "|---|---|---|---|", *map(_row, figures), ""]
    lines += [f"Written by `python -m benchmarks {name} --write` on {machine}.", ""]
    return "\n".join(lines)


def main() -> int:
    """Exit with 1 if a figure misses its target."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "names", nargs="+", choices=_names(), metavar="{" + ",".join(_names()) + "}"
    )
    parser.add_argument("--write", action="store_true", help="store the figures in the docs")
    arguments = parser.parse_args()
    met = True
    for name in arguments.names:
        module = importlib.import_module(f"benchmarks.{name}")
        figures = module.measure()
        page = _page(name, module, figures)
        print(page, flush=True)
        if arguments.write:
            (PAGES / f"{name}.md").write_text(page, encoding="utf-8")
        met &= all(figure.met for figure in figures)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
