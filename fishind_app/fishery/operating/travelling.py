"""A monthly model by length and sex, of a stock that moves (O'Neill 2015, Appendix II)."""

from typing import ClassVar, Literal, Self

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
from fishind_app.fishery.spec import Name, Number, Spec, fault
from fishind_app.fishery.stock import LengthClasses, Logistic, Sex
from fishind_app.months import Month


class Recruits(Spec):
    log_r0: Estimate = Field(title="ln R₀")
    peak: Estimate = Field(title="peak (month of the fishing year)")  # of the fishing year
    concentration: Positive = Field(title="concentration")


class LengthRegion(Region):
    recruits: Recruits | None = Field(None, title="recruits:")
    growth_factor: Number = Field(1, gt=0, le=5, title="K ×")
    l50_mm: Positive = Field(title="length at 50% caught (mm)")
    catchability_skew: Number = Field(0, ge=-10, le=10, title="skew of catchability")
    maturity: Logistic = Field(title="maturity:")
    spawning_pct: Percent = Field(100, title="% spawning")
    moves_pct: dict[Name, Percent] = Field({}, title="% moving a month to")

    @model_validator(mode="after")
    def _moves_are_possible(self) -> Self:
        check_moves(self.name, self.moves_pct)
        return self


class TravellingSex(Sex):
    growth_sd_mm: Number = Field(gt=0, title="SD of a month’s growth (mm)")


class Travelling(OperatingModel):
    title: ClassVar[str] = "monthly by length, sex and region"
    is_annual: ClassVar[bool] = False
    has_lengths: ClassVar[bool] = True

    kind: Literal["regional-length"] = Field(title="Kind")
    lengths: LengthClasses = Field(title="Length classes")
    natural_mortality_per_month: Positive = Field(title="Natural mortality (per month)")
    logit_steepness: Estimate = Field(title="Logit of steepness")
    recruitment_sd: Number = Field(ge=0, le=2, title="Variation in recruitment (log SD)")
    recruit_median_mm: Number = Field(gt=0, title="Median length of recruits (mm)")
    recruit_log_sd: Number = Field(gt=0, le=2, title="Log SD of their lengths")
    female: TravellingSex = Field(title="Females")
    male: TravellingSex = Field(title="Males")
    log10_eggs_per_mm: Number = Field(ge=0, le=0.1, title="Rise in log₁₀ eggs for each mm")
    selectivity_slope: Positive = Field(title="Slope of selectivity (per mm)")
    catchability_amplitude: Number = Field(0, ge=0, le=3, title="Seasonal swing in catchability")
    catchability_peak: Month = Field("Jan", title="Its peak month before skew")
    displaced_pct: Percent = Field(0, title="A closed region’s effort that moves (%)")
    regions: tuple[LengthRegion, ...] = Field(min_length=1, max_length=12, title="Regions")

    @property
    def its_regions(self) -> tuple[Region, ...]:
        return self.regions

    @model_validator(mode="after")
    def _parts_agree(self) -> Self:
        check_regions(self.regions, (name for r in self.regions for name in r.moves_pct))
        if not any(region.recruits for region in self.regions):
            raise fault("regions", "need recruits in at least one")
        if self.logit_steepness.value < -1.3:
            raise fault("logit_steepness", "must be at least -1.3, a steepness of 0.21")
        if self.natural_mortality_per_month.value < 0.02:
            raise fault("natural_mortality_per_month", "must be at least 0.02")
        largest = max(sex.growth.max_length_mm for sex in (self.female, self.male))
        if largest > self.lengths.last_mm:
            raise fault("lengths", f"must reach the maximum length, {largest:g} mm")
        return self
