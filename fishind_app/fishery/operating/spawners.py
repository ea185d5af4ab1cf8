"""The three-equation annual model of Die et al. (2001), with recruits and spawners in millions."""

import math
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from fishind_app.fishery.operating.common import OperatingModel
from fishind_app.fishery.spec import Number, fault


class SpawnersAndRecruits(OperatingModel):
    title: ClassVar[str] = "yearly spawners and recruits"

    kind: Literal["spawner-recruit"] = Field(title="Kind")
    a1: Number = Field(gt=0, title="a₁, recruits for each spawner when they are few")
    b1: Number = Field(gt=0, title="b₁, for each million spawners")
    a2: Number = Field(gt=0, title="a₂, spawners for each recruit with no fishing")
    b2: Number = Field(gt=0, title="b₂")
    a3: Number = Field(gt=0, title="a₃, tonnes for each million recruits")
    b3: Number = Field(ge=1 / math.e, title="b₃")  # or else the catch could exceed the stock
    catchability: Number = Field(ge=1e-12, le=1, title="Fishing mortality from one night")
    recruitment_sd: Number = Field(ge=0, le=2, title="Variation in recruitment (log SD)")
    # With the harvests, these give each past year's recruits.
    past_nights: tuple[Annotated[Number, Field(gt=0)], ...] = Field(
        title="Effective effort by year (nights)"
    )

    @model_validator(mode="after")
    def _can_replace_itself(self) -> Self:
        if self.a1 * self.a2 <= 1:
            raise fault("a1", "times a2 must be more than 1, or the stock dies out unfished")
        return self

    def check_years(self, years: range) -> None:
        if len(self.past_nights) != len(years):
            cause = f"must cover the {len(self.past_nights)} years for which the model has effort"
            raise fault("history.harvest_t", cause)
