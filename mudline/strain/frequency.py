"""Estimate a structure's first natural frequency from one record. Numba compiles the loops."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Final

import numpy as np
from numba import njit

from mudline.arrays import Complexes, Floats
from mudline.batches import Job, each

_PEAK_HALF_WIDTH_HZ: Final = 0.008
_LEAST_PROMINENCE: Final = 4.0


def natural_frequency_hz(
    signals: Floats, rate_hz: float, band_hz: tuple[float, float]
) -> float | None:
    """The frequency of the highest spectral peak in `band_hz`, or None if no peak stands out.

    `signals` has one row of stress, or two for two directions. The spectrum is that of the rate of
    change of stress, which raises the first mode above the wave loads at lower frequencies.
    """
    return natural_frequencies_hz([np.array(signals, np.float64, order="C")], rate_hz, band_hz)[0]


def natural_frequencies_hz(
    records: Sequence[Floats], rate_hz: float, band_hz: tuple[float, float]
) -> list[float | None]:
    """`natural_frequency_hz` of each of several contiguous arrays of one shape."""
    block = max(int(rate_hz / (5 * band_hz[1])), 1)
    steps = records[0].shape[1] // block - 1
    size = 1 << steps.bit_length()
    step_hz = rate_hz / block / size
    reach = round(_PEAK_HALF_WIDTH_HZ / step_hz)
    low = max(round(band_hz[0] / step_hz), 3 * reach, 1)
    high = min(round(band_hz[1] / step_hz), size // 2 - 4 * reach)
    if high - low < 3:
        return [None] * len(records)
    changes = np.zeros((len(records), len(records[0]), size))
    each(_taper_batch, [(x, block, _window(steps), changes[i]) for i, x in enumerate(records)])
    lines = _peak_lines(np.fft.rfft(changes), low, high, _window(2 * reach + 1))
    return [step_hz * line if line else None for line in lines]


@lru_cache(maxsize=16)
def _window(size: int) -> Floats:
    return np.hanning(size + 2)[1:-1]


@njit(cache=True, nogil=True)
def _taper_batch(jobs: Sequence[Job], count: int) -> list[Floats]:
    return [_tapered_changes(*jobs[i]) for i in range(count)]


@njit(cache=True, nogil=True)
def _peak_lines(spectra: Complexes, low: int, high: int, kernel: Floats) -> list[float]:
    return [_peak_line(spectra[i], low, high, kernel) for i in range(len(spectra))]


@njit(cache=True, nogil=True)
def _tapered_changes(signals: Floats, block: int, window: Floats, out: Floats) -> Floats:
    """Differences between the sums of blocks of samples, windowed, at the front of `out`."""
    for row in range(len(signals)):
        for i in range(window.size):
            change = 0.0
            for j in range(np.uint64(i * block), np.uint64((i + 1) * block)):
                change += signals[row, j + np.uint64(block)] - signals[row, j]
            out[row, i] = window[i] * change
    return out


@njit(cache=True, nogil=True)
def _peak_line(spectra: Complexes, low: int, high: int, kernel: Floats) -> float:
    """The position of the highest peak of smoothed power, in spectral lines; 0 if it is unclear.

    A clear peak is four times as high as most of the band, both in the spectrum of the rate of
    change and in that of the stress itself.
    """
    power = np.empty(high - low + 1)
    peak = 0
    for i in range(power.size):
        power[i] = _two_way_power(spectra, low + i, kernel)
        peak = i if power[i] > power[peak] else peak
    dwarfed = dwarfed_in_stress = 0
    for i in range(power.size):
        dwarfed += _LEAST_PROMINENCE * power[i] < power[peak]
        dwarfed_in_stress += (
            _LEAST_PROMINENCE * power[i] * ((low + peak) / (low + i)) ** 2 < power[peak]
        )
    if peak == 0 or peak == power.size - 1 or 2 * min(dwarfed, dwarfed_in_stress) <= power.size:
        return 0.0
    return _peak_centroid(spectra, low + peak, 3 * (kernel.size // 2))


@njit(cache=True, nogil=True)
def _two_way_power(spectra: Complexes, line: int, kernel: Floats) -> float:
    """Smoothed power: the root of the determinant of two directions' cross-spectral matrix.

    The first mode moves independently in the two directions. A rotor harmonic drives both
    coherently, so it drops out of the determinant. A small share of the summed power is added,
    because the determinant is zero for a single signal and for motion in one plane.
    """
    first = second = 0.0
    shared = 0j
    for i in range(kernel.size):
        a, b = spectra[0, line + i - kernel.size // 2], spectra[-1, line + i - kernel.size // 2]
        first += kernel[i] * (a.real**2 + a.imag**2)
        second += kernel[i] * (b.real**2 + b.imag**2)
        shared += kernel[i] * a * b.conjugate()
    determinant = first * second - shared.real**2 - shared.imag**2
    return float(np.sqrt(determinant + 1e-4 * (first + second) ** 2))


@njit(cache=True, nogil=True)
def _peak_centroid(spectra: Complexes, line: int, reach: int) -> float:
    """The centroid of the lines within reach, weighted by their power squared."""
    moment = total = 0.0
    for i in range(line - reach, line + reach + 1):
        weight = (abs(spectra[0, i]) ** 2 + abs(spectra[-1, i]) ** 2) ** 2
        moment, total = moment + i * weight, total + weight
    return moment / total
