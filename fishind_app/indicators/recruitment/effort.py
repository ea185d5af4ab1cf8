"""Effort in the days of one base year (Die et al. 2001, section 4 and appendix 8)."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from fishind_app.engine.arrays import Array


def fishing_power(
    years: ArrayLike, base_year: int, creep: float, by_year: Mapping[int, float] | None = None
) -> Array:
    """Relative to the base year. A year's rate is its gain on the year before.

    A rate in `by_year` holds from that year until the next that has one. `creep` holds before them.
    """
    wanted = np.asarray(years, dtype=int)
    span = np.arange(min(wanted.min(), base_year), max(wanted.max(), base_year) + 1)
    rates = np.full(len(span), float(creep))
    for year, rate in sorted((by_year or {}).items()):
        rates[span >= year] = rate
    logs = np.cumsum(np.log1p(rates))
    return np.exp(logs[wanted - span[0]] - logs[base_year - span[0]])
