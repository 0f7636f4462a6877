import numpy as np
import pytest

from mudline.simulation import Case, built_in_model
from mudline.simulation.second_order import sum_frequency_forces_n
from mudline.simulation.waves import (
    Sea,
    diffraction_factor,
    morison_forces_n,
    random_sea,
    time_series,
    wave_number,
)

GRAVITY, DEPTH_M, STEPS = 9.80665, 20.0, 6000
INERTIA_KG_M = 2 * 1027 * np.pi * 3.0**2
TIME_S = np.arange(STEPS) / 10


def regular_sea(**amplitudes_by_line):
    lines = np.zeros(300, complex)
    for line, amplitude in amplitudes_by_line.items():
        lines[int(line.removeprefix("line")) - 1] = amplitude
    return Sea(600, lines)


@pytest.mark.parametrize("depth_m", [2, 20, 100])
def test_wave_numbers_satisfy_the_dispersion_relation(depth_m):
    frequency = np.geomspace(0.01, 25, 200)
    number = wave_number(frequency, depth_m)
    assert GRAVITY * number * np.tanh(number * depth_m) == pytest.approx(frequency**2, rel=1e-10)


@pytest.mark.parametrize(("hs_m", "tp_s"), [(0.2, 1.5), (1, 5), (3, 6), (14, 15), (2, 25)])
def test_the_sea_has_the_stated_height_and_period(hs_m, tp_s):
    case = Case(wind_speed_ms=0, turbulence_intensity=0, hs_m=hs_m, tp_s=tp_s)
    sea = random_sea(case, 600, np.random.default_rng(0))
    assert 4 * time_series(sea.amplitude_m, 12_000).std() == pytest.approx(hs_m, rel=0.03)
    assert 2 * np.pi / sea.frequency_rad_s[np.abs(sea.amplitude_m).argmax()] == pytest.approx(
        tp_s, rel=0.01
    )


def test_a_regular_wave_gives_morisons_closed_form():
    frequency = 2 * np.pi / 10
    kh = wave_number(np.array([frequency]), DEPTH_M)[0] * DEPTH_M
    cos, sin = np.cos(frequency * TIME_S), np.sin(frequency * TIME_S)
    inertia = INERTIA_KG_M * GRAVITY * 3 * np.tanh(kh)
    drag = 1027 * 6 * GRAVITY * 3**2 / 4 * (1 + 2 * kh / np.sinh(2 * kh))
    force = morison_forces_n(built_in_model(), regular_sea(line60=3), STEPS, False).sum(axis=0)
    assert force == pytest.approx(drag * cos * np.abs(cos) - inertia * sin, abs=1e-4 * inertia)


def test_diffraction_meets_its_limits_for_long_and_short_waves():
    long, short = diffraction_factor(np.array([0.01, 50.0]))
    assert abs(long) == pytest.approx(1, abs=1e-3)
    assert np.angle(long) == pytest.approx(-np.pi / 4 * 0.01**2, rel=0.01)
    assert abs(short) == pytest.approx(np.sqrt(2 / np.pi) * 50**-1.5, rel=1e-3)


def test_a_regular_wave_gives_stokes_second_order_force():
    frequency = 2 * np.pi / 10
    k = wave_number(np.array([frequency]), DEPTH_M)[0]
    kh = k * DEPTH_M
    local = 0.75 * frequency**2 * np.sinh(2 * kh) / np.sinh(kh) ** 4
    convective = -0.5 * frequency**2 * kh / np.sinh(kh) ** 2
    amplitude = INERTIA_KG_M * 2**2 * (local + convective + GRAVITY * k / 2)
    _, forces = sum_frequency_forces_n(built_in_model(), regular_sea(line60=2), 4.0, STEPS)
    assert forces.sum(axis=0) == pytest.approx(
        -amplitude * np.sin(2 * frequency * TIME_S), abs=1e-4 * amplitude
    )


def test_two_deep_water_waves_load_only_the_waterline(variant):
    sea = regular_sea(line120=0.5, line170=0.3j)
    elevations, forces = sum_frequency_forces_n(variant(water_depth_m=100), sea, 1.0, STEPS)
    waves = sea.amplitude_m[[119, 169], None] * np.exp(
        1j * np.outer(sea.frequency_rad_s[[119, 169]], TIME_S)
    )
    acceleration = 1j * sea.frequency_rad_s[[119, 169]] ** 2 @ waves
    expected = INERTIA_KG_M * (waves.sum(axis=0) * acceleration).real / 2
    assert elevations[-1] == 100
    assert forces[-1] == pytest.approx(expected, abs=1e-4 * expected.max())
    assert np.abs(forces[:-1]).max() < 1e-4 * expected.max()
