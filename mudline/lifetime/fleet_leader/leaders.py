"""Fleet leaders: rings whose damage stands for that of turbines like them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl
from scipy import special

from mudline.arrays import Flags, Integers, spanned
from mudline.bootstrap.block_length import summable_length
from mudline.conventions import RECORDS_PER_DAY
from mudline.lifetime.binned.bin_model import bin_model
from mudline.lifetime.binned.bins import UNKNOWN, Dimensions, binned_by, known, usable_dimensions
from mudline.lifetime.binned.block_sums import block_sums, joined
from mudline.lifetime.binned.inputs import NO_CONDITIONS, Campaign, Conditions, Measurements
from mudline.lifetime.binned.yaw_correction import yaw_corrected_prediction
from mudline.site import Site
from mudline.site.lifetime import LifetimeSettings
from mudline.store.tables.lifetime import LEADER_VALIDATION

# Like turbines differ in ln damage by about this much: 2 % in stress, on an S-N slope of 5.
_ASSUMED_SCATTER = 0.1
_MOST_SILENT = 0.5
_SUMMED_AT_ONCE = 90 * RECORDS_PER_DAY


@dataclass(frozen=True)
class Leader:
    """A gauged section that can stand for others: the damage at its ring's headings.

    `log_sd` is the standard deviation of the ln of its own long-term damage.
    """

    turbine: str
    section: str
    campaign: Campaign
    log_sd: float = 0.0

    @cached_property
    def codes_with_yaw(self) -> Integers:
        """The bin codes of the records that have a yaw."""
        conditions = self.campaign.conditions
        return conditions.codes[np.isfinite(conditions.yaw_deg)]


def leader_of(
    measurements: Measurements, headings_deg: Sequence[int], log_sd: float = 0.0
) -> Leader | None:
    """The section as a leader; None unless its headings show damage in records with a yaw."""
    for whole in measurements.campaigns:
        ring = whole.ring_columns(headings_deg)
        with_yaw = np.isfinite(whole.conditions.yaw_deg)[:, None]
        if whole.damage[:, ring].any(where=with_yaw):
            if ring == list(range(len(whole.signals))):
                return Leader(measurements.turbine, measurements.section, whole, log_sd)
            signals = tuple(whole.signals[column] for column in ring)
            dels_mpa = None if whole.dels_mpa is None else whole.dels_mpa[:, :, ring]
            part = Campaign(
                signals, whole.conditions, whole.damage[:, ring], whole.slow_factors[ring], dels_mpa
            )
            return Leader(measurements.turbine, measurements.section, part, log_sd)
    return None


def shared_dimensions(
    leaders: Sequence[Leader], settings: LifetimeSettings, *scada: Conditions
) -> Dimensions:
    """The conditions that every leader, and all of `scada`, can be binned by."""
    codes = [*(leader.codes_with_yaw for leader in leaders), *(each.codes for each in scada)]
    return usable_dimensions(settings.bins, *codes)


@dataclass(frozen=True)
class Pool:
    """The sums by block and bin of a group of leaders, as one campaign.

    The rows are in time order, so that one storm at two leaders falls in one bootstrap block.
    `sums` holds the records of `campaigns` that have a bin and a yaw, in blocks of `length` slots.
    `unbinned` has the slots of each campaign's records that have no bin.
    """

    dimensions: Dimensions
    campaigns: list[Campaign]
    unbinned: list[Integers]
    length: int
    sums: Campaign

    @classmethod
    def of(
        cls, leaders: Sequence[Leader], dimensions: Dimensions, block_length: int | None
    ) -> "Pool":
        """Pool the leaders, for a bootstrap with blocks of `block_length`, if that is given."""
        campaigns = [leader.campaign for leader in leaders]
        slots = [one.conditions.slots[_is_binned(one, dimensions)] for one in campaigns]
        length = summable_length(np.sort(np.concatenate(slots)), block_length)
        factor, parts = _slow_factor(campaigns), []
        # A period at a time, so that no copy of all the records is made.
        periods = np.unique(np.concatenate([own // _SUMMED_AT_ONCE for own in slots]))
        for start in _SUMMED_AT_ONCE * (periods if len(periods) else np.zeros(1, int)):
            bounds = np.array([[start, start + _SUMMED_AT_ONCE]])
            part = _pooled(_within(campaigns, bounds), dimensions, factor)
            parts.append(block_sums(part.where(_is_binned(part, dimensions)), length))
        unbinned = [c.conditions.slots[~known(c.conditions.codes, dimensions)] for c in campaigns]
        return cls(dimensions, campaigns, unbinned, length, joined(parts))

    def during(self, scada: Conditions) -> Campaign:
        """The sums, with a bin of their own for the times at which another turbine is silent.

        That time takes the damage that the leaders had meanwhile. Outside the period of the
        turbine's `scada`, the leaders' own silent time stands for it.
        """
        first, last, outages = scada.slots[0], scada.slots[-1], scada.outages()
        silent = np.concatenate(
            [
                *(slots[(slots < first) | (slots > last)] for slots in self.unbinned),
                *(part.conditions.slots for part in _within(self.campaigns, outages)),
            ]
        )
        records = sum(len(one.conditions) for one in self.campaigns)
        # With too much silence, too few records would be left to bin.
        if not self.dimensions or not 0 < len(silent) / records <= _MOST_SILENT:
            return self.sums
        blocks = np.unique(silent // self.length)
        touched = _within(self.campaigns, self.length * (blocks[:, None] + [0, 1]))
        part = _pooled(touched, self.dimensions, float(self.sums.slow_factors[0]))
        slots, codes = part.conditions.slots, part.conditions.codes
        in_outage = np.searchsorted(outages.ravel(), slots, side="right") % 2 == 1
        quiet = np.where((slots < first) | (slots > last), codes == UNKNOWN, in_outage)
        conditions = replace(part.conditions, codes=np.where(quiet, UNKNOWN, codes))
        part = replace(part, conditions=conditions).where(quiet | _is_binned(part, self.dimensions))
        untouched = ~np.isin(self.sums.conditions.slots // self.length, blocks)
        return joined([self.sums.where(untouched), block_sums(part, self.length)])


def _within(campaigns: Sequence[Campaign], bounds: Integers) -> list[Campaign]:
    """Each campaign's records in the periods `bounds` [period, first or exclusive last slot]."""
    return [c.where(spanned(np.searchsorted(c.conditions.slots, bounds))) for c in campaigns]


def _slow_factor(campaigns: Sequence[Campaign]) -> float:
    """The mean of the low-frequency factors, weighted by the damage."""
    sums = np.array([one.damage.sum(axis=0) for one in campaigns])
    factors = np.array([one.slow_factors for one in campaigns])
    return float((sums * factors).sum() / sums.sum()) if sums.sum() else 1.0


def _pooled(parts: Sequence[Campaign], dimensions: Dimensions, slow_factor: float) -> Campaign:
    """One campaign of all records, binned by `dimensions`, with one low-frequency factor."""
    with_dels = all(part.dels_mpa is not None for part in parts)
    return joined(
        [
            Campaign(
                part.signals,
                replace(part.conditions, codes=binned_by(part.conditions.codes, dimensions)),
                part.damage * (part.slow_factors / slow_factor),
                np.full(len(part.signals), slow_factor),
                part.dels_mpa if with_dels else None,
            )
            for part in parts
        ]
    )


def _is_binned(campaign: Campaign, dimensions: Dimensions) -> Flags:
    return known(campaign.conditions.codes, dimensions) & np.isfinite(campaign.conditions.yaw_deg)


def cross_validation(leaders: Sequence[Leader], site: Site) -> pl.DataFrame:
    """Rows of `leader_validation`: each leader's own records, predicted from the other leaders."""
    if len(leaders) < 2:
        return LEADER_VALIDATION.empty()
    dimensions = shared_dimensions(leaders, site.lifetime)
    as_observed = LifetimeSettings(wind_direction_sectors=site.lifetime.wind_direction_sectors)
    alone = [replace(each, campaign=replace(each.campaign, dels_mpa=None)) for each in leaders]
    rows: list[dict[str, object]] = []
    for leader in alone:
        own = leader.campaign.where(_is_binned(leader.campaign, dimensions))
        others = Pool.of([one for one in alone if one is not leader], dimensions, RECORDS_PER_DAY)
        model = bin_model(others.sums, dimensions, own.conditions, as_observed, NO_CONDITIONS)
        prediction = yaw_corrected_prediction(model, site.strain.headings_deg)
        predicted = prediction.mean * len(own.conditions)
        measured = own.damage.sum(axis=0) * own.slow_factors
        worst = int(np.argmax(measured))
        rows.append(
            {
                "turbine": leader.turbine,
                "section": leader.section,
                "signal": own.signals[worst],
                "records": len(own.conditions),
                "measured_damage": measured[worst],
                "predicted_damage": predicted[worst],
                "ratio": predicted[worst] / (measured[worst] or np.nan),
            }
        )
    return LEADER_VALIDATION.frame(rows)


def transfer_error(validation: pl.DataFrame) -> float | None:
    """The root mean square of ln(predicted / measured damage) over the rows of `cross_validation`.

    It is None without rows, or if a leader shows no damage.
    """
    ratios = validation["ratio"].to_numpy()
    if not len(ratios) or not (ratios > 0).all():
        return None
    return float(np.sqrt(np.mean(np.log(ratios) ** 2)))


def transfer_log_sd(error: float | None, leaders: int, confidence: float) -> float:
    """The standard deviation of ln damage that stands for how a follower differs from its leaders.

    With n leaders and their `transfer_error` e, turbines scatter by s = e √((n − 1) / n). The floor
    s₀ counts as one more observation: σ² = max(s₀², (s₀² + (n − 1) s²) / n). A further turbine lies
    within t σ √(1 + 1/n) of the leaders' mean, with Student's t of n degrees of freedom (at least
    2). That is divided by the normal quantile of the same `confidence`.
    """
    shown = (error or 0.0) ** 2 * (leaders - 1) ** 2 / leaders
    variance = max(_ASSUMED_SCATTER**2, (_ASSUMED_SCATTER**2 + shown) / leaders)
    level = (1 + confidence) / 2
    expansion = special.stdtrit(max(leaders, 2), level) / special.ndtri(level)
    return float(expansion * np.sqrt(variance * (1 + 1 / leaders)))
