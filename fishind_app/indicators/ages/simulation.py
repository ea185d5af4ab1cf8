"""Age samples from a stock whose survival and growth are known."""

from dataclasses import dataclass, replace

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages.growth import Growth
from fishind_app.indicators.ages.samples import Fish

# O'Neill (2015, appendix III), setting c, in cm.
WHITING_GROWTH = Growth(20.579, 0.321, -2.668, 1.647)
FIRST_YEAR, FULL_AGE, OLDEST = 2001, 2, 8
_YOUNG = (0.3, 1.4)  # numbers open to the gear at ages 0 and 1, for each at the full age
_CLASS = 0.5


@dataclass(frozen=True)
class Stock:
    numbers: Array  # (years, ages) open to the gear
    growth: Growth = WHITING_GROWTH

    @property
    def index(self) -> Array:
        return np.asarray(self.numbers.sum(axis=1))


def simulate_stock(survival: Array, rng: np.random.Generator, recruit_sd: float = 0) -> Stock:
    """Over one more year than there are rates. The first rate also held before they start."""
    rates = np.concatenate([np.full(OLDEST, survival[0]), survival])
    strengths = np.exp(rng.normal(0, recruit_sd, len(rates) + 1 + FULL_AGE))
    numbers = np.zeros((len(rates) + 1, OLDEST + 1))
    for age, share in enumerate((*_YOUNG, 1)):
        numbers[:, age] = share * strengths[FULL_AGE - age :][: len(numbers)]
    for year, rate in enumerate(rates):
        numbers[year + 1, FULL_AGE + 1 :] = rate * numbers[year, FULL_AGE:-1]
    return Stock(numbers[OLDEST:])


def random_fish(stock: Stock, each_year: int, rng: np.random.Generator) -> Fish:
    """All aged, measured to the half centimetre, and with an otolith that goes on growing."""
    ages = [rng.choice(len(row), each_year, p=row / row.sum()) for row in stock.numbers]
    age = np.concatenate(ages).astype(float)
    longer = rng.normal(0, stock.growth.variance**0.5, len(age))
    length = np.round((stock.growth.length_at(age) + longer) / _CLASS) * _CLASS
    otolith = 0.57 * -np.expm1(-0.2 * (age + 2.9)) + 0.004 * longer + rng.normal(0, 0.012, len(age))
    year = FIRST_YEAR + np.repeat(np.arange(len(ages)), each_year)
    return Fish(year, age, length, otolith**2.5, np.ones(len(age)))


def aged_by_length(fish: Fish, each_class: int) -> Fish:
    """Only the first so many of each year and length keep their age and otolith."""
    cell = np.unique(np.column_stack([fish.year, fish.length]), axis=0, return_inverse=True)[1]
    order = np.argsort(cell, kind="stable")
    rank = np.empty(len(cell))
    rank[order] = np.arange(len(cell)) - np.searchsorted(cell[order], cell[order])
    hidden = np.where(rank < each_class, 0, np.nan)
    return replace(fish, age=fish.age + hidden, otolith=fish.otolith + hidden)
