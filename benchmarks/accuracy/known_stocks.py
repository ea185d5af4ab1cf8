"""Stocks whose truth is known, observed with error, for measuring how well fits recover it.

Every value here is invented, but for Spencer Gulf's. Each data set has its own recruitment
deviations. Where steepness has a prior, its centre misses the truth by a draw from that prior.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from fishind_app.assessment.fitting import simulation
from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.problem import Problem, make_problem
from fishind_app.assessment.fitting.quantities import implied_by
from fishind_app.assessment.fitting.setup import Setting, Setup
from fishind_app.assessment.fitting.simulation import observe, planned_index, planned_samples
from fishind_app.assessment.history import monthly_catch_kg
from fishind_app.assessment.models.kinds import DEVIATION, model_from
from fishind_app.engine.arrays import simple_controls
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.files import load_fishery
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.fitted import ModelName
from fishind_app.months import MONTHS

EVEN_YEAR = Basis(first_month="Jan", effort_pattern=dict.fromkeys(MONTHS, 1))
FISH = {
    "natural_mortality": 0.2, "steepness": 0.7, "max_age": 20, "max_length_mm": 700,
    "growth_k": 0.22, "growth_t0": -0.4, "max_weight_g": 4800, "weight_b": 3.05,
    "maturity_a50": 4.2, "maturity_spread": 1.7, "initial_f": 0,
}  # fmt: skip
PRAWN = {
    "natural_mortality": 2.2, "recruit_weight_g": 18, "max_weight_g": 64, "weight_k": 1.9,
    "delay_years": 1, "catchability_cos": 0, "catchability_sin": 0, "initial_f": 0,
}  # fmt: skip
_PRIOR_SD = 0.1


@dataclass(frozen=True)
class Known:
    problem: Problem
    truth: dict[str, float]  # with `msy_t` and `depletion`


def _with_recruitment(
    fishery: Fishery, sums_to_zero: bool, rng: np.random.Generator
) -> dict[str, float]:
    """Drawn again if the stock could not have given the catches."""
    plan = StockData("", fishery.history.first_year, monthly_catch_kg(fishery))
    keys = [f"{DEVIATION}{year}" for year in range(1991, 2014)]
    while True:
        logs = rng.normal(0, 0.25, len(keys))
        logs -= logs.mean() * sums_to_zero
        truth = simulation.stated_values(fishery) | dict(zip(keys, logs.tolist(), strict=True))
        result = simulation.true_stock(fishery.basis, plan, truth)
        if result.series["peak_harvest_rate"].max() < 0.9:
            return truth | {key: float(total[0]) for key, total in result.totals.items()}


def fished(
    model: ModelName, plan: StockData, values: dict[str, float], sd: float,
    rng: np.random.Generator,
) -> tuple[StockData, dict[str, float]]:  # fmt: skip
    """The plan's catches stand for fishing mortality, and become what that takes."""
    truth = values | {f"{DEVIATION}{year}": rng.normal(0, sd) for year in plan.years}
    block = {key: np.array([value], dtype=float) for key, value in truth.items()}
    built = model_from(model, EVEN_YEAR, plan.years, block)
    population = built.start()
    catch_kg = [
        built.advance(
            population, simple_controls(mortality[:, None]), block[f"{DEVIATION}{year}"]
        ).harvest_kg[:, 0]
        for year, mortality in zip(plan.years, plan.catch_kg, strict=True)
    ]
    plan = replace(plan, catch_kg=np.array(catch_kg))
    totals = implied_by(built, EVEN_YEAR, plan).totals
    return plan, truth | {key: float(total[0]) for key, total in totals.items()}


def _steepness_prior(truth: float, rng: np.random.Generator) -> Setting:
    centre = truth + rng.normal(0, _PRIOR_SD)
    start = min(max(centre, 0.25), 0.95)
    return Setting(value=start, prior="normal", prior_centre=centre, prior_sd=_PRIOR_SD)


def fixed(values: dict[str, float]) -> dict[str, Setting]:
    return {key: Setting(value=value, estimate=False) for key, value in values.items()}


_spencer_gulf = cache(lambda: load_fishery("spencer-gulf"))


def by_length(seed: int, truth_sums: bool = True, fit_sums: bool = True) -> Known:
    """45 years by month, with 32 parameters, observed as the example is."""
    fishery, rng = _spencer_gulf(), np.random.default_rng([seed, 0])
    truth = _with_recruitment(fishery, truth_sums, rng)
    stock = simulation.simulate_example(fishery, seed, truth).stock
    prior = {"steepness": _steepness_prior(truth["steepness"], rng)}
    setup = Setup(model="length", parameters=prior, sum_to_zero=fit_sums)
    return Known(make_problem(setup, fishery.basis, [stock]), truth)


def aged_stock(name: str = "") -> StockData:
    """40 years of fishing that rises and is cut back, 30 of an index and 20 of ages."""
    mortality = np.interp(range(40), [0, 15, 21, 27, 39], [0.01, 0.3, 0.35, 0.1, 0.12])
    ages = planned_samples(
        f"Ages {name}".strip(), range(2000, 2020), 100, measures="fleet", kind="ages",
        edges=tuple(np.arange(1, 16) + 0.5), labels=tuple(map(str, range(1, 17))),
    )  # fmt: skip
    index = planned_index(f"Index {name}".strip(), "fleet", range(1990, 2020))
    return StockData(name, 1980, np.outer(mortality, np.full(12, 1 / 12)), (index,), (ages,))


def by_age(seed: int) -> Known:
    plan, rng = aged_stock(), np.random.default_rng([seed, 1])
    values = FISH | {"r0": 1.1e6, "fleet_a50": 3.6, "fleet_spread": 1.4}
    plan, truth = fished("age", plan, values, 0.35, rng)
    stock = observe("age", EVEN_YEAR, truth, plan, [(3e-7, 0.15)], rng)
    return Known(
        make_problem(Setup(model="age", parameters=fixed(FISH)), EVEN_YEAR, [stock]), truth
    )


def by_delay_difference(seed: int) -> Known:
    """30 years of catches and catch rates by month."""
    mortality = np.interp(range(30), [0, 10, 16, 21, 29], [0.05, 1.8, 2.2, 0.6, 0.9])
    shares = np.array([9, 15, 19, 17, 11, 6, 3, 2, 2, 4, 5, 7]) / 100
    index = planned_index("Catch rates", "fleet-rate", range(1990, 2020), range(12))
    plan = StockData("", 1990, np.outer(mortality, shares), (index,))
    rng = np.random.default_rng([seed, 2])
    values = PRAWN | {
        "r0": 1.6e7, "steepness": 0.6, "recruitment_peak": 1.7, "recruitment_concentration": 2.1,
    }  # fmt: skip
    plan, truth = fished("delay-difference", plan, values, 0.3, rng)
    stock = observe("delay-difference", EVEN_YEAR, truth, plan, [(3e-4, 0.15)], rng)
    parameters = fixed(PRAWN) | {"steepness": _steepness_prior(truth["steepness"], rng)}
    setup = Setup(model="delay-difference", parameters=parameters)
    return Known(make_problem(setup, EVEN_YEAR, [stock]), truth)


STOCKS: dict[str, Callable[[int], Known]] = {
    "Length-based": by_length,
    "Length-based, true deviations not summing to zero": partial(by_length, truth_sums=False),
    "The same, fitted with free deviations": partial(by_length, truth_sums=False, fit_sums=False),
    "Age-structured": by_age,
    "Delay-difference": by_delay_difference,
}
