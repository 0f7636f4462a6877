"""Units as files spell them, and their factors to the units used inside."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple


class Unit(NamedTuple):
    """`factor` turns a value into the quantity's first unit below."""

    name: str
    quantity: str
    factor: float


_SPELLINGS = {
    Unit("m/s", "speed", 1): "m/s ms-1 m/sec mps metres/second meters/second meter/second",
    Unit("km/h", "speed", 1 / 3.6): "km/h kmh kph km/hr kmh-1",
    Unit("knots", "speed", 1852 / 3600): "knots knot kt kts",
    Unit("mph", "speed", 0.44704): "mph",
    Unit("cm/s", "speed", 0.01): "cm/s",
    Unit("ft/s", "speed", 0.3048): "ft/s",
    Unit("kW", "power", 1): "kw kilowatt",
    Unit("W", "power", 1e-3): "w watt watts",
    Unit("MW", "power", 1e3): "mw megawatt",
    Unit("deg", "angle", 1): "deg ° degree degrees degt grad degreetrue degreestrue",
    Unit("rad", "angle", 180 / math.pi): "rad radian radians",
    Unit("rpm", "rotation", 1): "rpm 1/min u/min min-1 r/min tr/min",
    Unit("rad/s", "rotation", 30 / math.pi): "rad/s",
    Unit("Hz", "rotation", 60): "hz 1/s rps",
    Unit("m", "length", 1): "m metre metres meter meters",
    Unit("cm", "length", 0.01): "cm",
    Unit("mm", "length", 0.001): "mm",
    Unit("ft", "length", 0.3048): "ft feet",
    Unit("s", "time", 1): "s sec second seconds",
    Unit("ms", "time", 1e-3): "ms millisecond milliseconds",
    Unit("min", "time", 60): "minutes",
    Unit("MPa", "stress", 1): "mpa n/mm2",
    Unit("kPa", "stress", 1e-3): "kpa",
    Unit("Pa", "stress", 1e-6): "pa n/m2",
    Unit("ksi", "stress", 6.894757): "ksi",
    Unit("strain", "strain", 1): "strain m/m mm/mm ε",
    Unit("microstrain", "strain", 1e-6): (
        "microstrain microstrains με ue μe ustrain μstrain μm/m um/m ueps μeps ustr"
    ),
    Unit("mm/m", "strain", 1e-3): "mm/m millistrain",
    Unit("g", "acceleration", 1): "g",
    Unit("mg", "acceleration", 1e-3): "mg",
    Unit("m/s2", "acceleration", 1 / 9.80665): "m/s2 m/s/s ms-2",
    Unit("V", "voltage", 1): "v volt volts",
    Unit("mV", "voltage", 1e-3): "mv",
    Unit("mV/V", "bridge output", 1): "mv/v",
    Unit("kNm", "moment", 1): "knm kn-m",
    Unit("kWh", "energy", 1): "kwh",
    Unit("MWh", "energy", 1e3): "mwh",
    Unit("%", "share", 1): "% percent",
    Unit("degC", "temperature", 1): "degc °c celsius celcius degreesc",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
# These mean something else elsewhere: `kN` is a force, and `Wind (min)` a minimum.
_ONLY_FOR = {
    "speed": {"ms": _UNITS["m/s"], "kn": _UNITS["knots"]},
    "time": {
        "min": _UNITS["minutes"],
        "h": Unit("h", "time", 3600),
        **dict.fromkeys(("us", "μs"), Unit("µs", "time", 1e-6)),
    },
}
_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_SUFFIX = re.compile(r"[_ ]([^_ ]+)$")


@lru_cache(maxsize=1024)
def parse_unit(text: str, quantity: str | None = None) -> Unit | None:
    """The unit that `text` spells, if it is a known one. `quantity` is the one expected."""
    plain = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold().replace("−", "-")
    word = re.sub(r"[\s()\[\]^*_.·]", "", plain)
    return _ONLY_FOR.get(quantity or "", {}).get(word) or _UNITS.get(word)


def is_unit(text: str) -> bool:
    """Whether `text` is a unit in a column of unknown quantity: `kn` is one, `min` may not be."""
    return parse_unit(text, "speed") is not None


def unit_in_name(name: str, quantity: str | None = None) -> Unit | None:
    """The unit in `Power (MW)`, or in `power_mw` if it fits `quantity`: `Spd_W` is not in watts."""
    if found := _BRACKETS.search(name):
        return parse_unit(found[1], quantity)
    unit = parse_unit(found[1], quantity) if (found := _SUFFIX.search(name)) else None
    return unit if unit and unit.quantity == quantity else None


def without_unit(name: str) -> str:
    """`Power` for `Power (kW)`. Brackets that hold no unit are part of the name."""
    found = _BRACKETS.search(name)
    return name[: found.start()] if found and is_unit(found[1]) else name
