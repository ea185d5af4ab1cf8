"""Age samples with a known truth."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array


def simulate_ages(
    shares: Array, years: Iterable[int], *, days: int, fish: int, correlation: float, seed: int
) -> pd.DataFrame:
    """Each day has its own Dirichlet mix of ages, so any share of them is beta-binomial.

    `fish` is the mean number in a day.
    """
    random, rows = np.random.default_rng(seed), list[tuple[int, str, int, int]]()
    for year in years:
        mixes = random.dirichlet(shares * (1 / correlation - 1), days)
        counts = random.multinomial(
            random.integers(fish // 2, 2 * fish - fish // 2 + 1, days), mixes
        )
        rows += [(year, f"Day {d + 1}", age, counts[d, age]) for d, age in np.argwhere(counts)]
    return pd.DataFrame(rows, columns=["year", "trip", "age", "count"])
