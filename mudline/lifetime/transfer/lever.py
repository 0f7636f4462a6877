"""The bending moment under one horizontal force: by its lever arm, and then in the soil."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from mudline.arrays import Floats
from mudline.simulation import (
    moment_below_mudline,
    moment_below_mudline_of_cans,
    turbine_structure,
)
from mudline.simulation.support import tube_m
from mudline.site import Site
from mudline.site.built_in_models import BUILT_IN_MODELS
from mudline.site.models import TurbineModel
from mudline.site.sections import Section
from mudline.structure.cans import Can

ASSUMED_SOIL_MN_M3 = 20.0
_ASSUMED_EMBEDMENT_DIAMETERS = 5
_LEAST_EMBEDMENT_M = 5.0
# The moment changes sign near the toe, but no weld is taken to be free of load.
_LEAST_RATIO = 0.05
_LEVERS_M = (1.0, 2.0)


def soil_is_known(site: Site, turbine: str) -> bool:
    """Whether the site describes the turbine's embedded pile and its soil."""
    stated = site.turbine(turbine).soil_stiffness_mn_m3 and _embedded_cans(site, turbine)
    return bool(stated or _in_own_soil(site, turbine))


def _in_own_soil(site: Site, turbine: str) -> TurbineModel | None:
    """The turbine's structure, if it stands on springs that the site gives.

    Those of a built-in model are no site's. They are so stiff that they would spare buried welds.
    """
    structure = turbine_structure(site, turbine)
    if structure is None or not structure.has_distributed_soil:
        return None
    built_in = (model.get("soil_springs_mn_m2") for model in BUILT_IN_MODELS.values())
    return None if structure.soil_springs_mn_m2 in filter(None, built_in) else structure


def moment_ratios_in_soil(
    site: Site, turbine: str, sections: Sequence[Section], heights_m: Floats, levers_m: Floats
) -> Floats:
    """The moment at negative `heights_m` over the mudline's, for forces at `levers_m` above it.

    The result has the shape of `levers_m`, and then an axis for the heights. Where the site does
    not say, the soil is a medium sand, and the pile has the tube of the lowest of `sections`, or
    else that of the model.
    """
    structure, own = _in_own_soil(site, turbine), site.turbine(turbine)
    found = _in_springs(structure, heights_m) if structure else None
    if found is None:
        cans = _embedded_cans(site, turbine) or [_assumed_pile(site, turbine, sections, heights_m)]
        soil_mn_m3 = own.soil_stiffness_mn_m3 or ASSUMED_SOIL_MN_M3
        found = _of_cans(tuple(cans), soil_mn_m3, tuple(heights_m), own.scour_m)
    # The ratio is linear in the shear force, and so in 1 / lever.
    at_one, at_two = found
    shear = 2 * (at_one - at_two)
    return np.maximum(np.abs(at_one + shear * (1 / levers_m[..., None] - 1)), _LEAST_RATIO)


def _in_springs(structure: TurbineModel, heights_m: Floats) -> list[Floats] | None:
    ratios = (moment_below_mudline(structure, heights_m, lever_m) for lever_m in _LEVERS_M)
    return [known for known in ratios if known is not None] or None


@lru_cache(maxsize=64)
def _of_cans(
    cans: tuple[Can, ...], soil_mn_m3: float, heights_m: tuple[float, ...], scour_m: float
) -> list[Floats]:
    return [
        moment_below_mudline_of_cans(cans, soil_mn_m3, heights_m, lever_m, scour_m)
        for lever_m in _LEVERS_M
    ]


def levers_m(site: Site, turbine: str, sections: Sequence[Section], heights_m: Floats) -> Floats:
    """The moment at each height for a unit force at the hub; NaN where that is unknown."""
    hub_m = site.hub_elevation_m(turbine)
    if hub_m is None:
        return np.full(len(heights_m), np.nan)
    levers = np.where(heights_m < hub_m, hub_m - heights_m, np.nan)
    if (buried := heights_m < 0).any():
        ratios = moment_ratios_in_soil(site, turbine, sections, heights_m[buried], np.array(hub_m))
        levers[buried] = hub_m * ratios
    return levers


def _embedded_cans(site: Site, turbine: str) -> Sequence[Can]:
    cans = site.cans_of(turbine)
    deepest_m = -site.turbine(turbine).scour_m - _LEAST_EMBEDMENT_M
    return cans if cans and cans[0].bottom_m < deepest_m else ()


def _assumed_pile(site: Site, turbine: str, sections: Sequence[Section], heights_m: Floats) -> Can:
    tubes = [one for one in sections if one.section_modulus_m3 and one.elevation_m is not None]
    if not tubes and (structure := turbine_structure(site, turbine)):
        diameter_m, wall_m = (size.item() for size in tube_m(structure, np.zeros(1)))
    else:
        lowest = min(tubes, key=lambda one: one.elevation_m or 0.0)
        diameter_m, wall_m = lowest.outer_diameter_m or 0.0, lowest.wall_thickness_m or 0.0
    scour_m = site.turbine(turbine).scour_m
    embedded_m = scour_m + _ASSUMED_EMBEDMENT_DIAMETERS * diameter_m
    toe_m = min(-embedded_m, heights_m.min() - diameter_m, -scour_m - _LEAST_EMBEDMENT_M)
    return Can(float(toe_m), 0.0, diameter_m, diameter_m, wall_m)
