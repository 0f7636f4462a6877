"""The three schedules, at the times that the site file sets."""

import dagster as dg

from dagster_project import jobs
from dagster_project.partitions import all_months
from mudline.site.operations import OperationsSettings


def build_schedules(settings: OperationsSettings) -> list[dg.ScheduleDefinition]:
    """The nightly run covers all months, since a late file may belong to any of them."""
    plan = (
        (jobs.nightly, settings.nightly, lambda _: dg.RunRequest(**all_months())),
        (jobs.weekly, settings.weekly, None),
        (jobs.monthly, settings.monthly, None),
    )
    return [
        dg.ScheduleDefinition(
            name=f"{job.name}_schedule",
            job=job,
            cron_schedule=cron,
            execution_fn=request,
            execution_timezone=settings.timezone,
            default_status=dg.DefaultScheduleStatus.RUNNING,
        )
        for job, cron, request in plan
    ]
