"""How much of each month is usable, and where the gaps are.

Each month leaves its unbroken stretches of usable records. Coverage and gaps come from those
alone, so that neither reads the large tables.
"""

from collections.abc import Sequence

import polars as pl

from mudline.conventions import RECORD, RECORD_SECONDS
from mudline.findings import Finding
from mudline.quality.cells import same_as_previous
from mudline.result import Result
from mudline.site import Site
from mudline.store import Store
from mudline.store.tables.conditions import COVERAGE


def usable_spans(
    records: pl.DataFrame, kind: str, subject: str, channels: Sequence[str]
) -> pl.DataFrame:
    """The stretches in which each channel, and `any`, has values. Records are in order."""
    usable = {name: pl.col(name).is_not_null() for name in channels}
    usable["any"] = pl.any_horizontal(usable.values())
    adjacent = same_as_previous(subject) & (pl.col("time").diff() == RECORD).fill_null(False)
    marked = records.with_columns(adjacent=adjacent).lazy()
    spans = []
    for channel, present in usable.items():
        goes_on = present & pl.col("adjacent") & present.shift(fill_value=False)
        first, last = present & ~goes_on, present & ~goes_on.shift(-1, fill_value=False)
        spans.append(
            marked.select(
                pl.col(subject).filter(first),
                start=pl.col("time").filter(first),
                stop=pl.col("time").filter(last) + RECORD,
            ).with_columns(kind=pl.lit(kind), channel=pl.lit(channel))
        )
    return pl.concat(spans).collect()


def coverage_and_gaps(site: Site, store: Store) -> Result:
    """The `coverage` table, and a finding for each gap in SCADA or met-ocean data."""
    gaps = store.query("quality/gaps", shortest_s=3600 * site.quality.report_gap_hours)
    findings = [
        Finding(
            "gap",
            f"No usable value for {(stop - start).total_seconds() / 3600:.1f} h in "
            + (f'the met-ocean source "{source}".' if source else "the turbine's SCADA."),
            turbine=turbine,
            time=start,
            end_time=stop - RECORD,
            records=(stop - start) // RECORD,
        )
        for source, turbine, start, stop in gaps.iter_rows()
    ]
    return Result({COVERAGE: store.query("quality/coverage", record_s=RECORD_SECONDS)}, findings)
