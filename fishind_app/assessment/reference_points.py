"""MSY and MEY by fleet size, and the stock's status against them.

Each replicate has its own parameters and costs, and so its own optimum. Effort follows the usual
monthly pattern, with no catch cap.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fishind_app.assessment import fleet
from fishind_app.assessment.equilibrium import MOST_F_OVER_M
from fishind_app.assessment.fitted_stock import is_surplus
from fishind_app.assessment.history import fishing_mortality, shortfall_warnings
from fishind_app.assessment.input_checks import input_warnings
from fishind_app.assessment.intervals import Interval, interval, intervals
from fishind_app.assessment.model import Model
from fishind_app.assessment.optima import Equilibria, catch_rates_by_region, equilibria
from fishind_app.assessment.randomness import Draws, Sampling
from fishind_app.assessment.scale_notes import scale_warnings
from fishind_app.engine.arrays import Array, Year
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import MOST_VESSELS, Levers
from fishind_app.fishery.stand_in import NO_FLEET, TODAYS_NIGHTS, has_stand_in
from fishind_app.units import share

_CURVE_POINTS = 80


@dataclass(frozen=True)
class RegionOptima:
    """Its part in each of the whole fishery's optima, and its status."""

    name: str
    quantities: dict[str, Interval]
    catch_rates: dict[str, tuple[Interval, ...]]


@dataclass(frozen=True)
class FleetOptima:
    """`quantities` has the keys that `fishind refpoints --json` prints, such as `msy_t`."""

    vessels: int
    fishing_power: float
    most_nights: float
    quantities: dict[str, Interval]
    # Keyed `fishery_msy`, `survey_mey` and so on, by month of the fishing year, at base power.
    catch_rates: dict[str, tuple[Interval, ...]]
    regions: tuple[RegionOptima, ...] = ()

    @property
    def mey_out_of_reach(self) -> bool:
        effort = self.quantities.get("effort_mey")
        return effort is not None and effort.estimate > self.most_nights


@dataclass(frozen=True)
class Curves:
    effort_nights: tuple[float, ...]
    harvest_t: tuple[Interval, ...]
    profit: tuple[Interval, ...]  # empty without economics, as is the next
    profit_variable: tuple[Interval, ...]


@dataclass(frozen=True)
class Status:
    """Exploitable biomass and fishing mortality over their MSY levels, as (years, R) arrays."""

    years: range
    biomass_over_msy: Array
    fishing_over_msy: Array

    @property
    def chance_above_biomass_msy(self) -> float:
        return float(np.mean(self.biomass_over_msy[-1] >= 1))

    @property
    def chance_overfishing(self) -> float:
        return float(np.mean(self.fishing_over_msy[-1] > 1))


@dataclass(frozen=True)
class ReferencePoints:
    sampling: Sampling
    fleet: FleetOptima
    by_fleet_size: tuple[FleetOptima, ...]
    curves: Curves
    status: Status
    warnings: tuple[str, ...]


def reference_points(
    fishery: Fishery, vessels: int | None = None, *, replicates: int = 1000, seed: int = 1
) -> ReferencePoints:
    """Reference points for a fleet of `vessels`, which is the present fleet by default."""
    sampling = Sampling.parse({"replicates": replicates, "seed": seed}, "Reference points")
    if vessels is None and not (vessels := fishery.status_quo.vessels):
        raise InputError("The status quo has no vessels, so give a number of them (--vessels).")
    if not isinstance(vessels, int | np.integer) or not 1 <= vessels <= MOST_VESSELS:
        cause = f"must be a whole number from 1 to {MOST_VESSELS:,}"
        raise InputError("Reference points", {"vessels": cause})
    if has_stand_in(fishery) and vessels != fishery.status_quo.vessels:
        raise InputError("Reference points", {"vessels": f"cannot be given, since {NO_FLEET}"})

    basis = equilibria(fishery, Draws(sampling.seed, range(sampling.replicates)))
    sizes = sorted({int(vessels), *(size.vessels for size in fishery.fleet.sizes)}, reverse=True)
    by_size = {size: _optima(basis, _fleet_of(fishery, size)) for size in sizes}
    levers, chosen = _fleet_of(fishery, vessels), by_size[vessels]
    return ReferencePoints(
        sampling=sampling,
        fleet=chosen,
        by_fleet_size=tuple(by_size.values()),
        curves=_curves(basis, levers, chosen),
        status=status_against_msy(basis),
        warnings=(*fishery.caveats, *sampling.warnings(), *_warnings(basis, levers, chosen)),
    )


def status_against_msy(basis: Equilibria) -> Status:
    msy_biomass_ratio = basis.model.biomass_kg(basis.at_msy) / basis.model.unfished_biomass_kg
    return Status(
        basis.fishery.history.years,
        basis.past.series["biomass_ratio"] / msy_biomass_ratio,
        basis.past.series["fishing_mortality"] / fishing_mortality(basis.at_msy),
    )


def _fleet_of(fishery: Fishery, vessels: int) -> Levers:
    return fishery.status_quo.model_copy(update={"vessels": vessels})


def _optima(basis: Equilibria, levers: Levers) -> FleetOptima:
    fishery, targets = basis.fishery, basis.targets(levers)
    power = fleet.fishing_power(fishery, levers)
    accounts = basis.costs.accounts(levers) if basis.costs else None

    values, catch_rates = {}, {}
    for name, year in targets.items():
        harvest_kg, nights = year.harvest_kg.sum(axis=0), year.nights.sum(axis=0) / power
        biomass_kg = basis.model.biomass_kg(year)
        values[f"{name}_t"] = harvest_kg / 1000
        values[f"effort_{name}"] = nights
        values[f"biomass_{name}_t"] = biomass_kg / 1000
        values[f"biomass_ratio_{name}"] = biomass_kg / basis.model.unfished_biomass_kg
        if accounts and name in ("msy", "mey"):
            profit = accounts.variable_profit(year.landed_value.sum(axis=0), harvest_kg, nights)
            values[f"profit_{name}"] = profit - accounts.all_fixed(nights)
            values[f"profit_{name}_variable"] = profit
        if name in ("msy", "mey"):
            for source, rates in monthly_catch_rates(fishery, basis.model, year).items():
                catch_rates[f"{source}_{name}"] = intervals(rates)
    if accounts and "mey_variable" not in targets:
        # A given fleet's fixed costs do not change with effort, so they cannot move the optimum.
        values["mey_variable_t"] = values["mey_t"]
        values["effort_mey_variable"] = values["effort_mey"]

    if has_stand_in(fishery):
        values["relative_effort_msy"] = values.pop("effort_msy") / TODAYS_NIGHTS
        catch_rates = {key: r for key, r in catch_rates.items() if not key.startswith("fishery")}

    quantities = {name: interval(draws) for name, draws in values.items()}
    capacity = fleet.most_nights(fishery, levers)
    regions = tuple(_region(basis, p, targets, power) for p in range(len(fishery.regions)))
    return FleetOptima(int(levers.vessels), power, capacity, quantities, catch_rates, regions)


def _region(basis: Equilibria, p: int, targets: Mapping[str, Year], power: float) -> RegionOptima:
    model, stated = basis.model, basis.fishery.operating_model
    ratio = model.biomass_ratio_by_region(basis.past.last_year)
    values, rates = {"biomass_ratio": ratio[p]}, {}
    for name, year in targets.items():
        values[f"{name}_t"] = year.by_region.harvest_kg[:, p].sum(axis=0) / 1000
        values[f"effort_{name}"] = year.by_region.nights[:, p].sum(axis=0) / power
        if not model.is_annual:
            rates[f"fishery_{name}"] = intervals(catch_rates_by_region(model, year)[:, p])
    if stated and stated.regions_act_alone:
        harvest_kg = basis.curve.by_region_kg[:, p]
        share = basis.at_msy.by_region.nights[:, p].sum(axis=0) / basis.at_msy.nights.sum(axis=0)
        values["own_msy_t"] = harvest_kg.max(axis=0) / 1000
        values["effort_own_msy"] = share * basis.curve.best_nights(harvest_kg) / power
    quantities = {name: interval(draws) for name, draws in values.items()}
    return RegionOptima(basis.fishery.regions[p].name, quantities, rates)


def monthly_catch_rates(fishery: Fishery, model: Model, year: Year) -> dict[str, Array]:
    """(S, R) kg a vessel-night at base power, and kg a survey shot (Noell et al. 2015, eq. 8)."""
    if model.is_annual:
        return {}
    nights = [region.last_nights for region in fishery.regions] or None
    rates = {"fishery": np.average(catch_rates_by_region(model, year), axis=1, weights=nights)}
    if fishery.survey:
        rates["survey"] = model.survey_catchability * year.survey_biomass_kg
    return rates


def _curves(basis: Equilibria, levers: Levers, optima: FleetOptima) -> Curves:
    at_msy = interval(basis.at_msy.nights.sum(axis=0) / optima.fishing_power).estimate
    nights = np.linspace(0, 1.4 * at_msy, _CURVE_POINTS)[:, None]
    curve = basis.curve.at(nights[:, 0] * optima.fishing_power)
    profit: Array = np.empty((0, 1))
    profit_variable = profit
    if basis.costs:
        accounts = basis.costs.accounts(levers)
        profit_variable = accounts.variable_profit(curve.value, curve.harvest_kg, nights)
        profit = profit_variable - accounts.all_fixed(nights)
    return Curves(
        effort_nights=tuple(nights[:, 0].tolist()),
        harvest_t=intervals(curve.harvest_kg / 1000),
        profit=intervals(profit),
        profit_variable=intervals(profit_variable),
    )


def _warnings(basis: Equilibria, levers: Levers, optima: FleetOptima) -> list[str]:
    found = scale_warnings(basis.fishery)
    found += shortfall_warnings(basis.fishery, basis.past.series["harvest_t"])
    found += input_warnings(basis.fishery) + fleet.fleet_size_warnings(basis.fishery, levers)
    if basis.fishery.regions:
        found.append(
            "Effort is shared between the regions as it was last year. With other shares, the "
            "fishery could yield more, and one region can be overfished while the whole is not."
        )
    if rising := float(basis.curve.is_still_rising.mean()):
        rate = "half of r" if is_surplus(basis.fishery) else "natural mortality"
        found.append(
            f"In {share(rising)} of replicates yield is still rising where the search stops, at "
            f"{MOST_F_OVER_M} times {rate}. Their MSY and its effort are lower bounds."
        )
    if effort_mey := optima.quantities.get("effort_mey"):
        if optima.mey_out_of_reach:
            found.append(
                f"A fleet of {levers.vessels:,} can fish at most {optima.most_nights:,.0f} nights "
                "a year, so it cannot reach the effort at MEY."
            )
        if effort_mey.estimate == 0:
            found.append("No amount of fishing covers its variable costs, so MEY is not to fish.")
        elif optima.quantities["profit_mey"].estimate < 0:
            found.append("Even at MEY, this fleet does not cover its fixed costs.")
    return found
