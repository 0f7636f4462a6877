"""Tests the meanings that names suggest against the columns' own cells."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from mudline.readers.notes import Notes
from mudline.readers.tabular.cells import MISSING, compass_degrees, kind_of, with_compass_degrees
from mudline.readers.tabular.evidence import Evidence, Meaning
from mudline.readers.tabular.numbers import first_numbers, likely_numbers, typical
from mudline.readers.tabular.rows import KINDS, is_frequency, stated_unit
from mudline.readers.tabular.table import Table, fold

# Where the median of such a column lies, in the unit of its key.
_PLAUSIBLE = {
    "wind_speed_ms": (0, 40),
    "wind_speed_std_ms": (0, 10),
    "wind_direction_deg": (-180, 360),
    "wave_direction_deg": (-180, 360),
    "hs_m": (0, 20),
    "tp_s": (1, 30),
    "tz_s": (1, 30),
    "pitch_deg": (-100, 100),
    "rotor_speed_rpm": (0, 100),
}
_NINES = r"^\s*-?99+([.,]9*0*|8)?\s*$"


def numeric(table: Table, found: list[Meaning]) -> list[Meaning]:
    """Without the columns that have a usual name, but words in all their first cells."""
    usual = [m.column for m in found if not m.evidence and table.names.count(m.column) == 1]
    worded = {
        cells.name
        for cells in table.sample(usual, rows=200)
        if {kind_of(str(cell).strip()) for cell in cells.drop_nulls()} - {"empty"} == {"text"}
        and not compass_degrees(cells.cast(pl.String)).count()
    }
    return [m for m in found if m.column not in worded]


def is_normalised(power: pl.Series) -> bool:
    """Whether power runs between 0 and 1, as a share of the rated power does and kW do not."""
    power = power.drop_nulls()
    producing = power.filter(power > 0.02)
    within = power.is_between(-0.1, 1.1).all()
    return within and producing.n_unique() > 1 and 4 * len(producing) > len(power)


def in_units(table: Table, found: list[Meaning]) -> list[Meaning]:
    """Without power that states no unit and appears to be a share of the rated power."""
    powers = (m.column for m in found if m.key == "power_kw" and table.names.count(m.column) == 1)
    shares = {
        cells.name
        for cells in table.sample([n for n in powers if not stated_unit(table, n, "power")])
        if is_normalised(likely_numbers(cells))
    }
    return [m for m in found if m.column not in shares]


def plausible(table: Table, found: list[Meaning]) -> list[Meaning]:
    """Without the guesses whose first cells are text, or numbers of another size or sign."""
    # ERA5's `tp` is total precipitation, and comes without a unit in CSV.
    rain = [m.column for m in found if fold(m.column) == "tp" and not table.units.get(m.column)]
    doubtful = {m.column: m for m in found if m.evidence or m.column in rain}
    if not doubtful:
        return found
    wrong = set()
    for cells in table.sample(list(doubtful)):
        key = doubtful[cells.name].key
        text = cells.cast(pl.String, strict=False).str.strip_chars().drop_nulls()
        text = text.filter(~text.str.to_lowercase().is_in(MISSING) & ~text.str.contains(_NINES))
        text = with_compass_degrees(text) if key.endswith("direction_deg") else text
        values = likely_numbers(text)
        unit = stated_unit(table, cells.name, KINDS[key].quantity)
        median = typical(values)
        low, high = _PLAUSIBLE.get(key, (-1e9, 1e9))
        if is_frequency(key, cells.name):
            low, high, unit = 0.02, 4, None
        size = low if median is None else median * (unit.factor if unit else 1)
        is_text = 2 * values.count() < len(text)
        signed = key == "wind_speed_ms" and 20 * values.is_between(-60, -1.01).sum() > len(values)
        if signed or size < low or (cells.name not in rain and (is_text or size > high)):
            wrong.add(cells.name)
    return [m for m in found if m.column not in wrong]


def without_vane_angle(
    table: Table, chosen: dict[str, Meaning], notes: Notes
) -> dict[str, Meaning]:
    """Without a "wind direction" that is the angle from the nacelle's axis, not from north.

    Such an angle scatters to both sides of zero wherever the nacelle points. While the nacelle
    points north the two cannot be told apart, and the column is kept as a guess.
    """
    wind, yaw = chosen.get("wind_direction_deg"), chosen.get("yaw_deg")
    if wind and not yaw and _looks_ahead(table, wind.column):
        detail = f"\"{wind.column}\" appears to be a nacelle lidar's angle from the rotor's axis"
        notes.add("relative_direction", f"{detail}, and was left out.", channel=wind.column)
        return {key: each for key, each in chosen.items() if each is not wind}
    if not (wind and yaw) or (cells := table.sample([wind.column, yaw.column])).is_empty():
        return chosen
    numbers = pl.DataFrame([likely_numbers(each) for each in cells])
    angle, heading = numbers.filter(pl.all_horizontal(pl.all().abs() <= 720)).to_numpy().T
    if not len(angle) or np.mean((angle < 0) & (angle > -90)) < 0.1 or np.median(abs(angle)) > 45:
        return chosen
    if np.median(abs((angle - heading + 180) % 360 - 180)) < 45:
        return chosen | {wind.key: replace(wind, evidence=max(wind.evidence, Evidence.WORDS))}
    detail = f'"{wind.column}" stays near 0 wherever the nacelle points, so it is no compass'
    notes.add("relative_direction", f"{detail} direction and was left out.", channel=wind.column)
    return {key: each for key, each in chosen.items() if each is not wind}


def _looks_ahead(table: Table, direction: str) -> bool:
    """Whether the table gives speeds along beams by distance, and its direction has a sign."""
    patterns = (r"(?i)^(distance|range)", r"(?i)^(rws|v?los|radial)")
    if not all(any(re.match(each, name) for name in table.names) for each in patterns):
        return False
    return first_numbers(table, direction).is_between(-99, 0, "none").any()


def holds_values(table: Table, name: str) -> bool:
    """Whether any cell is a number other than a fill of nines."""
    for block in table.blocks([name], Notes(table.path)):
        cells = block[name].cast(str)
        if (cells.str.contains(r"\d") & ~cells.str.contains(_NINES)).any():
            return True
    return False
