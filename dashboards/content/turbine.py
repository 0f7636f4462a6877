"""Turbine: one section's damage so far and to come, and where it comes from."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from dashboards import formats
from dashboards.blocks import (
    Block,
    Chart,
    Choices,
    Column,
    Notice,
    Selection,
    Table,
    Tile,
    Tiles,
    charts_first,
)
from dashboards.charts import damage
from dashboards.charts.life import damage_used
from dashboards.content import columns
from dashboards.content.fleet import NO_LIFE, NO_SERVICE, NO_TURBINES
from dashboards.results import Results, Row


def build(results: Results, selection: Selection) -> Iterator[Block]:
    """The page's blocks."""
    if results.fleet.is_empty():
        yield NO_TURBINES
        return
    yield from detail(results, selection)
    turbine = selection.choose("turbine", results.fleet["turbine"].to_list()).value
    yield from all_lives(results, turbine)
    yield from _operation(results, turbine)


def detail(results: Results, selection: Selection) -> Iterator[Block]:
    """One life of one turbine: by default, the one that governs it."""
    turbine = selection.choose("turbine", results.fleet["turbine"].to_list())
    lives = results.query("turbine/lives", turbine=turbine.value).filter("governing")
    if lives.is_empty():
        yield Choices([turbine])
        yield NO_LIFE
        return
    section = selection.choose("section", lives["section"].to_list())
    lives = lives.filter(section=section.value)
    basis = selection.choose("basis", lives["basis"].to_list(), formats.term)
    life = lives.filter(basis=basis.value).row(0, named=True)
    yield Choices([turbine, section, basis])
    yield _tiles(life, results.interval)
    yield from _doubts(results, life)
    if life["remaining_years"] is not None:
        yield _history(results, life)
    elif life["life_years"] is not None:
        yield NO_SERVICE
    measured = lives.filter(basis="measured")
    plots = [_headings(results, life), *_measurements(results, measured)]
    yield from charts_first(plots)


def all_lives(results: Results, turbine: str | None = None) -> Iterator[Block]:
    """Every section's life on every basis, for one turbine or for all."""
    lives = results.query("turbine/lives", turbine=turbine)
    shown = [
        columns.TURBINE,
        columns.SECTION,
        columns.BASIS,
        Column("calibrated", "Calibrated", formats.yes_no),
        columns.SIGNAL,
        Column("annual_damage", "Annual damage", formats.significant, "1/year"),
        columns.LIFE,
        columns.CONSUMED,
        columns.REMAINING,
        columns.remaining_interval(results.interval),
    ]
    caption = "Each at its worst heading or gauge. A calibrated life never governs."
    if lives.height:
        yield Table("Lives by section and basis", lives, shown, caption)


def _tiles(life: Row, interval: str) -> Tiles:
    spread = f"{interval} {columns.remaining_interval(interval).cell(life)}"
    if life["remaining_years_low"] is None:
        spread = "No interval"
    elif life["campaign"] not in (None, "adequate"):
        spread = "No honest interval"
    design = f"Design life {life['design_life_years']:g} years"
    limit = f"Limit {1 / life['design_fatigue_factor']:.3g}"
    if share := life["consumed_measured_share"]:
        limit = f"{formats.percent(share)} % measured. {limit}"
    place = f"Section {life['section']}, {formats.term(life['basis'])}"
    return Tiles(
        [
            Tile("Remaining life", life["remaining_years"], formats.years, "years", spread),
            Tile("Fatigue life", life["life_years"], formats.years, "years", design),
            Tile("Damage used", life["consumed_damage"], formats.significant, detail=limit),
            Tile("Governing signal", life["signal"], detail=place),
        ]
    )


def _doubts(results: Results, life: Row) -> Iterator[Notice]:
    """The life's note and, if it is the turbine's own life, the caveat of the fleet summary."""
    summary = results.fleet.filter(**_place(life, "basis")).drop_nulls("caveat")
    for caveat in summary["caveat"]:
        if caveat != life["note"]:
            yield Notice("caution", "Caveat", caveat)
    if life["commissioned"] is None and life["service_start"]:
        start = formats.day(life["service_start"])
        advice = f"Damage before {start} is not counted. Give commissioned under [[turbines]]."
        yield Notice("caution", "No date of commissioning", advice)
    if life["note"]:
        yield Notice("note", "About this life", life["note"])


def _place(life: Row, *more: str) -> Row:
    return {key: life[key] for key in ("turbine", "section", *more)}


def _history(results: Results, life: Row) -> Chart:
    return Chart(
        "Damage used against the design line",
        results.query("turbine/history", **_place(life, "basis")),
        partial(damage_used, life=life),
        "The design line reaches the limit at the end of the design life. The forecast band "
        "meets it at the ends of the life's interval.",
        wide=True,
    )


def _headings(results: Results, life: Row) -> Block:
    title = "Damage around the pile"
    headings = results.query("turbine/headings", **_place(life, "basis"))
    if headings.is_empty():
        return Notice("missing", title, "It needs three or more gauges on a section, or a model.")
    draw = partial(damage.around_the_pile, basis=life["basis"])
    return Chart(title, headings, draw, "Long-term damage at fixed compass headings.")


def _measurements(results: Results, measured: pl.DataFrame) -> Iterator[Block]:
    if measured.is_empty():
        yield Notice(
            "missing",
            "Damage against wind, cycle spectrum and natural frequency",
            "They need a strain source with gauges on this section.",
        )
        return
    life = measured.row(0, named=True)
    yield from _bins(results.query("turbine/bins", **_place(life, "signal")), life["signal"])
    title, cycles = "Cycle spectrum", results.query("turbine/spectrum", **_place(life, "signal"))
    if cycles.height:
        caption = "Measured cycles, scaled to a year. Ranges are before SCF and thickness."
        yield Chart(title, cycles, damage.spectrum, caption)
    else:
        yield Notice("missing", title, "It needs usable strain records, or cycle counts.")
    title, days = "Natural frequency", results.query("turbine/frequency", **_place(life))
    if days.height:
        caption = "A lasting fall may mean scour or damage, and a rise backfill."
        yield Chart(title, days, damage.natural_frequency, caption)
    else:
        yield Notice("missing", title, "It needs a strain source whose spectrum has a clear peak.")


def _bins(bins: pl.DataFrame, signal: str) -> Iterator[Block]:
    title = "Damage against wind by state"
    by_wind = bins.drop_nulls("wind_speed_ms").filter(pl.col("mean_damage") > 0)
    if by_wind.height:
        caption = f"Measured at {signal}. A hollow bin has no record, and is filled from others."
        yield Chart(title, by_wind, damage.against_wind, caption)
        return
    yield Notice("missing", title, "It needs SCADA wind speeds, and wind_speed in [lifetime] bins.")
    if bins["state"].is_not_null().any():
        shown = [
            columns.STATE,
            columns.RECORDS,
            Column("long_term_probability", "Long-term share of time", formats.percent, "%"),
            Column("mean_damage", "Mean damage", formats.significant, "per 10 min"),
        ]
        yield Table("Damage by state", bins, shown)


def _operation(results: Results, turbine: str) -> Iterator[Block]:
    title, bins = "Time by wind and state", results.query("turbine/operation", turbine=turbine)
    if bins.is_empty():
        yield Notice("missing", title, "It needs a SCADA source with this turbine's wind speed.")
        return
    yield Chart(title, bins, damage.time_by_wind, "All of the turbine's SCADA records.")
    operating = bins.filter(state="operating").drop_nulls("mean_power_kw")
    if operating.height:
        yield Chart("Power curve", operating, damage.power_by_wind, "Curtailment is included.")
