"""How numbers, dates and missing values look in a cell."""

import re
from typing import Final, Literal

import polars as pl

_MISSING_WORDS = (
    "nan -nan na n/a n.a. n.a null none nil mm _ - -- --- – — ? . missing nat <na> \\n "
    "#n/a #nv #na #value! #wert! #div/0! #ref! #num! inf -inf +inf infinity -infinity"
)
MISSING: Final = frozenset(["", "no data", *_MISSING_WORDS.split()])
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
# By their sorted letters, since Chinese writes north-east as "east north".
_DEGREES = {"".join(sorted(point)): 22.5 * n for n, point in enumerate(_POINTS.split())}
_CARDINALS = {"N": "NORTH|北|북", "E": "EAST|东|東|동", "S": "SOUTH|南|남", "W": "WEST|西|서"}


def _sure(mark: str, group: str) -> str:
    """Numbers whose `mark` cannot set off thousands, as in 0,5 or 12,25 or 1234,567 or 1.234,5."""
    whole = rf"(0?|\d{{4,}}|\d{{1,3}}([{group}\s'’]\d{{3}})+)"
    return rf"^[+−-]?({whole}[{mark}]\d+|\d+[{mark}](\d{{1,2}}|\d{{4,}}|\d+[eE].+))$"


SURE_COMMA: Final = _sure(",", ".")
SURE_POINT: Final = _sure(".", ",")

_NUMBER = re.compile(
    r"[+\-−(]?(\d{1,3}([.,'’ \xa0\u202f]\d{3})+|\d*)[.,]?\d*([eEdD][+-]?\d+)?[)-]?"
)
_DATE = re.compile(
    r"([^\W\d]{2,9}\.?,? )?"
    r"(\d{1,4}[-/. ]+(\d{1,2}|[^\W\d]{3,9})[-/., ]+\d{1,4}"
    r"|[^\W\d]{3,9}\.? \d{1,2}(st|nd|rd|th)?,? \d{4}|\d{8}(?=[T _:])|\d\d?[A-Za-z]{3}\d\d(\d\d)?"
    r"|[A-Za-z]{3} +\d\d?(?= \d\d:.* \d{4}$)|\d{4}年\d\d?月\d\d?日[ \d時时分秒:]*)"
    r"(([T _,:-]+| at |[/@](?=\d+:))\d[\d:.,h+\- ]*[A-Za-z. ]{0,5}[\d:+-]*( \([A-Za-z ]+\))?)?"
)
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d)?([.,]\d+|:\d{3})?( ?[AaPp][Mm])?(Z|[+-][\d:]+)?")

Kind = Literal["empty", "date", "number", "text"]


def compass_degrees(cells: pl.Series) -> pl.Series:
    """Degrees for text such as `WSW`, `sw` or `South-West`; null for all other."""
    letters = cells.str.to_uppercase().str.replace_all(r"[\s_-]|[风風]$", "")
    for letter, words in _CARDINALS.items():
        letters = letters.str.replace_all(words, letter)
    spelled = letters.filter(letters.str.contains("^[NESW]{1,3}$")).unique()
    degrees = {each: _DEGREES.get("".join(sorted(each))) for each in spelled}
    return letters.replace_strict(degrees, default=None, return_dtype=pl.Float64)


def with_compass_degrees(cells: pl.Series, factor: float = 1) -> pl.Series:
    """The text with numbers for the points of the compass, in a unit of `factor` degrees."""
    degrees = compass_degrees(cells)
    if not degrees.count():
        return cells
    numbers = {each: f"{each / factor:e}" for each in degrees.drop_nulls().unique()}
    return degrees.replace_strict(numbers, default=None, return_dtype=pl.String).fill_null(cells)


def kind_of(cell: str) -> Kind:
    """What a trimmed cell appears to hold. A time of day counts as a number."""
    if cell.lower() in MISSING:
        return "empty"
    if len(cell) > 80 or not any(character.isdigit() for character in cell):
        return "text"
    cell = cell.lstrip("'")
    if _NUMBER.fullmatch(cell) or _CLOCK.fullmatch(cell):
        return "number"
    return "date" if _DATE.fullmatch(cell) else "text"
