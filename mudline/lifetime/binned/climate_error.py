"""How far the long-term damage may differ because the weather on record is only a sample.

Every finite record counts, whether it is SCADA, met-ocean data or the campaign itself. Only a wind
distribution that the site file states is taken as exact.
"""

from dataclasses import replace

import numpy as np

from mudline.arrays import Floats, Integers, group_sums, runs_of, table_sums
from mudline.bootstrap.binned_sample import Sample
from mudline.bootstrap.block import expanded, plan_blocks, resampled_means
from mudline.conventions import DAYS_PER_YEAR, RECORDS_PER_DAY, RECORDS_PER_YEAR
from mudline.lifetime.binned.bins import UNKNOWN, decode, field_mask
from mudline.lifetime.binned.bootstrap_settings import Resampling
from mudline.lifetime.binned.campaign import Conditions
from mudline.lifetime.binned.prediction import Prediction
from mudline.slots import WHOLE_YEARS_SEASON_SHARE, least_season_share

# Without wind bins to measure it, damage is taken to grow with the mean wind to this power.
_ASSUMED_ELASTICITY = 5.0
# The assumed scatter between years weighs as much as this many years of data.
_PRIOR_YEARS = 4


def climate_factors(prediction: Prediction, resampling: Resampling) -> Floats:
    """Factors [signal, resample] on the long-term damage, for the error of the bins' probabilities.

    The scatter within bins is uncorrelated with the bins' means, so the two are resampled apart.
    """
    model, rng = prediction.model, resampling.generator("climate")
    factors = np.ones((len(prediction.mean), resampling.resamples))
    unknown = (model.codes == UNKNOWN) & (model.probabilities > 0)
    if model.dimensions and unknown.any() and model.long_term.record is model.scada:
        lacking = unknown[model.sample.bins, None]
        with_outages = np.where(lacking, prediction.by_bin[unknown], prediction.mean)
        factors *= _weather_factors(replace(model.sample, values=with_outages), resampling, rng)
    record = model.long_term.record
    if record is None:
        return factors
    if model.long_term.recorded:
        weather = _expected_by_day(prediction, record)
        factors *= _weather_factors(weather, resampling, rng)
    else:  # No bin tells of the weather, so the campaign's own years stand for all.
        weather = model.sample
    assumed = resampling.annual_wind_scatter * _elasticity(prediction)
    log_sd = _annual_log_sd(weather.signal(int(np.argmax(prediction.mean))), assumed)
    # Most years lie below the mean of a lognormal, hence the shift by half of the variance.
    return factors * np.exp(log_sd * rng.normal(size=resampling.resamples) + log_sd**2 / 2)


def _expected_by_day(prediction: Prediction, record: Conditions) -> Sample:
    """The mean damage that the model expects on each day of the `record` of the weather."""
    days, day_of = runs_of(record.slots // RECORDS_PER_DAY)
    if prediction.model.long_term.observed:
        sums = prediction.sums(record, day_of, len(days))
    else:
        sums = table_sums(day_of, *_by_recorded_class(prediction, record), len(days))
    counts = np.bincount(day_of)
    return Sample(days * RECORDS_PER_DAY, np.zeros_like(days), sums / counts[:, None], 1, counts)


def _by_recorded_class(prediction: Prediction, record: Conditions) -> tuple[Integers, Floats]:
    """Each record's class of the recorded conditions, and the mean damage [class, signal]."""
    model, long_term = prediction.model, prediction.model.long_term
    mask = field_mask(long_term.recorded)
    classes, class_of = np.unique(model.codes & mask, return_inverse=True)
    weights = model.probabilities + np.finfo(float).tiny
    sums = group_sums(class_of, weights[:, None] * prediction.by_bin)
    means = sums / group_sums(class_of, weights)[:, None]
    return np.searchsorted(classes, record.codes & mask).clip(max=len(classes) - 1), means


def _weather_factors(expected: Sample, resampling: Resampling, rng: np.random.Generator) -> Floats:
    """A block bootstrap of the mean `expected` damage, as factors on that mean."""
    days, day_of = runs_of(expected.slots // RECORDS_PER_DAY)
    counts = np.bincount(day_of, expected.records)
    sums = group_sums(day_of, expected.summed(expected.values))
    mean = sums.sum(axis=0) / counts.sum()
    excess = sums - counts[:, None] * mean
    if least_season_share(days * RECORDS_PER_DAY, counts) >= WHOLE_YEARS_SEASON_SHARE:
        excess = _without_seasons(days, counts, excess)
    daily = Sample(days * RECORDS_PER_DAY, np.zeros_like(days), mean + excess / counts.mean(), 1)
    plan = plan_blocks(daily, np.ones(1))
    if plan is None:
        return np.ones((1, 1))
    chunks = resampled_means(daily, plan.blocks, resampling.resamples, rng)
    resampled = np.hstack([means[0] for means in chunks])
    resampled = expanded(resampled, mean, plan.expansion_factor(resampling.confidence))
    ratios = np.divide(resampled, mean[:, None], np.ones_like(resampled), where=mean[:, None] > 0)
    return np.asarray(ratios * plan.unseen_storm(resampling.resamples, rng))


def _without_seasons(days: Integers, counts: Integers, excess: Floats) -> Floats:
    """Remove the annual cycle from the daily `excess` damage, since it is not sampling error."""
    angle = 2 * np.pi * days / DAYS_PER_YEAR
    for wave in (counts * np.cos(angle), counts * np.sin(angle)):
        wave = wave - counts * wave.sum() / counts.sum()
        excess = excess - np.outer(wave, np.einsum("d,ds->s", wave, excess) / np.sum(wave**2))
    return excess


def _elasticity(prediction: Prediction) -> float:
    """d ln D / d ln U: how the long-term damage D grows with the mean wind speed U.

    For a Weibull wind u of shape k it is k (E[d u^k] / (E[d] E[u^k]) − 1), with d the damage at u.
    The shape comes from the coefficient of variation c of the wind, as k = c^−1.086.
    """
    model = prediction.model
    wind = decode(model.codes, "wind_speed") + 0.5
    weights = model.probabilities * (wind > 0)
    damage = weights * prediction.by_bin[:, np.argmax(prediction.mean)]
    if np.count_nonzero(weights) < 3 or not damage.sum() > 0:
        return _ASSUMED_ELASTICITY
    wind = np.abs(wind) / np.average(wind, weights=weights)
    shape = min(np.average((wind - 1) ** 2, weights=weights) ** (-1.086 / 2), 10)
    powers = wind**shape
    return abs(
        shape * (np.average(powers, weights=damage) / np.average(powers, weights=weights) - 1)
    )


def _annual_log_sd(damage: Sample, assumed: float) -> float:
    """The error in the ln of the mean `damage` that comes from the scatter between years.

    One year cannot show that scatter, so it starts as the `assumed` standard deviation of a year's
    ln damage. With n whole years it moves towards what they show beyond the scatter of their own
    months, with the weight (n − 1) / (n − 1 + `_PRIOR_YEARS`). The error falls with √years.
    """
    months = (damage.slots - damage.slots[0]) * 12 // RECORDS_PER_YEAR
    years = max(np.count_nonzero(np.bincount(months)) / 12, 1.0)
    size = 12 * (months[-1] // 12 + 1)
    weights = damage.records, damage.summed(damage.values[:, 0])
    counts, sums = (np.bincount(months, w, size).reshape(-1, 12) for w in weights)
    whole = (counts > 0).all(axis=1)
    variance, count = assumed**2, np.count_nonzero(whole)
    if count > 1 and sums[whole].sum() > 0:
        monthly = sums[whole] / counts[whole]
        monthly /= monthly.mean()
        within = monthly.var(axis=0, ddof=1).sum() / 12**2
        shown = max(monthly.mean(axis=1).var(ddof=1) - within, 0)
        variance = (_PRIOR_YEARS * variance + (count - 1) * shown) / (_PRIOR_YEARS + count - 1)
    return float(np.sqrt(variance / years))
