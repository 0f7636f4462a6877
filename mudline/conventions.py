"""Time and state conventions. Time is UTC, and a stamp is the start of its interval."""

from datetime import UTC, datetime, timedelta
from typing import Final, Literal

import polars as pl

RECORD_SECONDS: Final = 600
RECORD: Final = timedelta(seconds=RECORD_SECONDS)
RECORDS_PER_DAY: Final = 144
DAYS_PER_YEAR: Final = 365.25
HOURS_PER_YEAR: Final = 8766
RECORDS_PER_YEAR: Final = 52_596

State = Literal["operating", "idling", "transient"]
STATES: Final[tuple[State, ...]] = ("operating", "idling", "transient")

TIME_DTYPE: Final = pl.Datetime("us", "UTC")


def month_of(time: datetime) -> str:
    """The key of the UTC month that holds `time`, such as `2021-03`."""
    utc = time.astimezone(UTC)
    return f"{utc.year:04d}-{utc.month:02d}"


def month_bounds(month: str) -> tuple[datetime, datetime]:
    """The first instant of a month, and the first instant of the next."""
    year, number = int(month[:4]), int(month[5:7])
    start = datetime(year, number, 1, tzinfo=UTC)
    return start, datetime(year + number // 12, number % 12 + 1, 1, tzinfo=UTC)


def months_between(first: datetime, last: datetime) -> list[str]:
    """The keys of all months from the one that holds `first` to the one that holds `last`."""
    months, end = [month_of(first)], month_of(last)
    while months[-1] < end:
        months.append(month_of(month_bounds(months[-1])[1]))
    return months
