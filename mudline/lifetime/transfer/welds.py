"""A weld's rows of `lifetime`, from a ring's long-term loads and the ratio of their moments."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from scipy.special import ndtri

from mudline.arrays import Floats
from mudline.fatigue.sn_curves import SNCurve
from mudline.lifetime.assessment import Assessment, Place, unassessed
from mudline.lifetime.doubt import Doubt, note_of
from mudline.lifetime.doubts.transfer import NO_TRANSFER
from mudline.lifetime.transfer.moment_ratios import (
    LEVER_ARM,
    SAME_PLACE,
    MomentRatio,
    moment_ratios,
    section_modulus_ratio,
)
from mudline.lifetime.transfer.ring_loads import SLOPES, RingLoads
from mudline.lifetime.transfer.routes import distance_m
from mudline.lifetime.transfer.simulated_ratios import TransferEvidence
from mudline.lifetime.transfer.spectra import RingSpectra, Spectrum, assumed_spectrum
from mudline.loads.sections import assessed_sections
from mudline.site import Site
from mudline.site.sections import Section

_STEP = 0.01
_HISTORY = ("measured_damage", "binned_damage", "long_term_damage", "cumulative_damage")


@dataclass(frozen=True)
class _Weld:
    """By signal: the weld's damage over the ring's, its `stress_scale`, and its S-N slope."""

    place: Place
    ratio: MomentRatio
    doubts: list[Doubt]
    factors: Floats
    scales: Floats
    slopes: Floats


def weld_lives(
    site: Site,
    loads: RingLoads,
    welds: Sequence[Section],
    spectra: RingSpectra,
    evidence: TransferEvidence,
    when_moved: Sequence[Doubt] = (),
) -> Assessment:
    """Carry `loads` to `welds`, which are sections of the turbine that the loads are for.

    A weld that nothing reaches gets rows without a life. One that only the lever arm reaches gets
    none if the user's own simulations give its loads, as those are the better evidence. The
    doubts `when_moved` go to the welds at other heights than the ring.
    """
    shapes, low_frequency_factors = _ring_shapes(loads, spectra)
    loads = replace(loads, low_frequency_factors=low_frequency_factors)
    unchanged = MomentRatio(SAME_PLACE, np.ones((len(SLOPES), len(shapes))), 0.0)
    at_ring = _scaled_damage(shapes, [(loads.ring, unchanged, 1.0)])[0]
    basis = loads.lives["basis"][0].replace("measured", "extrapolated")
    imported = _with_imported_loads(site, loads.turbine)
    reached, parts = [], []
    for weld, ratio in zip(welds, moment_ratios(site, loads, welds, evidence), strict=True):
        stress = section_modulus_ratio(weld, loads.ring)
        if (ratio is None or ratio.transfer == LEVER_ARM) and weld.name in imported:
            continue
        if ratio is None or stress is None:
            place = Place(weld.turbine, weld.name, basis)
            parts.append(unassessed(place, loads.lives["signal"][:1].to_list(), NO_TRANSFER))
        else:
            reached.append((weld, ratio, stress))
    carried = []
    for (weld, ratio, _), (damage, slopes, scales) in zip(
        reached, _scaled_damage(shapes, reached), strict=True
    ):
        inherited = [d for d in loads.doubts if loads.from_leaders and d.rule not in ratio.settled]
        doubts = [
            *ratio.doubts,
            *inherited,
            *(when_moved if distance_m(site, weld, loads.ring) else ()),
        ]
        place = Place(weld.turbine, weld.name, basis)
        carried.append(_Weld(place, ratio, doubts, damage / at_ring[0], scales, slopes))
    if carried:
        doubts_of = [(one.place, doubt) for one in carried for doubt in one.doubts]
        rows = _rows(loads, carried, at_ring[1], site.lifetime.confidence)
        parts.append(Assessment([rows], [_history(loads, carried)], doubts_of))
    return Assessment.joined(parts)


def _with_imported_loads(site: Site, turbine: str) -> set[str]:
    """The names of the turbine's sections whose loads the user's own simulations give."""
    imported = {source.model for source in site.sources if source.kind == "simulations"}
    simulated = assessed_sections(site) if imported else []
    return {
        one.name for one in simulated if one.turbine == turbine and one.origins[0][0] in imported
    }


def _ring_shapes(loads: RingLoads, spectra: RingSpectra) -> tuple[list[Spectrum], Floats]:
    """Each heading's counted spectrum, stretched so that Σ n S⁵ / Σ n S³ is the long-term one.

    The second result is its Σ n S^m with the low-frequency cycles over that without, as
    [slope, signal].
    """
    turbines, shapes = [ring.turbine for ring in loads.rings], []
    powers = loads.binned.long_term(loads.binned.dels_mpa) if loads.binned else None
    factors = np.ones((len(SLOPES), loads.lives.height))
    rows = loads.lives["signal", "annual_damage", "low_frequency_factor"].rows()
    for column, (signal, damage, factor) in enumerate(rows):
        counted = spectra.counted(turbines, loads.ring.name, signal, factor)
        within = spectra.counted(turbines, loads.ring.name, signal)
        if counted and within:
            factors[:, column] = [counted.power_sum(m) / within.power_sum(m) for m in SLOPES]
            if powers is not None and powers[:, column].all():
                counted_ratio = within.power_sum(SLOPES[1]) / within.power_sum(SLOPES[0])
                stretch = np.sqrt(powers[1, column] / powers[0, column] / counted_ratio)
                counted = counted.scaled(float(np.clip(stretch, 0.5, 2)))
        shapes.append(counted or assumed_spectrum(damage, loads.ring))
    return shapes, factors


def _scaled_damage(
    shapes: Sequence[Spectrum], welds: Sequence[tuple[Section, MomentRatio, float]]
) -> Floats:
    """[weld, quantity, signal], for welds with their ratios of moment and of stress per moment.

    The quantities are the damage, its slope d ln damage / d ln stress, and the `stress_scale`.
    """
    result = np.empty((len(welds), 3, len(shapes)))
    by_curve: dict[SNCurve, list[int]] = {}
    for number, (weld, _, _) in enumerate(welds):
        by_curve.setdefault(weld.curve(), []).append(number)
    for curve, numbers in by_curve.items():
        sections, ratios, stresses = zip(*(welds[number] for number in numbers), strict=True)
        cubes, fifths = np.stack([ratio.powers for ratio in ratios], axis=2)
        # Σ n S³ and Σ n S⁵ both come out right with this factor on the ranges, and one on n.
        scales = np.sqrt(fifths / cubes)
        factors = np.outer(np.exp([0, _STEP]), [section.stress_factor for section in sections])
        for signal, shape in enumerate(shapes):
            damage, more = shape.damage(curve, factors * stresses * scales[signal])
            result[numbers, 0, signal] = damage * cubes[signal] / scales[signal] ** 3
            result[numbers, 1, signal] = np.log(more / damage) / _STEP
            result[numbers, 2, signal] = shape.scale * scales[signal] * np.array(stresses)
    return result


def _rows(
    loads: RingLoads, welds: list[_Weld], ring_slopes: Floats, confidence: float
) -> pl.DataFrame:
    """The ring's rows, scaled for each weld. The transfer's error adds to its own in squares."""
    signals = loads.lives.height
    rows = loads.lives[np.tile(np.arange(signals), len(welds))]
    factors, scales, slopes = (
        np.concatenate([getattr(weld, name) for weld in welds])
        for name in ("factors", "scales", "slopes")
    )
    transfer_sd = pl.Series(slopes * np.repeat([weld.ratio.error for weld in welds], signals))
    steeper = pl.Series(np.maximum(slopes / np.tile(ring_slopes, len(welds)), 1))
    annual, measured = pl.col("annual_damage"), pl.col("consumed_measured_share")

    def limit(end: str, sign: int) -> pl.Expr:
        own = steeper * (pl.col(f"annual_damage_{end}") / annual).log()
        width = (own**2 + (ndtri((1 + confidence) / 2) * transfer_sd) ** 2).sqrt()
        return pl.when(annual > 0).then(annual * factors * (sign * width).exp()).otherwise(0)

    def each(values: list[str | None]) -> pl.Series:
        return pl.Series(values, dtype=pl.String).gather(np.arange(len(values)).repeat(signals))

    return rows.with_columns(
        section=each([weld.place.section for weld in welds]),
        basis=each([weld.place.basis for weld in welds]),
        transfer=each([weld.ratio.transfer for weld in welds]),
        note=each([note_of(weld.doubts) for weld in welds]),
        annual_damage=annual * factors,
        annual_damage_low=limit("low", -1),
        annual_damage_high=limit("high", 1),
        annual_damage_log_sd=(
            (steeper * pl.col("annual_damage_log_sd")) ** 2 + transfer_sd**2
        ).sqrt(),
        transfer_log_sd=transfer_sd,
        stress_scale=pl.Series(scales),
        consumed_damage=pl.col("consumed_damage") * factors,
        consumed_measured_share=0 * measured,
        consumed_binned_share=pl.col("consumed_binned_share") + measured,
    )


def _history(loads: RingLoads, welds: list[_Weld]) -> pl.DataFrame:
    """The ring's months, scaled to the damage that each weld has used at its worst heading."""
    months = loads.history.height
    if not months:
        return loads.history
    annual, consumed = loads.lives["annual_damage", "consumed_damage"].to_numpy().T
    worst = np.array([np.argmax(weld.factors * annual) for weld in welds])
    used = consumed[worst] * [
        weld.factors[column] for weld, column in zip(welds, worst, strict=True)
    ]
    factors = np.repeat(used / (loads.history["cumulative_damage"][-1] or np.inf), months)
    of_weld = np.arange(len(welds)).repeat(months)
    rows = loads.history[np.tile(np.arange(months), len(welds))]
    return rows.with_columns(
        *(pl.col(name) * factors for name in _HISTORY),
        section=pl.Series([weld.place.section for weld in welds]).gather(of_weld),
        signal=loads.lives["signal"].gather(worst[of_weld]),
        basis=pl.lit(welds[0].place.basis),
    ).with_columns(
        binned_damage=pl.col("binned_damage") + pl.col("measured_damage"), measured_damage=0.0
    )
