"""Spectra of stress ranges, whose damage at any scale and on any S-N curve is a look-up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from mudline.arrays import Floats
from mudline.fatigue.sn_curves import SNCurve
from mudline.lifetime.fleet_leader.leader_groups import leaders_named
from mudline.site import Site
from mudline.site.sections import Section

# Where no cycles were counted: Weibull ranges of this shape, and so many a year, as is usual for
# welds in waves.
_ASSUMED_SHAPE = 0.8
_ASSUMED_CYCLES_A_YEAR = 5e6
_LOW_FREQUENCY = ["low_frequency_range_mpa", "low_frequency_cycles", "low_frequency_factor"]


@dataclass(frozen=True)
class Spectrum:
    """Cycles by stress range: `count` × `shape_cycles` at `scale` × `shape_ranges_mpa`, ascending.

    Scaled copies share the running sums of n S^m over the shape, so none of them sums again.
    """

    shape_ranges_mpa: Floats
    shape_cycles: Floats
    scale: float = 1.0
    count: float = 1.0
    _sums: dict[float, Floats] = field(default_factory=dict, repr=False, compare=False)

    @property
    def ranges_mpa(self) -> Floats:
        """The stress ranges."""
        return self.scale * self.shape_ranges_mpa

    @property
    def cycles(self) -> Floats:
        """The number of cycles at each range."""
        return self.count * self.shape_cycles

    def scaled(self, stress: float = 1.0, count: float = 1.0) -> "Spectrum":
        """The spectrum with its ranges and its numbers of cycles multiplied by these factors."""
        return replace(self, scale=self.scale * stress, count=self.count * count)

    def power_sum(self, m: float) -> float:
        """Σ n S^m, for n cycles at each range S in MPa."""
        return float(self.count * self.scale**m * self._running_sums(m)[-1])

    def damage(self, curve: SNCurve, stress_factors: ArrayLike) -> Floats:
        """The Miner sum on `curve`, with the ranges multiplied by each of `stress_factors`."""
        factors = self.scale * np.asarray(stress_factors, dtype=np.float64)
        below = np.searchsorted(self.shape_ranges_mpa, curve.knee_stress_mpa / factors)
        sums = self._running_sums(curve.m1)
        damage = factors**curve.m1 * (sums[-1] - sums[below]) * 10.0**-curve.log_a1
        if curve.m2 is not None and curve.log_a2 is not None:
            damage += factors**curve.m2 * self._running_sums(curve.m2)[below] * 10.0**-curve.log_a2
        return np.asarray(self.count * damage)

    def _running_sums(self, m: float) -> Floats:
        if m not in self._sums:
            self._sums[m] = np.append(0.0, np.cumsum(self.shape_cycles * self.shape_ranges_mpa**m))
        return self._sums[m]


def assumed_spectrum(annual_damage: float, section: Section) -> Spectrum:
    """A year's Weibull ranges of shape 0.8, scaled so that they do `annual_damage` to `section`."""
    shape, scales = _weibull_spectrum(), np.geomspace(1e-3, 1e3, 400)
    damage = shape.damage(section.curve(), section.stress_factor * scales)
    wanted = np.log(max(annual_damage, np.finfo(float).tiny))
    return shape.scaled(float(np.exp(np.interp(wanted, np.log(damage), np.log(scales)))))


@cache
def _weibull_spectrum() -> Spectrum:
    edges = np.geomspace(0.01, 100, 241)
    shares = -np.diff(np.exp(-(edges**_ASSUMED_SHAPE)))
    return Spectrum(np.sqrt(edges[1:] * edges[:-1]), _ASSUMED_CYCLES_A_YEAR * shares)


def _ascending(ranges_and_cycles: Floats) -> Spectrum:
    order = np.argsort(ranges_and_cycles[:, 0], kind="stable")
    return Spectrum(ranges_and_cycles[order, 0], ranges_and_cycles[order, 1])


class RingSpectra:
    """A site's table `cycle_spectra`, from which every weld's long-term spectrum is scaled."""

    def __init__(self, site: Site, cycle_spectra: pl.DataFrame) -> None:
        self._site = site
        self._rows = cycle_spectra.partition_by("turbine", "section", "signal", as_dict=True)
        self._leaders: dict[str | None, tuple[str, ...]] = {}
        self._known: dict[tuple[tuple[str, ...], str, str, float], Spectrum | None] = {}

    def counted(
        self, turbines: Sequence[str], ring: str, signal: str, factor: float | None = None
    ) -> Spectrum | None:
        """The cycles that were counted at this ring of these turbines; None if there are none.

        With a life's low-frequency `factor`, they include the low-frequency cycles, in the number
        that goes with it: a follower's factor is not its leader's at that heading. Those cycles
        are few and large, so their share of the damage differs from one curve or SCF to another.
        """
        key = (tuple(turbines), ring, signal, factor or 1.0)
        if key not in self._known:
            self._known[key] = self._counted(*key)
        return self._known[key]

    def _counted(
        self, turbines: tuple[str, ...], ring: str, signal: str, factor: float
    ) -> Spectrum | None:
        parts = [self._rows.get((turbine, ring, signal)) for turbine in turbines]
        found = [part for part in parts if part is not None and part["range_mpa"].sum() > 0]
        if not found:
            return None
        fast = np.vstack([part.select("range_mpa", "cycles").to_numpy() for part in found])
        slow = np.array([part[_LOW_FREQUENCY].row(0) for part in found], dtype=np.float64)
        ranges_mpa, cycles, own = slow[np.isfinite(slow).all(axis=1) & (slow[:, 2] > 1)].T
        added = np.column_stack([ranges_mpa, cycles * (factor - 1) / (own - 1)])
        return _ascending(np.vstack([fast, added]) if factor > 1 else fast)

    def counted_for(self, life: Mapping[str, Any]) -> Spectrum | None:
        """The counted cycles behind a row of `lifetime`, at its `stress_scale`, if it has any."""
        if life["basis"] == "surrogate" or life["ring"] is None:
            return None
        if (names := life["leaders"]) not in self._leaders:
            self._leaders[names] = leaders_named(self._site, names)
        turbines = self._leaders[names] or (life["turbine"],)
        counted = self.counted(turbines, life["ring"], life["signal"], life["low_frequency_factor"])
        return counted and counted.scaled(life["stress_scale"] or 1.0)

    def long_term(self, life: Mapping[str, Any], section: Section) -> Spectrum:
        """A year's nominal stress ranges at `section` as built, for its row of `lifetime`.

        They have the shape of the ring's counted cycles, or an assumed one, and do exactly the
        row's annual damage, which must be known.
        """
        shape = self.counted_for(life) or assumed_spectrum(life["annual_damage"], section)
        damage = float(shape.damage(section.curve(), section.stress_factor))
        return shape.scaled(count=life["annual_damage"] / damage)
