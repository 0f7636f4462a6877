import numpy as np
import pytest
from scipy.optimize import brentq

from mudline.errors import SiteError
from mudline.simulation import built_in_model, natural_frequencies_hz
from mudline.simulation.beam import planes_of

LENGTH_M = 30.0
MASS_KG_M = 8500 * np.pi / 4 * (3.0**2 - 2.9**2)
BENDING_N_M2 = 210e9 * np.pi / 64 * (3.0**4 - 2.9**4)


@pytest.fixture
def tube(variant):
    """A short, uniform, dry tube with a point mass on its tip."""
    keys = {
        "water_depth_m": 2,
        "tower_base_height_m": 1,
        "hub_height_m": LENGTH_M - 2,
        "hub_above_tower_top_m": 0,
        "pile_diameter_m": 3,
        "tower_diameter_m": 3,
        "pile_wall_thickness_m": 0.05,
        "tower_wall_thickness_m": 0.05,
        "added_mass_coefficient": 0,
        "top_mass_kg": 50e3,
        "rotor_diameter_m": 40,
        "rated_rotor_speed_rpm": 35,
    }
    return lambda **changes: variant(**keys | changes)


def side_side_rad_s(model):
    return 2 * np.pi * natural_frequencies_hz(model)["side_side"]


def test_a_cantilever_with_a_tip_mass_has_its_closed_form_frequencies(tube):
    ratio = 50e3 / (MASS_KG_M * LENGTH_M)

    def characteristic(x):
        coupling = np.cos(x) * np.sinh(x) - np.sin(x) * np.cosh(x)
        return 1 + np.cos(x) * np.cosh(x) + ratio * x * coupling

    roots = np.array([brentq(characteristic, 0.5, 1.9), brentq(characteristic, 3.5, 4.8)])
    exact = roots**2 * np.sqrt(BENDING_N_M2 / MASS_KG_M) / LENGTH_M**2
    assert side_side_rad_s(tube()) == pytest.approx(exact, rel=2e-3)


def test_on_a_soft_spring_it_is_an_inverted_pendulum(tube):
    inertia = 50e3 * LENGTH_M**2 + MASS_KG_M * LENGTH_M**3 / 3
    toppling = 9.80665 * (50e3 * LENGTH_M + MASS_KG_M * LENGTH_M**2 / 2)
    frequency = side_side_rad_s(tube(soil_rotational_stiffness_nm_rad=1e8))[0]
    assert frequency == pytest.approx(np.sqrt((1e8 - toppling) / inertia), rel=0.01)


def test_on_a_soft_lateral_spring_it_slides_with_the_water_round_and_in_it(tube):
    model = tube(
        soil_lateral_stiffness_n_m=1e6,
        youngs_modulus_gpa=300,
        added_mass_coefficient=1,
        flooded=True,
        transition_piece_mass_kg=1e7,
    )
    mass = 1e7 + 50e3 + MASS_KG_M * LENGTH_M + 2 * 1027 * np.pi / 4 * (3.0**2 + 2.9**2)
    assert side_side_rad_s(model)[0] == pytest.approx(np.sqrt(1e6 / mass), rel=3e-4)


def test_coupled_springs_are_softer(variant):
    springs = {"soil_lateral_stiffness_n_m": 2.6e9, "soil_rotational_stiffness_nm_rad": 2.6e11}
    coupled = variant(**springs, soil_coupling_stiffness_n_rad=2.2e10)
    assert side_side_rad_s(coupled)[0] < 0.95 * side_side_rad_s(variant(**springs))[0]


def test_a_bare_tower_on_a_stiff_pile_has_the_stated_damping(tube):
    bare = tube(
        top_mass_kg=1000, steel_density_kg_m3=20_000, pile_diameter_m=25, extra_damping_ratio=0.02
    )
    assert planes_of(bare, False)[1].damping_ratio == pytest.approx(0.03, abs=2e-4)


def test_the_first_frequency_is_that_of_openfast():
    assert natural_frequencies_hz(built_in_model())["side_side"][0] == pytest.approx(
        0.277, rel=0.03
    )


def test_a_structure_that_cannot_stand_is_refused(variant):
    with pytest.raises(SiteError, match="buckles"):
        natural_frequencies_hz(variant(soil_rotational_stiffness_nm_rad=2e8))
