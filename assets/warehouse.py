"""The `lifetime` table of all bases, and the published database."""

from collections.abc import Sequence

import dagster as dg
import polars as pl

from assets.execution import freshness, require_publishable
from assets.session import SESSION, Session
from assets.step import Check, Run, Step, table_asset
from mudline.operations.release import release
from mudline.result import Result
from mudline.store.tables.lifetime import LIFETIME, MEASURED_LIFETIME
from mudline.store.tables.platform import QUALITY_FINDINGS
from mudline.store.tables.simulations import SURROGATE_LIFETIME

DATABASE = "mudline_duckdb"


@table_asset(writes=[LIFETIME], reads=[MEASURED_LIFETIME, SURROGATE_LIFETIME], group="lifetime")
def lifetime(run: Run) -> Result:
    """Lives from measurement, from fleet leaders and from the surrogate, in one table."""
    bases = [run.store.read(table) for table in (MEASURED_LIFETIME, SURROGATE_LIFETIME)]
    return Result({LIFETIME: pl.concat(bases)})


def database_asset(steps: Sequence[Step], checks: Sequence[Check]) -> dg.AssetsDefinition:
    """The asset that publishes. It follows the last tables of the lineage, and so all of them."""
    read = {table for step in steps for table in step.reads if table not in step.writes}
    last = {table for step in steps for table in step.writes} - read - {QUALITY_FINDINGS}

    @dg.asset(
        name=DATABASE,
        deps=sorted(table.name for table in {*last, LIFETIME}),
        group_name="warehouse",
        kinds={"duckdb"},
        op_tags={"dagster/priority": "-1"},  # After every check too, in any selection of assets.
        required_resource_keys={SESSION},
    )
    def database(context: dg.AssetExecutionContext) -> dg.MaterializeResult:
        """All tables and views in one DuckDB file, renamed into place once it is whole."""
        session: Session = getattr(context.resources, SESSION)
        with session.working_on("publish"):
            if session.status == "failed":
                raise dg.Failure("An earlier step or blocking check failed: nothing is published.")
            require_publishable(steps, checks, session.run.store)
            path = release(session.run.site, session.record, freshness(steps, session.run))
        session.status = "published"
        return dg.MaterializeResult(metadata={"path": str(path), "bytes": path.stat().st_size})

    return database
