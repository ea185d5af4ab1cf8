"""Summaries of simulated values."""

from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array

_QUANTILES = np.array([0.5, 0.025, 0.975])


@dataclass(frozen=True)
class Interval:
    """The median of simulated values, and the range that holds the middle 95% of them."""

    estimate: float
    lower: float
    upper: float


def interval(values: Array) -> Interval:
    """As `np.quantile` gives it, which takes several times as long."""
    if np.isnan(values).any():
        return Interval(np.nan, np.nan, np.nan)
    ranks = np.arange(values.size)
    return Interval(*np.interp(_QUANTILES * ranks[-1], ranks, np.sort(values, axis=None)).tolist())


def intervals(values: Array) -> tuple[Interval, ...]:
    """One for each row of (rows, R)."""
    return tuple(Interval(*row) for row in np.quantile(values, _QUANTILES, axis=1).T.tolist())
