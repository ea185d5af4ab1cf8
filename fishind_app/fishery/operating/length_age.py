"""A yearly model by length, age and sex, with a size limit (O'Neill 2015, Appendix V)."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from fishind_app.fishery.operating.common import OperatingModel, Percent
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.fishery.stock import LengthClasses, Logistic, PowerCurve

_MOST_CLASSES = 1500


class YearlySex(Spec):
    max_length_mm: Number = Field(gt=0, title="L∞ (mm)")
    k: Number = Field(gt=0, le=10, title="K (a year)")
    t0: Number = Field(0, ge=-20, le=0.5, title="t₀")
    weight_g: PowerCurve = Field(title="Weight in grams, a × length^b")


class LengthsAndAges(OperatingModel):
    title: ClassVar[str] = "yearly by length, age and sex"

    kind: Literal["length-age"] = Field(title="Kind")
    lengths: LengthClasses = Field(title="Length classes")
    max_age: Whole = Field(ge=1, le=60, title="Oldest age")
    natural_mortality: Number = Field(ge=0.02, le=5, title="Natural mortality at that age (a year)")
    mortality_shape: Number = Field(0, ge=0, le=2, title="Power of its fall with age")
    female: YearlySex = Field(title="Females")
    male: YearlySex = Field(title="Males")
    growth_sd_mm: Number = Field(gt=0, title="SD of a year’s growth (mm)")
    selectivity: Logistic = Field(title="Selectivity")
    legal_mm: Number = Field(0, ge=0, title="Size limit (mm)")
    discards_dying_pct: Percent = Field(0, title="Undersized animals that die (%)")
    mature_from_mm: Number = Field(ge=0, title="Length at maturity (mm)")
    no_eggs_at_mm: Number = Field(0, ge=0, title="Eggs rise in a line from (mm)")
    steepness: Number = Field(gt=0.2, lt=1, title="Steepness")
    recruitment_sd: Number = Field(ge=0, le=2, title="Variation in recruitment (log SD)")

    @property
    def needs_scale(self) -> bool:
        return True

    @model_validator(mode="after")
    def _suits_its_classes(self) -> Self:
        if self.lengths.count * (self.max_age + 1) > _MOST_CLASSES:
            raise fault(
                "lengths.count", f"times the number of ages must be {_MOST_CLASSES} at most"
            )
        largest = max(self.female.max_length_mm, self.male.max_length_mm)
        if largest > self.lengths.last_mm:
            raise fault("lengths", f"must reach L∞, {largest:g} mm")
        for name, most in (
            ("legal_mm", largest),
            ("mature_from_mm", self.female.max_length_mm),
            ("no_eggs_at_mm", self.female.max_length_mm),
        ):
            if getattr(self, name) >= most:
                raise fault(name, f"must be less than L∞, {most:g} mm")
        return self
