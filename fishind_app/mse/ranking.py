"""Putting options in order when measures disagree. In each table, more is better."""

import numpy as np
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array

# Of a measure's size. A smaller difference is rounding, and would be stretched to a whole scale.
_SAME = 1e-5


def _tolerance(table: Array) -> Array:
    return _SAME * np.abs(table).max(axis=0)


def beats(table: Array) -> NDArray[np.bool_]:
    """From (options, measures), whether [i, j] has j as good as i on all, and better on one."""
    gain, same = table[None] - table[:, None], _tolerance(table)
    return np.all(gain >= -same, axis=2) & np.any(gain > same, axis=2)


def dominated(table: Array) -> NDArray[np.bool_]:
    return np.any(beats(table), axis=1)


def scaled(table: Array) -> Array:
    """From 0 for the worst option on each measure to 1 for the best. If all tie, all have 1."""
    spread = np.ptp(table, axis=0)
    varies = spread > _tolerance(table)
    return np.divide(table - table.min(axis=0), spread, out=np.ones(table.shape), where=varies)


def weighted_scores(table: Array, weights: Array) -> Array:
    """(options,) from 0 to 1. The weights (measures,) need not add to 1."""
    return scaled(table) @ weights / weights.sum()


def ranks(scores: Array) -> list[int]:
    """1 for the best. Ties share the higher place."""
    return [1 + int(np.sum(scores > own + 1e-9)) for own in scores]
