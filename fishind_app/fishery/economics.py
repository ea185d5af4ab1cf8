"""Prices and costs, in the fishery's own currency."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from fishind_app.fishery.spec import EACH_MONTH_ONCE, Number, Spec, Whole, require_rising
from fishind_app.months import Month

Money = Annotated[Number, Field(ge=0, le=1e10)]


class Price(Spec):
    """Holds from `from_mm` up to the next entry. Smaller animals than the first fetch nothing."""

    from_mm: Number = Field(ge=0, title="from (mm)")
    per_kg: Money = Field(title="a kg")
    in_month: Annotated[dict[Month, Money], EACH_MONTH_ONCE] = Field({}, title="but in")


class VesselCosts(Spec):
    vessels: Whole = Field(gt=0, title="vessels")
    fuel_per_night: Money = Field(title="fuel a night")
    vessel_cost_per_year: Money = Field(title="vessel cost a year")


class Economics(Spec):
    currency: str = Field(min_length=1, max_length=5, title="Currency")
    prices: tuple[Price, ...] = Field(min_length=1, title="Prices by length")
    byproduct_per_night: Money = Field(title="By-product value a vessel-night")
    crew_share: Number = Field(ge=0, lt=1, title="Crew's share of landed value")
    packaging_per_kg: Money = Field(title="Packaging a kg")
    repairs_per_night: Money = Field(title="Repairs a vessel-night")
    incidentals_per_night: Money = Field(title="Incidentals a vessel-night")
    by_fleet_size: tuple[VesselCosts, ...] = Field(min_length=1, title="Costs by fleet size")
    investment_per_vessel: Money = Field(title="Investment in a vessel")
    interest_rate: Number = Field(ge=0.001, le=1, title="Interest and opportunity rate (per year)")
    depreciation_rate: Number = Field(ge=0, le=1, title="Depreciation rate (per year)")
    variable_cost_cv: Number = Field(ge=0, le=1, title="Uncertainty of variable costs (CV)")
    fixed_cost_cv: Number = Field(ge=0, le=1, title="Uncertainty of fixed costs (CV)")
    byproduct_cv: Number = Field(ge=0, le=1, title="Uncertainty of by-product value (CV)")

    @model_validator(mode="after")
    def _tables_rise(self) -> Self:
        require_rising("prices", (price.from_mm for price in self.prices), "from_mm")
        require_rising("by_fleet_size", (size.vessels for size in self.by_fleet_size), "vessels")
        return self
