import pytest

from mudline.errors import SiteError
from mudline.simulation import built_in_model, turbine_model

SITE = """
[site]
name = "Test"

[[turbines]]
id = "A01"
model = "own"

[[models]]
name = "own"
"""
BASED = SITE + 'based_on = "nrel-5mw-oc3"\n'
STATION = "{ radius_m = %s, chord_m = 3, twist_deg = 0, airfoil = '%s' }"


def test_a_model_takes_from_its_base_what_it_leaves_out(make_site):
    site = make_site(BASED + "water_depth_m = 28\npile_diameter_m = [7, 6]")
    own = turbine_model(site, "own")
    assert (own.water_depth_m, own.pile_diameter_m, own.top_mass_kg) == (28, (7, 6), 349_390)
    assert own.tower_top_height_m == pytest.approx(87.6)
    assert turbine_model(site, "nrel-5mw-oc3") == built_in_model()
    with pytest.raises(SiteError, match="Choose from own, nrel-5mw-oc3"):
        turbine_model(site, "other")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SITE, "water_depth_m"),
        (SITE + 'based_on = "iea-15"', "built-in model: nrel-5mw-oc3"),
        (BASED + "pile_wall_thickness_m = 60", "tube in metres"),
        (BASED + "top_mass_kg = 350", "top_mass_kg"),
        (BASED + "hub_height_m = 60", "reach the sea"),
        (BASED + "tower_base_height_m = 85", "less than 10 m of tower"),
        (BASED + "rated_rotor_speed_rpm = 30", "tip speed"),
        (BASED + "soil_coupling_stiffness_n_rad = 1e10", "needs both springs"),
        (BASED + "rotor_inertia_kg_m2 = 4e9", "weigh more"),
        (BASED + f"blade = [{STATION % (2, 'tip')}, {STATION % (40, 'tip')}]", "root to the tip"),
        (BASED + f"blade = [{STATION % (2, 'x')}, {STATION % (63, 'tip')}]", "'x' is none of"),
        (
            BASED
            + "airfoils = [{ name = 'x', angle_deg = [-20, 20], lift = [-1, 1], drag = [0, 0] }]",
            "from -180 to 180",
        ),
    ],
)
def test_a_model_that_cannot_be_built_is_explained(make_site, text, message):
    with pytest.raises(SiteError, match=message):
        make_site(text)
