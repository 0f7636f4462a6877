"""The first natural frequency of a record, and its drift over the campaign."""

from functools import lru_cache
from typing import Final

import numpy as np
import polars as pl
from numpy.typing import NDArray

from mudline.findings import Finding

Floats = NDArray[np.float64]

_PEAK_HALF_WIDTH_HZ: Final = 0.008
_LEAST_PROMINENCE: Final = 4.0
_BASELINE_DAYS: Final = 30
_LASTING_DAYS: Final = 3


def natural_frequency_hz(
    signals: Floats, rate_hz: float, band_hz: tuple[float, float]
) -> float | None:
    """The highest peak in the band, of one signal or two directions; None if none stands out.

    The spectrum is that of the rate of change, which lifts the mode above the waves below it. The
    peak is found on a smoothed periodogram and placed at the centroid of its crest.
    """
    block = max(int(rate_hz / (5 * band_hz[1])), 1)
    blocks = signals[:, : signals.shape[1] // block * block].reshape(len(signals), -1, block)
    rates = np.diff(blocks @ np.ones(block))
    size = 1 << rates.shape[1].bit_length()
    spectra = np.fft.rfft(rates * _window(rates.shape[1]), size)
    power = (spectra.real**2 + spectra.imag**2).sum(axis=0)
    step_hz = rate_hz / block / size
    reach = round(_PEAK_HALF_WIDTH_HZ / step_hz)
    low = max(round(band_hz[0] / step_hz), reach)
    high = min(round(band_hz[1] / step_hz), power.size - reach - 1)
    if high - low < 3:
        return None
    smooth = _two_way_power(spectra[:, low - reach : high + reach + 1], _window(2 * reach + 1))
    peak = int(smooth.argmax())
    of_stress = smooth / np.arange(low, high + 1) ** 2
    if peak in (0, smooth.size - 1) or not (
        _stands_out(smooth, peak) and _stands_out(of_stress, peak)
    ):
        return None
    near = np.arange(max(low + peak - 3 * reach, 0), min(low + peak + 3 * reach + 1, power.size))
    weights = np.convolve(power[near], _window(reach), "same") ** 4
    return float(step_hz * (near @ weights) / weights.sum())


def _two_way_power(spectra: NDArray[np.complex128], kernel: Floats) -> Floats:
    """Smoothed power. Of two directions, the root of their cross-spectral determinant.

    The mode sways in both directions independently. A rotor harmonic drives both in step, so it
    drops out of the determinant; a little of the plain sum stays, for motion in one plane.
    """
    own = [np.convolve(row, kernel, "valid") for row in spectra.real**2 + spectra.imag**2]
    if len(own) == 1:
        return own[0]
    shared = np.abs(np.convolve(spectra[0] * spectra[1].conj(), kernel, "valid"))
    return np.sqrt(own[0] * own[1] - shared**2 + 1e-4 * (own[0] + own[1]) ** 2)


def _stands_out(power: Floats, peak: int) -> bool:
    median = np.partition(power, power.size // 2)[power.size // 2]
    return bool(power[peak] > _LEAST_PROMINENCE * median)


@lru_cache(maxsize=16)
def _window(size: int) -> Floats:
    return np.hanning(size + 2)[1:-1]


def drift_findings(days: pl.DataFrame, tolerance: float) -> list[Finding]:
    """A finding for each spell in which one section's frequency stays away from where it began.

    `days` holds the section's daily medians in time order. The baseline is the median of the
    first 30 of them, or of the first third of a shorter campaign.
    """
    first_days = min(_BASELINE_DAYS, max(days.height // 3, 1))
    baseline_hz = float(np.median(days["frequency_hz"].head(first_days).to_numpy()))
    change = pl.col("frequency_hz").rolling_median(5, min_samples=1, center=True) / baseline_hz - 1
    side = pl.when(change.abs() > tolerance).then(change.sign()).otherwise(0)
    spells = days.with_columns(side=side).with_columns(spell=pl.col("side").rle_id())
    return [
        _drift(spell, baseline_hz)
        for spell in spells.filter(pl.col("side") != 0).partition_by("spell")
        if spell.height >= _LASTING_DAYS
    ]


def _drift(spell: pl.DataFrame, baseline_hz: float) -> Finding:
    latest_hz = float(np.median(spell["frequency_hz"].tail(_LASTING_DAYS).to_numpy()))
    causes = "scour, softer soil or a loose joint" if latest_hz < baseline_hz else "backfill"
    return Finding(
        "frequency_drift",
        f"The first natural frequency at section {spell['section'][0]} moved from "
        f"{baseline_hz:.3f} to {latest_hz:.3f} Hz ({latest_hz / baseline_hz - 1:+.1%}). Look for "
        f"{causes}, and check that frequency_band_hz holds no rotor harmonic.",
        turbine=spell["turbine"][0],
        time=spell["first_time"][0],
        end_time=spell["last_time"][-1],
        records=int(spell["records"].sum()),
    )
