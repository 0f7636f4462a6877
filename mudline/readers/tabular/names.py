"""Column names that are common enough to be recognised without a column map."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from mudline.errors import InputError
from mudline.readers.tabular.table import Table, fold, listing
from mudline.readers.units import without_unit
from mudline.site.sources import TimeColumns

# Patterns, best first and set apart by blanks, for names reduced to lower-case letters and digits.
_MEAN = "(avg|average|mean|val)?"
_ANGLE = f"(deg|rad)?{_MEAN}"
_WIND = "(nacelle|amb|ambient)?(windspeed|windspd|windgeschwindigkeit|ws|wspd|vwind|wind)"
_PATTERNS = {
    "turbine": "(wind)?turbine(name|id|no|number)? (wtg|wt|wea|asset)(name|id) wtg wea anlage",
    "wind_speed_ms": (
        f"(1hour)?{_MEAN}{_WIND}(ms|kmh|knots)?{_MEAN} spd[a-z]? wmethorwdspd wtcacwindspmean"
    ),
    "wind_speed_std_ms": (
        f"{_WIND}(std|sd|stdev|stddev|standarddeviation)(ms)? spd[a-z]?std wtcacwindspstddev"
    ),
    "wind_direction_deg": (
        f"{_MEAN}(amb)?(winddir|winddirection|windrichtung|wdir|wd)(abs)?{_ANGLE} waavg dir[a-z]? "
        "wmethorwddir"
    ),
    "power_kw": (
        f"{_MEAN}(active)?power(kw|mw|w)?{_MEAN} p(avg|mean|kw|mw) (wirk)?leistung grdprodpwravg "
        "wturw wtcactpowermean"
    ),
    "yaw_deg": (
        f"{_MEAN}nac(elle)?(position|direction|angle|heading){_ANGLE} "
        f"{_MEAN}yaw(angle|position)?{_ANGLE} yaavg gondelposition wtcscyawposmean"
    ),
    "pitch_deg": (
        f"{_MEAN}(blade|blds)?pitch(angle)?{_ANGLE} baavg bladeanglepitchpositiona? wrotblpthangval"
    ),
    "rotor_speed_rpm": (
        f"{_MEAN}rotor(speed|speedrpm|rpm|drehzahl){_MEAN} rtrrpmavg rsavg wtcmainsrpmmean rpm"
    ),
    "state": "(operating|operational|turbine)?state",
    "hs_m": "hsm? hm0 vhm0 wvht swh significantwaveheight signifikantewellenh(ö|oe)he vavh",
    "tp_s": "tps? vtpk dpd pp1d (wave)?peak(wave)?periode?",
    "tz_s": "tzs? tm0?2 vtm02 vtza zero(up)?crossing(wave)?period",
    "wave_direction_deg": "(mean)?wavedir(ection)?(deg)? vped mwd vmdr wellenrichtung",
    "range": "(stress)?range(mpa|kpa|pa)?",
    "mean": "mean(stress)?(mpa|kpa|pa)?",
    "count": "counts? n?cycles n",
}
_TIME = (
    "(datetime|timestamp|time)utc utc(time|timestamp)? date(and)?time timestamp(startformat)? "
    "time zeitstempel zeit (pc|local|start)time(stamp)? (datetime|timestamp|time)(local|s|ms) "
    "datum(und)?(uhr)?zeit date datum t"
)
_CALENDAR = (("yy", "yyyy", "year"), ("mm", "month"), ("dd", "day"), ("hh", "hour"))
_HEIGHT = re.compile(
    r"(?:\bat |[_ @(\[]|(?<=[a-z]))(\d{1,3}(?:\.\d+)?) ?m(?![/m]|s-1|in|ax|ean)", re.IGNORECASE
)


def height_in_name(name: str) -> float | None:
    """The height in metres in `wind_speed_100m` or `Spd80mN`."""
    found = _HEIGHT.search(name)
    return float(found[1]) if found else None


def without_height(name: str) -> str:
    """`wind_speed` for `wind_speed_100m`."""
    return _HEIGHT.sub("", name)


def candidates(names: Iterable[str], key: str) -> list[str]:
    """The names that usually mean the canonical column `key`, best first."""
    return _matching(names, _PATTERNS[key])


def time_columns(table: Table, columns: TimeColumns) -> tuple[str, ...]:
    """The mapped time columns, else those that the names suggest; none if there are none."""
    if columns.time is not None:
        mapped = (columns.time,) if isinstance(columns.time, str) else columns.time
        return tuple(table.require(name, "columns.time") for name in mapped)
    folded = [fold(name) for name in table.names]
    if len(folded) > 4 and all(
        name in known for name, known in zip(folded, _CALENDAR, strict=False)
    ):
        return table.names[: 5 if folded[4] in ("mm", "mn", "min", "minute") else 4]
    day, clock = (_matching(table.names, words) for words in ("date datum", "time uhrzeit zeit"))
    if day and clock:
        return day[0], clock[0]
    return tuple(table.require(name, "columns.time") for name in _matching(table.names, _TIME)[:1])


def required_time_columns(table: Table, columns: TimeColumns) -> tuple[str, ...]:
    """As `time_columns`, for a table that must have them."""
    if found := time_columns(table, columns):
        return found
    fix = f"set columns.time to one of {listing(table.names)}"
    raise InputError(table.path, "no column is recognised as the time", fix)


def mapped_columns(table: Table, columns: TimeColumns) -> dict[str, str]:
    """The file's column for each key of the user's map, time aside."""
    mapped = columns.model_dump(exclude_none=True, exclude={"time"})
    return {key: table.require(name, f"columns.{key}") for key, name in mapped.items()}


def recognised_columns(table: Table, keys: Iterable[str]) -> dict[str, str]:
    """The best well-known column for each key that has one."""
    found = {key: candidates(table.names, key) for key in keys}
    return {key: table.require(names[0], f"columns.{key}") for key, names in found.items() if names}


def _matching(names: Iterable[str], patterns: str) -> list[str]:
    ranked = ((_rank(name, patterns), name) for name in set(names))
    return [name for _, name in sorted(pair for pair in ranked if pair[0] >= 0)]


@lru_cache(maxsize=8192)
def _rank(name: str, patterns: str) -> int:
    """The number of the first pattern that the name fits, or -1."""
    plain = _plain(name)
    return next((n for n, each in enumerate(patterns.split()) if re.fullmatch(each, plain)), -1)


def _plain(name: str) -> str:
    name = without_height(without_unit(unicodedata.normalize("NFKC", name).strip()))
    name = re.sub(r"(?i)[(\[](utc|yy|dd|local).*", "", name)
    return re.sub(r"[\W_]", "", name.casefold())
