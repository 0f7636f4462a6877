"""How a site is run unattended."""

from calendar import monthrange
from typing import Annotated

from pydantic import AfterValidator, Field

from mudline.site.base import Settings
from mudline.site.source_base import zone_name

_CRON_RANGES = {"minute": (0, 59), "hour": (0, 23), "day": (1, 31), "month": (1, 12)}
_CRON_RANGES["weekday"] = (0, 7)
_LEAP_YEAR = 2028


def _cron(schedule: str) -> str:
    fields = schedule.split()
    if len(fields) != len(_CRON_RANGES):
        raise ValueError('Write minute, hour, day, month and weekday, as in "0 2 * * *".')
    _, _, days, months, _ = map(_cron_values, _CRON_RANGES, fields)
    if min(days) > max(monthrange(_LEAP_YEAR, month)[1] for month in months):
        raise ValueError(
            f"Month `{fields[3]}` has no day `{fields[2]}`, so that date never comes. "
            "Choose an earlier day."
        )
    return " ".join(fields)


def _cron_values(name: str, field: str) -> set[int]:
    """The numbers that one field of a cron schedule stands for. A range may wrap, as 11-2 does."""
    low, high = _CRON_RANGES[name]
    values: set[int] = set()
    for item in field.split(","):
        span, stepped, step = item.partition("/")
        ends = [str(low), str(high)] if span == "*" else span.split("-", 1)
        in_range = all(end.isdecimal() and low <= int(end) <= high for end in ends)
        if not (item.isascii() and in_range) or (stepped and not (step.isdecimal() and int(step))):
            raise ValueError(f"The {name} `{field}` must be * or numbers {low} to {high}.")
        first, last = int(ends[0]), high if stepped and len(ends) == 1 else int(ends[-1])
        from_first = [*range(first, high + 1), *range(low, first)]
        values.update(from_first[: from_first.index(last) + 1 : int(step or 1)])
    return values


def _zone(name: str) -> str:
    zone = zone_name(name)
    if zone.startswith(("+", "-")):
        raise ValueError('A schedule needs a named zone, such as "Europe/Berlin" or "UTC".')
    return zone


Cron = Annotated[str, AfterValidator(_cron)]


class OperationsSettings(Settings):
    """`[operations]`: schedules, archiving and where work runs. None of it changes a result."""

    nightly: Cron = Field(
        default="0 2 * * *",
        description="Cron schedule for reading new files and updating damage and lifetimes.",
    )
    weekly: Cron = Field(
        default="0 4 * * 0", description="Cron schedule for updating reliability and losses."
    )
    monthly: Cron = Field(
        default="0 5 1 * *",
        description="Cron schedule for fitting the climate and retraining the surrogates.",
    )
    timezone: Annotated[str, AfterValidator(_zone)] = Field(
        default="UTC", description="Time zone of the schedules."
    )
    settle_seconds: int = Field(
        default=60,
        ge=1,
        le=604_800,
        description="Time between two checks for new files, s. Files are read once they are "
        "unchanged from one check to the next.",
    )
    late_after_hours: float = Field(
        default=48,
        gt=0,
        le=1_000_000,
        description="A source whose newest data is older than this is late, h.",
    )
    keep_missing_files: bool = Field(
        default=False,
        description="Raw data is archived on purpose: files that have gone give no finding, and a "
        "source may have none left. Their results are kept either way.",
    )
    keep_run_logs_days: int = Field(
        default=90,
        ge=1,
        le=36_500,
        description="How long Dagster keeps the log of a run, days. The `runs` table and the "
        "other histories are kept for good.",
    )
    notify_earlier_days: int = Field(
        default=30,
        ge=1,
        le=36_500,
        description="How much earlier a due date must become for a message, days. For a distant "
        "date it must also be a tenth of the time left.",
    )
    threads: int | None = Field(
        default=None,
        ge=1,
        le=4096,
        description="Number of worker threads or processes. By default, one for each core.",
    )
    scheduler: str | None = Field(
        default=None,
        description="Address of a Dask scheduler for counting and simulation, such as "
        "`tcp://127.0.0.1:8786`.",
    )
