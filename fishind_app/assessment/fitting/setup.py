"""What a user can choose about a fit. Whatever is left out follows the data and the fishery."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from fishind_app.assessment.fitting.observations import Measures
from fishind_app.fishery.fitted import ModelName
from fishind_app.fishery.spec import Number, Spec, Whole, fault

Positive = Annotated[Number, Field(gt=0)]
Year = Annotated[Whole, Field(ge=1700, le=2200)]


class Setting(Spec):
    """For one parameter."""

    estimate: bool | None = None
    shared: bool | None = None
    value: Number | None = None
    lower: Number | None = None
    upper: Number | None = None
    prior: Literal["none", "normal", "lognormal"] | None = None
    prior_centre: Number | None = None
    prior_sd: Positive | None = None


class Use(Spec):
    """For one source of observations."""

    on: bool | None = None
    weight: Number = Field(1, gt=0, le=1000)
    measures: Measures | None = None
    least_sd: Number | None = Field(None, ge=0.001, le=2)
    most_size: Number | None = Field(None, ge=2, le=1e6)
    one_size: bool | None = None
    lengths_are: Literal["middles", "lower edges", "upper edges"] = "middles"
    grades: tuple[str, ...] = ()  # their names, smallest first


class Setup(Spec):
    model: ModelName
    catches: str = ""  # a table's id, or else the fishery's harvest history
    stocks: tuple[str, ...] = Field((), max_length=30)  # in that table; with none, it is summed
    sources: dict[str, Use] = Field(default_factory=dict)
    parameters: dict[str, Setting] = Field(default_factory=dict)

    deviations: bool | None = None
    sum_to_zero: bool | None = None
    first_deviation: Year | None = None
    last_deviation: Year | None = None
    least_recruitment_sd: Number | None = Field(None, ge=0.01, le=3)
    most_recruitment_sd: Number | None = Field(None, ge=0.01, le=3)
    # Of future years, where deviations are not estimated.
    recruitment_sd: Number | None = Field(None, ge=0, le=2)

    # Noell et al. (2015, equations 12 and 18), and O'Neill et al. (2011, Table 11).
    least_harvest: Number | None = Field(None, gt=0, lt=1)
    survey_keeps_smaller: bool = False
    peak_harvest: Number | None = Field(None, gt=0, lt=1)
    peak_harvest_sd: Positive | None = None

    two_stages: bool = False
    starts: Whole | None = Field(None, ge=1, le=100)
    mcmc: bool = False
    seed: Whole = Field(1, ge=0, lt=2**53)

    @model_validator(mode="after")
    def _pairs_are_whole(self) -> Self:
        if (self.peak_harvest is None) != (self.peak_harvest_sd is None):
            lacking = "peak_harvest_sd" if self.peak_harvest else "peak_harvest"
            raise fault(lacking, "is needed with the other half of its prior")
        return self
