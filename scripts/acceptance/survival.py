"""Survival from ages: a published worked example, and simulations with a known answer."""

from dataclasses import replace

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages import cohorts, simulation
from fishind_app.indicators.ages.catch_curves import chapman_robson
from fishind_app.indicators.ages.given_length import fit_given_length
from fishind_app.indicators.ages.survival import (
    Abundance,
    Plan,
    Survival,
    survival_from_lengths,
    survival_given_length,
)
from fishind_app.paths import published_path
from scripts.acceptance.rows import Row, Section, near

# Oldest cohort first. The first two are printed in O'Neill (2015, appendix III, Table 2). The
# third is not: it is the likelihood's maximum, as a general optimiser finds it.
START = [0.37500, 0.25641, 0.42857, 0.47393, 0.60694, 0.51442, 0.47598, 0.64246, 0.38655, 0.50855,
         0.51381, 0.32512, 0.66187]  # fmt: skip
ONE_STEP = [0.41536, 0.30305, 0.47059, 0.50594, 0.59397, 0.49982, 0.38300, 0.58496, 0.41014,
            0.47316, 0.42426, 0.22895, 0.58845]  # fmt: skip
CONVERGED = [0.41412, 0.29474, 0.44889, 0.48704, 0.57555, 0.50159, 0.38597, 0.63049, 0.42053,
             0.45716, 0.43554, 0.24915, 0.65947]  # fmt: skip
TRUE, WITHIN = 0.45, 0.02


def worked_example() -> Array:
    table = pd.read_csv(published_path("whiting_worked_example.csv"))
    return np.asarray(table.pivot_table("count", "year", "age"), float)[..., None]


def _worked_rows() -> list[Row]:
    counts = worked_example()
    totals, start = counts.sum(axis=1, keepdims=True), cohorts.ratio_links(counts)
    stepped = cohorts.stepped_links(start, counts, totals * cohorts.shares_at_age(start, 10))
    converged = fit_given_length(counts, totals, np.ones((1, 5)), young=0).survival
    rows = []
    for name, source, wanted, computed in (
        ("starting values", "13 values", START, start),
        ("one step", "13 values", ONE_STEP, stepped),
        ("converged", "none; 13 from an optimiser", CONVERGED, converged),
    ):
        worst = float(np.abs(computed[:, 0] - wanted).max())
        found = f"all within {worst:.6f}"
        rows.append(Row(f"Worked example, {name}", source, found, "0.0001", worst <= 1e-4))
    return rows


def _simulated_rows() -> list[Row]:
    rng, plan = np.random.default_rng(1), Plan(simulation.FULL_AGE, resamples=1)
    stock = simulation.simulate_stock(np.full(19, TRUE), rng)
    fish = simulation.random_fish(stock, 3000, rng)
    picked = simulation.aged_by_length(fish, 25)
    picked = picked.where(picked.is_aged)
    hidden = np.where(rng.random(len(fish.age)) < 1 / 6, 0, np.nan)
    random = replace(fish, age=fish.age + hidden, otolith=fish.otolith + hidden)

    def row(name: str, found: Survival) -> Row:
        mean = float(found.estimate[-19:].mean())
        return replace(near(name, TRUE, mean, WITHIN), published=f"{TRUE} (simulated)")

    raw = chapman_robson(picked.at_age().sum(axis=0)[simulation.FULL_AGE :]).estimate
    index = Abundance(stock.index, np.zeros(20))
    return [
        row("Picked by length, model 3", survival_given_length(picked, stock.growth, plan)),
        Row("Picked by length, Chapman–Robson", f"{TRUE} (simulated)", f"{raw:.5g}",
            "should miss by over 0.1", abs(raw - TRUE) > 0.1),
        row("Aged at random, model 2", survival_from_lengths(random, plan)),
        row("Aged at random, model 1", survival_from_lengths(random, plan, index)),
    ]  # fmt: skip


def section() -> Section:
    about = (
        "The worked example of O’Neill (2015, appendix III, Table 2). Then mean survival over 20 "
        "simulated years, in each of which 3,000 fish are measured and about 500 aged. Model 3 is "
        "given the true growth."
    )
    return Section("Survival from ages", about, [*_worked_rows(), *_simulated_rows()])
