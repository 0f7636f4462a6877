"""What each measured section's campaign shows: bins, estimates, convergence and back-test."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from mudline.lifetime.binned.bootstrap_settings import Resampling
from mudline.lifetime.binned.campaign import Conditions, Measurements
from mudline.lifetime.binned.inputs import read_measurements, read_metocean
from mudline.lifetime.diagnostics.bin_tables import bin_rows, distribution_rows
from mudline.lifetime.diagnostics.convergence import backtest_rows, convergence_rows
from mudline.lifetime.diagnostics.estimates import estimate_rows
from mudline.lifetime.measured import section_models
from mudline.lifetime.service import record_days, sections_in, service_periods
from mudline.result import Result
from mudline.site import Site
from mudline.store import Store, Table
from mudline.store.tables.lifetime import (
    CAMPAIGN_BACKTEST,
    CAMPAIGN_CONVERGENCE,
    DAMAGE_BINS,
    DAMAGE_DISTRIBUTION,
    DAMAGE_ESTIMATES,
)
from mudline.workers import Workers

CAMPAIGN_TABLES = (
    DAMAGE_BINS,
    DAMAGE_DISTRIBUTION,
    DAMAGE_ESTIMATES,
    CAMPAIGN_CONVERGENCE,
    CAMPAIGN_BACKTEST,
)


def campaign_tables(site: Site, store: Store, threads: int | None = None) -> Result:
    """Statistics for judging the measurement campaign of every gauged section.

    It reads the 10-minute `damage` and the SCADA and met-ocean tables from `store`, and works on
    `threads` sections at a time. The result holds `damage_bins` (damage by bin),
    `damage_distribution` (its histogram), `damage_estimates` (its mean and variance by four
    bootstraps), `campaign_convergence` (the intervals against the months measured) and
    `campaign_backtest` (each period predicted from the others).
    """
    days = record_days(store)
    services = service_periods(site, store, days)

    def of_section(place: tuple[str, str]) -> list[tuple[Table, pl.DataFrame]]:
        measurements = read_measurements(store, site, *place, services[place[0]])
        metocean = read_metocean(store, site.lifetime, place[0])
        labels = {"turbine": pl.lit(place[0]), "section": pl.lit(place[1])}
        return [
            (table, table.conform(rows.with_columns(**labels)))
            for table, rows in _section_rows(measurements, site, metocean)
            if not rows.is_empty()
        ]

    frames = {table: [table.empty()] for table in CAMPAIGN_TABLES}
    for section in Workers(threads).map(of_section, sections_in(days), "bootstraps"):
        for table, rows in section:
            frames[table].append(rows)
    return Result({table: pl.concat(parts) for table, parts in frames.items()})


def _section_rows(
    measurements: Measurements, site: Site, metocean: Conditions
) -> Iterator[tuple[Table, pl.DataFrame]]:
    if not measurements.campaigns:
        return
    settings = site.lifetime
    models = section_models(measurements, site, metocean)
    resampling = Resampling.of(site, measurements.turbine, measurements.section)
    long_term = settings.estimate_probabilities == "long_term"
    for model in models.models:
        yield DAMAGE_BINS, bin_rows(model, settings)
        yield DAMAGE_ESTIMATES, estimate_rows(model, resampling, long_term)
        if models.governing in model.campaign.signals:
            column = model.campaign.signals.index(models.governing)
            fewer = replace(resampling, resamples=settings.convergence_resamples)
            yield DAMAGE_DISTRIBUTION, distribution_rows(model, column)
            yield CAMPAIGN_CONVERGENCE, convergence_rows(model, column, fewer)
            yield CAMPAIGN_BACKTEST, backtest_rows(model, column, settings.backtest_months)
