"""Guesses the kind of a table's source from what its columns hold and how fast its rows come."""

import re
from dataclasses import replace

from mudline.readers import fino
from mudline.readers.metocean_columns import with_layout
from mudline.readers.notes import Notes
from mudline.readers.proposing_strain import GAUGE
from mudline.readers.proposing_time import usual_step_s
from mudline.readers.schemas import METOCEAN_VALUES
from mudline.readers.tabular import meanings, names
from mudline.readers.tabular.by_values import follows_wind
from mudline.readers.tabular.evidence import Evidence, Meaning
from mudline.readers.tabular.meanings import COMPONENTS, WAVES
from mudline.readers.tabular.numbers import first_numbers, likely_numbers
from mudline.readers.tabular.rows import KINDS, stated_unit
from mudline.readers.tabular.table import Facts, Table, listing
from mudline.readers.tabular.words import words_of
from mudline.readers.units import unit_in_name

_LARGEST_SUPPLY_KW = 500  # so high, because a supply in W may come without its unit
_TURBINE_IDEAS = {"power", "output", "generator", "nacelle", "rotor", "blade"}
_UNKNOWN = "no column is recognised; if this is not the kind, give it with --kind"


def likely_kind(table: Table, time: tuple[str, ...]) -> tuple[str, str]:
    """The kind, and why to check it; that is empty if the columns leave no doubt.

    A table of unknown columns is taken for strain, or for SCADA if its rows are minutes apart.
    """
    if fino.is_dat(table):
        return "metocean", ""
    if names.candidates(table.names, "range") and (
        names.candidates(table.names, "count") or len(table.names) < 5
    ):
        return "cycles", ""
    table, step_s = with_layout(table)[0], usual_step_s(table, time)
    slow = step_s is not None and step_s >= 60
    units = (stated_unit(table, column, "strain") for column in table.names)
    strained = any(unit and unit.quantity == "strain" for unit in units)
    gauged = any(map(GAUGE.search, table.names))
    if strained and not slow:
        return "strain", ""
    measured = _kind_of_measurements(table, slow or (step_s is None and not gauged))
    if step_s is not None and step_s < 1 and (gauged or (measured and not step_s)):
        return "strain", "its rows are samples, not statistics" if measured else ""
    if measured == "metocean" and (machine := _may_be_of_a_turbine(table, time)):
        return measured, f"for a turbine's {listing(machine, 2)}, use --kind scada"
    if measured:
        return measured, ""
    if gauged and not slow:
        return "strain", ""
    if slow and named_by_file(table, time):
        return "metocean", "judged by the file's name"
    stated = names.candidates(table.names, "state")
    return "scada" if (slow or stated) and not strained else "strain", _UNKNOWN


def named_by_file(table: Table, time: tuple[str, ...]) -> dict[str, Meaning]:
    """The measurement in the file's name, as in `Hs.csv`, if every column is it at some place.

    A name that gives a unit is passed over, since a run would not apply it.
    """
    label, places = table.path.name.split(".")[0], [n for n in table.names if n not in time]
    if not table.has_header or any(words_of(name).ideas for name in places):
        return {}
    labelled = replace(table, facts=dict.fromkeys(places, Facts(long_name=label)))
    found = meanings.choose(labelled, METOCEAN_VALUES, None, Notes(table.path), loose=True)
    return {
        key: each
        for key, each in found.items()
        if each.evidence < Evidence.LOOSE and 1 + len(each.rivals) == len(places)
        if not unit_in_name(label, KINDS[key].quantity)
    }


def _may_be_of_a_turbine(table: Table, time: tuple[str, ...]) -> list[str]:
    """The columns with a turbine's words; else those of unknown words that follow the wind."""
    if worded := [name for name in table.names if words_of(name).ideas & _TURBINE_IDEAS]:
        return worded
    found = meanings.meanings_of(table)
    winds = [each.column for each in found if each.key == "wind_speed_ms"]
    if not winds or any(each.key in WAVES for each in found):
        return []
    known = {*time, *(each.column for each in found)}
    unknown = [n for n in table.names if n not in known and not words_of(n).ideas]
    cells = table.sample([winds[0], *(n for n in unknown if table.names.count(n) == 1)])
    return [each.name for each in cells[:, 1:] if follows_wind(each, likely_numbers(cells[:, 0]))]


def _kind_of_measurements(table: Table, loose: bool) -> str | None:
    """SCADA or met-ocean data. Loosely founded meanings count only if `loose` is set."""
    found = meanings.choose(table, KINDS, None, Notes(table.path), loose=True)
    keys = {key for key, each in found.items() if loose or each.evidence < Evidence.LOOSE}
    winds = [m for m in meanings.meanings_of(table) if m.key == "wind_speed_ms"]
    profile = len({m.height_m for m in winds if m.height_m}) > 1
    floats = any(re.search(r"(?i)roll|heave", column) for column in table.names)
    machine = keys & (
        {"rotor_speed_rpm"} if floats or profile else {"rotor_speed_rpm", "pitch_deg", "yaw_deg"}
    )
    produces = "power_kw" in keys and not (
        found["power_kw"].evidence
        and (profile or keys & {*WAVES})
        and not _is_turbine_power(table, found["power_kw"])
    )
    if keys.intersection(WAVES) and not (produces and machine):
        return "metocean"
    # A power that is named but left out for its values, such as one in MW without its unit.
    unread = "power_kw" not in found and not profile and "wind_speed_ms" in keys
    unread &= any(
        m.key == "power_kw" and m.evidence < Evidence.LOOSE for m in meanings.meanings_of(table)
    )
    if produces or unread or machine or names.candidates(table.names, "turbine"):
        return "scada"
    if keys & {"wind_speed_ms", "wind_direction_deg", "wave_direction_deg", *COMPONENTS}:
        return "metocean"
    worded = any(words_of(column).ideas & {"wind", "wave"} for column in table.names)
    return "metocean" if loose and worded else None


def _is_turbine_power(table: Table, power: Meaning) -> bool:
    """Whether the power is too large to be an instrument's supply."""
    unit = stated_unit(table, power.column, "power")
    largest = first_numbers(table, power.column).max()
    size_kw = largest * (unit.factor if unit else 1) if isinstance(largest, float) else 0
    return power.evidence < Evidence.LOOSE and size_kw > _LARGEST_SUPPLY_KW
