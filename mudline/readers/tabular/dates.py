"""Dates and times as people and programs spell them."""

import re
from typing import Final, Literal

import numpy as np
import polars as pl

from mudline.readers import limits

Order = Literal["day_first", "month_first", "year_first"]
NAIVE: Final = pl.Datetime("us")
UNDECIDED: Final = r"^(?:\d\d?:[\d:]+,? )?\D*\d{1,2}[-/. ]+\d{1,2}[-/. ]+\d{2}"
"""A date whose order of day, month and year its spelling does not settle."""

_MONTH_NAMES = (
    "jan jän ene gen|feb fév fev|mar mär mrz mrt|apr avr abr|may mai mei maj mag|jun juin giu"
    "|jul juil lug|aug aoû aou ago|sep set|oct okt out ott|nov|dec dez déc dic"
)
_MONTHS = {
    name: number
    for number, names in enumerate(_MONTH_NAMES.split("|"), start=1)
    for name in names.split()
}
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "bst": 1, "cest": 2, "mesz": 2}
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun|mo|di|mi|do|fr|sa|so)[a-z]*\.?,? +"
_PLAIN = r"^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}( [0-9]{1,2}(:[0-9]{2}){1,2})?$"
_UNTIL = r"(:\d\d) (?:-|–|to) \d+[-/.]\d+[-/.]\d+ [\d:]+$"
"""The end of an interval that is written as two stamps."""
_YEAR_LAST = r"^(\p{L}{3} \d\d?) (\d\d?:.*) (\d{4})$"
_DATE_MARKS = dict(zip("年月日時时分秒", "-- ::: ", strict=True))
_COMPACT = r"^((?:19|20)\d\d)(\d\d)(\d\d)(?:[t _:-]?(\d\d):?(\d\d)?:?(\d\d)?)?"
_PARTS = (
    r"^(?<a>[0-9]{1,4}|\p{L}{3,9})[-/. ]+(?<b>[0-9]{1,2}|\p{L}{3,9})[-/., ]+(?<c>[0-9]{1,4})"
    r"(?:[t _,:/@-]+(?:(?<hour>[0-9]{1,2})(?:[:.h-](?<minute>[0-5][0-9])?"
    r"(?:[:.-](?<second>[0-5][0-9])?(?:[.,](?<fraction>[0-9]+))?)?)?)?)?"
    r" ?(?:(?<half>[ap])\.?m\.?)? ?(?<zone>" + "|".join(_ZONE_HOURS) + r")?"
    r" ?(?:(?<sign>[+-])(?<hours>[01]?[0-9]):?(?<minutes>[0-5][0-9])?)?$"
)
_ISO = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d)?(\.\d+)?(Z|[+-][\d:]+)?")
_POSSIBLE_US = range(*(int(np.datetime64(str(year), "us").astype(int)) for year in limits.YEARS))
# Numbers that are times: (lowest, highest, microseconds per unit, 1970 in that unit, is UTC).
_EPOCHS = (
    (25_569, 73_051, 86_400e6, 25_569, False),  # spreadsheet days
    (719_529, 767_011, 86_400e6, 719_529, False),  # MATLAB datenum
    (3e8, 3e9, 1e6, 0, True),  # Unix seconds
    (3e9, 5e9, 1e6, 2_082_844_800, True),  # LabVIEW seconds since 1904
    (3e11, 4e12, 1e3, 0, True),
    (3e14, 4e15, 1, 0, True),
    (3e17, 4e18, 1e-3, 0, True),
)


def parse_iso(text: pl.Series) -> pl.DataFrame | None:
    """The quick way for a column wholly in one ISO 8601 spelling; None if it is not."""
    import pyarrow as pa

    shape = _ISO.fullmatch(text[0] or "") if len(text) else None
    if not shape:
        return None
    dtype = pa.timestamp("ns" if len(shape[1] or "") > 7 else "us", "UTC" if shape[2] else None)
    try:
        time = pl.Series(text.to_arrow().cast(dtype))
    except pa.ArrowInvalid:
        return None
    return stamps(time, zoned=bool(shape[2]))


def parse_pattern(text: pl.Series, pattern: str) -> pl.DataFrame:
    """Stamps in the user's strftime pattern."""
    time = text.str.to_datetime(pattern.replace(".%f", "%.f"), time_unit="us", strict=False)
    return stamps(time.dt.replace_time_zone(None), zoned=bool(re.search("%[:#]?z|Z$", pattern)))


def _respelled(text: pl.Series) -> pl.Series:
    """Stamps in the one spelling that is taken apart."""
    return (
        text.str.to_lowercase()
        .str.replace_all(r"\s+", " ")
        .str.replace(r"\[[a-z/_]+\]$", "")
        .str.strip_chars(" '\"=[]")
        .str.replace(r"^(?:b|timestamp\()'([^']*).*", "${1}")
        .str.replace(r"^(\d{4}\. ?\d\d?\. ?\d\d?)\.", "${1}")
        .str.replace(r"^(\d{4})_(\d\d)_(\d\d)_(\d\d)_(\d\d)_?", "${1}-${2}-${3} ${4}:${5}:")
        .str.replace(r"^(\d\d?:[\d:]+),? (\d+[-/.]\d+[-/.]\d+)$", "${2} ${1}")
        .str.replace(_WEEKDAY, "")
        .str.replace_all(r"(\d)(?:st|nd|rd|th)\b| at\b", "${1}")
        .str.replace(r"([+-]\d\d:?\d\d) [a-z]{3,4}$", "${1}")
        .str.replace(_UNTIL, "${1}")
        .str.replace(_YEAR_LAST, "${1} ${3} ${2}")
        .str.replace_many(_DATE_MARKS)
        .str.replace(r"^(\d\d?)(\p{L}{3})(\d\d)", "${1} ${2} ${3}")
        .str.replace(r" \([\p{L} ]+\)$", "")
        .str.replace(r"^(\d{8})\.(\d{6})$", "${1} ${2}")
        .str.replace(r"(\d:\d\d:\d\d):(\d{3})\b", "${1}.${2}")
        .str.replace(_COMPACT, "${1}-${2}-${3} ${4}:${5}:${6}")
    )


def parse_spelled(text: pl.Series, order: Order, any_year: bool = False) -> pl.DataFrame:
    """Stamps in any usual spelling. `order` applies where the spelling leaves it open."""
    plain = text if text.str.contains(_PLAIN).all() else _respelled(text)
    parts = plain.str.extract_groups(_PARTS).struct.unnest()
    offset_minutes = pl.when(pl.col("sign") == "-").then(-1).otherwise(1) * (
        _part("hours") * 60 + _part("minutes")
    ) + 60 * pl.col("zone").replace_strict(_ZONE_HOURS, default=0)
    time = _date(order).cast(NAIVE) + _clock() - pl.duration(minutes=offset_minutes)
    zoned = pl.col("zone").is_not_null() | pl.col("sign").is_not_null()
    found = parts.select(time=time, zoned=zoned)
    return found if any_year else stamps(found["time"], found["zoned"])


def parse_counted(values: pl.Series) -> pl.DataFrame | None:
    """Stamps from numbers that count from an epoch, which their size identifies."""
    middle = values.median()
    for low, high, unit_us, origin, zoned in _EPOCHS:
        if isinstance(middle, float) and low <= middle < high:
            micros = ((values.cast(pl.Float64) - origin) * unit_us).round()
            if unit_us > 1e6:  # a float of days resolves about 10 microseconds
                micros = (micros / 100).round() * 100
            inside = values.is_between(low, high).fill_null(False)
            time = micros.set(~inside, None).cast(pl.Int64).cast(NAIVE)
            return stamps(time, zoned)
    return None


def stamps(time: pl.Series, zoned: bool | pl.Series) -> pl.DataFrame:
    """Columns `time` (null if impossible) and `zoned` (it is UTC already)."""
    flags = zoned if isinstance(zoned, pl.Series) else pl.Series(np.full(len(time), zoned))
    return pl.DataFrame({"time": micros_of(time).cast(NAIVE), "zoned": flags})


def micros_of(time: pl.Series) -> pl.Series:
    """Microseconds since 1970; null for a time outside the limits."""
    in_micros = getattr(time.dtype, "time_unit", None) == "us"
    micros = (time if in_micros else time.cast(NAIVE)).cast(pl.Int64)
    if all(end is None or end in _POSSIBLE_US for end in (micros.min(), micros.max())):
        return micros
    return micros.set(~micros.is_between(_POSSIBLE_US[0], _POSSIBLE_US[-1]).fill_null(True), None)


def _part(name: str) -> pl.Expr:
    return pl.col(name).cast(pl.Int64).fill_null(0)


def _date(order: Order) -> pl.Expr:
    a, b, c = (pl.col(name).cast(pl.Int64, strict=False) for name in "abc")
    named_a, named_b = (
        pl.col(name).str.extract(r"^(jui.|...)").replace_strict(_MONTHS, default=None)
        for name in "ab"
    )
    year_first = (pl.col("a").str.len_bytes() == 4) & a.is_not_null()
    year_first |= (pl.col("c").str.len_bytes() < 4) & a.is_not_null() & (order == "year_first")
    month_first = named_a.is_not_null() | (named_b.is_null() & (order == "month_first"))
    month_first &= ~year_first
    year = pl.when(year_first).then(a).otherwise(c)
    year += pl.when(year < 70).then(2000).when(year < 100).then(1900).otherwise(0)
    month = pl.when(month_first).then(named_a.fill_null(a)).otherwise(named_b.fill_null(b))
    day = pl.when(year_first).then(c).when(month_first).then(b).otherwise(a)
    return pl.format("{}-{}-{}", year, month, day).str.to_date("%Y-%m-%d", strict=False)


def _clock() -> pl.Expr:
    hour, half = _part("hour"), pl.col("half")
    hour = pl.when(half.is_null()).then(hour).otherwise(hour % 12 + 12 * (half == "p"))
    micros = pl.col("fraction").str.pad_end(6, "0").str.head(6).cast(pl.Int64).fill_null(0)
    seconds = hour * 3600 + _part("minute") * 60 + _part("second")
    return pl.when(seconds <= 86_400).then(pl.duration(microseconds=seconds * 1_000_000 + micros))
