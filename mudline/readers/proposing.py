"""Guesses the kind of a file's source, and the settings of SCADA, met-ocean and cycles sources."""

import re
from collections.abc import Mapping, Sequence

import polars as pl

from mudline.readers import fino
from mudline.readers.containers import SIGNAL_FORMATS, Content
from mudline.readers.cycles import cycles_columns
from mudline.readers.file_sets import turbines_in
from mudline.readers.formats import open_table
from mudline.readers.metocean_columns import recognise, select_columns, with_layout
from mudline.readers.notes import Notes
from mudline.readers.proposal import SourceProposal
from mudline.readers.proposing_kind import likely_kind, named_by_file
from mudline.readers.proposing_strain import SECTION, propose_strain, section_block
from mudline.readers.proposing_time import (
    guessed_date_order,
    likely_time_columns,
)
from mudline.readers.scada import scada_columns
from mudline.readers.schemas import METOCEAN_VALUES, SCADA_VALUES
from mudline.readers.tabular import meanings, names
from mudline.readers.tabular.cell_checks import is_normalised
from mudline.readers.tabular.evidence import Meaning
from mudline.readers.tabular.numbers import first_numbers, typical
from mudline.readers.tabular.rows import KINDS as MEASUREMENTS
from mudline.readers.tabular.rows import stated_unit
from mudline.readers.tabular.stacked import unstacked
from mudline.readers.tabular.statements import header_unit, hinted_speed_unit, stated_stamp
from mudline.readers.tabular.table import Table
from mudline.site.sources import TimeColumns

KINDS = ("strain", "cycles", "scada", "metocean")
_TURBINE = "A01"
_HIGHEST_SEA_M = 20
_USUAL_UNITS = {"wind_speed_ms": "m/s", "wind_east_ms": "m/s", "hs_m": "m", "power_kw": "kW"}


def propose(
    proposal: SourceProposal,
    series: Mapping[str, Sequence[Content]],
    kind: str | None,
    hub_height_m: float | None,
) -> None:
    """Fill in the kind, the columns and the turbines.

    `series` holds files of one layout, by the turbine or place that their names suggest.
    """
    name, (content, *_) = next(iter(series.items()))
    if content.format in SIGNAL_FORMATS:
        proposal.settings["kind"] = "strain"
        _guess_turbine(proposal, name)
        return propose_strain(proposal, content, None)
    table = open_table(content, proposal.table_format())
    table = table if kind in ("strain", "cycles") else unstacked(table)
    time = likely_time_columns(table)
    kind, proposal.doubts["kind"] = (kind, "") if kind else likely_kind(table, time)
    proposal.settings["kind"] = kind
    spelled = {"time": time[0] if len(time) == 1 else time} if time else {}
    if time != names.time_columns(table, TimeColumns.model_validate({})):
        proposal.guess("judged by its cells", columns=spelled)
    elif kind != "metocean":
        proposal.settings["columns"] = spelled | proposal.settings.get("columns", {})
    if order := guessed_date_order(table, time, proposal.settings.get("date_format")):
        proposal.guess("only in this order do the days join up", date_format=order)
    if kind == "strain":
        _guess_turbine(proposal, name)
        return propose_strain(proposal, content, table)
    if kind == "scada":
        _propose_scada(proposal, table, hub_height_m)
        _propose_turbines(proposal, series)
    elif kind == "metocean":
        _propose_metocean(proposal, table, time, name, hub_height_m)
    else:
        _guess_turbine(proposal, name)
        _propose_cycles(proposal, table)
    if not stated_stamp(with_layout(table)[0], time):
        campbell = any(
            re.match(r"\W*TO[AB]\d", line) for line in (*table.preamble[:1], table.description)
        )
        why = "Campbell loggers stamp an interval's end" if campbell else "the file does not say"
        proposal.guess(why, stamp="end" if campbell else "start")
    if not fino.is_dat(table):
        read = {*time, *proposal.settings.get("columns", {}).values()}
        proposal.left_out = [column for column in table.names if column not in read]
        proposal.not_found = _not_found(table, kind, proposal.settings.get("columns", {}))
    return None


def _not_found(table: Table, kind: str, columns: Mapping[str, str]) -> list[str]:
    """The measurements that are wanted or named, and that no column was taken for."""
    keys = {"scada": SCADA_VALUES, "metocean": METOCEAN_VALUES}.get(kind, ())
    named = {m.key: m.column for m in reversed(meanings.meanings_of(table)) if m.key in keys}
    named = {key: column for key, column in named.items() if column not in columns.values()}
    wanted = ("wind_speed_ms", "power_kw", "yaw_deg") if kind == "scada" else ()
    return [
        f"{key} ({_misfit(table, key, named[key])})" if key in named else key
        for key in keys
        if key not in columns and (key in named or key in wanted)
    ]


def _misfit(table: Table, key: str, column: str) -> str:
    if key == "power_kw" and is_normalised(first_numbers(table, column)):
        fix = 'map it and set units.power_kw to "MW"'
        return f'"{column}" stays under 1, as a share of the rated power does; if it is MW, {fix}'
    return f'the values of "{column}" do not fit'


def _guess_turbine(proposal: SourceProposal, name: str) -> None:
    why = "taken from the path" if name else "the file does not name its turbine"
    proposal.guess(why, turbine=name or _TURBINE)
    proposal.turbines = {name or _TURBINE: ""}


def _map(proposal: SourceProposal, table: Table, found: Mapping[str, Meaning]) -> None:
    """Write the columns into the map, each with its doubts."""
    columns = proposal.settings.setdefault("columns", {})
    for key, each in found.items():
        quantity = MEASUREMENTS[key].quantity
        stated = stated_unit(table, each.column, quantity) or header_unit(table, quantity)
        hinted = key == "wind_speed_ms" and not stated and hinted_speed_unit(table)
        if hinted and hinted.name in ("km/h", "knots", "mph"):
            proposal.guess("the file gives other speeds in this unit", units={key: hinted.name})
        unitless_sea = key == "hs_m" and not stated
        if unitless_sea and (typical(first_numbers(table, each.column)) or 0) > _HIGHEST_SEA_M:
            proposal.guess("the waves are too high to be in metres", units={key: "cm"})
        assumed = (
            key in _USUAL_UNITS and not stated and key not in proposal.settings.get("units", ())
        )
        doubts = [each.doubt, assumed and f"no unit is stated, so {_USUAL_UNITS[key]} is assumed"]
        columns[key] = each.column
        proposal.doubts[f"columns.{key}"] = "; ".join(filter(None, doubts))  # type: ignore[arg-type]


def _propose_scada(proposal: SourceProposal, table: Table, hub_height_m: float | None) -> None:
    notes = Notes(table.path)
    _map(proposal, table, meanings.choose(table, SCADA_VALUES, hub_height_m, notes, loose=True))
    columns = proposal.settings["columns"]
    columns |= names.recognised_columns(table, ["state"])
    columns |= scada_columns(table, proposal.source(), hub_height_m, notes)


def _propose_turbines(proposal: SourceProposal, series: Mapping[str, Sequence[Content]]) -> None:
    """The turbines that a column or the headers name, else those that the paths suggest."""
    column = proposal.settings["columns"].get("turbine")
    found: dict[str, str] = {}
    for name, contents in series.items():
        for content in contents:
            table = open_table(content, proposal.table_format())
            if column:
                blocks = table.blocks([table.require(column, "columns.turbine")], Notes(table.path))
                held = {c for block in blocks for c in block.to_series().cast(pl.String).unique()}
                found |= {cell.strip(): "" for cell in held if cell and cell.strip()}
            elif stated := table.stated("turbine"):
                found[stated] = ""
            else:
                found[name] = "taken from the path"
                break
    if len(found) == 1 and any(found.values()):
        return _guess_turbine(proposal, next(iter(found)))
    proposal.turbines = {name: found[name] for name in sorted(found) if name}
    if column and "turbine" in proposal.doubts:
        del proposal.settings["turbine"]
    return None


def for_each_turbine(proposal: SourceProposal) -> list[SourceProposal]:
    """For SCADA with columns such as `T01_Power` and `T02_Power`, a source for each turbine."""
    columns = dict(proposal.settings.get("columns", {}))
    measured = {key: name for key, name in columns.items() if key != "time"}
    named = [set(turbines_in(name)) for name in measured.values()]
    if proposal.settings["kind"] != "scada" or not named or not set.intersection(*named):
        return [proposal]
    own, found = min(set.intersection(*named)), []
    held = [*measured.values(), *proposal.left_out]
    for turbine in sorted({each for name in held for each in turbines_in(name)}):
        its = {_unnumbered(name): name for name in held if turbine in turbines_in(name)}
        renamed = {k: its.get(_unnumbered(n.replace(own, turbine))) for k, n in measured.items()}
        if all(renamed.values()):
            settings = proposal.settings | {"turbine": turbine, "columns": columns | renamed}
            doubts = proposal.doubts | {f"columns.{key}": "judged by its words" for key in renamed}
            doubts["turbine"] = "taken from the column names"
            found.append(SourceProposal(settings, doubts, {turbine: ""}))
    return found if len(found) > 1 else [proposal]


def _unnumbered(name: str) -> str:
    """The name without the running number that some exports append, as in `Power Avg. (12)`."""
    return re.sub(r" \(\d+\)$", "", name)


def _propose_metocean(
    proposal: SourceProposal,
    table: Table,
    time: tuple[str, ...],
    name: str,
    hub_height_m: float | None,
) -> None:
    notes, own = Notes(table.path), name or table.path.name.split(".")[0] or "metocean"
    proposal.settings.setdefault("name", table.stated("station") or own)
    if not fino.is_dat(table):
        table = with_layout(table)[0]
        found = recognise(table, hub_height_m, notes, loose=True)
        _map(proposal, table, found or named_by_file(table, time))
    chosen = select_columns(table, proposal.source(), hub_height_m, notes)
    proposal.layout = chosen.layout
    if "wave_direction_deg" in chosen.towards:
        proposal.settings["wave_direction"] = "towards"
    if wind := chosen.columns.get("wind_speed_ms"):
        if not chosen.height_m and (height_m := meanings.likely_height_m(table, wind)):
            proposal.guess("taken from the number in the column's name", wind_height_m=height_m)
        elif not chosen.height_m and (height_m := _height_in_column(table)):
            proposal.guess("taken from the column of heights", wind_height_m=height_m)
        elif not chosen.height_m and not fino.is_dat(table):
            doubts = (
                proposal.doubts.get("columns.wind_speed_ms"),
                "add its height as wind_height_m",
            )
            proposal.doubts["columns.wind_speed_ms"] = "; ".join(filter(None, doubts))


def _height_in_column(table: Table) -> float | None:
    """The height in a column `height`, if all its first cells give the same."""
    named = names.matching(table.names, "(sensor|measurement)?heightm?")
    heights = {height for name in named for height in first_numbers(table, name)}
    return heights.pop() if len(heights) == 1 and 2 <= min(heights) <= 500 else None


def _propose_cycles(proposal: SourceProposal, table: Table) -> None:
    proposal.guess("the file does not say", section=SECTION, signal="stress")
    proposal.section = section_block(proposal.settings["turbine"])
    columns = cycles_columns(table, proposal.source())
    proposal.settings["columns"] = proposal.settings.get("columns", {}) | columns
    unit = stated_unit(table, columns["range"], "stress") or header_unit(table, "stress")
    if unit and unit.name in ("MPa", "kPa", "Pa"):
        proposal.settings["unit"] = unit.name
    else:
        proposal.guess("the file does not say", unit="MPa")
