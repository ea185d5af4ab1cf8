"""What the catch curve assumes of a stock.

Ages run from 0 down the first axis. Replicates are the last, and one column serves them all.
"""

from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.engine.gear import logistic

PerReplicate = Array | float  # (R,), or one for all


@dataclass(frozen=True)
class Biology:
    natural_mortality: PerReplicate  # a year
    compensation: PerReplicate  # r > 1: recruits for each egg at low stock, over those unfished
    vulnerability: Array  # (A, R)
    weight: Array  # (A, R) in any unit
    eggs: Array  # (A, R) maturity × fecundity, in any unit

    @property
    def exposure(self) -> Array:
        """(A, R) x: the years of full fishing that a fish has met by the middle of each age."""
        return np.cumsum(self.vulnerability, axis=0) - self.vulnerability / 2

    @property
    def log_unfished(self) -> Array:
        """(A, R) the log of survival to each age with no fishing."""
        return -ages_to(len(self.vulnerability) - 1) * self.natural_mortality


def ages_to(max_age: int) -> Array:
    """(A, 1)"""
    return np.arange(max_age + 1.0)[:, None]


def ogive(ages: Array, a50: PerReplicate, a95: PerReplicate) -> Array:
    return logistic(ages, a50, np.log(19) / (a95 - a50))


def weight_at_age(
    ages: Array, max_length: PerReplicate, k: PerReplicate, t0: PerReplicate, b: PerReplicate
) -> Array:
    """Von Bertalanffy length to the power b. Before t₀ it is nothing."""
    return (max_length * np.maximum(-np.expm1(-k * (ages - t0)), 0)) ** b
