"""Searches along one dimension."""

from collections.abc import Callable

import numpy as np
import scipy
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array


def least_from_grid(cost: Callable[[float], float], grid: Array, tolerance: float) -> float:
    """Between the neighbours of the grid's best point, so that a lesser dip cannot hold it."""
    best = int(np.argmin([cost(point) for point in grid]))
    bounds = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return float(
        scipy.optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": tolerance}).x
    )


def bisect(
    holds: Callable[[Array], NDArray[np.bool_]], low: Array, high: Array, halvings: int
) -> Array:
    """Where `holds` stops being true, for every replicate at once."""
    for _ in range(halvings):
        middle = (low + high) / 2
        is_below = holds(middle)
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return high
