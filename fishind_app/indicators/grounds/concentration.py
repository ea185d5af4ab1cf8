"""How concentrated fishing is, and how it has moved (Die et al. 2001, sections 5 and 6)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fishind_app.engine.arrays import Array

Mask = NDArray[np.bool_]

LEAST_GRIDS_TO_CORRELATE = 3
_ROUNDING = 1e-9


def most_productive(catch: ArrayLike, share: float = 0.8) -> Mask:
    """The fewest grids that make this share of the catch. Of equal grids, the earlier are taken."""
    amounts = np.asarray(catch, dtype=float)
    order = np.argsort(-amounts, kind="stable")
    before = np.cumsum(amounts[order]) - amounts[order]
    chosen = np.zeros(len(amounts), dtype=bool)
    chosen[order] = before < share * amounts.sum() * (1 - _ROUNDING)
    return chosen


def aggregation(total: ArrayLike, sum_of_squares: ArrayLike, cells: int) -> Array:
    """s²/m − 1 of counts in a grid's cells, from their sum and the sum of their squares.

    Empty cells count, and s² has cells − 1 below it, so that random counts give 0 on average.
    A grid with fewer than two counts has no pattern, and gives NaN.
    """
    n = np.asarray(total, dtype=float)
    n = np.where(n >= 2, n, np.nan)
    return np.asarray((cells * np.asarray(sum_of_squares) - n**2) / ((cells - 1) * n) - 1)


@dataclass(frozen=True)
class Grounds:
    """Masks are by year and grid. A year or a share that does not exist is NaN."""

    fished: Mask
    productive: Mask
    visited: Mask
    current: Mask  # by grid: today's grounds
    current_share: Array  # of each year's catch
    first_year: Array  # by grid, as are the next two
    discovery_year: Array  # when it was first among the most visited
    last_year: Array
    compared: Mask  # the grids in the correlation
    correlation: Array  # of effort, by year and year


def grounds(
    years: ArrayLike,
    catch: Array,
    effort: Array,
    days: Array,
    share: float = 0.8,
    over_days: float = 10,
    recent_years: int = 5,
) -> Grounds:
    """The years rise and may have gaps. The arrays are by year and grid, with 0 where unfished."""
    year, threshold = np.asarray(years, dtype=float), over_days + _ROUNDING
    fished, visited = (days > 0) | (effort > 0) | (catch > 0), days > threshold
    current = np.asarray(visited[year > year[-1] - recent_years].any(axis=0))
    total = catch.sum(axis=1)
    total = np.where((total > 0) & current.any(), total, np.nan)
    compared = days.mean(axis=0) > threshold

    def when(mask: Mask, order: int) -> Array:
        return np.where(mask.any(axis=0), year[::order][mask[::order].argmax(axis=0)], np.nan)

    return Grounds(
        fished=fished,
        productive=np.array([most_productive(row, share) for row in catch]),
        visited=visited,
        current=current,
        current_share=catch[:, current].sum(axis=1) / total,
        first_year=when(fished, 1),
        discovery_year=when(visited, 1),
        last_year=when(fished, -1),
        compared=compared,
        correlation=_correlation(effort[:, compared]),
    )


def _correlation(effort: Array) -> Array:
    """A year whose effort is the same in every grid has none."""
    found = np.full((len(effort), len(effort)), np.nan)
    if effort.shape[1] >= LEAST_GRIDS_TO_CORRELATE:
        varies = np.ptp(effort, axis=1) > _ROUNDING * effort.max(axis=1)
        if varies.any():
            found[np.ix_(varies, varies)] = np.corrcoef(effort[varies])
    return found
