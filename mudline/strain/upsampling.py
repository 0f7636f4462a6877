"""Find the rate at which strain was logged, if an export has filled in samples since."""

import numpy as np
from numba import njit

from mudline.arrays import Floats

_SECONDS = 240
_MOST_SAMPLES = 8192
_FEWEST_KNOTS = 20
# Squared Gaussian steps fill a third of a record by the measure below, and those of a sine more.
_MOST_FILLED = 0.22
_LEAST_REGULARITY = 0.75
# A calm signal that flickers between a few levels of the logger also changes in pulses.
_LEAST_LEVELS = 2.5


def logged_rate_hz(samples: Floats, rate_hz: float) -> float:
    """The rate of the original samples in Hz, which is `rate_hz` unless some were filled in.

    A value that is held changes only at the original samples, the knots, and a straight line bends
    only there. The squares e of the first or second differences are then a regular train of pulses,
    whose spectrum at the knots' rate is as high as at zero. (Σe)² / Σe² counts those pulses.
    """
    samples = samples[: min(int(_SECONDS * rate_hz), _MOST_SAMPLES)]
    for order, knots in enumerate(_knots(samples), 1):
        if not _FEWEST_KNOTS <= knots <= _MOST_FILLED * (samples.size - order):
            continue
        pulses = np.diff(samples, order) ** 2
        if pulses.max() < _LEAST_LEVELS**2 * pulses[pulses > 0].min():
            break
        size = 4 << pulses.size.bit_length()
        regularity = np.abs(np.fft.rfft(pulses, size)) / pulses.sum()
        # Slower trains have too few pulses, and the lines near zero are high for any signal.
        regularity[: int(knots / 2 * size / pulses.size)] = 0
        if line := int(np.argmax(regularity > _LEAST_REGULARITY)):
            line += int(np.argmax(regularity[line : line + line // 2 + 1]))
            return round(rate_hz * line / size, 2)
    return rate_hz


@njit(cache=True, fastmath={"reassoc"})
def _pulses(steps: Floats) -> float:
    total = squares = 0.0
    for i in range(steps.size):
        total += steps[i] ** 2
        squares += steps[i] ** 4
    return total**2 / squares if squares > 0 else 0.0


@njit(cache=True)
def _knots(samples: Floats) -> tuple[float, float]:
    """(Σe)² / Σe² for the first differences, and for the second."""
    steps = samples[1:] - samples[:-1]
    return _pulses(steps), _pulses(steps[1:] - steps[:-1])
