"""Yaw rotation: convert damage between fixed compass headings and angles to the nacelle.

Damage around the pile is smooth and repeats every 180°, so it is interpolated by its Fourier
series, which keeps the peak that straight lines between headings would cut.
"""

from functools import cache
from typing import Any

import numpy as np
from numba import njit
from numpy.typing import NDArray

from mudline.arrays import Complexes, Floats, Integers

YAW_CLASSES = 36


def rotated(damage: Floats, angle_deg: Floats) -> Floats:
    """Rotate each row of `damage` [record, heading] by its `angle_deg`.

    A row f holds the damage at evenly spaced headings φ from 0° up to 180°, and becomes g(φ) = f(φ
    + angle). Rotating by the yaw gives the damage relative to the nacelle.
    """
    spectrum = np.fft.rfft(damage, axis=1)
    phases = np.exp(2j * np.radians(angle_deg)[:, None] * np.arange(spectrum.shape[1]))
    return np.fft.irfft(spectrum * phases, damage.shape[1], axis=1)


def rotated_sums(groups: Integers, damage: Floats, angle_deg: Floats, size: int) -> Floats:
    """The sums of `rotated` in each of `size` groups, without the rows whose angle is NaN."""
    fourier = np.ascontiguousarray(np.fft.rfft(np.eye(damage.shape[1])))
    sums = np.zeros((size, fourier.shape[1]), complex)
    _add_turned(sums, groups, np.ascontiguousarray(damage), np.radians(angle_deg), fourier)
    return np.fft.irfft(sums, damage.shape[1], axis=1)


def rotated_by_counts(damage: Floats, counts: Floats) -> Floats:
    """`damage` [row, ..., heading], `rotated` by each yaw in `counts` [row, yaw class], summed."""
    spectrum = np.fft.rfft(damage)
    turns = np.outer(np.arange(YAW_CLASSES) / YAW_CLASSES, np.arange(spectrum.shape[-1]))
    phases = np.expand_dims(counts @ np.exp(2j * np.pi * turns), tuple(range(1, damage.ndim - 1)))
    return np.fft.irfft(spectrum * phases, damage.shape[-1])


@njit(cache=True, nogil=True)
def _add_turned(
    sums: Complexes, groups: Integers, damage: Floats, angle_rad: Floats, fourier: Complexes
) -> None:
    """Add each row's Fourier series, turned by its angle, to the `sums` of its group."""
    for row in range(len(groups)):
        if np.isfinite(angle_rad[row]):
            turn, phase = np.exp(2j * angle_rad[row]), 1 + 0j
            for harmonic in range(fourier.shape[1]):
                real = imaginary = 0.0
                for heading in range(len(fourier)):
                    real += damage[row, heading] * fourier[heading, harmonic].real
                    imaginary += damage[row, heading] * fourier[heading, harmonic].imag
                sums[groups[row], harmonic] += phase * complex(real, imaginary)
                phase *= turn


def yaw_classes(yaw_deg: Floats) -> Integers:
    """The class of each yaw; `YAW_CLASSES` where it is unknown. Opposite yaws share a class."""
    steps = np.rint(yaw_deg * YAW_CLASSES / 180)
    classes = steps - YAW_CLASSES * np.floor(steps / YAW_CLASSES)  # `%` is several times slower.
    return np.fmin(classes, YAW_CLASSES).astype(np.int64)


def yaw_cells(groups: Integers, yaw_deg: Floats) -> Integers:
    """Each record's place in a table [group, yaw class], whose last class is the unknown yaw."""
    return groups * (YAW_CLASSES + 1) + yaw_classes(yaw_deg)


def yaw_counts(cells: Integers, size: int, weights: Floats | None = None) -> NDArray[Any]:
    """The records with a known yaw, or their `weights`, in `size` groups, from `yaw_cells`."""
    width = YAW_CLASSES + 1
    return np.bincount(cells, weights, size * width).reshape(size, width)[:, :YAW_CLASSES]


@cache
def rotation_matrices(headings: int) -> Floats:
    """Matrices [yaw class, heading, angle] that rotate nacelle-relative damage to headings."""
    yaws_deg = np.arange(YAW_CLASSES) * 180 / YAW_CLASSES
    return np.stack([rotated(np.eye(headings), np.full(headings, -yaw)).T for yaw in yaws_deg])
