"""A campaign's records summed by block of time and bin, which is all that a life needs.

Three years of records shrink to some ten thousand rows. The bins' means, the block bootstrap and
the yaw correction give the same from these rows as from the records.
"""

from collections.abc import Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any

import numpy as np

from mudline.arrays import Floats, Integers, group_sums
from mudline.lifetime.binned.campaign import DEL_SLOPES, Campaign, Conditions, Members, SummedYaws
from mudline.lifetime.binned.yaw_rotation import rotated_sums


def block_sums(campaign: Campaign, length: int, ring: list[int] | None = None) -> Campaign:
    """A row of means for each bin code in each `length` slots, and another for those without yaw.

    The campaign's rows may be records, or sums over a length that divides this one. `ring` has the
    columns of a ring's headings, which are all columns by default.
    """
    conditions, weights = campaign.conditions, campaign.weights
    ring = list(range(len(campaign.signals))) if ring is None else ring
    codes, bins = np.unique(conditions.codes, return_inverse=True)
    cells = 2 * (conditions.slots // length * len(codes) + bins) + np.isnan(conditions.yaw_deg)
    _, firsts, rows = np.unique(cells, return_index=True, return_inverse=True)
    records, quantities = group_sums(rows, weights), [campaign.damage]
    if campaign.dels_mpa is not None:
        quantities += [campaign.of_dels(index).damage for index in range(len(DEL_SLOPES))]
    means = np.stack([group_sums(rows, weights * q) / records for q in quantities], axis=1)
    if campaign.yaws:
        counts, relative = campaign.yaws
        turned = group_sums(rows, relative.reshape(len(rows), np.prod(relative.shape[1:])))
        yaws = SummedYaws(
            group_sums(rows, counts), turned.reshape(len(firsts), *relative.shape[1:])
        )
    else:
        yaws = _summed_yaws(rows, [q[:, ring] for q in quantities], conditions.yaw_deg, len(firsts))
    of_rows = conditions.where(firsts)
    return Campaign(
        campaign.signals,
        replace(of_rows, slots=of_rows.slots // length * length),
        means[:, 0],
        campaign.slow_factors,
        None if campaign.dels_mpa is None else means[:, 1:] ** (1 / DEL_SLOPES[:, None]),
        records[:, 0].astype(np.int64),
        yaws,
        _members(campaign, rows, ring),
    )


def _summed_yaws(rows: Integers, of_ring: list[Floats], yaw_deg: Floats, size: int) -> SummedYaws:
    relative = [
        rotated_sums(rows, values, yaw_deg, size) if values.shape[1] else np.zeros((size, 0))
        for values in of_ring
    ]
    return SummedYaws.of(rows, yaw_deg, np.stack(relative, axis=1))


def _members(campaign: Campaign, rows: Integers, ring: list[int]) -> Members | None:
    """The campaign's records as members of the new `rows` of its own rows, if they are known."""
    if campaign.records is not None and campaign.members is None:
        return None
    weights = campaign.weights[:, 0]
    damage = weights * (campaign.damage[:, ring] if ring else campaign.damage).sum(axis=1)
    damage = np.where(group_sums(rows, damage)[rows] > 0, damage, weights)
    shares = damage / group_sums(rows, damage)[rows]
    if (old := campaign.members) is None:
        return Members(campaign.conditions.slots, rows, campaign.conditions.yaw_deg, shares)
    return old._replace(rows=rows[old.rows], shares=old.shares * shares[old.rows])


def portion(sums: Campaign, records: Integers, shares: Floats, yaw_counts: Floats) -> Campaign:
    """The rows of `sums` for some of their records, which have these `shares` of their damage.

    Those records are taken to spread their damage over the headings as their whole row does.
    """
    assert sums.yaws
    factors = shares[:, None] * sums.weights / np.maximum(records, 1)[:, None]
    on_dels = factors[:, None] ** (1 / DEL_SLOPES[:, None])
    return replace(
        sums,
        damage=sums.damage * factors,
        dels_mpa=None if sums.dels_mpa is None else sums.dels_mpa * on_dels,
        records=records,
        yaws=SummedYaws(yaw_counts, sums.yaws.relative * shares[:, None, None]),
        members=None,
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
        _joined_members(parts, order) if all(part.members for part in parts) else None,
    )


def _joined_members(parts: Sequence[Campaign], order: Integers) -> Members:
    places = np.split(np.argsort(order), np.cumsum([len(part.damage) for part in parts]))
    moved = [
        part.members._replace(rows=own[part.members.rows])
        for part, own in zip(parts, places, strict=False)
        if part.members
    ]
    members = Members._make(map(np.concatenate, zip(*moved, strict=True)))
    return members.where(np.argsort(members.slots, kind="stable"))
