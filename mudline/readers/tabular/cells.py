"""How numbers, dates and missing values look in a cell."""

import re
from typing import Final, Literal

_MISSING_WORDS = (
    "nan -nan na n/a n.a. n.a null none nil mm _ - -- --- – — ? . missing nat <na> \\n "
    "#n/a #nv #na #value! #wert! #div/0! #ref! #num! inf -inf +inf infinity -infinity"
)
MISSING: Final = frozenset(["", "no data", *_MISSING_WORDS.split()])
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
COMPASS_POINTS: Final = {point: str(22.5 * n) for n, point in enumerate(_POINTS.split())}
"""Directions in letters, with their degrees."""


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
    r"|[^\W\d]{3,9}\.? \d{1,2},? \d{4}|\d{8}(?=[T _:])|\d\d?[A-Za-z]{3}\d\d(\d\d)?"
    r"|[A-Za-z]{3} +\d\d?(?= \d\d:.* \d{4}$)|\d{4}年\d\d?月\d\d?日[ \d時时分秒:]*)"
    r"(([T _,:-]+|[/@](?=\d+:))\d[\d:.,h+\- ]*[A-Za-z. ]{0,5}[\d:+-]*( \([A-Za-z ]+\))?)?"
)
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d)?([.,]\d+|:\d{3})?( ?[AaPp][Mm])?(Z|[+-][\d:]+)?")

Kind = Literal["empty", "date", "number", "text"]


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
