"""What is believed of the future and of monitoring, and the doubts that are worth testing."""

from typing import Self

from pydantic import Field, model_validator

from fishind_app.fishery.spec import Number, Spec, Whole, fault


class IndexMeans(Spec):
    """Simulated indices are scaled to these, so that a rule's real targets can be tested."""

    first_year: Whole = Field(title="First year")
    last_year: Whole = Field(title="Last year")
    fishery: Number | None = Field(None, gt=0, title="Fishery index")
    survey: Number | None = Field(None, gt=0, title="Survey index")
    units: str = Field("", max_length=200, title="Units")
    missing_years: tuple[Whole, ...] = Field((), max_length=500, title="Years with no value")

    def covers(self, year: int) -> bool:
        return self.first_year <= year <= self.last_year and year not in self.missing_years

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        if self.last_year < self.first_year:
            raise fault("last_year", "must not be before the first")
        return self


class Outlook(Spec):
    years: Whole = Field(10, ge=1, le=100, title="Years projected")
    cycle_pct: Number = Field(0, ge=0, le=100, title="Recruitment cycles by ± (%)")
    cycle_years: Number = Field(14, ge=3, le=100, title="The cycle’s period (years)")
    unseen_creep_pct: Number = Field(0, ge=-10, le=20, title="Unseen gain in power (% a year)")
    index_cv_pct: Number = Field(20, ge=0, le=200, title="Error in a year’s catch rate (CV, %)")
    index_means: IndexMeans | None = Field(None, title="Mean indices")
    judged_from_year: Whole = Field(1, ge=1, le=100, title="Risk is judged from year")
    # What `what-if` runs unless it is given others: each is a table of its factors.
    cases: tuple[dict[str, Number], ...] = Field((), max_length=100, title="Cases to test")
