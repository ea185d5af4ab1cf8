"""The equilibria at which yield and profit are greatest."""

from dataclasses import dataclass
from functools import lru_cache

from fishind_app.assessment import fleet
from fishind_app.assessment.equilibrium import YieldCurve, equilibrium, yield_curve
from fishind_app.assessment.history import Past, run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.profit import CostDraws, draw_costs
from fishind_app.assessment.randomness import POINT_ESTIMATES, Draws
from fishind_app.assessment.scale import build_model
from fishind_app.engine.arrays import Array, Year
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers
from fishind_app.remembering import remembered

# The share of today's fixed cost a night that each form of MEY bears. A vessel that fishes twice
# the nights halves it.
MEY_FORMS = {"mey": 1.0, "mey_double_days": 0.5, "mey_variable": 0.0}


@dataclass(frozen=True)
class Equilibria:
    """They depend on nights × power alone, so every fleet size shares these."""

    fishery: Fishery
    model: Model
    costs: CostDraws | None
    curve: YieldCurve
    at_msy: Year
    past: Past

    def targets(self, levers: Levers) -> dict[str, Year]:
        """MEY has one form, unless fixed costs are charged by the night."""
        found = {"msy": self.at_msy}
        if self.costs:
            curve, accounts = self.curve, self.costs.accounts(levers)
            nights = curve.nights / fleet.fishing_power(self.fishery, levers)
            variable = accounts.variable_profit(curve.value, curve.harvest_kg, nights)
            for name in MEY_FORMS if accounts.fixed_per_night.any() else ["mey"]:
                profit = variable - MEY_FORMS[name] * accounts.fixed_per_night * nights
                found[name] = equilibrium(self.fishery, self.model, curve.best_nights(profit))
        return found


@remembered(4)
def equilibria(fishery: Fishery, draws: Draws) -> Equilibria:
    model = build_model(fishery, draws)
    curve = yield_curve(fishery, model)
    nights_at_msy = curve.best_nights(curve.harvest_kg)
    if not nights_at_msy.all():
        raise InputError(
            f"{fishery.name}: in some replicates the lightest fishing crashes the stock, so there "
            "is no MSY. Check steepness and its standard error."
        )
    at_msy = equilibrium(fishery, model, nights_at_msy)
    past = run_history(fishery, model)
    return Equilibria(fishery, model, draw_costs(fishery, draws), curve, at_msy, past)


def catch_rates_by_region(model: Model, year: Year) -> Array:
    """(S, P, R) kg a vessel-night at base power (Noell et al. 2015, eq. 8)."""
    fished = year.by_region
    return model.catchability * fished.biomass_kg * (1 - fished.harvest_rate / 2)


@lru_cache(maxsize=16)
def reference_rates(fishery: Fishery, target: str) -> Array:
    """(S, P, 1) at the point estimates, which is all that a manager could know."""
    found = equilibria(fishery, POINT_ESTIMATES)
    targets = found.targets(fishery.status_quo)
    return catch_rates_by_region(found.model, targets.get(target) or targets["mey"])
