"""The `[reliability]` part of the site file."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from mudline.site.base import Settings
from mudline.site.random_variable import RandomVariable, lognormal, lognormal_from_logs


class ReliabilityVariables(Settings):
    """The variables of the limit states: table 2 of Horn et al., table 1 of Wilkie and Galasso."""

    miner_sum: RandomVariable = Field(
        lognormal(1.0, 0.3), description="Δ, the Miner sum at failure [-]"
    )
    availability: RandomVariable = Field(
        RandomVariable.model_validate({"distribution": "beta", "mean": 0.94, "std": 0.04}),
        description="α, the share of time between cut-in and cut-out spent operating [-]",
    )
    log_k1: RandomVariable | None = Field(
        None,
        description="log10 K1 of the mean S-N curve above the knee. Default: normal, the "
        "section's design value plus two deviations of log_k_std [MPa^m1]",
    )
    log_k2: RandomVariable | None = Field(
        None, description="log10 K2 of the mean S-N curve below the knee, likewise [MPa^m2]"
    )
    log_k_std: float = Field(
        0.2, gt=0, le=1, description="Scatter of log10 N, where log_k1 or log_k2 is not given [-]"
    )
    log_k_correlation: float = Field(
        1.0, ge=0, le=1, description="Correlation of log K1 and log K2 [-]"
    )
    m1: float | None = Field(
        None, ge=1, le=15, description="Slope above the knee. Default: the section's [-]"
    )
    m2: float | None = Field(
        None, ge=1, le=25, description="Slope below the knee. Default: the section's [-]"
    )
    knee_mpa: float | None = Field(
        None, gt=0, description="Δσ0, the stress range at the knee. Default: the section's [MPa]"
    )
    thickness_m: float | None = Field(
        None, gt=0, le=1, description="t of the thickness correction. Default: the section's [m]"
    )
    reference_thickness_m: float | None = Field(
        None, gt=0, le=1, description="t_ref of the correction. Default: the section's [m]"
    )
    thickness_exponent: float | None = Field(
        None, ge=0, le=1, description="k of the correction. Default: the section's [-]"
    )
    stress_model: RandomVariable = Field(
        lognormal(1.0, 0.1), description="X_M, the factor on stress for its calculation [-]"
    )
    aerodynamic_load: RandomVariable = Field(
        lognormal(1.0, 0.03), description="X_L,a, the factor on simulated stress for wind loads [-]"
    )
    wave_load: RandomVariable = Field(
        RandomVariable.model_validate(1.0),
        description="X_L,h, the factor on simulated stress for wave loads, in the cases "
        "without second-order waves [-]",
    )
    operating_cycle_rate_hz: RandomVariable | None = Field(
        None,
        description="ν_op. Default: lognormal about the simulated rate, with the paper's "
        "coefficient of variation of 0.06/0.96 [Hz]",
    )
    idling_cycle_rate_hz: RandomVariable | None = Field(
        None, description="ν_id. Default: likewise, with 0.05/0.27 [Hz]"
    )
    measurement: RandomVariable = Field(
        lognormal(1.0, 0.03),
        description="The factor on measured stress for the gauges' gain and Young's modulus, "
        "in place of X_L. The default is an assumption, from neither paper [-]",
    )
    tolerable_damage: RandomVariable = Field(
        lognormal_from_logs(0.0, 0.3), description="X_δ of the total-damage limit state [-]"
    )
    sn_uncertainty: RandomVariable = Field(
        lognormal_from_logs(-0.9, 0.46),
        description="X_SN, true damage over damage on the design curve, in the total-damage "
        "limit state [-]",
    )

    @field_validator(
        "miner_sum",
        "stress_model",
        "aerodynamic_load",
        "wave_load",
        "operating_cycle_rate_hz",
        "idling_cycle_rate_hz",
        "measurement",
        "tolerable_damage",
        "sn_uncertainty",
    )
    @classmethod
    def _is_positive(cls, variable: RandomVariable | None) -> RandomVariable | None:
        if variable is not None and (variable.bounds[0] < 0 or variable.bounds[1] <= 0):
            raise ValueError("this variable must stay above 0: use a lognormal distribution")
        return variable

    @field_validator("availability")
    @classmethod
    def _is_a_share(cls, variable: RandomVariable) -> RandomVariable:
        if variable.bounds[0] < 0 or variable.bounds[1] > 1:
            raise ValueError("availability must stay between 0 and 1: use a beta distribution")
        return variable

    @field_validator("log_k1", "log_k2")
    @classmethod
    def _is_a_logarithm(cls, variable: RandomVariable | None) -> RandomVariable | None:
        if variable is not None and not 5 <= variable.expected_value <= 60:
            raise ValueError("give log10 K for stress ranges in MPa, such as 12.564")
        return variable

    @model_validator(mode="after")
    def _slopes_have_intercepts(self) -> Self:
        for slope, intercept in (("m1", "log_k1"), ("m2", "log_k2")):
            if getattr(self, slope) is not None and getattr(self, intercept) is None:
                raise ValueError(f"a slope {slope} of your own needs its {intercept} too")
        return self


class ReliabilitySettings(Settings):
    """How the probability of fatigue failure is worked out."""

    target_annual_beta: float = Field(
        3.3, gt=0, le=8, description="The lowest acceptable annual reliability index [-]"
    )
    horizon_years: int | None = Field(
        None,
        ge=1,
        le=500,
        description="Last year of service in the table, never before the design life or the "
        "coming year. Default: twice the later of those two [years]",
    )
    sampling: Literal["importance", "monte_carlo"] = Field(
        "importance", description="How FORM is checked at each case's governing heading"
    )
    samples: int = Field(10_000, ge=100, le=10**7, description="Samples of that check [-]")
    unknown_damage_log_std: float = Field(
        0.5,
        ge=0,
        le=3,
        description="Deviation of ln(annual damage), assumed where the campaign is too short "
        "or too seasonal for its bootstrap, or a lone fleet leader has no transfer error [-]",
    )
    sea_states: int = Field(
        64, ge=4, le=1024, description="Sea states pooled into each wind speed's spectrum [-]"
    )
    second_order_pairs: int = Field(
        40,
        ge=0,
        le=2000,
        description="Training runs of each state that are repeated with second-order waves. "
        "Under 2 leaves out the cases that need them [-]",
    )
    variables: ReliabilityVariables = Field(
        ReliabilityVariables.model_validate({}), description="The limit states' variables"
    )
