"""`python -m dagster_project` is the `mudline` command."""

import sys

from dagster_project.cli import main

if __name__ == "__main__":
    sys.exit(main())
