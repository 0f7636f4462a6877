"""A ring's records summed by block of time and bin, which is all that a follower's life needs.

Three years of records shrink to a few thousand rows. The bins' means, the block bootstrap and the
yaw correction give the same from these rows as from the records.
"""

from collections.abc import Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any

import numpy as np

from mudline.arrays import group_sums
from mudline.lifetime.binned.inputs import DEL_SLOPES, Campaign, Conditions, SummedYaws
from mudline.lifetime.binned.yaw_rotation import rotated_sums, yaw_cells, yaw_counts


def block_sums(campaign: Campaign, length: int) -> Campaign:
    """A row for each bin code in each `length` slots, which must divide a day.

    The campaign's signals must be a ring's headings. Each row holds the means of its records.
    """
    conditions = campaign.conditions
    codes, bins = np.unique(conditions.codes, return_inverse=True)
    cells, rows, records = np.unique(
        conditions.slots // length * len(codes) + bins, return_inverse=True, return_counts=True
    )
    blocks, bins = np.divmod(cells, max(len(codes), 1))
    quantities = [campaign.damage]
    if campaign.dels_mpa is not None:
        quantities += [campaign.of_dels(index).damage for index in range(len(DEL_SLOPES))]
    means = np.stack([group_sums(rows, q, len(cells)) for q in quantities], axis=1)
    means /= records[:, None, None]
    yaws = SummedYaws(
        yaw_counts(yaw_cells(rows, conditions.yaw_deg), len(cells)).astype(float),
        np.stack([rotated_sums(rows, q, conditions.yaw_deg, len(cells)) for q in quantities], 1),
    )
    return Campaign(
        campaign.signals,
        Conditions(blocks * length, codes[bins], np.full(len(cells), np.nan)),
        means[:, 0],
        campaign.slow_factors,
        None if campaign.dels_mpa is None else means[:, 1:] ** (1 / DEL_SLOPES[:, None]),
        records,
        yaws,
    )


def joined(parts: Sequence[Campaign]) -> Campaign:
    """The rows of campaigns with the same signals, factors and kind of rows, in time order."""
    first = parts[0]
    order = np.argsort(np.concatenate([part.conditions.slots for part in parts]), kind="stable")

    def of_all(path: str) -> Any:
        values = list(map(attrgetter(path), parts))
        return None if values[0] is None else np.concatenate(values).take(order, axis=0)

    return Campaign(
        first.signals,
        Conditions(*(of_all(f"conditions.{field.name}") for field in fields(Conditions))),
        of_all("damage"),
        first.slow_factors,
        of_all("dels_mpa"),
        of_all("records"),
        first.yaws and SummedYaws(*(of_all(f"yaws.{name}") for name in SummedYaws._fields)),
    )
