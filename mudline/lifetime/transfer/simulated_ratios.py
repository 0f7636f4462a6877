"""The simulator's transfer: from a ring's measured DELs to those of welds at other heights."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from mudline.arrays import Floats
from mudline.fatigue.signals import heading_of
from mudline.lifetime.doubts.followers import turbulence_ratios
from mudline.lifetime.doubts.operation import Operation, values_at
from mudline.lifetime.transfer.lever import levers_m, moment_ratios_in_soil
from mudline.lifetime.transfer.paired_runs import PairedRuns, paired_runs
from mudline.lifetime.transfer.ring_loads import SLOPES, BinnedLoads, RingLoads
from mudline.lifetime.transfer.routes import rise_m
from mudline.lifetime.transfer.weather_sample import Weather, WeatherSample
from mudline.loads.runs import RUN_CACHE
from mudline.simulation import turbine_structure
from mudline.site import Site
from mudline.site.sections import Section
from mudline.store import Store

_ALL_CONDITIONS = BinnedLoads(np.array([-1]), np.array([-1]), np.ones(1), np.ones((1, 2, 1)))
_TINY = 1e-12


@dataclass(frozen=True)
class TransferEvidence:
    """What carrying loads to one turbine rests on. Nothing is read or simulated until it is needed.

    `operations` has the SCADA values of that turbine and of its leaders.
    """

    site: Site
    store: Store
    turbine: str
    operations: Mapping[str, Operation]

    @cached_property
    def weather(self) -> Weather | None:
        """The turbine's wind and waves; None if they are unknown."""
        return Weather.read(self.store, self.operations[self.turbine].records)

    def runs(self, turbine: str) -> PairedRuns | None:
        """The paired runs of a turbine's structure; None without a model, or if they diverge."""
        site, cache = self.site, self.store.folder(RUN_CACHE)
        if (structure := turbine_structure(site, turbine)) is None:
            return None
        return paired_runs(structure, cache, site.site.seed, site.simulation.diffraction)


def weld_dels(measured: Floats, lever: Floats, at_ring: Floats, at_weld: Floats) -> Floats:
    """The DEL of the moment at a weld, from the `measured` DEL at a ring of the same structure.

    DEL_w² = (g DEL_r)² + S_w² − (g S_r)², with g the `lever` arm of the weld over the ring's, and
    S_r and S_w the simulated DELs `at_ring` and `at_weld`. The simulator so adds only what the ring
    cannot see: the waves below it, and the second mode. Where S_w < g S_r, the ring sees loads that
    the weld does not, and DEL_w = DEL_r S_w / S_r. All DELs have one unit.
    """
    unseen = at_weld**2 - (lever * at_ring) ** 2
    added = np.sqrt((lever * measured) ** 2 + np.maximum(unseen, 0))
    return np.where(unseen >= 0, added, measured * at_weld / np.maximum(at_ring, _TINY))


@dataclass(frozen=True)
class SimulatedRatios:
    """What the simulator finds for some welds.

    Attributes:
        powers: each weld's long-term Σ n M^m over the ring's, as [weld, slope, signal].
        agreement: the ring's measured long-term DEL over the simulated one, at m = 3.
    """

    powers: Floats
    agreement: float


def simulated_ratios(
    site: Site,
    loads: RingLoads,
    welds: Sequence[Section],
    evidence: TransferEvidence,
    wakes: bool,
) -> SimulatedRatios | None:
    """The ratios of the welds' moments to the ring's; None if they cannot be simulated.

    Leaders' DELs are first carried to the same place on the follower, by the ratio of the two
    structures' simulated DELs. With `wakes`, each leader is simulated in its own turbulence.
    Low-frequency cycles come from the mean wind, so they follow the lever arm alone.
    """
    ring, turbine = loads.ring, loads.turbine
    if (weather := evidence.weather) is None:
        return None
    turbines = dict.fromkeys([turbine, *(one.turbine for one in loads.rings)])
    runs = {name: own for name in turbines if (own := evidence.runs(name))}
    if len(runs) < len(turbines):
        return None
    operations = evidence.operations if wakes else {}
    binned = loads.binned if loads.binned and ring.section_modulus_m3 else _ALL_CONDITIONS
    sample = weather.sample(binned, site.lifetime.wind_speed_step_ms)
    headings_deg = np.array([heading_of(signal) for signal in loads.lives["signal"]], np.float64)

    def simulated(sections: Sequence[Section], heights_m: Floats, sample: WeatherSample) -> Floats:
        return _dels_mnm(site, runs[sections[0].turbine], sections, heights_m, sample, headings_deg)

    ring_m = ring.elevation_m or 0.0
    here_m = max(ring_m + rise_m(site, turbine, ring.turbine), min(ring_m, 0.0))
    heights_m, places = np.unique(
        [here_m, *(w.elevation_m or 0 for w in welds)], return_inverse=True
    )
    dels = simulated(welds, heights_m, sample)
    at_gauges = at_ring = dels[:, :, places[:1]]
    if loads.from_leaders:
        theirs = [
            simulated(
                [r], np.array([r.elevation_m]), _as_at(r.turbine, turbine, sample, operations)
            )
            for r in loads.rings
        ]
        slopes = SLOPES[:, None, None]
        at_gauges = np.mean(np.power(theirs, slopes), axis=0) ** (1 / slopes)
    measured = at_gauges
    if binned is loads.binned:
        measured = binned.dels_mpa[:, :, None] * (ring.section_modulus_m3 or np.nan)
    levers = levers_m(site, turbine, welds, heights_m)
    carried = measured * at_ring / np.maximum(at_gauges, _TINY)
    at_welds = weld_dels(carried, (levers / levers[places[0]])[:, None], at_ring, dels)
    within = binned.long_term(at_welds) / np.maximum(binned.long_term(measured), _TINY**3)
    gauged_lever_m = levers_m(site, ring.turbine, [ring], np.array([ring_m]))
    slow = (levers / gauged_lever_m)[:, None] ** SLOPES[:, None, None]
    factor = loads.low_frequency_factors[:, None]
    powers = np.asarray((within + (factor - 1) * slow) / factor).transpose(1, 0, 2)[places[1:]]
    seen, expected = (binned.long_term(one)[0].mean() for one in (measured, at_gauges))
    return SimulatedRatios(powers, float(seen / max(expected, _TINY)) ** (1 / SLOPES[0]))


def _dels_mnm(
    site: Site,
    runs: PairedRuns,
    sections: Sequence[Section],
    heights_m: Floats,
    sample: WeatherSample,
    headings_deg: Floats,
) -> Floats:
    """Simulated DELs [bin, slope, height, heading], continued below the mudline.

    There they follow a pile on springs under the force whose moment and shear at the mudline are
    the simulated ones. Waves push low down, so their moment keeps growing further into the soil.
    """
    buried, step_m = heights_m < 0, runs.levels_m[1]
    if not buried.any():
        return runs.dels_mnm(sample, headings_deg, heights_m)
    above = runs.dels_mnm(sample, headings_deg, np.append([0, step_m], heights_m[~buried]))
    dels = np.empty((*above.shape[:2], len(heights_m), len(headings_deg)))
    dels[:, :, ~buried] = above[:, :, 2:]
    mudline, fall = above[:, :, 0], above[:, :, 0] - above[:, :, 1]
    lever_m = step_m * np.maximum(mudline, _TINY) / np.maximum(fall, _TINY)
    lever_m = lever_m.clip(step_m, runs.levels_m[-1])
    ratios = moment_ratios_in_soil(site, sections[0].turbine, sections, heights_m[buried], lever_m)
    dels[:, :, buried] = (mudline[..., None] * ratios).swapaxes(2, 3)
    return dels


def _as_at(
    leader: str, follower: str, sample: WeatherSample, operations: Mapping[str, Operation]
) -> WeatherSample:
    """The follower's records in the leader's turbulence: of the same time, or else on average."""
    if leader not in operations:
        return sample
    own, theirs = operations[follower], operations[leader]
    ratios = turbulence_ratios(own, [theirs])
    if not len(ratios):
        return sample
    same_time = values_at(sample.slot, theirs.slot, theirs.turbulence_intensity)
    intensity = np.where(np.isnan(same_time), sample.turbulence_intensity / ratios[0], same_time)
    return sample.with_turbulence(
        np.where(sample.own_turbulence, intensity, sample.turbulence_intensity)
    )
