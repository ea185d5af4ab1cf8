"""Running a stock from unfished through its harvest history."""

from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fleet import usual_shares
from fishind_app.assessment.model import Population, StockModel
from fishind_app.engine.arrays import Array, Year, simple_controls
from fishind_app.fishery.fishery import Fishery

# No month's recorded catch may take more than this share of the exploitable stock.
MOST_HARVEST_RATE = 0.95


@dataclass(frozen=True)
class Past:
    """`series` holds (years, R) arrays: harvest, fishing mortality, and biomass and egg ratios."""

    series: dict[str, Array]
    population: Population  # at the end of the last year
    last_year: Year


def fishing_mortality(year: Year) -> Array:
    """(R,) over the year, on fully selected animals."""
    return -np.log1p(-np.minimum(year.harvest_rate, 1 - 1e-12)).sum(axis=0)


def run_history(fishery: Fishery, model: StockModel) -> Past:
    population = model.unfished.copy()
    most_nights = -np.log1p(-MOST_HARVEST_RATE) / model.dynamics.catchability
    shares = usual_shares(fishery)[:, None]
    years = []
    for harvest_t, log_recruitment in zip(
        fishery.history.harvest_t, model.parameters.past_log_recruitment, strict=True
    ):
        controls = simple_controls(most_nights, 1000 * harvest_t * shares)
        year = model.advance(population, controls, log_recruitment)
        years.append(
            {
                "harvest_t": year.harvest_kg.sum(axis=0) / 1000,
                "fishing_mortality": fishing_mortality(year),
                **model.stock_status(year),
            }
        )
    series = {name: np.stack([record[name] for record in years]) for name in years[0]}
    return Past(series, population, year)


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
