"""A random variable as the site file states it."""

import math
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from mudline.site.base import Settings

_PARAMETERS: dict[str, list[tuple[str, ...]]] = {
    "fixed": [("mean",)],
    "normal": [("mean", "std")],
    "lognormal": [("mean", "std"), ("log_mean", "log_std")],
    "beta": [("mean", "std")],
    "uniform": [("lower", "upper")],
}


class RandomVariable(Settings):
    """A distribution, such as `{ distribution = "lognormal", mean = 1.0, std = 0.3 }`.

    A bare number stands for a fixed value.
    """

    distribution: Literal["fixed", "normal", "lognormal", "beta", "uniform"] = Field(
        description="The family. A beta variable lies between 0 and 1"
    )
    mean: float | None = Field(None, description="Mean of the variable itself [its own unit]")
    std: float | None = Field(
        None, gt=0, description="Standard deviation of the variable itself [its own unit]"
    )
    log_mean: float | None = Field(
        None, ge=-20, le=20, description="Lognormal, in place of mean: the mean of ln X [-]"
    )
    log_std: float | None = Field(
        None, gt=0, le=5, description="Lognormal, in place of std: the deviation of ln X [-]"
    )
    lower: float | None = Field(None, description="Uniform: the lower bound [its own unit]")
    upper: float | None = Field(None, description="Uniform: the upper bound [its own unit]")

    @model_validator(mode="before")
    @classmethod
    def _number_is_fixed(cls, value: Any) -> Any:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return {"distribution": "fixed", "mean": value} if is_number else value

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        given = self.parameters
        accepted = _PARAMETERS[self.distribution]
        if tuple(given) not in accepted:
            wanted = ", or ".join(" and ".join(names) for names in accepted)
            raise ValueError(f"a {self.distribution} variable takes {wanted}, and nothing else")
        if self.distribution == "lognormal" and given.get("mean", 1) <= 0:
            raise ValueError("a lognormal variable needs a mean above 0")
        if self.distribution == "uniform" and given["lower"] >= given["upper"]:
            raise ValueError("lower must be below upper")
        if self.distribution == "beta":
            _check_beta(given["mean"], given["std"])
        return self

    @property
    def parameters(self) -> dict[str, float]:
        """The parameters that are given, by name."""
        return self.model_dump(exclude={"distribution"}, exclude_none=True)

    @property
    def bounds(self) -> tuple[float, float]:
        """The smallest and largest possible value."""
        given = self.parameters
        if self.distribution == "fixed":
            return given["mean"], given["mean"]
        if self.distribution == "uniform":
            return given["lower"], given["upper"]
        lower = -math.inf if self.distribution == "normal" else 0.0
        return lower, 1.0 if self.distribution == "beta" else math.inf

    @property
    def expected_value(self) -> float:
        """The mean, however the variable is stated."""
        given = self.parameters
        if "log_mean" in given:
            return math.exp(given["log_mean"] + given["log_std"] ** 2 / 2)
        return given["mean"] if "mean" in given else (given["lower"] + given["upper"]) / 2


def lognormal(mean: float, std: float) -> RandomVariable:
    """A lognormal variable by its own mean and standard deviation, not its logarithm's."""
    return RandomVariable.model_validate({"distribution": "lognormal", "mean": mean, "std": std})


def lognormal_from_logs(log_mean: float, log_std: float) -> RandomVariable:
    """A lognormal variable by the mean and standard deviation of its natural logarithm."""
    return RandomVariable.model_validate(
        {"distribution": "lognormal", "log_mean": log_mean, "log_std": log_std}
    )


def _check_beta(mean: float, std: float) -> None:
    if not 0 < mean < 1:
        raise ValueError("a beta variable needs a mean between 0 and 1")
    if std >= (limit := math.sqrt(mean * (1 - mean))):
        raise ValueError(f"a beta variable with mean {mean:g} needs a std below {limit:.4g}")
