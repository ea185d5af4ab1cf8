"""The biology of a stock with monthly steps, two sexes and length classes."""

from typing import Any, Literal, Self

from pydantic import Field, model_validator

from fishind_app.fishery.spec import Number, Spec, Whole, fault


class LengthClasses(Spec):
    first_mm: Number = Field(gt=0, title="Midpoint of the first class (mm)")
    width_mm: Number = Field(gt=0, title="Width (mm)")
    count: Whole = Field(ge=2, le=500, title="Number of classes")

    @property
    def last_mm(self) -> float:
        return self.first_mm + self.width_mm * (self.count - 1)


class Growth(Spec):
    max_length_mm: Number = Field(gt=0, title="Maximum length (mm)")
    k_per_day: Number = Field(gt=0, le=0.1, title="Mean growth rate K (per day)")
    amplitude_per_day: Number = Field(0, ge=0, le=0.1, title="Seasonal swing in K (per day)")
    peak_day: Number = Field(0, ge=0, le=366, title="Day of the calendar year of fastest growth")


class PowerCurve(Spec):
    """a · length^b."""

    a: Number = Field(gt=0, le=1e6, title="a")
    b: Number = Field(ge=0, le=6, title="b")
    length_in: Literal["mm", "cm"] = Field("mm", title="with length in")

    def at(self, length_mm: Any) -> Any:
        return self.a * (length_mm / (10 if self.length_in == "cm" else 1)) ** self.b


class Logistic(Spec):
    l50_mm: Number = Field(gt=0, title="Length at 50% (mm)")
    slope_per_mm: Number = Field(gt=0, title="Slope (per mm)")


class Sex(Spec):
    growth: Growth = Field(title="Growth")
    weight_g: PowerCurve = Field(title="Weight in grams, a × length^b")


class Recruitment(Spec):
    r0: Number | None = Field(None, ge=1, le=1e14, title="Unfished recruits a year, R₀")
    steepness: Number = Field(gt=0.2, lt=1, title="Steepness")
    log_sd: Number = Field(ge=0, le=2, title="Year-to-year variation (log SD)")
    peak: Number = Field(ge=0, le=13, title="Peak (month of the fishing year)")
    concentration: Number = Field(ge=0, le=100, title="Concentration round the peak")
    mean_length_mm: Number = Field(gt=0, title="Mean length (mm)")
    length_sd_mm: Number = Field(gt=0, title="SD of length (mm)")


class Stock(Spec):
    model: Literal["monthly-length"] = Field(title="Model")
    lengths: LengthClasses = Field(title="Length classes")
    natural_mortality_per_month: Number = Field(
        ge=0.002, le=2, title="Natural mortality (per month)"
    )
    # Without it, growth has the least spread that the classes allow, and an exact mean.
    growth_sd_mm: Number | None = Field(None, gt=0, title="SD of a month's growth (mm)")
    female: Sex = Field(title="Females")
    male: Sex = Field(title="Males")
    maturity: Logistic = Field(title="Maturity of females")
    fecundity: PowerCurve = Field(title="Eggs, a × length^b")
    recruitment: Recruitment = Field(title="Recruitment")

    @model_validator(mode="after")
    def _lengths_lie_within_the_classes(self) -> Self:
        for field, length_mm in {
            "female.growth.max_length_mm": self.female.growth.max_length_mm,
            "male.growth.max_length_mm": self.male.growth.max_length_mm,
            "maturity.l50_mm": self.maturity.l50_mm,
            "recruitment.mean_length_mm": self.recruitment.mean_length_mm,
        }.items():
            self.require_within_classes(field, length_mm)
        return self

    def require_within_classes(self, field: str, length_mm: float) -> None:
        first, last = self.lengths.first_mm, self.lengths.last_mm
        if not first <= length_mm <= last:
            raise fault(field, f"must lie within the length classes, {first:g} to {last:g} mm")
