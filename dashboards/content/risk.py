"""Risk: reliability against its target, and what failures cost."""

from collections.abc import Iterator
from functools import partial

import polars as pl

from dashboards import formats
from dashboards.blocks import Block, Chart, Choices, Column, Heading, Notice, Selection, Table
from dashboards.charts import reliability
from dashboards.content import columns, losses
from dashboards.content.fleet import LIFE_NEEDS, NO_TURBINES
from dashboards.results import Results, Row

_CASE = Column("model_case", "Model case", formats.term)
_HEADING = Column("heading_deg", "Heading", formats.stated, "deg")


def build(results: Results, selection: Selection) -> Iterator[Block]:
    """The page's blocks. By default they are of the turbine that misses its target first."""
    if results.fleet.is_empty():
        yield NO_TURBINES
        return
    summary = results.query("risk/summary")
    turbine = selection.choose("turbine", [*summary["turbine"], *results.fleet["turbine"]])
    cases = results.query("risk/cases", turbine=turbine.value)
    if cases.is_empty():
        yield Choices([turbine])
        yield Notice("missing", "No reliability", f"It needs a fatigue life. {LIFE_NEEDS}")
    else:
        section = selection.choose("section", cases["section"].to_list())
        cases = cases.filter(section=section.value)
        case = selection.choose("model_case", cases["model_case"].to_list(), formats.term)
        yield Choices([turbine, section, case])
        yield Heading(f"Reliability of turbine {turbine.value}, section {section.value}")
        now = next(iter(summary.filter(turbine=turbine.value)["current_year"]), None)
        yield from _case(results, cases.filter(model_case=case.value).row(0, named=True), now)
        yield _cases(cases)
    yield from losses.of_turbine(results, turbine.value)
    yield Heading("The fleet")
    if summary["model_case"].is_not_null().any():
        yield _summary(summary, results.settings["economics"]["currency"])
    yield from losses.of_fleet(results)


def _case(results: Results, case: Row, now: int | None) -> Iterator[Block]:
    target = results.settings["reliability"]["target_annual_beta"]
    place = {key: case[key] for key in ("turbine", "section")}
    name, words = case["model_case"], formats.term(case["model_case"])
    if case["note"]:
        yield Notice("note", f"About the {words} case", case["note"])
    years = results.query("risk/by_year", **place)
    if name not in years["model_case"]:
        return
    yield Chart(
        "Annual reliability by year",
        years,
        partial(reliability.by_year, case=name, target=target, now=now),
        f"Each model case at its worst heading; in bold, the {words} case. β rests on the mean "
        "S-N curve and its scatter, so it can miss the target long before the life ends.",
        wide=True,
    )
    if (variables := results.query("risk/importances", **place, model_case=name)).height:
        caption = f"The {words} case, at its worst heading and the design life."
        yield Chart(
            "What drives the failure probability", variables, reliability.importances, caption
        )
    title = "Annual reliability by heading"
    if (cells := results.query("risk/by_heading", **place, model_case=name)).height:
        caption = f"The {words} case. Red is below the target of {target:g}."
        yield Chart(title, cells, partial(reliability.by_heading, target=target), caption)
    else:
        yield Notice("missing", title, "It needs three or more gauges on a section, or a model.")


def _cases(cases: pl.DataFrame) -> Table:
    shown = [
        _CASE,
        columns.BASIS,
        Column("governing", "Governs", formats.yes_no),
        _HEADING,
        Column("beta", "β by FORM", formats.hundredths, "-"),
        Column("sampled_beta", "β by sampling", formats.hundredths, "-"),
        Column("year_below_target", "Annual β too low from", formats.count, "year of service"),
        Column("safety_factor", "Safety factor", formats.hundredths, "-"),
    ]
    caption = (
        f"Here β is cumulative, to year {cases['design_year'][0]}. The safety factor is Horn's: "
        "what a case costs against the base case."
    )
    return Table("Model cases", cases, shown, caption)


def _summary(summary: pl.DataFrame, currency: str) -> Table:
    shown = [
        columns.TURBINE,
        columns.SECTION,
        _HEADING,
        _CASE,
        columns.BASIS,
        columns.PRESENT_BETA,
        columns.BELOW_TARGET,
        columns.money("expected_annual_loss", "Expected loss", currency),
        columns.money("annual_revenue", "Revenue", currency),
    ]
    caption = "Where β is known but no year is given, it meets the target in every year examined."
    return Table("Reliability and loss by turbine", summary, shown, caption)
