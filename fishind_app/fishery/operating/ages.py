"""A yearly model by age, of one stock or of several species in regions (O'Neill et al. 2011)."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from fishind_app.fishery.operating.common import (
    Estimate,
    OperatingModel,
    Percent,
    Positive,
    Region,
    check_moves,
    check_regions,
)
from fishind_app.fishery.spec import Name, Number, Spec, Whole, fault


class Curve(Spec):
    max_length_cm: Number = Field(gt=0, title="L∞ (cm)")
    k: Number = Field(gt=0, le=40, title="K")
    t0: Number = Field(0, ge=-20, le=5, title="t₀")


class Assessed(Spec):
    """What the catch curve takes to be so, which need not be true."""

    natural_mortality: Number = Field(gt=0, le=24, title="M")
    compensation: Number = Field(gt=1, title="r")
    caught_a50: Number = Field(title="age at 50% caught")
    caught_spread: Number = Field(gt=0, title="years more to 95% caught")


class Species(Spec):
    name: Name = Field(title="species")
    natural_mortality: Positive = Field(title="natural mortality, M (a year)")
    # Recruits for each egg at low stock over those unfished. Its error is that of ln(r - 1).
    compensation: Positive = Field(title="compensation, r (any SE is of ln(r − 1))")
    caught_a50: Estimate = Field(title="age at 50% caught")
    caught_spread: Positive = Field(title="years more to 95% caught")
    mature_a50: Number = Field(title="age at 50% mature")
    mature_spread: Number = Field(gt=0, title="years more to 95% mature")
    female: Curve = Field(title="growth")
    male: Curve | None = Field(None, title="males’ growth, if different")
    weight_kg_at_1_cm: Number = Field(gt=0, title="weight at 1 cm (kg)")
    weight_power: Number = Field(ge=0, le=6, title="power of length in weight")
    assessed: Assessed | None = Field(None, title="as assessed:")
    fish_a_day: Number = Field(10, gt=0, le=100, title="effective fish aged a day")
    length_sd_cm: Number | None = Field(None, gt=0, title="SD of length at age (cm)")

    @model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.compensation.value <= 1:
            raise fault("compensation", "must be more than 1")
        if ":" in self.name:
            raise fault("name", "cannot hold a colon")
        return self


class AgeRegion(Region):
    unfished_t: dict[Name, Annotated[Number, Field(gt=0, le=1e9)]] = Field(
        min_length=1, title="unfished biomass (t)"
    )
    extra_mortality: Number = Field(0, ge=0, le=5, title="added to M")
    larvae_reach: tuple[Name, ...] = Field((), title="larvae reach")
    moves_pct: dict[Name, Percent] = Field({}, title="% moving a year to")

    @model_validator(mode="after")
    def _moves_are_possible(self) -> Self:
        check_moves(self.name, self.moves_pct)
        return self


class Ages(OperatingModel):
    title: ClassVar[str] = "yearly by age"
    has_lengths: ClassVar[bool] = True
    regions_act_alone: ClassVar[bool] = True

    kind: Literal["age"] = Field(title="Kind")
    max_age: Whole = Field(ge=2, le=100, title="Age of the plus group")
    recruitment_sd: Number = Field(ge=0, le=2, title="Variation in recruitment (log SD)")
    species: tuple[Species, ...] = Field(min_length=1, max_length=12, title="Species")
    regions: tuple[AgeRegion, ...] = Field((), max_length=12, title="Regions")
    larvae_leaving_pct: Percent = Field(0, title="Larvae that leave their region (%)")

    @property
    def its_regions(self) -> tuple[Region, ...]:
        return self.regions

    @property
    def needs_scale(self) -> bool:
        return not self.regions

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        names = [species.name for species in self.species]
        if len(set(names)) < len(names):
            raise fault("species", "name one species twice")
        if not self.regions:
            if len(names) > 1:
                raise fault("regions", "are required with several species, to give each its size")
            return self
        check_regions(
            self.regions, (n for r in self.regions for n in (*r.larvae_reach, *r.moves_pct))
        )
        stocked = {name for region in self.regions for name in region.unfished_t}
        if stray := sorted(stocked ^ {*names}):
            raise fault("regions", f'and species do not agree on "{stray[0]}"')
        return self
