"""Units as files spell them, and their factors to the units used inside.

Speeds, accelerations, strains and rates of rotation are worked out from their parts, so
`miles/hour`, `km hr-1` and `m s**-1` need no entry of their own.
"""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Final, NamedTuple

UNKNOWN: Final = "unknown"
"""The quantity of a unit that a file states and that is not understood."""


class Unit(NamedTuple):
    """`factor` turns a value into the quantity's first unit below."""

    name: str
    quantity: str
    factor: float


_SPELLINGS = {
    Unit("m/s", "speed", 1): "mps",
    Unit("km/h", "speed", 1 / 3.6): "kmh kph kmph kmhr",
    Unit("knots", "speed", 1852 / 3600): "knot kt knoten noeud nœud",
    Unit("mph", "speed", 0.44704): "mph mp/h",
    Unit("cm/s", "speed", 0.01): "",
    Unit("ft/s", "speed", 0.3048): "fps",
    Unit("kW", "power", 1): "kw kilowatt 千瓦",
    Unit("W", "power", 1e-3): "w watt",
    Unit("MW", "power", 1e3): "mw megawatt 兆瓦",
    Unit(
        "deg", "angle", 1
    ): "deg ° degree degr grad grado grau graden grader gradi degré decimaldegree 度",
    Unit("rad", "angle", 180 / math.pi): "rad radian",
    Unit("rpm", "rotation", 1): "rpm upm",
    Unit("rad/s", "rotation", 30 / math.pi): "",
    Unit("Hz", "rotation", 60): "hz hertz rps",
    Unit("m", "length", 1): "m metre meter 米",
    Unit("km", "length", 1e3): "km kilometre kilometer 公里 千米",
    Unit("cm", "length", 0.01): "cm centimetre centimeter",
    Unit("mm", "length", 0.001): "mm millimetre millimeter",
    Unit("µm", "length", 1e-6): "μm um micrometre micrometer micron",
    Unit("ft", "length", 0.3048): "ft feet foot",
    Unit("inch", "length", 0.0254): "inch inches",
    Unit("mile", "length", 1609.344): "mile mi",
    Unit("nmi", "length", 1852): "nmi nauticalmile",
    Unit("s", "time", 1): "s sec second sek sekunden 秒",
    Unit("ms", "time", 1e-3): "ms msec millisec millisecond millis",
    Unit("µs", "time", 1e-6): "μs usec μsec microsecond micros",
    Unit("ns", "time", 1e-9): "nsec nanosecond",
    Unit("min", "time", 60): "minute",
    Unit("h", "time", 3600): "hour hr 小时 小時",
    Unit("MPa", "stress", 1): "mpa n/mm2 megapascal",
    Unit("GPa", "stress", 1e3): "gpa",
    Unit("kPa", "stress", 1e-3): "kpa kn/m2",
    Unit("Pa", "stress", 1e-6): "pa n/m2 pascal",
    Unit("ksi", "stress", 6.894757): "ksi",
    Unit("psi", "stress", 6.894757e-3): "psi",
    Unit("hPa", "pressure", 1): "hpa mbar mb millibar",
    Unit("bar", "pressure", 1e3): "bar",
    Unit("strain", "strain", 1): "strain ε in/in",
    Unit("microstrain", "strain", 1e-6): (
        "microstrain με ue μe uε ustrain μstrain ueps μeps ustr μstr ust μst microε uin/in μin/in"
    ),
    Unit("mm/m", "strain", 1e-3): "millistrain mε mstrain",
    Unit("g", "acceleration", 1): "g",
    Unit("mg", "acceleration", 1e-3): "mg",
    Unit("m/s2", "acceleration", 1 / 9.80665): "m/s/s",
    Unit("V", "voltage", 1): "v volt",
    Unit("mV", "voltage", 1e-3): "mv millivolt",
    Unit("mA", "current", 1): "ma",
    Unit("mV/V", "bridge output", 1): "mv/v",
    Unit("V/V", "bridge output", 1e3): "v/v",
    Unit("kN", "force", 1): "kn kilonewton",
    Unit("N", "force", 1e-3): "newton",
    Unit("lbf", "force", 4.448222e-3): "lbf",
    Unit("kNm", "moment", 1): "knm kn-m",
    Unit("MNm", "moment", 1e3): "mnm mn-m",
    Unit("Nm", "moment", 1e-3): "n-m",
    Unit("kWh", "energy", 1): "kwh",
    Unit("Wh", "energy", 1e-3): "wh",
    Unit("MWh", "energy", 1e3): "mwh",
    Unit("kvar", "reactive power", 1): "kvar",
    Unit("kVA", "apparent power", 1): "kva",
    Unit("%", "share", 1): "% percent",
    Unit("degC", "temperature", 1): "degc °c celsius celcius degreesc degreec degreecelsius",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# These mean something else elsewhere: `kN` is a force, and `Wind (min)` a minimum.
_ONLY_FOR = {
    "speed": {
        "ms": _UNITS["mps"],
        "msec": _UNITS["mps"],
        "ms1": _UNITS["mps"],
        "kn": _UNITS["knot"],
        "cms": Unit("cm/s", "speed", 0.01),
        "fts": _UNITS["fps"],
    },
    "time": {
        "min": _UNITS["minute"],
        "mins": _UNITS["minute"],
        "h": _UNITS["hour"],
        "us": _UNITS["μs"],
        "ns": _UNITS["nsec"],
    },
}
# In a name, `SG (N)` faces north; where a unit must stand, the letter is one.
_LETTERS = {"N": _UNITS["newton"], "C": _UNITS["degc"]}
_NO_UNIT = ("", "-", "--", "–", "none", "n/a", "na", "nan", "?", "unitless", "unknown", "units")
_TRUE_DEGREES = (
    r"(deg(ree)?s?|°)-?(t|n|(clockwise)?(from)?(true)?(n|north)?(true)?|azimuth|compass)"
)
_TURNS = {"": 1, "1": 1, "u": 1, "r": 1, "tr": 1, "rev": 1, "revolution": 1, "revolutions": 1}
_BRACKETS = re.compile(r"\s*[(\[{]([^()\[\]{}]*)[)\]}]\s*$")
_ANY_BRACKETS = re.compile(r"[(\[{（]([^()\[\]{}（）]*)[)\]}）]")
_WORD_START = re.compile(
    r"(?<=[_ :;,.@-])(?=\S)|(?<=[a-jl-z])(?<!deg)(?=[A-Z])|(?<=[a-z])(?=kW|kPa)"
    r"|(?i:(?<=power|speed|range|angle|pitch)|(?<=time|mean)|(?<=direction)|(?<=^p))(?=\w)"
)
_UNIT_LIKE = re.compile(
    r"[a-zµμ]\w* ?/ ?[a-zA-Z]|[a-z] ?(\^|\*\*)?-[12]$|\bper\b"
    r"|^(?i:bft|beaufort|p\.?u\.?|hp|gw|gon)$"
)
_QUALIFIER = re.compile(
    r"(?<=\S)[,; ]+\(?(avg|mean|average|meteorological|(at|@) ?\d+ ?m|\d+ ?min\b.*)\)?$"
)
_SCALED = re.compile(r"[x×]? ?(?:(0\.0*1|1e-\d+)|1/(10+)|10\^?(-\d+)) ?([^\d\s].*)?")
_LONGEST_UNIT = 24


@lru_cache(maxsize=4096)
def parse_unit(text: str, quantity: str | None = None) -> Unit | None:
    """The unit that `text` spells, if it is a known one. `quantity` is the one expected."""
    if quantity == "angle" and text.strip(" ()[]") in ("\ufffd", "ï¿½"):  # a garbled degree sign
        return _UNITS["deg"]
    text = text.replace("Â", "").replace("º", "°").replace("\u025b", "ε")
    plain = unicodedata.normalize("NFKC", text).casefold().replace("−", "-")
    if tens := re.fullmatch(r"(?:10'?s|tens)(?: of)? (.+)", plain):
        unit = parse_unit(tens[1], quantity)
        return unit and _named(text, unit.quantity, 10 * unit.factor)
    if scaled := _SCALED.fullmatch(plain.strip(" ()[]")):
        scale = float(scaled[1] or 0) or (
            1 / int(scaled[2]) if scaled[2] else float(f"1e{scaled[3]}")
        )
        unit = parse_unit(scaled[4] or "strain", quantity) if scaled[4] or scale == 1e-6 else None
        return unit and _named(text.strip(), unit.quantity, unit.factor * scale)
    plain = _QUALIFIER.sub("", re.sub(r'^units?="(.*)"$', r"\1", plain))
    word = re.sub(
        r"[\s()\[\]{}^*_.·]", "", re.sub(r"[ _-]per[ _-]|per(?=sec|hour|min)", "/", plain)
    )
    return _simple(word, quantity) or _ratio(word)


def unit_of(text: str, quantity: str | None = None) -> Unit | None:
    """The unit that a file states as `text`: None if blank, and of quantity `UNKNOWN` if odd."""
    if text.strip("\0 \t()[]").casefold() in _NO_UNIT:
        return None
    known = parse_unit(text, quantity) or _LETTERS.get(text.strip(" ()[]"))
    return known or Unit(text.strip(), UNKNOWN, math.nan)


def is_unit(text: str) -> bool:
    """Whether `text` is a unit in a column of unknown quantity: `kn` is one, `min` may not be."""
    return parse_unit(text) is not None


def unit_in_name(name: str, quantity: str | None = None) -> Unit | None:
    """The unit in `Power (MW)`, or in `PowerMW` if it fits `quantity`: `Spd_W` is not in watts."""
    return split_unit(name, quantity)[1]


@lru_cache(maxsize=8192)
def split_unit(name: str, quantity: str | None = None) -> tuple[str, Unit | None]:
    """A column's name without its unit, and the unit.

    Brackets may hold any unit, even an unknown one if it is written like one. Elsewhere in the
    name, only a unit of `quantity` counts.
    """
    brackets = list(_ANY_BRACKETS.finditer(name))[::-1]
    for found in brackets:
        unit = parse_unit(found[1], quantity)
        last = not name[found.end() :].strip()
        if unit and (last or len(found[1]) > 1 or unit.quantity == quantity):
            return name[: found.start()] + name[found.end() :], unit
    for found in brackets:
        if _UNIT_LIKE.search(found[1].strip()):
            return name[: found.start()] + name[found.end() :], unit_of(found[1])
    alone = "per" in name or name.lower() in ("kw", "mw") or (quantity == "time" and len(name) > 1)
    if alone and (whole := parse_unit(name)) and whole.quantity == quantity:
        return "", whole
    starts = [found.start() for found in _WORD_START.finditer(name)] if quantity else []
    for end in (len(name), *reversed(starts)):
        for start in (each for each in starts if 0 < end - each <= _LONGEST_UNIT):
            text = name[start:end].rstrip("_ :;,.@-")
            unit = parse_unit(text, quantity)
            if not unit or unit.quantity != quantity:
                continue
            inner_letter = len(text) < 2 and end < len(name) and text != "°"
            amount = unit.name in ("m", "min", "h", "Hz") and re.search(r"\d[_ -]$", name[:start])
            attribute = name[:end].upper().endswith("WTUR_W")  # IEC 61400-25's name for power
            if not (inner_letter or amount or attribute):
                return f"{name[:start]} {name[end:]}", unit
    if quantity and (found_word := re.search(r"[_ :]([^_ :]+)$", name)):
        odd = re.fullmatch(r"(?i)bft|beaufort|pu|gw", found_word[1])
        if odd or (quantity == "speed" and re.fullmatch(r"[a-z]+/[a-z]+", found_word[1])):
            return name[: found_word.start()], unit_of(found_word[1])
    return name, None


def without_unit(name: str) -> str:
    """`Power` for `Power (kW)`. Brackets that hold no unit are part of the name."""
    found = _BRACKETS.search(name)
    return name[: found.start()] if found and is_unit(found[1]) else name


def _simple(word: str, quantity: str | None = None) -> Unit | None:
    found = _ONLY_FOR.get(quantity or "", {}).get(word) or _UNITS.get(word)
    if not found and re.fullmatch(_TRUE_DEGREES, word):
        return _UNITS["deg"]
    plural = word.endswith("s") and (len(word) > 3 or word in ("kts", "hrs"))
    return found or (_UNITS.get(word[:-1]) if plural else None)


def _ratio(word: str) -> Unit | None:
    """A unit written `a/b`, `a/b2`, `ab-1` or `ab-2`."""
    if found := re.fullmatch(r"([^/]*)/([^/\d]+)(2?)", word):
        return _divided(found[1], found[2], squared=bool(found[3]))
    if found := re.fullmatch(r"(\D+)-([12])", word):
        cuts = ((found[1][:n], found[1][n:]) for n in reversed(range(len(found[1]))))
        return next(filter(None, (_divided(*cut, squared=found[2] == "2") for cut in cuts)), None)
    return None


def _divided(top: str, bottom: str, squared: bool) -> Unit | None:
    above, below = _simple(top), _simple(bottom, "time")
    if below is None:
        return None
    size = (above.factor if above else 1) / below.factor ** (1 + squared)
    match (above.quantity if above else top in _TURNS, below.quantity, squared):
        case "length", "time", False:
            quantity = "speed"
        case "length", "time", True:
            quantity, size = "acceleration", size / 9.80665
        case "length", "length", False:
            quantity = "strain"
        case "angle", "time", False:
            quantity, size = "rotation", size / 6
        case True, "time", False:
            quantity, size = "rotation", size * 60
        case _:
            return None
    return _named(f"{top}/{bottom}{'2' * squared}", quantity, size)


def _named(spelling: str, quantity: str, factor: float) -> Unit:
    """The unit of this size under its usual name, if it has one."""
    same = (u for u in _SPELLINGS if u.quantity == quantity and math.isclose(u.factor, factor))
    return next(same, Unit(spelling, quantity, factor))
