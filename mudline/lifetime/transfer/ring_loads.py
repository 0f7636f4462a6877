"""The long-term loads at a ring, under the conditions of the turbine that they are used for."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Final

import numpy as np
import polars as pl

from mudline.arrays import Floats, Integers, group_sums
from mudline.lifetime.assessment import Assessment
from mudline.lifetime.binned.bin_model import BinModel
from mudline.lifetime.binned.bins import decode, field_mask
from mudline.lifetime.binned.campaign import DEL_SLOPES
from mudline.lifetime.binned.yaw_correction import yaw_corrected_prediction
from mudline.lifetime.doubt import Doubt
from mudline.site.sections import Section
from mudline.store.tables.lifetime import DAMAGE_HISTORY, LIFETIME

SLOPES: Final = DEL_SLOPES
"""The S-N slopes m at which loads are carried. Two of them keep the shape of a spectrum."""


@dataclass(frozen=True)
class BinnedLoads:
    """The damage-equivalent stress ranges (DELs) of a ring, by operating state and wind speed.

    Attributes:
        states: each bin's position in `STATES`; −1 for all states.
        wind_classes: each bin's class of wind speed, counted from 0; −1 for all speeds.
        probabilities: each bin's long-term probability.
        dels_mpa: the DELs at 1 Hz, [bin, slope, signal], without low-frequency cycles.
    """

    states: Integers
    wind_classes: Integers
    probabilities: Floats
    dels_mpa: Floats

    def long_term(self, dels: Floats) -> Floats:
        """The long-term mean of DEL^m, for DELs [bin, slope, ...] in these bins."""
        slopes = SLOPES.reshape(-1, *[1] * (dels.ndim - 2))
        return np.tensordot(self.probabilities, dels**slopes, 1)


def binned_loads(
    model: BinModel, signals: Sequence[str], headings_deg: Sequence[int]
) -> BinnedLoads | None:
    """Treat DEL^m of `signals` as `model` treats their damage; None if the DELs are unknown.

    The bins, their filling and the correction to the long-term yaws at `headings_deg` are the same.
    """
    dels_mpa = model.campaign.dels_mpa
    if dels_mpa is None or not np.isfinite(dels_mpa).all():
        return None
    columns = [model.campaign.signals.index(signal) for signal in signals]
    codes, groups = np.unique(
        model.codes & field_mask(["state", "wind_speed"]), return_inverse=True
    )
    probabilities = group_sums(groups, model.probabilities)
    used, dels = probabilities > 0, []
    for index, slope in enumerate(SLOPES):
        means = yaw_corrected_prediction(model.of_dels(index), headings_deg).model.means
        sums = group_sums(groups, model.probabilities[:, None] * means[:, columns])[used]
        dels.append((np.maximum(sums, 0) / probabilities[used, None]) ** (1 / slope))
    states, winds = decode(codes[used], "state"), decode(codes[used], "wind_speed")
    return BinnedLoads(states, winds, probabilities[used], np.stack(dels, axis=1))


@dataclass(frozen=True, eq=False)
class RingLoads:
    """What a ring would suffer in the long term, in one turbine's wind and yaw.

    Attributes:
        turbine: the turbine whose conditions these are.
        rings: the gauged sections: the turbine's own, or the like ones of its leaders.
        lives: the rows of `lifetime` at the headings, for the section of the first of `rings`.
        history: the rows of `damage_history` at its worst heading.
        doubts: the doubts about those lives.
        binned: the loads by bin, with the signals of `lives`; None if they are unknown.
        low_frequency_factors: Σ n S^m with low-frequency cycles over that without, [slope, signal].
    """

    turbine: str
    rings: tuple[Section, ...]
    lives: pl.DataFrame
    history: pl.DataFrame
    doubts: list[Doubt]
    binned: BinnedLoads | None = None
    low_frequency_factors: Floats = field(default_factory=lambda: np.ones((len(SLOPES), 1)))

    @property
    def ring(self) -> Section:
        """The section that the lives are for."""
        return self.rings[0]

    @property
    def from_leaders(self) -> bool:
        """Whether the gauges are on other turbines."""
        return self.ring.turbine != self.turbine


def ring_loads(
    assessment: Assessment, rings: Sequence[Section], model: BinModel, headings_deg: Sequence[int]
) -> RingLoads | None:
    """The loads behind the `assessment` of `model`; None unless its headings show damage."""
    lives = pl.concat(map(LIFETIME.conform, assessment.lives))
    lives = lives.filter(pl.col("signal").str.starts_with("heading_"))
    lives = lives.filter(pl.col("signal").is_in(model.campaign.signals))
    if not (rings and (lives["annual_damage"] > 0).any()):
        return None
    return RingLoads(
        lives["turbine"][0],
        tuple(rings),
        lives,
        pl.concat([DAMAGE_HISTORY.empty(), *map(DAMAGE_HISTORY.conform, assessment.history)]),
        [doubt for _, doubt in assessment.doubts],
        binned_loads(model, lives["signal"].to_list(), headings_deg),
    )
