"""The code location that `dagster dev` and `mudline ui` load.

`MUDLINE_SITE` and `MUDLINE_OUT` name the site and its output folder. Without them it is the demo in
`./demo`, whose input files are written if they are not there.
"""

import os
from pathlib import Path

import dagster as dg

from dagster_project.factory import build_definitions
from mudline.demo import write_demo
from mudline.site import SITE_FILE
from mudline.store.database import output_folder


@dg.definitions
def definitions() -> dg.Definitions:
    """The definitions of the site that the environment names."""
    site = Path(os.environ.get("MUDLINE_SITE", "demo")).resolve()
    if "MUDLINE_SITE" not in os.environ and not (site / SITE_FILE).exists():
        write_demo(site)
    return build_definitions(site, output_folder(site, os.environ.get("MUDLINE_OUT")))
