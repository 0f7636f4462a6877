"""A turbine's SCADA values, and the figures by which two turbines or two periods are compared."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, wraps

import numpy as np
import polars as pl

from mudline.arrays import Flags, Floats, Integers, group_sums
from mudline.conventions import STATES
from mudline.lifetime.records import scada_records
from mudline.slots import month_numbers, month_runs, places_in
from mudline.store import Store

FEWEST_RECORDS = 100
_FEWEST_A_MONTH = 20
_WIND_STEP_MS = 2
_WIND_EDGES_MS = np.arange(6, 26, _WIND_STEP_MS)
# As a multiple of the wind at half power. Below it, power scatters too much to show curtailment.
_LIGHTEST_WIND = 0.8
_VALUES = (
    "slot",
    "operating",
    "wind_speed_ms",
    "turbulence_intensity",
    "power_kw",
    "yaw_deg",
    "reporting",
)


def _remembered(method: Callable[..., float]) -> Callable[..., float]:
    """Keep a method's results on its object, since all followers ask the same of their leaders."""

    @wraps(method)
    def remembering(self: "Operation", *values: float) -> float:
        known = vars(self).setdefault(f"_{method.__name__}", {})
        if values not in known:
            known[values] = method(self, *values)
        return float(known[values])

    return remembering


@dataclass(frozen=True)
class Operation:
    """SCADA records in time order. A missing value is NaN; `reporting` needs wind and a state.

    `records` has the turbine's `scada_records`, from which the values were taken.
    """

    slot: Integers
    operating: Flags
    wind_speed_ms: Floats
    turbulence_intensity: Floats
    power_kw: Floats
    yaw_deg: Floats
    reporting: Flags
    records: pl.DataFrame = field(default_factory=pl.DataFrame)

    @classmethod
    def read(cls, store: Store, turbine: str) -> "Operation":
        """All records of a turbine."""
        return cls.of(scada_records(store, [turbine])[turbine])

    @classmethod
    def of(cls, records: pl.DataFrame) -> "Operation":
        """The values of a turbine's `scada_records`."""
        has_state = records["state"].is_not_null()
        mostly_without = 2 * has_state.sum() < records.height
        frame = records.with_columns(
            records["state"].eq_missing(STATES.index("operating")).alias("operating"),
            reporting=records["wind_speed_ms"].is_not_null() & (has_state | mostly_without),
        )
        return cls(**{name: frame[name].to_numpy() for name in _VALUES}, records=records)

    def where(self, keep: Flags | slice) -> "Operation":
        """The values of some of the records."""
        return Operation(**{name: getattr(self, name)[keep] for name in _VALUES})

    def in_months_of(self, slots: Integers) -> Flags:
        """Whether each record lies in a calendar month that has one of `slots`."""
        return np.isin(month_numbers(self.slot), month_numbers(slots))

    @cached_property
    def rated_kw(self) -> float:
        """The power that one record in a hundred exceeds; NaN if unknown."""
        known = self.power_kw[np.isfinite(self.power_kw)]
        return float(np.quantile(known, 0.99)) if len(known) >= FEWEST_RECORDS else np.nan

    @cached_property
    def turbulence_by_wind(self) -> tuple[Floats, Floats]:
        """By wind class, the operating records and their mean (I u)⁴: I is intensity, u wind."""
        variance = (self.turbulence_intensity * self.wind_speed_ms) ** 2
        used = self.operating & np.isfinite(variance) & (self.wind_speed_ms >= _WIND_EDGES_MS[0])
        steps = (self.wind_speed_ms[used] - _WIND_EDGES_MS[0]) / _WIND_STEP_MS
        classes = 1 + np.minimum(steps, len(_WIND_EDGES_MS) - 1).astype(np.int64)
        counts, sums = (
            group_sums(classes, values, len(_WIND_EDGES_MS) + 1)
            for values in (np.ones(len(classes)), variance[used] ** 2)
        )
        return counts, sums / np.maximum(counts, 1)

    @_remembered
    def half_power_wind_ms(self, rated_kw: float) -> float:
        """The nacelle wind at half of rated power, which shows the anemometer's gain; else NaN.

        Records at 30 to 70 % of rated are scaled by the cube law. It is the mean of their monthly
        medians, so that a fault of some months counts for its share.
        """
        share = self.power_kw / (rated_kw if rated_kw > 0 else np.nan)
        near = np.flatnonzero(
            self.operating & (np.abs(share - 0.5) < 0.2) & (self.wind_speed_ms > 0)
        )
        if len(near) < FEWEST_RECORDS:
            return np.nan
        starts = month_runs(self.slot[near])[1]
        months = np.split(self.wind_speed_ms[near] / np.cbrt(2 * share[near]), starts[1:])
        counts = list(map(len, months))
        return float(np.average([np.median(winds_ms) for winds_ms in months], weights=counts))

    @_remembered
    def curtailed_share(self, rated_kw: float, half_power_ms: float) -> float:
        """The share of operation at reduced power, with each record weighted by its wind cubed.

        Power is reduced if it is under 80 % of rated in winds over 1.5 times `half_power_ms`, or
        in lighter winds under half of what the cube law gives. The weights stand for damage.
        """
        wind = self.wind_speed_ms / half_power_ms
        used = self.operating & (wind > _LIGHTEST_WIND) & np.isfinite(self.power_kw)
        if used.sum() < FEWEST_RECORDS:
            return np.nan
        cubes = np.where(used, wind * wind * wind, 0)
        least = np.where(wind > 1.5, 0.8, 0.5 * np.minimum(cubes / 2, 1))
        return float(cubes @ (self.power_kw < least * rated_kw) / cubes.sum())


def monthly_offsets_deg(slots: Integers, difference_deg: Floats) -> tuple[Integers, Floats]:
    """The months in which two directions keep a steady difference, and its circular mean."""
    known = np.isfinite(difference_deg)
    months, starts = month_runs(slots[known])
    angles = np.radians(difference_deg[known], dtype=np.float32)  # Its sines are far faster.
    counts = np.diff(starts, append=len(angles))
    cos, sin = (np.add.reduceat(f(angles), starts, dtype=float) for f in (np.cos, np.sin))
    mean = (cos + 1j * sin) / counts
    steady = (counts >= _FEWEST_A_MONTH) & (np.abs(mean) > 0.5)
    return months[steady], np.angle(mean[steady], deg=True)


def values_at(slots: Integers, known_slots: Integers, values: Floats) -> Floats:
    """The `values` of the sorted `known_slots` at `slots`; NaN where there is none."""
    return np.append(values, np.nan)[places_in(known_slots, slots)]
