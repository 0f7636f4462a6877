"""Which columns of a met-ocean table to read: by map or by layout, and at which height."""

import re
from dataclasses import dataclass, field, replace

from mudline.errors import InputError
from mudline.readers import fino
from mudline.readers.notes import Notes
from mudline.readers.schemas import METOCEAN_VALUES
from mudline.readers.tabular import meanings, names
from mudline.readers.tabular.evidence import Evidence, Meaning
from mudline.readers.tabular.flags import flag_columns
from mudline.readers.tabular.meanings import COMPONENTS
from mudline.readers.tabular.numbers import first_numbers
from mudline.readers.tabular.statements import header_height_m, header_says_towards
from mudline.readers.tabular.table import Facts, Stamp, Table, fold, listing
from mudline.readers.tabular.words import words_of
from mudline.site.sources import MetoceanSource

_KEYS = (*METOCEAN_VALUES, "tz_s", *COMPONENTS)
_PORTAL = "FINO Insitu portal"
# Publishers' codes that no words explain, each with its usual name and its documented unit.
_CODES = {
    "ASOS": {"sknt": ("wind speed", "knots"), "drct": ("wind direction", "deg")},
    "DWD hourly wind": {
        "qn 3": ("", ""),
        "f": ("wind speed", "m/s"),
        "d": ("wind direction", "deg"),
    },
    "Meteostat": {"wspd": ("wind speed", "km/h"), "wpgt": ("", ""), "tsun": ("", "")},
    "PacIOOS wave model": {
        "thgt": ("hs", "m"),
        "tper": ("peak period", "s"),
        "tdir": ("wave direction", "deg"),
    },
}


@dataclass(frozen=True)
class Selection:
    """Columns by canonical name, and what the file or its layout says about them."""

    table: Table
    layout: str | None
    columns: dict[str, str]
    height_m: float | None
    flags: dict[str, str] = field(default_factory=dict)
    good_flags: tuple[int | str, ...] | None = None
    towards: tuple[str, ...] = ()
    """The keys of the directions that say where wind or waves go."""


def with_layout(table: Table) -> tuple[Table, str | None]:
    """The table with what its publisher documents and the file omits, and the layout's name."""
    folded = {fold(name): name for name in table.names}
    measured = {"wspd", "wvht"} & folded.keys()
    if "dd" in folded and (len(measured) == 2 or (measured and table.names[2:4] == ("DD", "hh"))):
        # Stamps with minutes end the acquisition: https://www.ndbc.noaa.gov/faq/acq.shtml
        ended = len(names.calendar_columns(table)) > 4
        return replace(table, zone="UTC", stamp="end" if ended else None), "NDBC"
    if {"thq", "hs", "tp"} <= folded.keys():
        turned = {
            n: Facts(towards=True) for f, n in folded.items() if f.startswith(("thq", "pdir"))
        }
        turned[folded["thq"]] = Facts(alias="wave direction", towards=True)
        return replace(table, facts={**table.facts, **turned}), "NORA3"
    if {"etot", "vmd"} <= folded.keys():
        turned = {folded["vmd"]: Facts(alias="wave direction", towards=True)}
        return replace(table, facts={**table.facts, **turned}), "Oceanweather"
    if {"w10", "d10", "hs", "tp", "dirp"} <= {name.removesuffix(" #1") for name in folded}:
        return _nora10(table), "NORA10"
    if knmi := _knmi(table, folded):
        return knmi, "KNMI"
    for layout, codes in _CODES.items():
        if codes.keys() <= folded.keys():
            facts = {folded[code]: Facts(alias=alias) for code, (alias, _) in codes.items()}
            units = {folded[code]: unit for code, (_, unit) in codes.items()}
            stated = replace(
                table, facts=facts | dict(table.facts), units=units | dict(table.units)
            )
            return stated, layout
    if aliases := {name: alias for name in table.names if (alias := fino.portal_alias(name))}:
        facts = {n: Facts(alias=a, height_m=names.height_in_name(a)) for n, a in aliases.items()}
        return replace(table, facts={**facts, **table.facts}), _PORTAL
    return table, None


def _knmi(table: Table, folded: dict[str, str]) -> Table | None:
    """Mean winds are whole tenths of m/s. Hours are in UTC, and numbered by their end.

    Source: the legend of the files at https://www.knmi.nl/nederland-nu/klimatologie/uurgegevens.
    """
    for speed, direction in (("fh", "dd"), ("fg", "ddvec")):
        if {"yyyymmdd", speed, direction} <= folded.keys():
            tenths = (first_numbers(table, folded[speed]) % 1 == 0).all()
            winds = [folded[code] for code in (speed, "ff") if tenths and code in folded]
            facts = {folded[speed]: Facts(alias="wind speed")}
            facts[folded[direction]] = Facts(alias="wind direction")
            units = dict.fromkeys(winds, "0.1 m/s") | dict(table.units)
            stamp: Stamp | None = "end" if speed == "fh" else None
            return replace(table, facts=facts, units=units, zone="UTC", stamp=stamp)
    return None


def _nora10(table: Table) -> Table:
    """`W100` and `D100` are the wind at 100 m. Of each wave column, the first is the total sea."""
    facts = {}
    for name in table.names:
        if found := re.fullmatch(r"(?i)([wd])(\d+)", name):
            alias = "wind speed" if found[1] in "wW" else "wind direction"
            facts[name] = Facts(alias=alias, height_m=float(found[2]))
        elif (first := fold(name).removesuffix(" #1")) in ("hs", "tp", "dirp"):
            facts[name] = Facts(alias="wave direction" if first == "dirp" else first)
    return replace(table, facts=facts, zone="UTC")


def recognise(
    table: Table, target_m: float | None, notes: Notes, *, loose: bool = False
) -> dict[str, Meaning]:
    """The columns of wind and waves, without those that others make needless."""
    found = meanings.choose(table, _KEYS, target_m, notes, loose=loose)
    if "tp_s" in found:
        found.pop("tz_s", None)
    speed, east = found.get("wind_speed_ms"), found.get(COMPONENTS[0])
    if speed and east and speed.evidence > east.evidence == Evidence.WORDS:
        del found["wind_speed_ms"]
    if not found.keys() >= {*COMPONENTS} or found.keys() >= {"wind_speed_ms", "wind_direction_deg"}:
        found = {key: each for key, each in found.items() if key not in COMPONENTS}
    return found


def select_columns(
    table: Table, source: MetoceanSource, hub_height_m: float | None, notes: Notes
) -> Selection:
    """Recognise the layout and choose its columns."""
    if fino.is_dat(table):
        return _select_dat(table, source)
    table, layout = with_layout(table)
    columns = mapped = names.mapped_columns(table, source.columns)
    if not columns:
        found = recognise(table, source.wind_height_m or hub_height_m, notes)
        columns = meanings.note_guesses(found.values(), notes)
    if not columns:
        fix = f"map them under [sources.columns]; the file has {listing(table.names)}"
        raise InputError(table.path, "no column is recognised as wind or waves", fix)
    flags = flag_columns(table, columns)
    if layout == _PORTAL:
        flags = {k: flag for k, c in columns.items() if (flag := fino.portal_flag(table, c))}
    directions = (key for key in columns if key.endswith("direction_deg"))
    return Selection(
        table,
        layout,
        columns,
        _wind_height_m(table, columns, source, bool(mapped)),
        flags,
        source.good_flags,
        tuple(key for key in directions if _is_towards(table, key, columns[key])),
    )


def _wind_height_m(
    table: Table, columns: dict[str, str], source: MetoceanSource, mapped: bool
) -> float | None:
    """As the column states it, else as set, else as the lines above the table state it."""
    key = next(
        (k for k in ("wind_speed_ms", *COMPONENTS, "wind_direction_deg") if k in columns), ""
    )
    if not key:
        return None
    bare_counts = key in COMPONENTS or not mapped
    of_column = meanings.likely_height_m if bare_counts else meanings.stated_height_m
    return of_column(table, columns[key]) or source.wind_height_m or header_height_m(table)


def _is_towards(table: Table, key: str, column: str) -> bool:
    facts = table.facts.get(column, Facts())
    if facts.towards is not None:
        return facts.towards
    label = f"{facts.standard_name} {column} {facts.long_name}".lower().replace("_", " ")
    if "from" in label.replace("from north", "").replace("from true", ""):
        return False
    relative = any(
        phrase in label for phrase in ("relative to", "respect to", "to north", "to true")
    )
    worded = "towards" in words_of(f"{facts.standard_name} {column}").ideas and not relative
    return worded or "towards" in label or header_says_towards(table, key[:4])


def _select_dat(table: Table, source: MetoceanSource) -> Selection:
    """A map names parameters here, with or without their height, or the column `Value`."""
    parameter = fino.parameter_of(table)
    mapped = source.columns.model_dump(exclude_none=True, exclude={"time", "wind_speed_std_ms"})
    spellings = ("value", fold(parameter), fold(names.without_height(parameter)))
    keys = [key for key, name in mapped.items() if fold(name) in spellings]
    alone = replace(table, names=(parameter,), units={parameter: fino.unit_text(table)})
    keys += [
        each.key
        for each in meanings.meanings_of(alone)
        if each.key in _KEYS and (each.evidence < Evidence.LOOSE or "wind" in fold(parameter))
    ]
    if not keys:
        cause = f'the FINO parameter "{parameter}" is not recognised as wind or waves'
        fix = f'map it under the key of what it measures, as in columns.KEY = "{parameter}"'
        raise InputError(table.path, cause, f"{fix}, or leave it out of path")
    table, columns = fino.dat_columns(table, keys[0])
    quality = table.find("Quality")
    height_m = names.height_in_name(parameter) or source.wind_height_m
    return Selection(
        table,
        f"FINO .dat, parameter {parameter}",
        columns,
        height_m if keys[0].startswith("wind") else None,
        dict.fromkeys(columns, quality) if quality else {},
        source.good_flags or (fino.DAT_GOOD_FLAGS if quality else None),
    )
