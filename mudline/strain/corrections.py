"""From readings to stress: units, calibrations, temperature and the low-pass filter."""

from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from typing import Final

import numpy as np

from mudline.arrays import Floats
from mudline.conventions import RECORD, RECORD_SECONDS
from mudline.site.sections import Calibration, Section

_PLAUSIBLE_C: Final = (-60.0, 100.0)
_TEMPERATURE_BLOCK_S: Final = 10
_FILTER_ORDER: Final = 4


def mpa_per_unit(unit: str | None, section: Section) -> float:
    """The stress in MPa for a reading of 1 in `unit`, by Hooke's law if it is a strain."""
    modulus_mpa = 1e3 * section.youngs_modulus_gpa
    return {"strain": modulus_mpa, "microstrain": 1e-6 * modulus_mpa}.get(unit or "MPa", 1.0)


def calibrations_at(section: Section, time: datetime) -> dict[str, Calibration]:
    """Each gauge's latest calibration before the end of the record that starts at `time`."""
    in_order = sorted(section.calibrations, key=lambda calibration: calibration.date)
    return {entry.gauge: entry for entry in in_order if entry.date < time + RECORD}


def stress_lines(units: Sequence[str | None], section: Section, time: datetime) -> Floats:
    """A row for each gauge: the MPa for a reading of 1, and the MPa to add, as calibrated."""
    calibrations, lines = calibrations_at(section, time), []
    for gauge, unit in zip(section.gauges, units, strict=True):
        scale, entry = mpa_per_unit(unit, section), calibrations.get(gauge)
        lines.append((scale * entry.gain, scale * entry.offset) if entry else (scale, 0.0))
    return np.array(lines)


def to_stress(
    readings: Floats, units: Sequence[str | None], section: Section, time: datetime
) -> Floats:
    """A record's readings, one row for each gauge, calibrated and converted to MPa in place."""
    lines = stress_lines(units, section, time)
    with np.errstate(over="ignore"):
        readings *= lines[:, :1]
        readings += lines[:, 1:]
    return readings


def smooth_temperature(samples_c: Floats) -> Floats | None:
    """A record's temperature as 10-second medians, on the same samples; None if mostly missing.

    Steel follows the weather slowly, so whatever is faster is the thermometer's noise, which
    would otherwise be counted as cycles.
    """
    seconds = np.arange(RECORD_SECONDS) + 0.5
    positions = seconds * samples_c.size / RECORD_SECONDS
    picked = positions.astype(np.intp)
    valid = picked[(samples_c[picked] > _PLAUSIBLE_C[0]) & (samples_c[picked] < _PLAUSIBLE_C[1])]
    if valid.size < RECORD_SECONDS / 2:
        return None
    blocks = np.interp(positions, valid, samples_c[valid]).reshape(-1, _TEMPERATURE_BLOCK_S)
    centres = positions.reshape(blocks.shape).mean(axis=1)
    return np.interp(np.arange(samples_c.size), centres, np.median(blocks, axis=1))


def low_pass(stress: Floats, rate_hz: float, cut_off_hz: float) -> Floats:
    """A fourth-order Butterworth filter run both ways: no delay, half amplitude at the cut-off."""
    from scipy.signal import sosfiltfilt

    padding = min(round(3 * rate_hz / cut_off_hz), stress.shape[-1] - 1)
    return sosfiltfilt(_butterworth(cut_off_hz / rate_hz), stress, padlen=padding)


@lru_cache(maxsize=16)
def _butterworth(cut_off_per_sample: float) -> Floats:
    from scipy.signal import butter

    return butter(_FILTER_ORDER, cut_off_per_sample, fs=1.0, output="sos")
