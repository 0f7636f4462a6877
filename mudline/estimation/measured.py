"""The life of a section from its own gauges."""

from dataclasses import dataclass

from mudline.estimation.adequacy import model_remarks
from mudline.estimation.arrays import Integers
from mudline.estimation.assessment import Assessment, Place, assess, unassessed
from mudline.estimation.governing import governing_signal
from mudline.estimation.model import own_model
from mudline.estimation.prediction import Prediction, own_prediction
from mudline.estimation.rate import long_term_rate
from mudline.estimation.records import Measurements
from mudline.estimation.remarks import Remark
from mudline.estimation.resampling import Resampling
from mudline.estimation.service import Service
from mudline.site import Site
from mudline.site.lifetime import LifetimeSettings


@dataclass(frozen=True)
class SectionModels:
    """A prediction for each campaign of a section, and the signal that governs."""

    predictions: list[Prediction]
    governing: str


def section_models(
    measurements: Measurements, settings: LifetimeSettings, metocean_codes: Integers
) -> SectionModels:
    """The bins of a section that has at least one usable record."""
    predictions = [
        own_prediction(own_model(campaign, measurements.scada, settings, metocean_codes))
        for campaign in measurements.campaigns
    ]
    damage = {
        signal: mean
        for prediction in predictions
        for signal, mean in zip(prediction.model.campaign.signals, prediction.mean, strict=True)
    }
    return SectionModels(predictions, governing_signal(damage))


def assess_measured(
    measurements: Measurements, site: Site, service: Service, metocean_codes: Integers
) -> Assessment:
    """The rows with basis `measured`."""
    place = Place(measurements.turbine, measurements.section, "measured")
    parts = []
    if signals := measurements.unusable_signals:
        text = f"No usable record of {', '.join(signals)}: see quality_findings for why."
        parts.append(unassessed(place, signals, Remark("no_usable_records", text)))
    if not measurements.campaigns:
        return Assessment.joined(parts)
    models = section_models(measurements, site.lifetime, metocean_codes)
    resampling = Resampling.of(site, place.turbine, place.section)
    for prediction in models.predictions:
        rate = long_term_rate(prediction, resampling)
        remarks = model_remarks(prediction.model, rate, site.lifetime)
        remarks += slow_cycle_remarks(measurements, prediction.model.campaign.signals)
        parts.append(
            assess(
                place,
                prediction,
                rate,
                governing=models.governing,
                service=service,
                confidence=resampling.confidence,
                remarks=remarks,
            )
        )
    return Assessment.joined(parts)


def slow_cycle_remarks(measurements: Measurements, signals: tuple[str, ...]) -> list[Remark]:
    """What limits the low-frequency factor of the signal that would govern among these."""
    first = governing_signal(dict.fromkeys(signals, 0.0))
    note = measurements.slow_notes.get(first)
    return (
        [Remark("low_frequency_limited", f"Slow cycles: {note.rstrip('.')}.", "info")]
        if note
        else []
    )
