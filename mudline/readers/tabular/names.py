"""Column names that are common enough to be recognised without a column map."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

import polars as pl

from mudline.errors import InputError
from mudline.readers.tabular.cells import kind_of
from mudline.readers.tabular.table import Table, listing, unnumbered
from mudline.readers.units import without_unit
from mudline.site.sources import TimeColumns

# Patterns, best first and set apart by blanks, for names reduced to lower-case letters and digits.
_MEAN = "(avg|average|mean|val)?"
_ANGLE = f"(deg|rad)?{_MEAN}"
_WIND = "(nacelle|amb|ambient)?(windspeed|windspd|windgeschwindigkeit|ws|wspd|vwind|wind)"
_PATTERNS = {
    "turbine": (
        "(wind)?turbine(name|id|no|nr|num|number)? (wtg|wt|wea|asset|turb)(name|id|no|nr) "
        "wtg wea anlage aeroge(ne)?rador [eé]olienne (风机|机组)(编号|号|名称)"
    ),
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
        f"{_MEAN}rotor(speed|speedrpm|rpm|drehzahl){_MEAN} rtrrpmavg rsavg wtcmainsrpmmean "
        f"{_MEAN}rpm{_MEAN}"
    ),
    "state": "(operating|operational|turbine)?state",
    "hs_m": "hsm? hm0 vhm0 wvht swh significantwaveheight signifikantewellenh(ö|oe)he vavh",
    "tp_s": "pp1d tps? vtpk dpd (wave)?peak(wave)?periode?",
    "tz_s": "tzs? tm0?2 vtm02 vtza zero(up)?crossing(wave)?period",
    "wave_direction_deg": "(mean)?wavedir(ection)?(deg)? vped mwd vmdr wellenrichtung",
    "range": "(stress)?range(mpa|kpa|pa)?",
    "mean": "mean(stress)?(mpa|kpa|pa)?",
    "count": "counts? n?cycles n",
}
_TIME = (
    "(datetime|timestamp|time)utc utc(time|timestamp)? date(and)?time timeanddate validtime "
    "timestamp(startformat|endofinterval)? yyyymmddhh((mm|mi|nn)(ss)?)? "
    "time zeitstempel zeit (pc|local|start)time(stamp)? (datetime|timestamp|time)(local|s|ms) "
    "datum(und)?(uhr)?zeit date datum t (elapsed)?time(us|sec|secs|seconds|msec|millis) "
    "(epoch|unix)(time|timestamp|seconds) (日期)?(时间|時間) 日時 일시"
)
_YEAR = "yy yyyy year yr jahr ano año annee année anno jaar år 年"
_MONTH = "month mo mon monat mes mois mese maand 月 mm m"
_DAY = "day dy tag dia día jour giorno dag 日 dd d"
DAY_OF_YEAR = "doy dayofyear julianday jday yday"
YEAR_AND_MONTH = "(cc|yy)yymm"
_HOUR = "hh(24)? hours? hr stunde hora heure ora uur 时 時 h"
_CLOCK = "time uhrzeit zeit tid hhmm(ss)? hrmn (time|hora|hour)(utc|gmt) hour(and)?minute(ashhmm)?"
_MINUTE = "minutes? min mn mi minuto 分 mm"
_SECOND = "seconds? sec ss"
_HEIGHT = re.compile(
    r"(?:^|\bat |[_ @(\[;:|-]|(?<=[\u3000-\ud7a3])|(?<=[a-z])(?<!hm)(?<!\bh))"
    r"(\d{1,3}(?:\.\d+)?)[ _]?"
    r"(?:m(?:et(?:er|re)s?)?(?![/m]|[ _]?s-1|in|ax|ean|ed|ph|ast|et|w\b)|米|(ft|feet)(?!/))",
    re.IGNORECASE,
)


def height_in_name(name: str) -> float | None:
    """The height in metres in `wind_speed_100m`, `Spd80mN` or `33 ft wind`."""
    found = _HEIGHT.search(name)
    return float(found[1]) * (0.3048 if found[2] else 1) if found else None


def without_height(name: str) -> str:
    """`wind_speed` for `wind_speed_100m`."""
    return _HEIGHT.sub(" ", name).strip()


def usual_meaning(name: str, keys: Iterable[str]) -> tuple[str, int] | None:
    """The key for which `name` is a usual one, and its rank among those."""
    ranks = ((key, _rank(name, _PATTERNS[key])) for key in keys if key in _PATTERNS)
    return next((pair for pair in ranks if pair[1] >= 0), None)


def candidates(names: Iterable[str], key: str) -> list[str]:
    """The names that usually mean the canonical column `key`, best first."""
    return matching(names, _PATTERNS[key])


def time_columns(table: Table, columns: TimeColumns) -> tuple[str, ...]:
    """The mapped time columns, else those that the names suggest; none if there are none."""
    if columns.time is not None:
        mapped = (columns.time,) if isinstance(columns.time, str) else columns.time
        return tuple(table.require(name, "columns.time") for name in mapped)
    if calendar := calendar_columns(table):
        return calendar
    if (month := matching(table.names, YEAR_AND_MONTH)) and (
        rest := matching(table.names, "ddhhmm")
    ):
        return month[0], rest[0]
    day = matching(table.names, "date datum yyyymmdd date(utc|gmt)")
    clock = [n for n in matching(table.names, _CLOCK) if not re.search(r"[(\[]m?s(ec)?[)\]]", n)]
    if day and not clock and not matching(table.names, _TIME.partition(" date datum")[0]):
        clock = matching(table.names, _HOUR) if _holds_days_alone(table, day[0]) else []
        if clock and (minute := matching(table.names, "minutes?")):
            return day[0], clock[0], minute[0]
    if day and clock:
        return day[0], clock[0]
    return tuple(table.require(name, "columns.time") for name in matching(table.names, _TIME)[:1])


def calendar_columns(table: Table) -> tuple[str, ...]:
    """Year, month and day, or day of the year, and what there is of hour, minute and second.

    A column of whole stamps is preferred, unless these lead the table.
    """
    found: list[str] = []
    days = (_MONTH, _DAY) if matching(table.names, _MONTH) else (DAY_OF_YEAR,)
    for part in (_YEAR, *days, f"{_HOUR} {_CLOCK}", _MINUTE, _SECOND):
        after = table.names.index(found[-1]) if found else 0
        spelled = {unnumbered(n): n for n in reversed(table.names) if n not in found}
        fitting = [spelled[name] for name in matching(spelled, part)]
        if not fitting:
            break
        found.append(min(fitting, key=lambda name: table.names.index(name) != after + 1))
    if len(found) <= len(days):
        return ()
    timed = len(found) > len(days) + 1
    clock = found[len(days) + 1 :][:1]
    if matching(clock, _CLOCK):
        if clock[0] in dated_columns(table):
            return ()
        del found[len(days) + 2 :]
    leading = timed and set(found) == set(table.names[: len(found)])
    others = [name for name in table.names if name not in found]
    return tuple(found) if leading or not matching(others, _TIME) else ()


def is_named(name: str, patterns: str) -> bool:
    """Whether the name fits one of the patterns."""
    return _rank(name, patterns) >= 0


def dated_columns(table: Table) -> list[str]:
    """The columns whose type or first cells are dates."""
    sample = table.sample([n for n in table.names if table.names.count(n) == 1][:300], rows=5)
    return [
        cells.name
        for cells in sample
        if cells.dtype in (pl.Datetime, pl.Date)
        or (
            cells.dtype == pl.String
            and any(kind_of(c.strip()) == "date" for c in cells.drop_nulls())
        )
    ]


def _holds_days_alone(table: Table, column: str) -> bool:
    if not matching(table.names, _HOUR):
        return False
    cells = (str(cell) for series in table.sample([column], rows=50) for cell in series)
    return not any(re.search(r"[1-9]0?:\d\d", cell) for cell in cells)


def required_time_columns(table: Table, columns: TimeColumns) -> tuple[str, ...]:
    """As `time_columns`, else the only column of dates, for a table that must have a time."""
    if found := time_columns(table, columns):
        return found
    if columns.time is None and len(dated := dated_columns(table)) == 1:
        return (dated[0],)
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


def matching(names: Iterable[str], patterns: str) -> list[str]:
    """The names that fit one of the patterns, best first."""
    return list(_ranked(frozenset(names), patterns))


@lru_cache(maxsize=256)
def _ranked(names: frozenset[str], patterns: str) -> tuple[str, ...]:
    ranked = ((_rank(name, patterns), name) for name in names)
    return tuple(name for _, name in sorted(pair for pair in ranked if pair[0] >= 0))


@lru_cache(maxsize=8192)
def _rank(name: str, patterns: str) -> int:
    """The number of the first pattern that the name fits, or -1."""
    plain = _plain(name)
    return next((n for n, each in enumerate(patterns.split()) if re.fullmatch(each, plain)), -1)


@lru_cache(maxsize=8192)
def _plain(name: str) -> str:
    name = without_height(without_unit(unicodedata.normalize("NFKC", name).strip()))
    name = re.sub(r"(?i)[(\[](utc|gmt|yy|dd|mm[/.-]|hh|local|[a-z]{1,2}[sd]t\b|cet\b).*", "", name)
    return re.sub(r"[\W_]", "", name.casefold())
