"""The one place that calls Great Expectations. Importing this module takes seconds."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import great_expectations as gx
import numpy as np
import pandas as pd
from great_expectations.data_context.types.base import (
    DataContextConfig,
    InMemoryStoreBackendDefaults,
    ProgressBarsConfig,
)
from great_expectations.render.renderer import ValidationResultsPageRenderer
from great_expectations.render.view import DefaultJinjaPageView

from mudline.arrays import Floats
from mudline.quality import TEMPLATES
from mudline.quality.suite import Bound, Outcome, Suite

if TYPE_CHECKING:
    import polars as pl

_ALL_INDICES = {"result_format": "COMPLETE", "return_unexpected_index_query": False}


def validate(suite: Suite, rows: "pl.DataFrame", title: str) -> Outcome:
    """Hold `rows` to the bounds of `suite`."""
    return validate_columns(suite, suite.columns_of(rows), title)


def validate_columns(suite: Suite, columns: Mapping[str, Floats], title: str) -> Outcome:
    """`validate` for `Suite.columns_of` the rows, which needs no import of Polars."""
    bounds = [bound for bound in suite.bounds if bound.column in columns]
    batch = _batch(suite.name, pd.DataFrame(columns))
    expectations = [_expectation(bound, suite.tolerance) for bound in bounds]
    outcome = batch.validate(
        gx.ExpectationSuite(name=suite.name, expectations=expectations), result_format=_ALL_INDICES
    )
    unexpected = {}
    for each in outcome.results:
        if "unexpected_index_list" not in each.result:
            raise RuntimeError(f"an expectation did not run: {each.exception_info}")
        indices = np.array(each.result.pop("unexpected_index_list"), dtype=np.int64)
        unexpected[each.expectation_config.kwargs["column"]] = indices
    return Outcome(unexpected, _page(outcome, title))


def _batch(name: str, frame: pd.DataFrame) -> Any:
    config = DataContextConfig(
        store_backend_defaults=InMemoryStoreBackendDefaults(init_temp_docs_sites=False),
        analytics_enabled=False,
        progress_bars=ProgressBarsConfig(globally=False),
    )
    context = gx.get_context(project_config=config, mode="ephemeral")
    asset = context.data_sources.add_pandas("mudline").add_dataframe_asset(name)
    return asset.add_batch_definition_whole_dataframe("months").get_batch({"dataframe": frame})


def _expectation(bound: Bound, tolerance: float) -> Any:
    return gx.expectations.ExpectColumnValuesToBeBetween(
        column=bound.column,
        min_value=bound.low,
        max_value=bound.high,
        mostly=1 - tolerance,
        description=bound.meaning,
    )


def _page(outcome: Any, title: str) -> str:
    """Render a page that needs no network. The stock one loads scripts and styles online."""
    document = ValidationResultsPageRenderer().render(outcome)
    view = DefaultJinjaPageView(custom_views_directory=TEMPLATES)
    return str(view.render(document, template="validation.j2", title=title))
