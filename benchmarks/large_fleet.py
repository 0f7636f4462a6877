"""The demo is widened to 100 turbines and ten years of synthetic SCADA, a Parquet file for each
turbine and year, and `mudline run` takes it from those files to the published database in a fresh
process. Every turbine has two sections and a model; two have gauges. Then each dashboard page's
queries are run on that database. It takes about ten minutes.
"""

import tempfile
from pathlib import Path

import numpy as np
import polars as pl

from benchmarks.demo import command, disk_mb
from benchmarks.harness import Figure
from benchmarks.page_queries import page_figures
from mudline.demo import operation, write_demo
from mudline.demo.weather import weather
from mudline.demo.writing import END, START
from mudline.simulation import built_in_model
from mudline.site import SITE_FILE
from mudline.store.database import database_path, query_database

TITLE = "A site of 100 turbines and ten years"

_DEMO_TURBINES = 8
_TURBINE = """
[[turbines]]
id = "{0}"
model = "nrel-5mw-oc3"
rated_power_kw = 5000

[[sections]]
turbine = "{0}"
name = "tp"
elevation_m = 28
outer_diameter_m = 6.0
wall_thickness_m = 0.06
sn_curve = {{ class = "F3", environment = "air" }}
scf = 2.2

[[sections]]
turbine = "{0}"
name = "mudline"
elevation_m = 0
outer_diameter_m = 6.0
wall_thickness_m = 0.06
sn_curve = {{ class = "D", environment = "cathodic" }}
"""


def write_fleet(site: Path) -> None:
    """The demo, with more turbines and seven earlier years."""
    write_demo(site)
    rng, model = np.random.default_rng(1), built_in_model("nrel-5mw-oc3")
    conditions = weather(rng, END.replace(year=END.year - 10), END)
    for number in range(100):
        turbine = f"A{number + 1:02d}"
        truth = operation.history(rng, conditions, model, number % 10, 10)
        rows = operation.scada(rng, truth, model).with_columns(Turbine=pl.lit(turbine))
        if number < _DEMO_TURBINES:
            rows = rows.filter(pl.col("Timestamp") < START)
        else:
            with (site / SITE_FILE).open("a", encoding="utf-8") as file:
                file.write(_TURBINE.format(turbine))
        for (year,), part in rows.group_by(pl.col("Timestamp").dt.year().alias("year")):
            part.write_parquet(site / "scada" / f"synthetic_{turbine}_{year}.parquet")


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        site, out = Path(folder) / "site", Path(folder) / "out"
        write_fleet(site)
        seconds, peak_mb = command("run", site, "--out", out)
        return [
            Figure("SCADA rows", query_database(out, "operations/run_totals")["scada"][0]),
            Figure("First run", seconds / 60, "min"),
            Figure("Peak memory", peak_mb, "MB", at_most=8000),
            Figure("Output folder", disk_mb(out), "MB"),
            Figure("Of which the database", database_path(out).stat().st_size / 1e6, "MB"),
            *page_figures(out),
        ]
