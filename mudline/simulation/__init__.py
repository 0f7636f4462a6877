"""The built-in time-domain simulator of a wind turbine on a monopile."""

from mudline.simulation.beam import natural_frequencies_hz
from mudline.simulation.case import Case, Response
from mudline.simulation.digest import physics_digest
from mudline.simulation.operation import power_curve
from mudline.simulation.run import simulate
from mudline.simulation.turbine import built_in_model, turbine_model

__all__ = [
    "Case",
    "Response",
    "built_in_model",
    "natural_frequencies_hz",
    "physics_digest",
    "power_curve",
    "simulate",
    "turbine_model",
]
