"""A turbine model's own blade and airfoils."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from mudline.site.base import Settings

BUILT_IN_AIRFOILS = (
    "cylinder",
    "root",
    "thick-40",
    "thick-35",
    "thick-30",
    "thick-25",
    "thick-21",
    "tip",
)


class Airfoil(Settings):
    """A steady polar over the whole circle."""

    name: str = Field(description="The name that blade stations refer to.")
    angle_deg: tuple[float, ...] = Field(
        description="Angles of attack, rising from -180 to 180 degrees."
    )
    lift: tuple[float, ...] = Field(description="Lift coefficient at each angle.")
    drag: tuple[Annotated[float, Field(ge=0)], ...] = Field(
        description="Drag coefficient at each angle."
    )

    @model_validator(mode="after")
    def _covers_the_circle(self) -> Self:
        angles = self.angle_deg
        if not len(angles) == len(self.lift) == len(self.drag):
            raise ValueError("angle_deg, lift and drag must be equally long")
        if not angles or angles[0] > -180 or angles[-1] < 180 or not rises(angles):
            raise ValueError("angle_deg must rise from -180 to 180")
        return self


class BladeStation(Settings):
    """The blade's cross-section at one radius."""

    radius_m: float = Field(gt=0, description="Distance from the shaft, in m.")
    chord_m: float = Field(gt=0, description="Chord, in m.")
    twist_deg: float = Field(ge=-45, le=45, description="Twist towards feather, in degrees.")
    airfoil: str = Field(
        description=f"One of the model's `airfoils`, or {', '.join(BUILT_IN_AIRFOILS)}."
    )


def rises(values: tuple[float, ...]) -> bool:
    """Whether each value is above the one before."""
    return all(low < high for low, high in pairwise(values))
