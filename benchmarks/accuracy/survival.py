"""Speed, bias and interval coverage of the survival models, on simulated ages.

Run as `make accuracy ARGS=survival`. It prints the tables in docs/ages.md.
"""

import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fishind_app.indicators.ages import simulation
from fishind_app.indicators.ages.catch_curves import chapman_robson
from fishind_app.indicators.ages.growth import fit_growth
from fishind_app.indicators.ages.keys import raised_counts
from fishind_app.indicators.ages.samples import Fish
from fishind_app.indicators.ages.survival import (
    Abundance,
    Plan,
    Survival,
    survival_from_lengths,
    survival_given_length,
)

YEARS, TRUE, SETS, TARGET_S = 20, 0.45, 30, 2
STOCK = simulation.simulate_stock(np.full(YEARS - 1, TRUE), np.random.default_rng(0))
INDEX = Abundance(STOCK.index, np.zeros(YEARS))


def fitted_growth(fish: Fish, plan: Plan, weighted: bool) -> Survival:
    aged = fish.where(fish.is_aged)
    count = raised_counts(fish, 0.5)[fish.is_aged] if weighted else aged.count
    return survival_given_length(fish, fit_growth(aged.age, aged.length, count).growth, plan)


CASES: dict[str, Callable[[Fish, Plan], Survival]] = {
    "Model 3, true growth": lambda fish, plan: survival_given_length(fish, STOCK.growth, plan),
    "Model 3, growth weighted to all lengths": lambda fish, plan: fitted_growth(fish, plan, True),
    "Model 3, growth from the aged fish alone": lambda fish, plan: fitted_growth(fish, plan, False),
    "Model 2": survival_from_lengths,
    "Model 1, exact index": lambda fish, plan: survival_from_lengths(fish, plan, INDEX),
}


def sampled(seed: int) -> Fish:
    """3,000 measured a year, of which about 500 are picked for ageing by length."""
    fish = simulation.random_fish(STOCK, 3000, np.random.default_rng(seed))
    return replace(simulation.aged_by_length(fish, 22), otolith=fish.otolith * np.nan).merged()


def main() -> None:
    sets, plan = [sampled(seed) for seed in range(SETS)], Plan(simulation.FULL_AGE)
    print(f"{sets[0].at_age().sum() / YEARS:.0f} fish are aged a year.")
    print(f"| Method | Mean | Coverage | 500 resamples (target {TARGET_S} s) |")
    for name, fit in CASES.items():
        began = time.process_time()
        found = [fit(fish, plan) for fish in sets]
        seconds = (time.process_time() - began) / SETS
        point, lower, upper = np.hstack(
            [np.array([one.estimate, one.lower, one.upper])[:, 1 - YEARS :] for one in found]
        )
        covered = np.mean((lower <= TRUE) & (upper >= TRUE))
        print(f"| {name} | {point.mean():.3f} | {covered:.0%} | {seconds:.2f} s |", flush=True)
    curves = [chapman_robson(row[plan.full_age :]) for fish in sets for row in fish.at_age()]
    mean = np.mean([curve.estimate for curve in curves])
    covered = np.mean([curve.lower <= TRUE <= curve.upper for curve in curves])
    print(f"| Chapman–Robson on the aged fish | {mean:.3f} | {covered:.0%} | |")


if __name__ == "__main__":
    main()
