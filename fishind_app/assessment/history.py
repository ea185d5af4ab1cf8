"""Running a stock through its harvest history."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fleet import fishing_power, usual_shares
from fishind_app.assessment.model import Model, Population
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.fishery import Fishery

Recorder = Callable[[Year], dict[str, Array]]  # of more series


@dataclass(frozen=True)
class Past:
    """`series` holds (years, R) arrays: harvest, fishing mortality, status and any recruits."""

    series: dict[str, Array]
    population: Population  # at the end of the last year
    last_year: Year


def fishing_mortality(year: Year) -> Array:
    """(R,) over the year, on fully selected animals."""
    return -np.log1p(-np.minimum(year.harvest_rate, 1 - 1e-12)).sum(axis=0)


def monthly_catch_kg(fishery: Fishery) -> Array:
    """(years, S): as fitted, or else spread by the usual pattern of effort."""
    if fishery.fit:
        return 1000 * np.array(fishery.fit.catch_t)
    return 1000 * np.outer(fishery.history.harvest_t, usual_shares(fishery))


def run_history(fishery: Fishery, model: Model, also: Recorder | None = None) -> Past:
    return run_catches(model, monthly_catch_kg(fishery), also)


def run_catches(model: Model, catch_kg: Array, also: Recorder | None = None) -> Past:
    population, years = model.start(), []
    for y, by_month in enumerate(catch_kg):
        deviation, parents = model.past_deviation(population, y), population.parents
        year = model.take(population, by_month, deviation)
        recruitment = (
            {}
            if population.recruits is None
            else {
                "recruits": population.recruits,
                "deviation": deviation,
                "parent_egg_ratio": parents / model.unfished.eggs,
            }
        )
        years.append(
            {
                "harvest_t": year.harvest_kg.sum(axis=0) / 1000,
                "fishing_mortality": fishing_mortality(year),
                "peak_harvest_rate": year.harvest_rate.max(axis=0),
                **model.stock_status(year),
                **recruitment,
                **(also(year) if also else {}),
            }
        )
    series = {name: np.stack([record[name] for record in years]) for name in years[0]}
    return Past(series, population, year)


def last_catch_rate(fishery: Fishery, model: Model, past: Past) -> Array:
    """(R,) kg a night in the last year. A trace of fishing gives a value even if it had none."""
    year = past.last_year
    steps = len(year.harvest_rate)
    taken = (
        year.harvest_rate + 1e-12 * usual_shares(fishery).reshape(steps, -1).sum(axis=1)[:, None]
    )
    catchability = model.dynamics.catchability[:steps] * fishing_power(fishery, fishery.status_quo)
    return (taken * year.biomass_kg).sum(axis=0) / (-np.log1p(-taken) / catchability).sum(axis=0)


def shortfall_warnings(fishery: Fishery, harvest_t: Array) -> list[str]:
    """Say so where modelled harvests (years, R) fall short of the recorded ones."""
    short = harvest_t < 0.999 * np.array(fishery.history.harvest_t)[:, None]
    if not short.any():
        return []
    first = fishery.history.years[int(short.any(axis=1).argmax())]
    return [
        f"In {short.any(axis=0).sum():,} of {short.shape[1]:,} replicates the stock cannot supply "
        f"the harvest history, first in {first}. They are kept, with as much caught as the stock "
        "allows. If they are many, the history is too large for this R₀ and results are unreliable."
    ]
