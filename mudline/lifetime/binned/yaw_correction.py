"""Correct a ring's damage for a campaign whose yaws were unlike those of the long term.

A few storms from one side can make one heading look the worst by chance. A control variate removes
that effect: a record's damage d becomes d − t(yaw) + t̄. Here t is the mean damage of the record's
bin relative to the nacelle, rotated to the fixed headings by the yaw, and t̄ is the mean of t over
the bin's long-term yaws. If the campaign has the long-term yaws, no mean changes. So damage that
belongs to a fixed direction, from a wake or a swell, stays where it was measured.

The same correction carries a leader's damage to a follower, whose yaws are then the long-term ones.
Only the difference between the two turbines' yaws turns any damage.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mudline.arrays import Floats, group_sums, table_sums
from mudline.lifetime.binned.bin_model import BinModel
from mudline.lifetime.binned.bins import known
from mudline.lifetime.binned.prediction import Prediction, own_prediction
from mudline.lifetime.binned.yaw_rotation import (
    YAW_CLASSES,
    rotated_sums,
    rotation_matrices,
    yaw_classes,
)


def yaw_corrected_prediction(model: BinModel, headings_deg: Sequence[int]) -> Prediction:
    """The prediction at the yaws of `model.scada`; uncorrected without a ring, or without yaws."""
    ring = model.campaign.ring_columns(headings_deg)
    if (
        not ring
        or model.long_term.source.startswith("period")
        or np.isnan(model.scada.yaw_deg).all()
    ):
        return own_prediction(model)
    excess = np.zeros((model.sample.size, YAW_CLASSES + 1, len(model.campaign.signals)))
    excess[:, :YAW_CLASSES, ring] = _excess_by_yaw(model, ring)
    corrected = own_prediction(model.with_values(model.sample.values - _of_rows(model, excess)))
    table = corrected.table + excess * model.campaign.slow_factors
    return replace(corrected, table=np.maximum(table, 0))


def _of_rows(model: BinModel, excess: Floats) -> Floats:
    """The mean of `excess` [bin, yaw class, signal] in each row of the campaign."""
    campaign, bins = model.campaign, model.sample.bins
    if campaign.yaws is None or campaign.records is None:
        return excess[bins, yaw_classes(campaign.conditions.yaw_deg)]
    counts = campaign.yaws.counts
    places = np.flatnonzero(counts > 0)
    rows = places // YAW_CLASSES
    cells = bins[rows] * excess.shape[1] + places - rows * YAW_CLASSES
    sums = table_sums(rows, cells, excess, len(bins), counts.take(places))
    return sums / campaign.records[:, None]


def _excess_by_yaw(model: BinModel, ring: list[int]) -> Floats:
    """t(yaw) − t̄, as [bin, yaw class, heading]."""
    sample, yaw_deg = model.sample, model.campaign.conditions.yaw_deg
    if (yaws := model.campaign.yaws) is None:
        with_yaw = np.isfinite(yaw_deg).astype(float)
        sums = rotated_sums(sample.bins, sample.values[:, ring], yaw_deg, sample.size)
    else:
        with_yaw = yaws.counts.sum(axis=1)
        sums = group_sums(sample.bins, yaws.relative[:, 0], sample.size)
    counts = np.maximum(group_sums(sample.bins, with_yaw, sample.size), 1)
    means = sums * (known(model.codes, model.dimensions) / counts)[:, None]
    by_yaw = np.einsum("yos,bs->byo", rotation_matrices(len(ring)), means)
    return np.asarray(by_yaw - np.einsum("by,byo->bo", _yaw_shares(model), by_yaw)[:, None])


def _yaw_shares(model: BinModel) -> Floats:
    """The distribution of yaw in each bin of `model.scada`, as shares [bin, yaw class].

    A bin without any yaw gets the distribution of all records.
    """
    rose = model.scada_yaws
    rose = np.where(rose.any(axis=1, keepdims=True), rose, rose.sum(axis=0))
    return np.asarray(rose / rose.sum(axis=1, keepdims=True))
