"""The pipeline's two steps that allow for inspections: the reliability tables, and the actions."""

from datetime import UTC, datetime
from functools import partial
from typing import NamedTuple

import polars as pl

from mudline.findings import Finding
from mudline.inspection.actions import TurbineActions
from mudline.inspection.plan_rows import Row
from mudline.inspection.welds import weld_cracks, with_cracks
from mudline.reliability.site_reliability import reliability_result, solved_turbines
from mudline.reliability.site_welds import SiteWelds, with_stored_simulations
from mudline.reliability.turbine import TurbineCases
from mudline.result import Result
from mudline.site import Site
from mudline.store import Store
from mudline.store.tables.lifetime import BASES, LIFETIME, LIFETIME_DOUBTS
from mudline.store.tables.risk import (
    ACTIONS,
    INSPECTION_PLAN,
    RELIABILITY,
    RELIABILITY_CASES,
    RELIABILITY_SUMMARY,
)
from mudline.store.tables.strain import CYCLE_SPECTRA
from mudline.workers import Workers

_NO_LATEST_TIME = datetime(9999, 1, 1, tzinfo=UTC)


def updated_reliability(site: Site, store: Store, workers: Workers) -> Result:
    """The tables of `site_reliability`, with the case `crack_growth` and the site's inspections.

    `reliability_summary` is left to `site_actions`.
    """
    turbines, surfaces = solved_turbines(site, store, workers)
    result = reliability_result([with_cracks(t, weld_cracks(site, t)) for t in turbines], surfaces)
    tables = {table: rows for table, rows in result.tables.items() if table != RELIABILITY_SUMMARY}
    return Result(tables, result.findings)


def site_actions(site: Site, store: Store, threads: int | None = None) -> Result:
    """`inspection_plan`, `actions` and `reliability_summary`, with findings for welds without plan.

    The three come from one solution, so that their dates cannot contradict each other. It reads
    `lifetime`, `lifetime_doubts`, `cycle_spectra`, `gauge_records`, `reliability` and its cases.
    """
    lives = store.read(LIFETIME)
    plan = partial(
        _planned, _Cases.of(site, store, lives), _Needs.of(site, store, judged_lives(lives))
    )
    turbines = [turbine.id for turbine in site.turbines]
    planned = Workers(threads).map(plan, turbines, "turbines' plans", holds_gil=True)
    tables = {
        table: table.frame([row for rows, _ in planned for row in rows[number]])
        for number, table in enumerate((INSPECTION_PLAN, ACTIONS, RELIABILITY_SUMMARY))
    }
    return Result(tables, [finding for _, findings in planned for finding in findings])


def _planned(
    cases: "_Cases", needs: "_Needs", turbine: str
) -> tuple[list[list[Row]], list[Finding]]:
    """One turbine's rows of the three tables of `site_actions`, and its findings."""
    one = needs.of_turbine(cases.of_turbine(turbine))
    plans = [row for plan in one.plans for row in plan]
    rows = [plans, one.rows(), [with_cracks(one.turbine, one.cracks).summary_row()]]
    return rows, [finding for crack in one.cracks for finding in crack.findings]


def current_cases(site: Site, store: Store) -> list[TurbineCases]:
    """The S-N cases that govern, solved for the lives as they are now.

    `reliability` may be days older than they are, so only Horn's cases are taken from it.
    """
    cases = _Cases.of(site, store, store.read(LIFETIME))
    return [cases.of_turbine(turbine.id) for turbine in site.turbines]


class _Cases(NamedTuple):
    """What `current_cases` needs, with the stored `cells` and `cases` of the simulated welds."""

    welds: SiteWelds
    cells: pl.DataFrame
    cases: pl.DataFrame

    @classmethod
    def of(cls, site: Site, store: Store, lives: pl.DataFrame) -> "_Cases":
        cells = store.scan(RELIABILITY).filter(basis="surrogate").collect()
        welds = SiteWelds(site, lives, store.read(CYCLE_SPECTRA))
        return cls(welds, cells, store.read(RELIABILITY_CASES))

    def of_turbine(self, turbine: str) -> TurbineCases:
        stored = (rows.filter(turbine=turbine) for rows in (self.cells, self.cases))
        return with_stored_simulations(self.welds.solved(turbine, checked=False), *stored)


def judged_lives(lives: pl.DataFrame) -> pl.DataFrame:
    """The row of `lifetime` that each section is judged by, as in `fleet_summary`."""
    rank = pl.col("basis").replace_strict(BASES, range(len(BASES)), default=len(BASES))
    ranked = lives.filter("governing").sort(pl.col("life_years").is_null(), rank)
    return ranked.unique(("turbine", "section"), keep="first").sort("turbine", "section")


def turbine_actions(
    site: Site, store: Store, turbines: list[TurbineCases], lives: pl.DataFrame
) -> list[TurbineActions]:
    """What each of `turbines` needs, given the `judged_lives`."""
    return list(map(_Needs.of(site, store, lives).of_turbine, turbines))


class _Needs(NamedTuple):
    """What `turbine_actions` needs beside the cases."""

    site: Site
    lives: pl.DataFrame
    doubts: pl.DataFrame
    lost_gauges: pl.DataFrame

    @classmethod
    def of(cls, site: Site, store: Store, lives: pl.DataFrame) -> "_Needs":
        horizon = lives["as_of"].max() or _NO_LATEST_TIME
        lost = store.query("operations/lost_gauges", horizon=horizon)
        return cls(site, lives, store.read(LIFETIME_DOUBTS), lost)

    def of_turbine(self, one: TurbineCases) -> TurbineActions:
        frames = (self.lives, self.doubts, self.lost_gauges)
        lives, doubts, lost = (rows.filter(turbine=one.turbine) for rows in frames)
        return TurbineActions(self.site, one, weld_cracks(self.site, one), lives, doubts, lost)
