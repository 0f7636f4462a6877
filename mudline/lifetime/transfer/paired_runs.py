"""A few runs of one structure, from which its DELs in any wind and waves are put together.

DELs come from the moment's spectrum G(f) by the single-moment method (Lutes and Larsen 1990,
"Improved spectral method for variable amplitude fatigue prediction"). At 1 Hz and S-N slope m,

    DEL² = 8 Γ(1 + m/2)^(2/m) ∫ f^(2/m) G(f) df.

That is linear in G. So the shares of wind and waves add, the wind's grows with its variance, and
the waves' follows, band by band, from the spectrum of any sea. It also has far less scatter from
seed to seed than counting cycles has. All structures get the same cases and random numbers.
"""

import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numba import njit
from scipy.special import gamma

from mudline.arrays import Floats
from mudline.conventions import RECORD_SECONDS
from mudline.errors import DivergedError
from mudline.lifetime.transfer.ring_loads import SLOPES
from mudline.lifetime.transfer.weather_sample import WeatherSample
from mudline.loads.runs import seed_of
from mudline.simulation import Case, Response, physics_digest, simulate
from mudline.simulation.case import State
from mudline.simulation.waves import jonswap
from mudline.site.models import TurbineModel
from mudline.store.files import write_bytes
from mudline.store.ledger import result_key

_WINDS_MS = np.array([4.0, 6, 8, 10, 12, 14, 18, 24])
_DEVIATIONS_MS = 0.45 + 0.06 * _WINDS_MS
_IDLING_WIND_MS, _IDLING_DEVIATION_MS = 20.0, 2.0
# The rotor damps the response to waves, so they are simulated in each of these steady winds.
_DAMPING_WINDS_MS: dict[State, Floats] = {
    "operating": np.array([4.0, 8, 12, 18, 24]),
    "idling": np.array([3.0, 12, 28]),
}
# The heights and periods of two seas that together cover all bands.
_SEAS = ((1.0, 5.0), (3.0, 13.0))
# The bands of the waves, from 0.05 to 0.51 Hz, in cycles a record.
_EDGES = np.unique(np.geomspace(30, 305, 44).round()).astype(int)
_RAD_S = 2 * np.pi / RECORD_SECONDS


@dataclass(frozen=True)
class PairedRuns:
    """The parts of a structure's squared DELs.

    At the angle θ to the rotor's axis, DEL² = a cos²θ + b sin²θ + c sin θ cos θ.

    Attributes:
        levels_m: the heights above the mudline at which moments were taken.
        terms: a, b and c in (MN m)², as [part, slope, level, term], for the parts of `_terms`.
    """

    structure: TurbineModel
    levels_m: Floats
    terms: Floats

    def dels_mnm(self, weather: WeatherSample, headings_deg: Floats, heights_m: Floats) -> Floats:
        """The moment's DELs at 1 Hz in each bin of `weather`, as [bin, slope, height, heading].

        Between levels, the roots of the terms are interpolated, as moments are nearly linear.
        """
        roots = np.sign(self.terms) * np.sqrt(np.abs(self.terms))
        roots = np.tensordot(roots, _hats(heights_m, self.levels_m), (2, 1)).transpose(0, 2, 1, 3)
        terms = (roots * np.abs(roots)).reshape(len(self.terms), -1)
        of_wind = self._wind_shares(weather)
        wind, waves = np.split(terms, [of_wind.shape[1]])
        # The waves were simulated at 45°, where each of these three factors is 1.
        twice = 2 * np.radians(weather.misalignment_deg)
        turned = np.stack([1 + np.cos(twice), 1 - np.cos(twice), np.sin(twice)], 1)[..., None]
        shape = (len(twice), 3, len(SLOPES) * len(heights_m))
        by_record = turned * self._of_waves(weather, waves).reshape(shape)
        by_record += (of_wind @ wind).reshape(shape)
        twice_rad = 2 * np.radians(weather.yaw_deg), 2 * np.radians(headings_deg)
        sums = _binned_powers(by_record, *twice_rad, np.ascontiguousarray(weather.weights))
        return np.asarray(sums ** (1 / SLOPES[:, None, None])).swapaxes(2, 3)

    def _running(self, weather: WeatherSample) -> Floats:
        limits_ms = self.structure.cut_in_wind_speed_ms, self.structure.cut_out_wind_speed_ms
        return weather.operating(*limits_ms)[:, None].astype(np.float64)

    def _wind_shares(self, weather: WeatherSample) -> Floats:
        """The factor [record, part] on the steady winds, the turbulent ones and the idling one."""
        running, wind_ms = self._running(weather), weather.wind_speed_ms
        deviation_ms = (weather.turbulence_intensity * wind_ms)[:, None]
        steady = running * _hats(wind_ms, _WINDS_MS)
        turbulent = steady * (deviation_ms / _DEVIATIONS_MS) ** 2
        drag = wind_ms[:, None] * deviation_ms / (_IDLING_WIND_MS * _IDLING_DEVIATION_MS)
        return np.hstack([steady, turbulent, (1 - running) * drag**2])

    def _of_waves(self, weather: WeatherSample, waves: Floats) -> Floats:
        """Each record's sum of the parts `waves`, which come by state, wind and band."""
        running = self._running(weather)
        operating, idling = (_hats(weather.wind_speed_ms, w) for w in _DAMPING_WINDS_MS.values())
        rotors = np.hstack([running * operating, (1 - running) * idling]).T
        sea = weather.wave_spectra(_RAD_S * (_EDGES[1:] + _EDGES[:-1] - 1) / 2) * np.diff(_EDGES)
        sums = np.zeros((len(sea), waves.shape[1]))
        for shares, bands in zip(rotors, np.split(waves, len(rotors)), strict=True):
            records = np.flatnonzero(shares)
            sums[records] += shares[records, None] * sea[records] @ bands
        return sums


@njit(cache=True, nogil=True)
def _binned_powers(
    terms: Floats, twice_yaw_rad: Floats, twice_heading_rad: Floats, weights: Floats
) -> Floats:
    """Each bin's mean DEL³ and DEL⁵, as [bin, slope, heading, height].

    `terms` is [record, term, slope and height], and `weights` is [bin, record].
    """
    heights = terms.shape[2] // 2
    sums = np.zeros((len(weights), 2, len(twice_heading_rad), heights))
    cos, sin = np.cos(twice_heading_rad), np.sin(twice_heading_rad)
    for row, record in zip(*np.nonzero(weights)):  # noqa: B905
        weight, a, b, c = weights[row, record], terms[record, 0], terms[record, 1], terms[record, 2]
        yaw_cos, yaw_sin = np.cos(twice_yaw_rad[record]), np.sin(twice_yaw_rad[record])
        for heading in range(len(cos)):
            along = (1 + cos[heading] * yaw_cos + sin[heading] * yaw_sin) / 2
            mixed = (sin[heading] * yaw_cos - cos[heading] * yaw_sin) / 2
            for slope in range(2):
                out, first = sums[row, slope, heading], slope * heights
                for height in range(heights):
                    i = first + height
                    square = max(a[i] * along + b[i] * (1 - along) + c[i] * mixed, 0.0)
                    out[height] += weight * square * np.sqrt(square) * (square if slope else 1.0)
    return sums


def _hats(values: Floats, nodes: Floats) -> Floats:
    """The weights [value, node] of linear interpolation, which is flat beyond the ends."""
    return np.stack([np.interp(values, nodes, unit) for unit in np.eye(len(nodes))], axis=1)


def paired_runs(
    structure: TurbineModel, cache: Path, site_seed: int, diffraction: bool
) -> PairedRuns | None:
    """Simulate a structure's cases, unless `cache` holds them; None if a run diverges."""
    depth_m = structure.water_depth_m
    wet_m, top_m = depth_m + 6, depth_m + structure.tower_top_height_m
    levels_m = np.append(np.linspace(0, wet_m, 11)[:-1], np.linspace(wet_m, top_m, 8))
    name = result_key("paired", physics_digest(), structure, site_seed, diffraction)
    path = cache / name[:2] / f"{name}.npy"
    if not path.is_file():
        try:
            terms = _terms(structure, levels_m, site_seed, diffraction)
        except DivergedError:
            terms = np.full(1, np.nan)
        content = io.BytesIO()
        np.save(content, terms)
        write_bytes(path, content.getvalue())
    terms = np.load(path, allow_pickle=False)
    return PairedRuns(structure, levels_m, terms) if np.isfinite(terms).all() else None


def _terms(structure: TurbineModel, levels_m: Floats, site_seed: int, diffraction: bool) -> Floats:
    """The parts: each steady wind, what turbulence adds to it, idling in turbulence, and waves.

    A part of the waves is one band's response to a sea with a spectral density of 1 m² s/rad at one
    of the band's frequencies.
    """

    def run(
        state: State, wind_ms: float, deviation_ms: float = 0, sea: tuple[float, float] = (0, 10)
    ) -> Floats:
        case = Case(
            state=state,
            wind_speed_ms=float(wind_ms),
            turbulence_intensity=float(deviation_ms / wind_ms),
            hs_m=sea[0],
            tp_s=sea[1],
            misalignment_deg=45.0,
        )
        seed = seed_of(case, 0, site_seed)
        return spectral_terms(
            simulate(structure, case, seed, levels_m.tolist(), diffraction=diffraction)
        )

    steady = {wind: run("operating", wind) for wind in _WINDS_MS}
    of_wind = [
        *steady.values(),
        *(
            run("operating", wind, deviation) - steady[wind]
            for wind, deviation in zip(_WINDS_MS, _DEVIATIONS_MS, strict=True)
        ),
        run("idling", _IDLING_WIND_MS, _IDLING_DEVIATION_MS),
    ]
    parts = [np.array([one.sum(axis=0) * [1, 1, 0] for one in of_wind])]
    frequencies_rad_s = _RAD_S * np.arange(1.0, _EDGES[-1] + 1)
    seas = np.add.reduceat(sum(jonswap(frequencies_rad_s, *sea) for sea in _SEAS), _EDGES - 1)[:-1]
    for state, winds_ms in _DAMPING_WINDS_MS.items():
        for wind in winds_ms:
            calm = steady[wind] if state == "operating" else 0
            response = np.sum([run(state, wind, sea=sea) - calm for sea in _SEAS], axis=0)
            parts.append(np.add.reduceat(response, _EDGES)[:-1] / seas[:, None, None, None])
    terms = np.concatenate(parts)
    terms[..., :2] = np.maximum(terms[..., :2], 0)
    return terms


def spectral_terms(response: Response) -> Floats:
    """Each frequency's share of the terms of DEL², as [cycles a run, slope, level, term]."""
    moments = np.stack([response.moment_towards_nm(0), response.moment_towards_nm(90)]) / 1e6
    samples = moments.shape[-1]
    # Without this, the step from a run's end to its start would spread over all frequencies.
    moments -= (moments[..., -1:] - moments[..., :1]) * np.linspace(0, 1, samples)
    along, across = np.fft.rfft(moments) / samples
    variances = 2 * np.stack([abs(along) ** 2, abs(across) ** 2, 2 * (along * across.conj()).real])
    frequencies_hz = np.fft.rfftfreq(samples, response.step_s)[:, None]
    weights = 8 * (gamma(1 + SLOPES / 2) * frequencies_hz) ** (2 / SLOPES)
    return np.asarray(np.einsum("fs,tlf->fslt", weights, variances))
