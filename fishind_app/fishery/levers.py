"""The levers by which a fishery is managed. Its status quo and every procedure set all of them."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from fishind_app.fishery.economics import Money
from fishind_app.fishery.spec import (
    EACH_MONTH_ONCE,
    Months,
    Name,
    Number,
    Spec,
    Whole,
    fault,
    require_rising,
)
from fishind_app.months import MONTHS, Month

MOST_CAP_STEPS = 8
MOST_VESSELS = 100_000
# Departures from the status quo, which therefore cannot have them.
FOR_PROCEDURES = ("ramp_years", "nights_by_area", "close_below", "always_open", "recruitment_pct")
# Levers that nobody chooses, in words. With one changed, a scenario meets another future.
OF_THE_FUTURE = {
    "creep_pct": "creep of {} a year",
    "cost_trend_pct": "a cost trend of {} a year",
    "price_trend_pct": "a price trend of {} a year",
    "recruitment_pct": "a change in recruitment of {}",
}
TRIGGERS = {"msy": "MSY", "mey": "MEY", "mey_variable": "MEY before fixed costs"}

Tonnes = Annotated[Number, Field(ge=0, le=1e9)]
Trend = Annotated[Number, Field(ge=-50, le=50)]
ClosedByMonth = Annotated[
    dict[Month, Annotated[Number, Field(ge=0, lt=100)]],
    EACH_MONTH_ONCE,
    AfterValidator(lambda closed: {month: pct for month, pct in closed.items() if pct}),
]
ClosedAreas = Annotated[
    dict[Name, Months],
    AfterValidator(
        lambda closed: {area: months for area, months in sorted(closed.items()) if months}
    ),
]


class CapStep(Spec):
    survey_from: Number = Field(ge=0, title="from (kg a shot)")
    cap_t: Tonnes = Field(title="cap (t)")


class CatchCap(Spec):
    """A limit on the fleet's total catch over `months`: `fixed_t`, or `steps` on one survey."""

    months: Months = Field(title="Months")
    fixed_t: Tonnes | None = Field(None, title="Fixed cap (t)")
    survey_month: Month | None = Field(None, title="Survey that sets the cap")
    steps: tuple[CapStep, ...] = Field((), max_length=MOST_CAP_STEPS, title="Steps")
    change_pct: Number = Field(0, ge=-100, le=1000, title="Change to the cap (%)")
    extra_t: Number = Field(0, ge=-1e9, le=1e9, title="Added to the cap (t)")

    @model_validator(mode="after")
    def _is_fixed_or_stepped(self) -> Self:
        if not self.months:
            raise fault("months", "needs at least one month")
        if self.fixed_t is not None and self.steps:
            raise fault("fixed_t", "cannot be given together with steps")
        if self.fixed_t is None and not self.steps:
            raise fault("steps" if self.survey_month else "fixed_t", "is required")
        if self.steps and self.survey_month is None:
            raise fault("survey_month", "is required with steps")
        if self.steps and self.steps[0].survey_from != 0:
            raise fault("steps", "must start from a survey catch rate of 0")
        require_rising("steps", (step.survey_from for step in self.steps), "survey catch rates")
        return self

    def schedule(self) -> list[tuple[float, float]]:
        """(survey catch rate, cap in tonnes) pairs, with the change and the extra applied."""
        steps = [(step.survey_from, step.cap_t) for step in self.steps] or [(0, self.fixed_t or 0)]
        scale = 1 + self.change_pct / 100
        return [(rate, max(cap_t * scale + self.extra_t, 0)) for rate, cap_t in steps]


class Levers(Spec):
    vessels: Whole = Field(ge=0, le=MOST_VESSELS, title="Vessels")
    max_nights_per_vessel: Number = Field(ge=0, le=365, title="Most nights a vessel can fish")
    # These three follow the fleet's size unless they are given.
    fishing_power: Number | None = Field(None, ge=0.01, le=100, title="Fishing power")
    fuel_per_night: Money | None = Field(None, title="Fuel a vessel-night")
    vessel_cost_per_year: Money | None = Field(None, title="Vessel cost a year")

    effort_nights: Number | None = Field(None, ge=0, le=1e9, title="Total effort (vessel-nights)")
    ramp_years: Whole = Field(0, ge=0, le=100, title="Years to reach those nights")
    # Out of the total. The other regions share what is left in their usual proportions.
    nights_by_area: dict[Name, Annotated[Number, Field(ge=0, le=1e9)]] = Field(
        {}, title="Nights by region"
    )
    open_months: Months = Field(MONTHS, title="Months open")
    area_closed_pct: ClosedByMonth = Field({}, title="Stock inside closed areas (%)")
    closed_areas: ClosedAreas = Field({}, title="Months closed, by area")
    catch_cap: CatchCap | None = Field(None, title="Catch cap")
    close_below: Literal["msy", "mey", "mey_variable"] | None = Field(
        None, title="Close when catch rates fall below those at"
    )
    always_open: Whole = Field(0, ge=0, le=11, title="First months always open")

    quota_t: Tonnes | None = Field(None, title="Quota (t)")
    quota_taken_pct: Number = Field(100, ge=0, le=200, title="Share of a quota taken (%)")
    quota_cv_pct: Number = Field(0, ge=0, le=100, title="Variation in the share taken (CV, %)")

    creep_pct: Trend = Field(0, title="Fishing-power creep (% a year)")
    recruitment_pct: Number = Field(0, gt=-100, le=300, title="Lasting change in recruitment (%)")
    cost_trend_pct: Trend = Field(0, title="Cost trend (% a year)")
    price_trend_pct: Trend = Field(0, title="Price trend (% a year)")
