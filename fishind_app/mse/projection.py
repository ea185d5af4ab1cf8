"""Projecting one procedure through a block of futures."""

from typing import cast

import numpy as np

from fishind_app.assessment.fitted_stock import has_grades, has_lengths
from fishind_app.assessment.fleet import fishing_power, most_nights, usual_shares
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers
from fishind_app.mse.futures import Futures
from fishind_app.mse.manager import Manager
from fishind_app.mse.monitoring import Monitor
from fishind_app.mse.plan import make_plan
from fishind_app.mse.procedure import Procedure

# Catch rate and sizes are ratios, which have no value in a year without fishing. Adding this many
# nights to both sides gives their limit: what a single night in the usual season would catch.
_TRACE_NIGHTS = 1e-9


def project(futures: Futures, procedure: Procedure) -> dict[str, Array]:
    """Series by name, each (years, R), but for `nights_by_month`, which is a mean (S, R)."""
    procedure = procedure.as_run
    fishery, model, world, rule = futures.fishery, futures.model, futures.world, procedure.rule
    years, replicates = futures.log_recruitment.shape
    limits = {"quota": procedure.quota_t, "effort": procedure.effort_nights}
    has_quota = procedure.quota_t is not None or bool(rule and rule.sets == "quota")
    plan = make_plan(fishery, procedure, replicates, has_quota)
    population, manager = futures.past.population.copy(), manager_of(futures, procedure)
    creep, unseen = (
        _trend(pct, years)[:, 0] for pct in (procedure.creep_pct, world.unseen_creep_pct)
    )
    overrun = 1 + world.overrun_pct / 100
    taken = futures.draws.lognormal(futures.quota_error, procedure.quota_cv_pct / 100)
    kg_a_tonne = 1000 * taken * overrun * procedure.quota_taken_pct / 100
    trace_nights = _TRACE_NIGHTS * usual_shares(fishery)[:, None]

    records = []
    nights_by_month = np.zeros((len(fishery.months), replicates))
    in_force = {name: np.full(replicates, v) for name, v in limits.items() if v is not None}
    for y in range(years):
        if rule and manager:
            in_force[rule.sets] = manager.limit()
        quota_kg = in_force["quota"] * kg_a_tonne[y] if has_quota else None
        controls = plan.controls(
            creep[y] * unseen[y],
            quota_kg,
            in_force["effort"] * overrun if "effort" in in_force else None,
            futures.survey_scale[y, plan.base.cap_step],
        )
        year = model.advance(population, controls, futures.log_recruitment[y])
        trace_rate = trace_nights * model.dynamics.catchability * controls.fishing_power
        record = _catch(year, trace_rate) | _survey(futures, y, year) | model.stock_status(year)
        if quota_kg is not None:
            record["quota_shortfall"] = 1 - _ratio(
                1000 * record["harvest_t"], quota_kg, otherwise=1
            )
        if rule and manager:
            power = plan.base.fishing_power[0] * creep[y]
            manager.record(_monitor(futures).observe(rule.needs, y, year, power, unseen[y]))
            record["limit"] = in_force[rule.sets]
        records.append(record)
        nights_by_month += year.nights / years

    series = {name: np.stack([record[name] for record in records]) for name in records[0]}
    series |= _profits(futures, procedure, series)
    if not has_lengths(fishery):
        del series["mean_length_mm"]
    if not has_grades(fishery):
        del series["mean_grade"]
    return series | {"nights_by_month": nights_by_month}


def _trend(pct_a_year: float, years: int) -> Array:
    """(years, 1). The first projected year is already one year on from today's values."""
    return (1 + pct_a_year / 100) ** np.arange(1.0, years + 1)[:, None]


def manager_of(futures: Futures, procedure: Procedure) -> Manager | None:
    """As the first decision finds it."""
    if (rule := procedure.rule) is None:
        return None
    fishery = futures.fishery
    # Past catch rates were the old fleet's, but the effort at MSY is for the new one.
    fleet = procedure if "true_msy_effort" in rule.needs else fishery.status_quo
    history = _monitor(futures).history(rule.needs, fishing_power(fishery, fleet))
    limit = np.full(len(futures.draws.replicates), starting_limit(fishery, procedure))
    return Manager(rule, history, fishery.history.years[-1], limit)


def starting_limit(fishery: Fishery, procedure: Procedure) -> float:
    """Its lever, or else the last harvest that was taken, or all the nights that the fleet has."""
    if procedure.rule and procedure.rule.sets == "effort":
        nights = procedure.effort_nights
        return most_nights(fishery, procedure) if nights is None else nights
    last_t = next((t for t in reversed(fishery.history.harvest_t) if t), 0)
    return last_t if procedure.quota_t is None else procedure.quota_t


def _monitor(futures: Futures) -> Monitor:
    if "monitor" not in futures.shared:
        futures.shared["monitor"] = Monitor(futures)
    return cast(Monitor, futures.shared["monitor"])


def _ratio(top: Array, bottom: Array, otherwise: float = 0) -> Array:
    return np.divide(top, bottom, out=np.full_like(top, otherwise), where=bottom > 0)


def _catch(year: Year, trace_rate: Array) -> dict[str, Array]:
    def caught(rate: Array, total: Array) -> Array:
        return np.einsum("sr,sr->r", rate, total)

    nights = year.nights.sum(axis=0)
    sampled = year.harvest_rate + trace_rate
    sample_kg = caught(sampled, year.biomass_kg)
    return {
        "harvest_t": caught(year.harvest_rate, year.biomass_kg) / 1000,
        "landed_value": caught(year.harvest_rate, year.value),
        "effort": nights,
        "catch_rate": sample_kg / (nights + _TRACE_NIGHTS),
        "mean_length_mm": _ratio(
            caught(sampled, year.length_sum_mm), caught(sampled, year.animals)
        ),
        "mean_grade": _ratio(caught(sampled, year.grade_sum_kg), sample_kg),
    }


def _survey(futures: Futures, y: int, year: Year) -> dict[str, Array]:
    fishery = futures.fishery
    if fishery.survey is None:
        return {}
    steps = [fishery.months.index(month) for month in fishery.survey.months]
    observed = futures.survey_scale[y, steps] * year.survey_biomass_kg[steps]
    return {"survey_catch_rate": observed.mean(axis=0)}


def _profits(futures: Futures, levers: Levers, series: dict[str, Array]) -> dict[str, Array]:
    if futures.costs is None:
        return {}
    world, years = futures.world, len(futures.log_recruitment)
    accounts = futures.costs.accounts(levers, 1 + world.fuel_pct / 100)
    cost_index = _trend(levers.cost_trend_pct, years)
    variable = accounts.variable_profit(
        series["landed_value"],
        1000 * series["harvest_t"],
        series["effort"],
        price_index=_trend(levers.price_trend_pct, years) * (1 + world.price_pct / 100),
        cost_index=cost_index,
    )
    return {"profit_variable": variable, "profit": variable - accounts.fixed_cost * cost_index}
