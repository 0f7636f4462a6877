"""Damage that changes over the campaign in the same conditions, as it does with scour."""

from collections.abc import Iterator

import numpy as np

from mudline.arrays import Floats, Integers, group_sums
from mudline.lifetime.binned.bin_model import BinModel
from mudline.lifetime.doubt import Doubt
from mudline.lifetime.doubts.operation import values_at
from mudline.lifetime.doubts.weather import Sea
from mudline.slots import month_numbers, month_starts, time_of

_FEWEST_MONTHS = 8
_FEWEST_RECORDS = 20
_FEWEST_MONTHS_A_SIDE = 2
# The best of all possible dates is tested, so Student's t must be well above the usual 2.
_LEAST_T = 4.5
_LEAST_CHANGE = 1.25


def trend_doubts(model: BinModel, sea: Sea) -> Iterator[Doubt]:
    """A doubt if the back-test's months, beyond their seasons, show a step or a ramp."""
    months, residuals = _monthly_residuals(model, sea)
    if len(months) < _FEWEST_MONTHS:
        return
    sides = range(_FEWEST_MONTHS_A_SIDE, len(months) - _FEWEST_MONTHS_A_SIDE + 1)
    shapes = [(k, months >= months[k]) for k in sides]
    shapes += [(k, (months - months[k]).clip(0) / (months[-1] - months[k])) for k in (0, *sides)]
    angle = 2 * np.pi * months / 12
    seasons = [np.column_stack([np.ones(len(months)), np.cos(angle), np.sin(angle)])]
    if len(months) - len(np.unique(months % 12)) >= _FEWEST_MONTHS:
        seasons.append(months[:, None] % 12 == np.unique(months % 12))
    fits = [(*_fitted(residuals, shape, cycle), k) for k, shape in shapes for cycle in seasons]
    if len(np.unique(months % 12)) == 12:
        # In one year, fitted seasons take up most of a ramp. A ramp takes up too little of an
        # annual sine to pass the test: at most 63 % of its variance, which is a t of 4.1.
        ramp = (months - months[0]) / np.ptp(months)
        fits.append((*_fitted(residuals, ramp, np.ones(len(months))), 0))
    student_t, change, start = max(fits)
    if student_t > _LEAST_T and abs(change) > np.log(_LEAST_CHANGE):
        yield Doubt(
            "damage_trend",
            f"In the same conditions, damage is now {np.exp(change):.2f} times what it was "
            f"before about {time_of(int(month_starts(months[start]))):%Y-%m}. The life rests on "
            "the mean of both periods.",
            "Look for scour, a new controller, new neighbours, a failing gauge or a new "
            "anemometer. Judge the years to come by the later period, in campaign_backtest.",
            "too_long" if change > 0 else "unknown",
        )


def _monthly_residuals(model: BinModel, sea: Sea) -> tuple[Integers, Floats]:
    """Each month's mean of the ln damage that the conditions do not explain.

    Taking logarithms keeps one storm from deciding a month. Beside the bins, the height of the
    waves and the directions of nacelle and waves are fitted, where they are known. Damage is summed
    round a ring, and the calmer half of the records is left out.
    """
    sample = model.record_totals
    damage, expected = sample.values[:, 0], sample.means[sample.bins, 0]
    used = (damage > 0) & (expected >= np.median(expected))
    if not used.any():
        return np.zeros(0, np.int64), np.zeros(0)
    slots, bins = sample.slots[used], sample.bins[used]
    hs_m, waves_deg = (values_at(slots, sea.slot, v) for v in (sea.hs_m, sea.wave_direction_deg))
    yaw_deg = model.campaign.measured.yaw_deg[used]
    axes = 2 * np.radians([yaw_deg, waves_deg, waves_deg - yaw_deg])
    columns = np.vstack([np.log(damage[used]), np.log(hs_m + 0.05), np.cos(axes), np.sin(axes)]).T
    known = np.isfinite(columns)
    means = group_sums(bins, np.nan_to_num(columns)) / np.maximum(group_sums(bins, 1.0 * known), 1)
    columns = np.nan_to_num(columns - means[bins])
    logs, conditions = columns[:, 0], columns[:, 1:]
    slopes = np.linalg.pinv(np.einsum("ri,rj->ij", conditions, conditions)) @ np.einsum(
        "ri,r->i", conditions, logs
    )
    residuals = logs - np.einsum("ri,i->r", conditions, slopes)
    months, month_of, counts = np.unique(
        month_numbers(slots), return_inverse=True, return_counts=True
    )
    enough = counts >= max(_FEWEST_RECORDS, np.median(counts) / 4)
    return months[enough], (group_sums(month_of, residuals) / counts)[enough]


def _fitted(residuals: Floats, shape: Floats, seasons: Floats) -> tuple[float, float]:
    """Student's t and the size of `shape`, fitted by least squares beside the columns `seasons`."""
    design = np.column_stack([shape, seasons]).astype(float)
    solver = np.linalg.pinv(design)
    coefficients = solver @ residuals
    variance = np.sum((residuals - design @ coefficients) ** 2) / (len(design) - design.shape[1])
    error = np.sqrt(variance * solver[0] @ solver[0])
    return float(abs(coefficients[0]) / max(error, 1e-12)), float(coefficients[0])
