"""What a column holds, judged by its words, unit, height, type and values together."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from mudline.readers.notes import Notes
from mudline.readers.tabular import names
from mudline.readers.tabular.by_values import by_values
from mudline.readers.tabular.cell_checks import (
    holds_values,
    in_units,
    numeric,
    plausible,
    without_vane_angle,
)
from mudline.readers.tabular.evidence import Evidence, Meaning
from mudline.readers.tabular.rows import KINDS, is_frequency, stated_unit
from mudline.readers.tabular.table import Facts, Table, fold, unnumbered
from mudline.readers.tabular.words import guessed_ideas, words_of
from mudline.readers.units import UNKNOWN, split_unit

USUAL_HUB_HEIGHT_M = 100.0
COMPONENTS = ("wind_east_ms", "wind_north_ms")
WAVES = ("hs_m", "tp_s", "tz_s")


# For each measurement: the ideas that name it, those that only suggest it, and those that may stand
# beside them. Any other idea rules it out. "unit" is a stated unit of its quantity, and "level" a
# height. Alternatives are set apart by "|".
_RULES = {
    "wind_east_ms": ("u wind|u level", "u", "component speed mean anemometer"),
    "wind_north_ms": ("v wind|v level", "v", "component speed mean anemometer"),
    "wind_speed_ms": (
        "wind speed|wind unit|speed level",
        "wind|speed|unit|u level|v level|anemometer level|anemometer mean",
        "mean nacelle height u v",
    ),
    "wind_direction_deg": (
        "wind direction|vane level|direction level",
        "direction|wind unit|unit|vane",
        "mean towards height position speed nacelle u v anemometer",
    ),
    "hs_m": ("significant height|significant wave", "wave height|wave unit", "mean"),
    "tp_s": ("peak period", "", "wave mean inverse"),
    "tz_s": ("zero period", "", "wave mean"),
    "wave_direction_deg": ("wave direction", "peak direction", "mean towards period"),
    "power_kw": ("power", "output unit|unit", "active mean generator wind"),
    "yaw_deg": ("nacelle position|nacelle direction|yaw", "nacelle unit", "mean"),
    "pitch_deg": ("pitch|blade position", "", "mean rotor"),
    "rotor_speed_rpm": ("rotor speed|rotor rotation|rotor unit", "rotation|rotor", "mean"),
}
_BARE_HEIGHT = re.compile(
    r"(?i)(?:wsp?|wd|wind|speed|spd|vel|velocity|dir|direction|ff|dd|si|anem|vane|\b[uv]|(?-i:^a)|^d"
    r"|  (?:avg|sd) )[-_ .@]?(\d{2,3})(?!\d| ?min)|^(10+)[uv]$"
)
_VAGUE = {"unit", "level", "mean", "speed", "wind", "position", "rotor"}


def stated_height_m(table: Table, column: str) -> float | None:
    """The height that the column's name or description gives in so many words."""
    facts = table.facts.get(column, Facts())
    return facts.height_m or names.height_in_name(column) or names.height_in_name(facts.long_name)


def likely_height_m(table: Table, column: str) -> float | None:
    """As `stated_height_m`, but a bare number counts too, as in `u100` or `ws_80`."""
    bare = _BARE_HEIGHT.search(column.replace("_", " "))
    number = float(bare[1] or bare[2]) if bare else 0
    return stated_height_m(table, column) or (number if 10 <= number <= 500 else None)


def meanings_of(table: Table) -> list[Meaning]:
    """What each column may hold, by all that the file states. Values are not looked at."""
    calendar, counts = names.calendar_columns(table), Counter(table.names)
    found = [each for n in counts if n not in calendar and (each := _meaning(table, n))]
    found = [m for m in found if counts[m.column] == 1 or not m.evidence]
    if all(m.key != "wind_speed_ms" for m in found):
        found = [m for m in found if not (m.evidence and _is_wind_sea(m.column, table.names))]
    if any(m.key == "power_kw" for m in found):  # a turbine's vane turns with its nacelle
        found = [m for m in found if m.height_m or not _is_bare_vane(m)]
    found = [_as_component(m, found) if m.key == "wind_speed_ms" else m for m in found]
    levels = [{m.height_m for m in found if m.key == key} for key in COMPONENTS]
    paired = levels[0] & levels[1]
    lone = [m for m in found if m.key in COMPONENTS and m.height_m not in paired]
    found = [_as_speed(table, m) if m in lone else m for m in found]
    found = [m for m in found if m.key]
    return [_direction_in_context(m, found) for m in found] + _bare_spreads(table, found)


def choose(
    table: Table, keys: Iterable[str], target_m: float | None, notes: Notes, *, loose: bool = False
) -> dict[str, Meaning]:
    """The best column for each key; of several heights, the one with values nearest `target_m`.

    Unless `loose` is set, a usual name beats all guesses, and loosely founded meanings count only
    if there are no others. Forecasts, references and misspelled names do not count then.
    """
    keys, target_m = list(keys), target_m or USUAL_HUB_HEIGHT_M
    found = [m for m in meanings_of(table) if m.key in keys]
    direct = {m.key for m in found if not m.proxy}
    found = [m for m in found if not (m.proxy and m.key in direct)]
    if not loose:
        found = [m for m in found if not (m.proxy or any(map(guessed_ideas, m.unknown)))]
        usual = {m.key for m in found if not m.evidence and fold(m.column) != "tp"}
        found = [m for m in found if not (m.evidence and m.key in usual)]
        found = [m for m in found if m.evidence < Evidence.LOOSE] or found
    found = plausible(table, in_units(table, numeric(table, found)) if loose else found)
    chosen: dict[str, Meaning] = {}
    for key in keys:
        fitting = [m for m in found if m.key == key]
        if key == "wind_speed_std_ms" and "wind_speed_ms" in chosen:
            fitting = [m for m in fitting if m.height_m == chosen["wind_speed_ms"].height_m]
        if fitting:
            chosen[key] = _best(table, fitting, target_m, notes)
            if not loose and chosen[key].evidence and chosen[key].column not in table.facts:
                table.find(unnumbered(chosen[key].column))  # refuses to choose among namesakes
    if loose:
        chosen |= {m.key: m for m in by_values(table, chosen) if m.key in keys}
    return without_vane_angle(table, chosen, notes)


def note_guesses(chosen: Iterable[Meaning], notes: Notes) -> dict[str, str]:
    """The columns by key, with a finding for each that does not have a usual name."""
    columns = {}
    for each in chosen:
        columns[each.key] = each.column
        if each.evidence:
            detail = f'"{each.column}" was taken for {each.key}. Map it in columns to be sure.'
            notes.add("column_guessed", detail, channel=each.column)
    return columns


def _best(table: Table, fitting: list[Meaning], target_m: float, notes: Notes) -> Meaning:
    def order(each: Meaning) -> tuple[bool, float, int, int, str]:
        of_wind = each.key.startswith("wind")
        unplaced = 1e6 if each.evidence else 0
        distance = abs(each.height_m - target_m) if each.height_m else unplaced
        tie = "" if each.evidence else each.column
        loose = each.evidence == Evidence.LOOSE and not each.height_m
        return loose, distance if of_wind else 0, each.evidence, each.rank, tie

    best, *others = fitting = sorted(fitting, key=order)
    if others and not holds_values(table, best.column):
        best = next((each for each in others if holds_values(table, each.column)), best)
    if len({each.height_m for each in fitting}) > 1 and best.key != "wind_speed_std_ms":
        detail = f'{best.key} is taken from "{best.column}", the nearest to {target_m:g} m.'
        notes.add("height_chosen", detail, channel=best.column, severity="info")
    table.require(best.column, f"columns.{best.key}")
    return replace(best, rivals=tuple(each.column for each in fitting if each is not best))


def _meaning(table: Table, column: str) -> Meaning | None:
    facts, height_m = table.facts.get(column, Facts()), likely_height_m(table, column)
    standard = "" if facts.standard_name == "unknown" else facts.standard_name
    for label in filter(None, (column, facts.alias)):
        if usual := names.usual_meaning(label, KINDS):
            unit = stated_unit(table, column, KINDS[usual[0]].quantity)
            if unit is None or not _is_another_thing(usual[0], unit.quantity):
                return Meaning(usual[0], column, Evidence.USUAL_NAME, usual[1], height_m)
    described = re.split(r"[(\[;]", facts.long_name)[0]
    labels = [standard] if standard else [column, described] if described else [column]
    if any("other" in words_of(label).ideas for label in labels[1:]):
        return None
    judged = (_by_words(table, column, label, height_m) for label in labels)
    return min(filter(None, judged), key=lambda each: each.evidence, default=None)


def _is_another_thing(key: str, quantity: str) -> bool:
    """Whether the unit shows a usual name to mean something else, as ERA5's `tp` in m is rain."""
    if key == "tp_s":
        return quantity not in ("time", UNKNOWN)
    return quantity in ("reactive power", "apparent power")


def _by_words(table: Table, column: str, label: str, height_m: float | None) -> Meaning | None:
    if "other" in words_of(re.sub(r"/ ?min|per\W(hour|second)", "", split_unit(label)[0])).ideas:
        return None
    found, text = [], label.casefold()
    for key, (naming, suggesting, beside) in _RULES.items():
        quantity = KINDS[key].quantity
        unit = stated_unit(table, column, quantity)
        if unit and unit.quantity not in (quantity, UNKNOWN) and not is_frequency(key, label):
            continue
        ideas, unknown = words_of(names.without_height(split_unit(label, quantity)[0]))
        allowed = {*f"{naming} {suggesting} {beside}".replace("|", " ").split()}
        spread = key == "wind_speed_ms" and "std" in ideas
        proxy = "proxy" in ideas and key.startswith(("wind", "wave", *WAVES))
        if proxy and _fits(ideas, naming):
            allowed.add("proxy")
        if ideas - allowed - ({"std"} if spread else set()):
            continue
        ideas |= {"unit"} if unit and unit.quantity == quantity else set()
        ideas |= {"level"} if height_m else set()
        named = _fits(ideas, naming)
        vague = unknown and ideas <= _VAGUE and not named
        vague = vague and not (key == "power_kw" and _has_one_turbine_power(table))
        placed = ideas >= {"wind", "level"}
        vague = vague and not (key == "wind_direction_deg" and ideas == {"unit", "level"})
        if vague and not (key == "wind_speed_ms" and (placed or _has_wind_direction(table))):
            continue  # some other speed, angle or power
        if key == "wind_direction_deg" and not named and ideas & {"nacelle", "u", "v"}:
            continue
        if named or _fits(ideas, suggesting):
            evidence = Evidence.WORDS if named and not (unknown or proxy) else Evidence.LOOSE
            rank = len(unknown) + len(ideas & {"generator", "inverse"})
            rank += 0 if named else 10 + ("unit" not in ideas)
            meant, odd = "wind_speed_std_ms" if spread else key, [w for w in unknown if w in text]
            found.append(Meaning(meant, column, evidence, rank, height_m, (), tuple(odd), proxy))
    return min(found, key=lambda each: (each.evidence, each.rank), default=None)


def _is_bare_vane(each: Meaning) -> bool:
    return words_of(each.column).ideas & {"vane", "direction"} == {"vane"}


def _is_wind_sea(column: str, beside: Sequence[str]) -> bool:
    """Whether "wind" in the name means the wind sea, as in `DirWind` beside `DirSwell`."""
    twin = fold(column).replace("wind", "swell")
    return twin != fold(column) and twin in map(fold, beside) and not twin.startswith("swell")


def _has_wind_direction(table: Table) -> bool:
    """Beside a wind direction, and no other wind, a speed of an unknown name is the wind's."""
    winds = [ideas for name in table.names if "wind" in (ideas := words_of(name).ideas)]
    return bool(winds) and all("direction" in ideas for ideas in winds)


def _has_one_turbine_power(table: Table) -> bool:
    """Beside a turbine's own signals, the only column in a unit of power is the turbine's."""
    units = (stated_unit(table, name, "power") for name in table.names)
    powers = sum(bool(unit and unit.quantity == "power") for unit in units)
    return powers == 1 and any(words_of(name).ideas & {"yaw", "rotor"} for name in table.names)


def _fits(ideas: frozenset[str], alternatives: str) -> bool:
    return any(ideas.issuperset(each.split()) for each in alternatives.split("|") if each)


def _as_component(speed: Meaning, found: Sequence[Meaning]) -> Meaning:
    """`v_wind` is a usual name for the speed, but beside `u_wind` it is a component."""
    for east in (each for each in found if each.key == COMPONENTS[0]):
        if fold(east.column).replace("u", "v", 1) == fold(speed.column):
            return replace(east, key=COMPONENTS[1], column=speed.column)
    return speed


def _as_speed(table: Table, component: Meaning) -> Meaning:
    """Without its partner, `U10`, `v_80m` or `V (m/s)` is more likely a speed."""
    placed = component.height_m or stated_unit(table, component.column, "speed")
    alone = placed and "component" not in words_of(component.column).ideas
    return replace(component, key="wind_speed_ms" if alone else "", evidence=Evidence.LOOSE)


def _bare_spreads(table: Table, found: Sequence[Meaning]) -> list[Meaning]:
    """A standard deviation that does not say of what is that of the wind speed before it."""
    following = dict(pairwise(table.names))
    return [
        Meaning("wind_speed_std_ms", name, Evidence.LOOSE, height_m=each.height_m)
        for each in found
        if each.key == "wind_speed_ms" and (name := following.get(each.column))
        if words_of(split_unit(name, "speed")[0]) == ({"std"}, ())
    ]


def _direction_in_context(each: Meaning, found: Sequence[Meaning]) -> Meaning:
    """A direction that does not say of what is the waves' in a table of waves without wind.

    So is `WDIR`, unless the waves have another. Beside both, it goes with the measurement before
    it: `found` is in the order of the columns.
    """
    if not each.key.endswith("direction_deg") or each.height_m:
        return each
    ideas = words_of(each.column).ideas
    keys = {m.key for m in found}
    if re.fullmatch(r"(?i)w_?d(ir)?", split_unit(each.column, "angle")[0].strip(" _")):
        only_waves = keys <= {*WAVES, each.key} and "hs_m" in keys
        ideas -= {"wind"} if only_waves else set()
    if "direction" not in ideas or ideas & {"wind", "wave"}:
        return each
    if not keys.intersection(WAVES):
        return replace(each, key="") if "peak" in ideas and each.evidence else each
    if "peak" in ideas or "wind_speed_ms" not in keys:
        return replace(each, key="wave_direction_deg", evidence=Evidence.WORDS, rank=20)
    named_wind = any(
        m.key == "wind_direction_deg" and "wind" in words_of(m.column).ideas for m in found
    )
    before = [m.key for m in found[: found.index(each)] if m.key in (*WAVES, "wind_speed_ms")]
    if named_wind or (before and before[-1] in WAVES):
        return replace(each, key="wave_direction_deg", evidence=Evidence.LOOSE)
    return replace(each, evidence=max(each.evidence, Evidence.WORDS))
