"""The fleet and the survey: what their gear catches, and when."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishind_app.fishery.spec import (
    EACH_MONTH_ONCE,
    Months,
    Name,
    Number,
    Spec,
    Whole,
    require_rising,
)
from fishind_app.fishery.stock import Logistic
from fishind_app.months import Month

EffortPattern = Annotated[dict[Month, Annotated[Number, Field(gt=0)]], EACH_MONTH_ONCE]


class Catchability(Spec):
    per_night: Number | None = Field(
        None, ge=1e-12, le=1, title="Fishing mortality from one vessel-night"
    )
    amplitude: Number = Field(0, ge=-3, le=3, title="Seasonal amplitude")
    skew: Number = Field(0, ge=-3, le=3, title="Seasonal skew")
    peak_month: Month = Field("Jan", title="Peak month before skew")


class FleetSize(Spec):
    vessels: Whole = Field(gt=0, title="vessels")
    fishing_power: Number = Field(ge=0.01, le=100, title="fishing power")


class Fleet(Spec):
    selectivity: Logistic | None = Field(None, title="Selectivity")
    catchability: Catchability = Field(Catchability(), title="Catchability")
    effort_pattern: EffortPattern = Field(min_length=1, title="Share of effort by month")
    sizes: tuple[FleetSize, ...] = Field((), title="Fishing power by fleet size")

    @model_validator(mode="after")
    def _sizes_rise(self) -> Self:
        require_rising("sizes", (size.vessels for size in self.sizes), "vessels")
        return self


class Area(Spec):
    """A place that can be closed. The stock mixes between months, so its share stays the same."""

    name: Name = Field(title="area")
    stock_pct: Number = Field(gt=0, le=100, title="% of the stock")


class Survey(Spec):
    months: Months = Field(min_length=1, title="Months")
    catchability: Number = Field(gt=0, le=1, title="Share of surveyed biomass caught in one shot")
    cv: Number = Field(ge=0, le=2, title="Observation error (CV)")
    selectivity: Logistic | None = Field(None, title="Selectivity")
