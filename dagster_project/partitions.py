"""Monthly partitions, and the run tags that select a range of them."""

from datetime import UTC, datetime

import dagster as dg

from mudline.conventions import month_of
from mudline.ingest.manifest import data_months
from mudline.store import Store


def monthly_partitions(store: Store) -> dg.MonthlyPartitionsDefinition:
    """The months from the first data to now. Before the first run, the last three years."""
    now = datetime.now(UTC)
    first = min(data_months(store) or [f"{now.year - 3}-01"])
    return dg.MonthlyPartitionsDefinition(
        min(first, month_of(now)), fmt="%Y-%m", timezone="UTC", end_offset=1
    )


def range_tags(months: dg.MonthlyPartitionsDefinition, last: str | None = None) -> dict[str, str]:
    """Tags for one run over all months, or over those up to `last`."""
    keys = months.get_partition_keys()
    return {
        "dagster/asset_partition_range_start": keys[0],
        "dagster/asset_partition_range_end": last if last in keys else keys[-1],
    }
