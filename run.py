"""Install mudline into .venv, then run a command there. Needs only Python 3.11 or later.

python run.py demo             any mudline command
python run.py test [ARGS]      the tests, with pytest's arguments
python run.py install EXTRAS   only install, with extras such as test,lint or benchmark
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(SCRIPTS / "python")


def install(extras: str) -> None:
    """Install the tested versions, unless that has been done for these very requirements."""
    wanted = b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    digest = hashlib.sha256(wanted + bytes(ROOT)).hexdigest()[:12]
    stamps = [VENV / f"installed-{digest}-{extra}" for extra in {"", *extras.split(",")}]
    if all(stamp.exists() for stamp in stamps):
        return
    print(f"Installing mudline into {VENV}", file=sys.stderr, flush=True)
    if not (VENV / "pyvenv.cfg").exists():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    target = ["--quiet", "-c", "constraints.txt", "-e", f".[{extras}]" if extras else "."]
    pip = [PYTHON, "-m", "pip", "install"]
    uv = [PYTHON, "-m", "uv", "pip", "install", "--python", PYTHON]
    if sys.dont_write_bytecode:  # Else every command would compile Dagster anew.
        uv.append("--compile-bytecode")
    # uv is many times faster, but only pip knows a mirror that is set in pip's own configuration.
    with_uv = succeeds([*pip, "--quiet", "-c", "constraints.txt", "uv"]) and succeeds(uv + target)
    if not (with_uv or succeeds(pip + target)):
        sys.exit("The installation failed: see the messages above.")
    for stamp in stamps:
        stamp.touch()


def succeeds(command: list[str]) -> bool:
    """Run a command in the checkout."""
    return subprocess.call(command, cwd=ROOT) == 0


def main(arguments: list[str]) -> int:
    """The exit status of the command."""
    if not arguments:
        sys.exit(__doc__)
    command, *rest = arguments
    if command == "install":
        install(",".join(rest))
        return 0
    if command == "test":
        install("test")
        serial = os.environ | {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}
        parallel = ["--numprocesses", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        return subprocess.call([PYTHON, "-m", "pytest", *parallel, *rest], cwd=ROOT, env=serial)
    install("")
    line = [str(SCRIPTS / "mudline"), *arguments]
    if os.name != "nt":
        os.execv(line[0], line)
    return subprocess.call(line)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("mudline needs Python 3.11 or later.")
    sys.exit(main(sys.argv[1:]))
