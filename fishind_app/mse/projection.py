"""Projecting one procedure through a block of futures."""

import numpy as np

from fishind_app.assessment.fitted_stock import has_grades, has_lengths
from fishind_app.assessment.fleet import usual_shares
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.levers import Levers
from fishind_app.mse.futures import Futures
from fishind_app.mse.plan import make_plan

# Catch rate and sizes are ratios, which have no value in a year without fishing. Adding this many
# nights to both sides gives their limit: what a single night in the usual season would catch.
_TRACE_NIGHTS = 1e-9


def project(futures: Futures, levers: Levers) -> dict[str, Array]:
    """Series by name, each (years, R), but for `nights_by_month`, which is a mean (S, R)."""
    fishery, model = futures.fishery, futures.model
    years, replicates = futures.log_recruitment.shape
    plan = make_plan(fishery, levers, replicates)
    population = futures.past.population.copy()
    creep = _trend(levers.creep_pct, years)
    quota_kg = _intended_catch_kg(futures, levers)
    trace_nights = _TRACE_NIGHTS * usual_shares(fishery)[:, None]

    records = []
    nights_by_month = np.zeros((len(fishery.months), replicates))
    for y in range(years):
        controls = plan.controls(
            creep[y, 0],
            None if quota_kg is None else quota_kg[y],
            futures.survey_scale[y, plan.base.cap_step],
        )
        year = model.advance(population, controls, futures.log_recruitment[y])
        trace_rate = trace_nights * model.dynamics.catchability * controls.fishing_power
        records.append(
            _catch(year, trace_rate) | _survey(futures, y, year) | model.stock_status(year)
        )
        nights_by_month += year.nights / years

    series = {name: np.stack([record[name] for record in records]) for name in records[0]}
    series |= _profits(futures, levers, series)
    if quota_kg is not None:
        series["quota_shortfall"] = 1 - _ratio(1000 * series["harvest_t"], quota_kg, otherwise=1)
    if not has_lengths(fishery):
        del series["mean_length_mm"]
    if not has_grades(fishery):
        del series["mean_grade"]
    return series | {"nights_by_month": nights_by_month}


def _trend(pct_a_year: float, years: int) -> Array:
    """(years, 1). The first projected year is already one year on from today's values."""
    return (1 + pct_a_year / 100) ** np.arange(1.0, years + 1)[:, None]


def _intended_catch_kg(futures: Futures, levers: Levers) -> Array | None:
    """(years, R) the quota with its implementation error."""
    if levers.quota_t is None:
        return None
    error = futures.draws.lognormal(futures.quota_error, levers.quota_cv_pct / 100)
    return 1000 * levers.quota_t * levers.quota_taken_pct / 100 * error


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
    accounts, years = futures.costs.accounts(levers), len(futures.log_recruitment)
    cost_index = _trend(levers.cost_trend_pct, years)
    variable = accounts.variable_profit(
        series["landed_value"],
        1000 * series["harvest_t"],
        series["effort"],
        price_index=_trend(levers.price_trend_pct, years),
        cost_index=cost_index,
    )
    return {"profit_variable": variable, "profit": variable - accounts.fixed_cost * cost_index}
