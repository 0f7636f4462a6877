"""Whether a campaign can carry an honest interval, and what else to say about it."""

from collections.abc import Iterator

import numpy as np

from mudline.conventions import RECORDS_PER_DAY
from mudline.estimation.arrays import Integers
from mudline.estimation.bins import UNKNOWN
from mudline.estimation.model import BinModel
from mudline.estimation.rate import Rate
from mudline.estimation.remarks import Remark, season_remarks
from mudline.estimation.slots import LEAST_SEASON_SHARE, least_season_share
from mudline.site.lifetime import LifetimeSettings

_FEWEST_DAYS = 30
_FEWEST_BLOCKS = 10
_MOST_FILLED = 0.1
_VERDICT_PREFIX = "campaign_"


def verdict_of(remarks: list[Remark]) -> str:
    """The `campaign` column: the first doubt among the remarks, or `adequate`."""
    doubts = (r.rule for r in remarks if r.rule.startswith(_VERDICT_PREFIX))
    return next(doubts, "adequate").removeprefix(_VERDICT_PREFIX)


def sampling_doubts(slots: Integers, blocks: int) -> Iterator[Remark]:
    """What makes a block interval from these records too narrow, or impossible."""
    days = len(np.unique(slots // RECORDS_PER_DAY))
    if blocks < 2:
        yield Remark("campaign_too_short", "There is no interval: all records fall in one block.")
    elif days < _FEWEST_DAYS or blocks < _FEWEST_BLOCKS:
        yield Remark(
            "campaign_too_short",
            f"The campaign is too short for an honest interval ({len(slots)} records on {days} "
            f"day(s), in {blocks} blocks): it shows only the scatter that was seen.",
        )
    elif (share := least_season_share(slots)) < LEAST_SEASON_SHARE:
        yield Remark(
            "campaign_too_seasonal",
            f"The campaign is too seasonal for an honest interval: one season has {share:.0%} "
            "of its records.",
        )


def model_remarks(model: BinModel, rate: Rate, settings: LifetimeSettings) -> list[Remark]:
    """All remarks on a life from this model, the gravest first."""
    return [
        *sampling_doubts(model.sample.slots, rate.blocks),
        *_on_scada(model),
        *_on_filling(model),
        *_on_bins(model, settings),
        *model.long_term.remarks,
    ]


def _on_scada(model: BinModel) -> Iterator[Remark]:
    if model.long_term.source.startswith("scada") and len(model.scada):
        yield from season_remarks(model.scada.slots, "SCADA")


def _on_filling(model: BinModel) -> Iterator[Remark]:
    if not model.filled_probability:
        return
    damage = model.probabilities * model.means.sum(axis=1)
    share = damage[model.sample.counts == 0].sum() / (damage.sum() or 1)
    text = (
        f"Bins without records are filled from their neighbours: {model.filled_probability:.2%} "
        f"of the time and {share:.1%} of the damage."
    )
    if max(model.filled_probability, share / 2) > _MOST_FILLED:
        yield Remark("campaign_unrepresentative", text)
    else:
        yield Remark("filled_bins", text, "info")


def _on_bins(model: BinModel, settings: LifetimeSettings) -> Iterator[Remark]:
    missing = ", ".join(name for name in settings.bins if name not in model.dimensions)
    if missing and not model.dimensions:
        yield Remark(
            "unbinned_lifetime",
            "Unbinned: most records have no SCADA of the same time to bin by, so the campaign's "
            "mean stands for the long term. If there is SCADA, check its period and time zone.",
        )
    elif missing:
        yield Remark("condition_missing", f"Not binned by {missing}: most records lack it.")
    unknown = model.codes == UNKNOWN
    if model.dimensions and (count := model.sample.counts[unknown].sum()):
        counted = model.probabilities[unknown].any()
        use = "form a bin of their own" if counted else "count in consumed damage only"
        yield Remark(
            "records_without_conditions", f"{count} record(s) without conditions {use}.", "info"
        )
