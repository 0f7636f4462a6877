"""Fleet: which turbine has the least life left, and what needs attention first."""

from collections.abc import Iterator

import polars as pl

from dashboards import formats
from dashboards.blocks import Block, Chart, Column, Notice, Selection, Table, Tile, Tiles
from dashboards.charts import life
from dashboards.content import columns
from dashboards.results import Results

LIFE_NEEDS = (
    "A life needs a strain or cycles source, gauges on another turbine of the same type, or a "
    "model under [[turbines]]."
)
NO_LIFE = Notice("missing", "No fatigue life yet", LIFE_NEEDS)
NO_SERVICE = Notice(
    "missing", "No remaining life", "It needs the time in service, from SCADA or strain data."
)
NO_TURBINES = Notice("missing", "No turbines", "Add [[turbines]] to the site file.")


def build(results: Results, selection: Selection) -> Iterator[Block]:
    """The page's blocks."""
    fleet = results.fleet
    if fleet.is_empty():
        yield NO_TURBINES
        return
    lives, dated = fleet.drop_nulls("life_years"), fleet.drop_nulls("remaining_years")
    yield Tiles([*_life_tiles(results, lives), _reliability_tile(results), _loss_tile(results)])
    yield _attention(results)
    if dated.is_empty():
        yield NO_LIFE if lives.is_empty() else NO_SERVICE
    else:
        caption = (
            f"Each turbine's weakest section, with the {results.interval}. A life to the left "
            "of its red mark ends before the design life."
        )
        yield Chart("Remaining life", dated, life.ranking, caption, wide=True)
    yield _ranking(results)
    if (caveats := results.query("fleet/caveats")).height:
        yield Table("Caveats", caveats, [columns.TURBINES, Column("caveat", "Caveat", prose=True)])


def _life_tiles(results: Results, lives: pl.DataFrame) -> list[Tile]:
    bases = lives["basis"].value_counts().sort("basis").iter_rows()
    known = Tile(
        "Turbines with a life",
        lives.height,
        unit=f"of {results.fleet.height}",
        detail=", ".join(f"{number} {formats.term(basis)}" for basis, number in bases),
    )
    if lives.is_empty():
        return [Tile("Shortest remaining life", None), known]
    first = lives.row(0, named=True)
    detail = f"{first['turbine']}, {formats.term(first['basis'])}"
    detail += "; see its caveat" if first["caveat"] else ""
    label, years = "Shortest remaining life", first["remaining_years"]
    if years is None:
        label, years = "Shortest fatigue life", first["life_years"]
    return [Tile(label, years, formats.years, "years", detail), known]


def _reliability_tile(results: Results) -> Tile:
    label, target = "Lowest annual β now", results.settings["reliability"]["target_annual_beta"]
    rated = results.fleet.drop_nulls("current_annual_beta").sort("current_annual_beta", "turbine")
    if rated.is_empty():
        return Tile(label, None)
    detail = f"{rated['turbine'][0]}; the target is {target:g}"
    return Tile(label, rated["current_annual_beta"][0], formats.hundredths, detail=detail)


def _loss_tile(results: Results) -> Tile:
    label, fleet = "Expected material loss", results.query("risk/fleet_scenarios")
    if fleet.is_empty():
        return Tile(label, None)
    today = fleet.row(0, named=True)
    detail = "Equipment, and {turbines_with_structure} of {turbines} foundations".format(**today)
    unit = f"{today['currency']}/year"
    return Tile(label, today["expected_annual_loss"], formats.amount, unit, detail)


def _attention(results: Results) -> Block:
    reasons = results.query("fleet/attention")
    if reasons.is_empty():
        return Notice(
            "note", "Nothing needs attention", "No life, reliability or input is flagged."
        )
    shown = [
        Column("reason", "What", prose=True),
        Column("turbines", "Turbines", formats.names, prose=True),
        Column("page", "See"),
    ]
    return Table("Needs attention first", reasons, shown)


def _ranking(results: Results) -> Table:
    shown = [
        columns.TURBINE,
        columns.SECTION,
        columns.BASIS,
        columns.REMAINING,
        columns.remaining_interval(results.interval),
        Column("end_of_life", "End of life", formats.year_of, "year"),
        columns.LIFE,
        columns.CONSUMED,
        columns.PRESENT_BETA,
        columns.BELOW_TARGET,
    ]
    if results.fleet["caveat"].is_not_null().any():
        shown.append(Column("caveat", "Caveat", lambda _: "see below"))
    factor = results.settings["lifetime"]["design_fatigue_factor"]
    caption = (
        f"Years include the design fatigue factor of {factor:g}; damage and β do not. "
        "Measured: from the turbine's own gauges. Via leaders: from gauges on turbines of its "
        "type. Surrogate: from simulations."
    )
    return Table("Turbines by remaining life", results.fleet, shown, caption)
