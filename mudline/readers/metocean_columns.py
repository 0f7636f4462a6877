"""Which columns of a met-ocean table to read: by map or by layout, and at which height."""

from dataclasses import dataclass, field

from mudline.errors import InputError
from mudline.readers import fino
from mudline.readers.notes import Notes
from mudline.readers.schemas import METOCEAN_VALUES
from mudline.readers.tabular import names
from mudline.readers.tabular.table import Table, fold, listing
from mudline.site.sources import MetoceanSource

_KEYS = (*METOCEAN_VALUES, "tz_s")
_USUAL_HUB_HEIGHT_M = 100.0


@dataclass(frozen=True)
class Selection:
    """Columns by canonical name, and what the layout implies about them."""

    table: Table
    layout: str | None
    columns: dict[str, str]
    height_m: float | None
    flags: dict[str, str] = field(default_factory=dict)
    good_flags: tuple[int, ...] = ()
    zone: str | None = None
    waves_towards: bool = False


def select_columns(
    table: Table, source: MetoceanSource, hub_height_m: float | None, notes: Notes
) -> Selection:
    """Recognise the layout and choose its columns."""
    if fino.is_dat(table):
        return _select_dat(table, source)
    aliases = {name: fino.portal_alias(name) or name for name in table.names}
    columns = names.mapped_columns(table, source.columns)
    nora3 = {"thq", "hs", "tp"} <= {fold(name) for name in table.names}
    if not columns:
        target_m = source.wind_height_m or hub_height_m or _USUAL_HUB_HEIGHT_M
        columns = _nearest_columns(table, aliases, target_m, notes)
        if nora3:
            columns["wave_direction_deg"] = table.require("thq", "columns.wave_direction_deg")
    if not columns:
        fix = f"map them under [sources.columns]; the file has {listing(table.names)}"
        raise InputError(table.path, "no column is recognised as wind or waves", fix)
    wind = columns.get("wind_speed_ms") or columns.get("wind_direction_deg")
    height_m = wind and (names.height_in_name(aliases[wind]) or source.wind_height_m)
    flags = {k: flag for k, c in columns.items() if (flag := fino.portal_flag(table, c))}
    if flags and not source.good_flags:
        detail = "The portal's flags were not applied; set good_flags to those that mean good."
        notes.add("flags_unused", detail, severity="info")
    ndbc = {"wspd", "wvht", "dd"} <= {fold(name) for name in table.names}
    layout = "NDBC" if ndbc else "NORA3" if nora3 else None
    return Selection(
        table,
        "FINO Insitu portal" if any(a != n for n, a in aliases.items()) else layout,
        columns,
        height_m or None,
        flags if source.good_flags else {},
        source.good_flags or (),
        zone="UTC" if ndbc else None,
        waves_towards=nora3 and fold(columns.get("wave_direction_deg", "")).startswith("thq"),
    )


def _nearest_columns(
    table: Table, aliases: dict[str, str], target_m: float, notes: Notes
) -> dict[str, str]:
    """Well-known columns; of several heights, the nearest that holds values."""
    columns: dict[str, str] = {}
    for key in _KEYS:
        known = names.candidates(aliases.values(), key)
        found = [name for alias in known for name in aliases if aliases[name] == alias]
        heights = {name: names.height_in_name(aliases[name]) for name in found}
        if key == "wind_speed_std_ms" and "wind_speed_ms" in columns:
            speed_m = names.height_in_name(aliases[columns["wind_speed_ms"]])
            found = [name for name in found if heights[name] == speed_m]
        if len(found) > 1:
            found.sort(key=lambda name: abs((heights[name] or target_m) - target_m))
            found = [next((name for name in found if _holds_values(table, name)), found[0])]
            if len(set(heights.values())) > 1 and key != "wind_speed_std_ms":
                detail = f'{key} is taken from "{found[0]}", the nearest to {target_m:g} m.'
                notes.add("height_chosen", detail, channel=found[0], severity="info")
        if found:
            columns[key] = table.require(found[0], f"columns.{key}")
    if "tp_s" in columns:
        columns.pop("tz_s", None)
    return columns


def _holds_values(table: Table, name: str) -> bool:
    """Whether any cell is a number other than a fill of nines."""
    for block in table.blocks([name], Notes(table.path)):
        cells = block[name].cast(str)
        if (cells.str.contains(r"\d") & ~cells.str.contains(r"^\s*-?99+([.,]9*0*)?\s*$")).any():
            return True
    return False


def _select_dat(table: Table, source: MetoceanSource) -> Selection:
    """A map names parameters here, with or without their height, or the column `Value`."""
    parameter = fino.parameter_of(table)
    mapped = source.columns.model_dump(exclude_none=True, exclude={"time", "wind_speed_std_ms"})
    spellings = ("value", fold(parameter), fold(names.without_height(parameter)))
    keys = [key for key, name in mapped.items() if fold(name) in spellings]
    keys += [key for key in _KEYS if names.candidates([parameter], key)]
    if not keys:
        cause = f'the FINO parameter "{parameter}" is not recognised as wind or waves'
        fix = f'map it, as in columns = {{ hs_m = "{parameter}" }}, or leave it out of path'
        raise InputError(table.path, cause, fix)
    table, columns = fino.dat_columns(table, keys[0])
    quality = table.find("Quality")
    height_m = names.height_in_name(parameter) or source.wind_height_m
    return Selection(
        table,
        f"FINO .dat, parameter {parameter}",
        columns,
        height_m if keys[0].startswith("wind") else None,
        dict.fromkeys(columns, quality) if quality else {},
        source.good_flags or fino.DAT_GOOD_FLAGS,
    )
