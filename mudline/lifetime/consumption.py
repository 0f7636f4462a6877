"""The fatigue damage that a section has accumulated since its service began.

Each 10-minute period has one of three origins. Its damage is `measured` if there is strain,
`binned` (the mean of its bin) if there is only SCADA, and otherwise the `long_term` mean.
Outages of the SCADA have a bin too, if the campaign saw enough of them.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from mudline.arrays import Floats, Integers, group_sums, spanned
from mudline.lifetime.binned.bin_model import BinModel
from mudline.lifetime.binned.bins import UNKNOWN
from mudline.lifetime.binned.campaign import LONGEST_OUTAGE, NO_CONDITIONS, Conditions
from mudline.lifetime.binned.prediction import Prediction
from mudline.lifetime.service import Service
from mudline.slots import month_numbers, month_starts, places_in, time_of

ORIGINS = ("measured", "binned", "long_term")
_FEWEST_RECORDS = 30


@dataclass(frozen=True)
class Consumption:
    """Miner sums [origin, month, signal], and the first slot of each month."""

    months: Integers
    damage: Floats

    def totals(self) -> dict[str, Floats]:
        """The `consumed_*` columns of `lifetime`, by signal."""
        by_origin = self.damage.sum(axis=1)
        total = by_origin.sum(axis=0)
        shares = by_origin / np.where(total > 0, total, np.nan)
        names = (f"consumed_{origin}_share" for origin in ORIGINS)
        return {"consumed_damage": total, **dict(zip(names, shares, strict=True))}

    def history(self, column: int) -> pl.DataFrame:
        """One signal's months, as columns of `damage_history`."""
        damage = self.damage[:, :, column]
        return pl.DataFrame(
            {
                "month": [time_of(slot) for slot in self.months],
                **{f"{origin}_damage": damage[index] for index, origin in enumerate(ORIGINS)},
                "cumulative_damage": damage.sum(axis=0).cumsum(),
            }
        )


def consumption(prediction: Prediction, service: Service, measured_here: bool) -> Consumption:
    """The damage of each month of service, with every 10-minute period counted once.

    `measured_here` is false for a follower, whose prediction holds other turbines' measurements.
    """
    first, last = month_numbers(np.array([service.start, service.end - 1]))
    edges = month_starts(np.arange(first, last + 2))
    unknown = np.diff(edges.clip(service.start, service.end)).astype(float)
    campaign, months = prediction.model.campaign, len(unknown)
    measured, own = np.zeros(0, np.int64), np.zeros((months, len(campaign.signals)))
    if measured_here:
        measured, sums = campaign.measured.slots, campaign.weights * campaign.damage
        own = group_sums(_month_of(campaign.conditions.slots, edges), sums, months)
        own *= campaign.slow_factors
    unknown -= np.bincount(_month_of(measured, edges), minlength=months)
    binned = np.zeros_like(own)
    for known in (prediction.model.scada, _short_outages(prediction.model)):
        unmeasured = (places_in(measured, known.slots) < 0).astype(np.float64)
        month = _month_of(known.slots, edges)
        binned += prediction.sums(known, month, months, unmeasured)
        unknown -= np.bincount(month, unmeasured, months)
    return Consumption(edges[:-1], np.stack([own, binned, np.outer(unknown, prediction.past_mean)]))


def _month_of(slots: Integers, edges: Integers) -> Integers:
    """The month of each of the sorted `slots`, which lie within the months' `edges`."""
    return np.repeat(np.arange(len(edges) - 1), np.diff(np.searchsorted(slots, edges)))


def _short_outages(model: BinModel) -> Conditions:
    """A record of unknown conditions for each period of a short outage of the model's SCADA.

    A longer gap is more likely a missing export than a turbine without grid.
    """
    if not model.dimensions or model.sample.counts[model.codes == UNKNOWN].sum() < _FEWEST_RECORDS:
        return NO_CONDITIONS
    return NO_CONDITIONS.at(spanned(model.scada.outages(LONGEST_OUTAGE)))
