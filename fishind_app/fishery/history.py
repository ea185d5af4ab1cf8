"""What was caught, and how recruitment varied, before the projection starts."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishind_app.fishery.levers import Tonnes
from fishind_app.fishery.spec import Number, Spec, Whole, fault


class PastRecruitment(Spec):
    """n simplex coordinates, which give sum-to-zero log deviations for n + 1 years."""

    first_year: Whole = Field(title="First year")
    coordinates: tuple[Annotated[Number, Field(ge=-5, le=5)], ...] = Field(
        min_length=1, title="Simplex coordinates"
    )
    standard_errors: tuple[Annotated[Number, Field(ge=0, le=2)], ...] = Field(
        title="Standard errors"
    )

    @model_validator(mode="after")
    def _errors_match(self) -> Self:
        if len(self.standard_errors) != len(self.coordinates):
            raise fault("standard_errors", "needs one for each coordinate")
        return self


class History(Spec):
    """The stock is unfished at the start of `first_year`."""

    first_year: Whole = Field(ge=1700, le=2200, title="First fishing year")
    harvest_t: tuple[Tonnes, ...] = Field(min_length=1, max_length=300, title="Harvest by year (t)")
    recruitment: PastRecruitment | None = Field(None, title="Past recruitment")

    @property
    def years(self) -> range:
        return range(self.first_year, self.first_year + len(self.harvest_t))

    @model_validator(mode="after")
    def _recruitment_lies_within(self) -> Self:
        if past := self.recruitment:
            first, last = past.first_year, past.first_year + len(past.coordinates)
            if first not in self.years or last not in self.years:
                raise fault(
                    "recruitment",
                    f"covers {first} to {last}, outside the harvest history's "
                    f"{self.years[0]} to {self.years[-1]}",
                )
        return self
