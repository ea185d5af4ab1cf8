"""The effective size of an age sample, from how closely a model fits it."""

import numpy as np
from scipy.special import rel_entr

from fishind_app.engine.arrays import Array

FEWEST_IN_A_DAY = 7


def effective_size(counts: Array, fitted_shares: Array) -> Array:
    """(R,) from (A, R): T = (K − 1) / (2 Σ o ln(o / p)), over the K ages that have fish.

    It is not capped at the fish counted, and is NaN with fewer than two such ages.
    """
    ages = np.count_nonzero(counts, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        misfit = rel_entr(counts / counts.sum(axis=0), fitted_shares).sum(axis=0)
        return np.where(ages > 1, (ages - 1) / (2 * np.maximum(misfit, 0)), np.nan)


def effective_per_day(size: float, fish_by_day: Array) -> float:
    """A day with few fish is taken to be worth one, and the other days share the rest."""
    full = np.count_nonzero(fish_by_day >= FEWEST_IN_A_DAY)
    rest = size - (np.count_nonzero(fish_by_day) - full)
    return float(rest / full) if full and rest > 0 else np.nan
