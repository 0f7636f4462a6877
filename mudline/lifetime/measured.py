"""The life of a section from its own gauges."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from mudline.fatigue.signals import heading_of, is_bending
from mudline.lifetime.assessment import Assessment, Place, assess, unassessed
from mudline.lifetime.binned.bin_model import BinModel, own_model
from mudline.lifetime.binned.bootstrap_settings import Resampling
from mudline.lifetime.binned.campaign import Conditions, Measurements
from mudline.lifetime.binned.damage_rate import long_term_rate
from mudline.lifetime.binned.inputs import read_metocean
from mudline.lifetime.binned.prediction import Prediction, own_prediction
from mudline.lifetime.binned.yaw_correction import yaw_corrected_prediction
from mudline.lifetime.doubt import Doubt, note
from mudline.lifetime.doubts.campaign import campaign_doubts
from mudline.lifetime.doubts.changes import changed_operation
from mudline.lifetime.doubts.gauges import gauge_doubts
from mudline.lifetime.doubts.operation import Operation
from mudline.lifetime.doubts.outages import stops_under_load, unmeasured_outages
from mudline.lifetime.doubts.trend import trend_doubts
from mudline.lifetime.doubts.weather import (
    Sea,
    anemometer_doubts,
    missed_storms,
    yaw_against_ring,
    yaw_jumps,
)
from mudline.lifetime.governing import governing_signal
from mudline.lifetime.service import Service
from mudline.lifetime.transfer.ring_loads import RingLoads, ring_loads
from mudline.site import Site
from mudline.store import Store


@dataclass(frozen=True)
class SectionModels:
    """A section's bin model and prediction for each campaign, and its governing signal."""

    models: list[BinModel]
    predictions: list[Prediction]
    governing: str


def section_models(measurements: Measurements, site: Site, metocean: Conditions) -> SectionModels:
    """Bin the records of a section, which must have a usable one, and predict its damage."""
    models = [
        own_model(campaign, measurements.scada, site.lifetime, metocean)
        for campaign in measurements.campaigns
    ]
    corrected = site.strain.headings_deg if site.lifetime.yaw_correction else ()
    predictions = [yaw_corrected_prediction(model, corrected) for model in models]
    damage = {
        signal: mean
        for prediction in predictions
        for signal, mean in zip(prediction.model.campaign.signals, prediction.mean, strict=True)
    }
    return SectionModels(models, predictions, governing_signal(damage))


@dataclass(frozen=True)
class Evidence:
    """What a gauged section's life is checked against, besides its own damage."""

    store: Store
    scada: Operation
    sea: Sea


def assess_measured(
    measurements: Measurements, site: Site, service: Service, evidence: Evidence
) -> tuple[Assessment, RingLoads | None]:
    """A gauged section's rows with basis `measured`, and its long-term loads if it has a ring."""
    place = Place(measurements.turbine, measurements.section, "measured")
    parts = []
    if signals := measurements.unusable_signals:
        lost = Doubt(
            "no_usable_records",
            f"No usable record of {', '.join(signals)}: see quality_findings for why.",
            "Repair the gauges, or mend their channels in the site file.",
            "too_long",
        )
        ring_lost = any(heading_of(signal) is not None for signal in signals)
        matters = ring_lost or not any(
            c.ring_columns(site.strain.headings_deg) for c in measurements.campaigns
        )
        parts.append(
            unassessed(place, signals, lost if matters else replace(lost, severity="note"))
        )
    if not measurements.campaigns:
        return Assessment.joined(parts), None
    metocean = read_metocean(evidence.store, site.lifetime, place.turbine)
    models = section_models(measurements, site, metocean)
    resampling = Resampling.of(site, place.turbine, place.section)
    for model, prediction in zip(models.models, models.predictions, strict=True):
        rate = long_term_rate(prediction, resampling)
        doubts = campaign_doubts(model, rate, site.lifetime)
        if models.governing in model.campaign.signals:
            doubts += _section_doubts(measurements, model, models.governing, site, evidence)
        assessment = assess(
            place,
            prediction,
            rate,
            governing=models.governing,
            service=service,
            confidence=resampling.confidence,
            doubts=doubts,
        )
        uncorrected = own_prediction(model).mean
        yaw_factor = rate.mean / np.where(uncorrected > 0, uncorrected, np.nan)
        parts.append(assessment.with_columns(yaw_factor=pl.Series(yaw_factor)))
    whole = Assessment.joined(parts).with_columns(ring=pl.lit(place.section))
    governing = next(m for m in models.models if models.governing in m.campaign.signals)
    rings = [ring for ring in [site.section(place.turbine, place.section)] if ring]
    corrected = site.strain.headings_deg if site.lifetime.yaw_correction else ()
    return whole, ring_loads(whole, rings, governing, corrected)


def _section_doubts(
    measurements: Measurements, model: BinModel, governing: str, site: Site, evidence: Evidence
) -> Iterator[Doubt]:
    turbine, name, slots = measurements.turbine, measurements.section, model.record_totals.slots
    store, scada = evidence.store, evidence.scada
    if section := site.section(turbine, name):
        yield from gauge_doubts(site, store, section, governing)
    yield from trend_doubts(model, evidence.sea)
    missed = [
        *missed_storms(slots, scada, evidence.sea),
        *unmeasured_outages(scada, [(scada, slots)]),
    ]
    yield from missed or stops_under_load(model.record_totals)
    yield from changed_operation(slots, scada, model.dimensions)
    yield from anemometer_doubts(store, turbine, model, scada, site.lifetime.annual_wind_scatter)
    if is_bending(governing):
        yield from yaw_against_ring(store, turbine, name, scada)
        if site.lifetime.yaw_correction and not model.long_term.source.startswith("period"):
            yield from yaw_jumps(slots, scada, evidence.sea)
    else:
        detail = (
            "Without a usable ring, this is the life at one place: another heading may be worse."
        )
        yield note("no_ring", detail, "Fit three or more gauges round the section.", "too_long")
    if measurements.strays:
        detail = f"{measurements.strays} record(s) with stamps far from all others are left out."
        yield note("stray_stamps", detail, "Check the logger's clock.")
