"""Fleet leaders: rings whose damage stands for that of turbines like them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl
from scipy import special

from mudline.arrays import Integers
from mudline.lifetime.binned.bin_model import bin_model
from mudline.lifetime.binned.bins import Dimensions, usable_dimensions
from mudline.lifetime.binned.block_sums import block_sums
from mudline.lifetime.binned.campaign import NO_CONDITIONS, Campaign, Conditions, Measurements
from mudline.lifetime.binned.yaw_correction import yaw_corrected_prediction
from mudline.lifetime.fleet_leader.pool import is_binned, mean_slow_factor, pooled, with_slow_factor
from mudline.site import Site
from mudline.site.lifetime import LifetimeSettings
from mudline.store.tables.lifetime import LEADER_VALIDATION

# Like turbines differ in ln damage by about this much: 2 % in stress, on an S-N slope of 5.
_ASSUMED_SCATTER = 0.1
_ALL_TIME = 2**40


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
        conditions = self.campaign.measured
        return conditions.codes[np.isfinite(conditions.yaw_deg)]


def leader_of(
    measurements: Measurements, headings_deg: Sequence[int], log_sd: float = 0.0
) -> Leader | None:
    """The section as a leader; None unless its headings show damage in records with a yaw."""
    for whole in measurements.campaigns:
        ring = whole.ring_columns(headings_deg)
        with_yaw = np.isfinite(whole.conditions.yaw_deg)[:, None]
        if whole.damage[:, ring].any(where=with_yaw):
            ring_alone = whole.of_signals(ring)
            return Leader(measurements.turbine, measurements.section, ring_alone, log_sd)
    return None


def shared_dimensions(
    leaders: Sequence[Leader], settings: LifetimeSettings, *scada: Conditions
) -> Dimensions:
    """The conditions that every leader, and all of `scada`, can be binned by."""
    codes = [*(leader.codes_with_yaw for leader in leaders), *(each.codes for each in scada)]
    return usable_dimensions(settings.bins, *codes)


def cross_validation(leaders: Sequence[Leader], site: Site) -> pl.DataFrame:
    """Rows of `leader_validation`: each leader's own records, predicted from the other leaders."""
    if len(leaders) < 2:
        return LEADER_VALIDATION.empty()
    dimensions = shared_dimensions(leaders, site.lifetime)
    as_observed = LifetimeSettings(wind_direction_sectors=site.lifetime.wind_direction_sectors)
    by_bin = [_by_bin(leader.campaign, dimensions) for leader in leaders]
    rows: list[dict[str, object]] = []
    for leader, own in zip(leaders, by_bin, strict=True):
        records = leader.campaign.measured
        records = records.where(is_binned(records, dimensions))
        others = pooled([one for one in by_bin if one is not own], dimensions, _ALL_TIME)
        model = bin_model(others, dimensions, records, as_observed, NO_CONDITIONS)
        predicted = yaw_corrected_prediction(model, site.strain.headings_deg).mean * len(records)
        measured = (own.weights * own.damage).sum(axis=0) * own.slow_factors
        worst = int(np.argmax(measured))
        rows.append(
            {
                "turbine": leader.turbine,
                "section": leader.section,
                "signal": own.signals[worst],
                "records": len(records),
                "measured_damage": measured[worst],
                "predicted_damage": predicted[worst],
                "ratio": predicted[worst] / (measured[worst] or np.nan),
            }
        )
    return LEADER_VALIDATION.frame(rows)


def _by_bin(campaign: Campaign, dimensions: Dimensions) -> Campaign:
    """The damage of the records that have a bin and a yaw, in one row for each bin."""
    alone = replace(campaign.without_dels(), members=None)
    sums = block_sums(with_slow_factor(alone, mean_slow_factor([campaign])), _ALL_TIME)
    return sums.where(is_binned(sums.conditions, dimensions))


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
