"""Profit and net present value (Noell et al. 2015, section 4.2.3).

variable profit = (1 - crew share) · (landed value + by-product · nights)
                  - packaging · harvest - (repairs + fuel + incidentals) · nights
profit = variable profit - vessels · (vessel cost + (interest + depreciation) · investment)

Where regions have their own costs, the number of vessels follows effort, so a fixed cost is charged
by the night: its share for this fishery, over a vessel's nights (O'Neill 2015, Appendix II).
"""

from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fleet import vessel_cost
from fishind_app.assessment.randomness import Draws, Stream
from fishind_app.engine.arrays import Array
from fishind_app.fishery.economics import Economics
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers


@dataclass(frozen=True)
class Accounts:
    """A fleet's costs in each replicate, as (R,) arrays."""

    crew_share: Array
    byproduct_per_night: Array
    packaging_per_kg: Array
    cost_per_night: Array
    fixed_cost: Array
    fixed_per_night: Array

    def all_fixed(self, nights: Array) -> Array:
        return self.fixed_cost + self.fixed_per_night * nights

    def variable_profit(
        self,
        value: Array,
        harvest_kg: Array,
        nights: Array,
        price_index: Array | float = 1.0,
        cost_index: Array | float = 1.0,
    ) -> Array:
        revenue = (value + self.byproduct_per_night * nights) * price_index
        costs = (self.packaging_per_kg * harvest_kg + self.cost_per_night * nights) * cost_index
        return (1 - self.crew_share) * revenue - costs


@dataclass(frozen=True)
class CostDraws:
    """Each cost's error in each replicate. Every fleet shares them, so fleets compare fairly."""

    fishery: Fishery
    economics: Economics
    variable: Array  # (5, R) multipliers
    fixed: Array  # (2, R)
    byproduct: Array  # (R,)

    def accounts(
        self, levers: Levers, fuel_index: float = 1.0, nights: Array | None = None
    ) -> Accounts:
        """`nights` (…, P, R) weights the regions' costs, in place of the usual spread of effort."""
        e, times = self.economics, self._by_region(nights)
        crew, packaging, repairs, fuel, incidentals = self.variable
        fuel = fuel * fuel_index * vessel_cost(self.fishery, levers, "fuel_per_night")
        vessel = self.fixed[0] * vessel_cost(self.fishery, levers, "vessel_cost_per_year")
        capital = self.fixed[1] * (e.interest_rate + e.depreciation_rate) * e.investment_per_vessel
        by_night = times["vessel"] * vessel + times["investment"] * capital
        return Accounts(
            crew_share=np.minimum(e.crew_share * crew, 1),
            byproduct_per_night=e.byproduct_per_night * self.byproduct * times["byproduct"],
            packaging_per_kg=e.packaging_per_kg * packaging,
            cost_per_night=e.repairs_per_night * repairs * times["repairs"]
            + fuel * times["fuel"]
            + e.incidentals_per_night * incidentals,
            fixed_cost=(not charges_by_the_night(self.fishery))
            * levers.vessels
            * (vessel + capital),
            fixed_per_night=by_night,
        )

    def _by_region(self, nights: Array | None) -> dict[str, Array | float]:
        """What multiplies each cost. For the fixed ones, it gives their charge for a night."""
        costs = [region.costs for region in self.fishery.regions if region.costs]
        if not costs:
            return {"byproduct": 1, "repairs": 1, "fuel": 1, "vessel": 0, "investment": 0}
        usual = np.array([[region.last_nights] for region in self.fishery.regions])
        weights = usual if nights is None else nights + 1e-12 * usual
        weights = weights / weights.sum(axis=-2, keepdims=True)
        charge = np.array([own.charged_pct / 100 / own.nights_a_vessel for own in costs])
        return {
            name: (np.array([getattr(own, name) for own in costs]) * factor) @ weights
            for name, factor in (
                ("byproduct", 1), ("repairs", 1), ("fuel", 1),
                ("vessel", charge), ("investment", charge),
            )
        }  # fmt: skip


def charges_by_the_night(fishery: Fishery) -> bool:
    return any(region.costs for region in fishery.regions)


def draw_costs(fishery: Fishery, draws: Draws) -> CostDraws | None:
    if (economics := fishery.economics) is None:
        return None
    normal = draws.normal(Stream.COSTS, 8)
    return CostDraws(
        fishery,
        economics,
        variable=draws.lognormal(normal[:5], economics.variable_cost_cv),
        fixed=draws.lognormal(normal[5:7], economics.fixed_cost_cv),
        byproduct=draws.lognormal(normal[7], economics.byproduct_cv),
    )


def net_present_value(profit: Array, interest_rate: float) -> Array:
    """(R,) from (T, R), with the last year's profit repeating for ever.

    NPV = Σ a^y · π[y] over y = 1 … T - 1, plus a^(T-1) · π[T] / i, where a = 1 / (1 + i)
    """
    discount = (1 + interest_rate) ** -np.arange(1.0, len(profit) + 1)
    discount[-1] *= (1 + interest_rate) / interest_rate
    return (discount[:, None] * profit).sum(axis=0)
