"""Projecting one procedure through a block of futures."""

from collections import defaultdict
from typing import Any

import numpy as np

from fishind_app.assessment.fitted_stock import has_grades, has_lengths
from fishind_app.assessment.fleet import usual_shares
from fishind_app.assessment.history import fishing_mortality
from fishind_app.assessment.model import Model
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.levers import Levers
from fishind_app.mse.futures import Futures
from fishind_app.mse.limits import Limits, trend
from fishind_app.mse.procedure import Procedure

# Catch rate and sizes are ratios, which have no value in a year without fishing. Adding this many
# nights to both sides gives their limit: what a single night in the usual season would catch.
_TRACE_NIGHTS = 1e-9


def project(futures: Futures, procedure: Procedure) -> dict[str, Array]:
    """Series by name, each (years, R). Those named `…_by_month` are means over the years, of
    (S, …, R), and those named `region_…` are each region's measures, (P, R).
    """
    procedure, fishery, model = procedure.as_run, futures.fishery, futures.model
    limits, years = Limits(futures, procedure), len(futures.log_recruitment)
    trace_rate = _TRACE_NIGHTS * usual_shares(fishery)[:, None] * model.dynamics.catchability

    records, by_month = [], defaultdict[str, Any](float)
    for y in range(years):
        year, record = limits.fish(y)
        record |= _catch(year, trace_rate * limits.power(y)) | _survey(futures, y, year)
        record |= (
            model.stock_status(year) | _regions(model, year) | {"nights_by_month": year.nights}
        )
        record["fishing_mortality"] = fishing_mortality(year)
        for name in [name for name in record if name.endswith("_by_month")]:
            by_month[name] += record.pop(name) / years
        records.append(record)

    series = {name: np.stack([record[name] for record in records]) for name in records[0]}
    series |= _profits(futures, procedure, series)
    if not has_lengths(fishery):
        del series["mean_length_mm"]
    if not has_grades(fishery):
        del series["mean_grade"]
    return series | _by_region(series) | by_month


def _regions(model: Model, year: Year) -> dict[str, Array]:
    if year.regions is None:
        return {}
    return {
        "region_harvest_t": year.regions.harvest_kg.sum(axis=0) / 1000,
        "region_effort": year.regions.nights.sum(axis=0),
        "region_biomass_ratio": model.biomass_ratio_by_region(year),
    }


def _by_region(series: dict[str, Array]) -> dict[str, Array]:
    """Biomass is that of the last year, and the rest are means."""
    found = {name: v.mean(axis=0) for name, v in series.items() if name.startswith("region_")}
    if found:
        found["region_biomass_ratio"] = series["region_biomass_ratio"][-1]
        spread = series["region_harvest_t"].std(axis=0)
        found["region_harvest_cv"] = _ratio(spread, found["region_harvest_t"])
    return found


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
    accounts = futures.costs.accounts(levers, 1 + world.fuel_pct / 100, series.get("region_effort"))
    cost_index = trend(levers.cost_trend_pct, years)[:, None]
    variable = accounts.variable_profit(
        series["landed_value"],
        1000 * series["harvest_t"],
        series["effort"],
        price_index=trend(levers.price_trend_pct, years)[:, None] * (1 + world.price_pct / 100),
        cost_index=cost_index,
    )
    fixed = accounts.all_fixed(series["effort"]) * cost_index
    profit = variable - fixed
    return {
        "profit_variable": variable,
        "profit": profit,
        "profit_per_vessel": profit / max(levers.vessels, 1),
    }
