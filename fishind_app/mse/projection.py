"""Projecting one procedure through a block of futures."""

from collections import defaultdict
from typing import Any

import numpy as np

from fishind_app.assessment.fleet import usual_shares
from fishind_app.assessment.history import fishing_mortality
from fishind_app.assessment.model import Model
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.levers import Levers
from fishind_app.fishery.stand_in import MOST_EFFORT, TODAYS_NIGHTS, has_stand_in
from fishind_app.mse.futures import Futures
from fishind_app.mse.limits import trend
from fishind_app.mse.loop.kinds import closed_loop
from fishind_app.mse.measures import lacking_series
from fishind_app.mse.procedure import Procedure

# Catch rate and sizes are ratios, which have no value in a year without fishing. This many
# nights then give their limit: what a single night in the usual season would catch.
_TRACE_NIGHTS = 1e-9


def project(futures: Futures, procedure: Procedure) -> dict[str, Array]:
    """Series by name, each (years, R). Those named `…_by_month` are means over the years, of
    (S, …, R), and those named `region_…` are each region's measures, (P, R).
    """
    procedure, fishery, model = procedure.as_run, futures.fishery, futures.model
    loop, years = closed_loop(futures, procedure), len(futures.log_recruitment)
    trace_rate = _TRACE_NIGHTS * usual_shares(fishery)[:, None] * model.dynamics.catchability
    surveys = (
        [fishery.months.index(month) for month in fishery.survey.months] if fishery.survey else []
    )

    # Each year gives only sums, since NumPy's cost is by the call. The rest is done once.
    records, by_month = [], defaultdict[str, Any](float)
    for y in range(years):
        year, record = loop.fish(y)
        record |= (
            _sums(year, trace_rate, loop.power(y))
            | model.stock_status(year)
            | _regions(model, year)
        )
        record["fishing_mortality"] = fishing_mortality(year)
        record["surveyed_kg"] = year.survey_biomass_kg[surveys]
        by_month["nights_by_month"] += year.nights
        if "closed_by_month" in record:
            by_month["closed_by_month"] += record.pop("closed_by_month")
        records.append(record)

    series = {name: np.array([record[name] for record in records]) for name in records[0]}
    series |= _catch(series.pop("caught"), series.pop("sampled"), series["effort"])
    observed = futures.survey_scale[:years, surveys] * series.pop("surveyed_kg")
    if surveys:
        series["survey_catch_rate"] = observed.mean(axis=1)
    series |= _profits(futures, procedure, series)
    if has_stand_in(fishery) and (todays_rate := fishery.scale.catch_rate):
        series["relative_effort"] = np.minimum(series["effort"] / TODAYS_NIGHTS, MOST_EFFORT)
        series["relative_catch_rate"] = series["catch_rate"] / todays_rate
        if procedure.rule and procedure.rule.sets == "effort":  # a yardstick's, in no real unit
            del series["limit"]
    for name in lacking_series(fishery):
        series.pop(name, None)
    return series | _by_region(series) | {name: v / years for name, v in by_month.items()}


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


def _ratio(top: Array, bottom: Array) -> Array:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)


def _sums(year: Year, trace_rate: Array, power: float) -> dict[str, Array]:
    """The first five totals of a `Year` (5, R) over the catch, and over a sample of it."""
    totals, nights = np.array(year[:5]), year.nights.sum(axis=0)
    sampled = caught = np.einsum("sr,tsr->tr", year.harvest_rate, totals)
    if not nights.all():
        sampled = caught + np.einsum("sr,tsr->tr", trace_rate * power * (nights == 0), totals)
    return {"caught": caught, "sampled": sampled, "effort": nights}


def _catch(caught: Array, sampled: Array, nights: Array) -> dict[str, Array]:
    sample_kg, _, animals, length_sum_mm, grade_sum_kg = sampled.swapaxes(0, 1)
    return {
        "harvest_t": caught[:, 0] / 1000,
        "landed_value": caught[:, 1].copy(),
        "catch_rate": sample_kg / np.where(nights > 0, nights, _TRACE_NIGHTS),
        "mean_length_mm": _ratio(length_sum_mm, animals),
        "mean_grade": _ratio(grade_sum_kg, sample_kg),
    }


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
