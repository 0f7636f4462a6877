"""A campaign's records summed by block of time and bin, which is all that a life needs.

Three years of records shrink to some ten thousand rows. The bins' means, the block bootstrap and
the yaw correction give the same from these rows as from the records.
"""

from collections.abc import Sequence
from dataclasses import fields, replace
from operator import attrgetter
from typing import Any

import numpy as np

from mudline.arrays import Flags, Floats, Integers, group_sums
from mudline.lifetime.binned.campaign import DEL_SLOPES, Campaign, Conditions, Members, SummedYaws
from mudline.lifetime.binned.yaw_rotation import (
    rotated_by_counts,
    rotated_sums,
    yaw_cells,
    yaw_counts,
)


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
    records, quantities = group_sums(rows, weights), _quantities(campaign)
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


def _quantities(campaign: Campaign) -> list[Floats]:
    """The damage [row, signal], and DEL^m for each slope m if the DELs are known."""
    slopes = range(0 if campaign.dels_mpa is None else len(DEL_SLOPES))
    return [campaign.damage, *(campaign.of_dels(index).damage for index in slopes)]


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


def split(ring: Campaign, places: Integers) -> tuple[Flags, Campaign, Campaign]:
    """Part the sums of a ring between the members at `places` and the other members of their rows.

    Returns which rows hold any of the former, and then the sums of each part.
    """
    assert ring.members
    chosen, touched = np.zeros(len(ring.members.rows), bool), np.zeros(len(ring.damage), bool)
    chosen[places] = touched[ring.members.rows[places]] = True
    inside = np.flatnonzero(touched[ring.members.rows])
    members, whole, chosen = ring.members.where(inside), ring.where(touched), chosen[inside]
    members = members._replace(rows=(np.cumsum(touched) - 1)[members.rows])
    shapes = _shapes_of_bins(ring)[touched]
    taken, left = (_portion(whole, shapes, members, keep) for keep in (chosen, ~chosen))
    return touched, taken, left


def _shapes_of_bins(ring: Campaign) -> Floats:
    """How each row's bin spreads its damage round the nacelle, as shares [row, quantity, angle]."""
    assert ring.yaws
    relative, bins = ring.yaws.relative, np.unique(ring.conditions.codes, return_inverse=True)[1]
    sums = group_sums(bins, relative.reshape(len(bins), -1)).reshape(-1, *relative.shape[1:])
    return _as_shares(sums)[bins]


def _as_shares(values: Floats) -> Floats:
    totals = values.sum(axis=-1, keepdims=True)
    return np.asarray(values / np.where(totals > 0, totals, 1))


def _portion(ring: Campaign, shapes: Floats, members: Members, keep: Flags) -> Campaign:
    """The sums of some of a ring's `members`, in the rows that hold any.

    Members with the share s of a row's damage D get s D + T Σ s_i (k_i − s) R_i at the headings,
    where T is D summed round the ring. The sum is over the row's members i, with their shares s_i,
    and k_i = 1 for those kept and else 0. R_i is the row's shape, turned by the yaw of i. So, as in
    the yaw correction, only damage that follows the nacelle moves with their own yaws.
    """
    assert ring.yaws
    size, rows = len(ring.damage), members.rows
    records = np.bincount(rows[keep], minlength=size)
    shares = group_sums(rows, members.shares * keep, size)
    weights = members.shares * (keep - shares[rows])
    turned = rotated_by_counts(shapes, yaw_counts(yaw_cells(rows, -members.yaw_deg), size, weights))
    sums = np.stack(_quantities(ring), axis=1) * ring.weights[:, None]
    spread = _as_shares(np.maximum(shares[:, None, None] * _as_shares(sums) + turned, 0))
    per_record = shares / np.maximum(records, 1)
    means = spread * sums.sum(axis=2, keepdims=True) * per_record[:, None, None]
    relative = ring.yaws.relative * shares[:, None, None]
    return replace(
        ring,
        damage=means[:, 0],
        dels_mpa=None if ring.dels_mpa is None else means[:, 1:] ** (1 / DEL_SLOPES[:, None]),
        records=records,
        yaws=SummedYaws.of(rows[keep], members.yaw_deg[keep], relative),
    ).where(records > 0)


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
