"""Models 1 and 2 of O'Neill (2015, appendix IV): survival where lengths are a random sample.

Each round shares the unaged fish among ages by their size, and then renews growth, survival and
the shares at age. Axes: Y years, A ages, U groups of unaged fish and R replicates.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages import cohorts
from fishind_app.indicators.ages.fixed_point import settle
from fishind_app.indicators.ages.samples import Mask, Places
from fishind_app.indicators.ages.sizes import Sizes, powers, refitted

_TRACE = 1e-6  # of a fish, so that an empty cohort does not break the chain of ratios
_NO_FISH = 0.01


@dataclass(frozen=True)
class Tallies:
    """Lengths and otoliths should be scaled to a standard deviation near 1."""

    aged: Array  # (Y, A, R)
    aged_sums: Array  # (A, 9, R) of `sizes.powers`
    unaged: Array  # (Y, U, R)
    length: Array  # (U,)
    otolith: Array  # (U,) NaN if it was not weighed
    index: Array | None = None  # (Y, R) abundance, NaN if unknown. With it, the model is 1


@dataclass(frozen=True)
class MixtureFit:
    survival: Array  # (Y − 1, R) in model 1. In model 2, as in `given_length.CohortFit`
    numbers: Array  # (Y, A, R) the aged fish, and the unaged as they are shared out
    fitted: Array  # (Y, A, R)
    converged: Mask  # (R,)
    state: Array  # (R, values) from which another fit can start


def fit_random_lengths(
    tallies: Tallies,
    young: int,
    has_plus: bool,
    start: Array | None = None,
    tolerance: float = 1e-7,
) -> MixtureFit:
    """The first `young` ages and any plus group have free shares."""
    years, ages, replicates = tallies.aged.shape
    full, index = slice(young, ages - has_plus), tallies.index
    # Products of matrices want the replicates first.
    aged, aged_sums, unaged = (
        np.ascontiguousarray(np.moveaxis(table, -1, 0))
        for table in (tallies.aged, tallies.aged_sums, tallies.unaged)
    )
    terms = powers(tallies.length, tallies.otolith)

    def packed(shares: Array, sizes: Sizes) -> Array:
        # As roots, shares stay positive wherever `settle` leaps to.
        return np.hstack([np.sqrt(shares).reshape(len(shares), -1), *sizes])

    def shared_out(state: Array, which: Places) -> tuple[Array, Array, Sizes]:
        rows = state.reshape(len(state), -1, ages)
        shares, sizes = rows[:, :years] ** 2 + 1e-30, Sizes(*np.swapaxes(rows[:, years:], 0, 1))
        density = sizes.density(tallies.length, tallies.otolith)
        scaled = unaged[which] / (shares @ density)
        numbers = aged[which] + shares * (scaled @ np.swapaxes(density, 1, 2))
        sums = aged_sums[which] + (density * (np.swapaxes(shares, 1, 2) @ scaled)) @ terms
        return np.moveaxis(numbers, 0, -1), sums, sizes

    def expected(numbers: Array, which: Places) -> Array:
        fitted = numbers + _TRACE
        if index is None:
            curve = cohorts.shares_at_age(cohorts.ratio_links(fitted[:, full]), years)
        else:
            curve = _indexed_shares(numbers, full, index[:, which])
        fitted[:, full] = curve * fitted[:, full].sum(axis=1, keepdims=True)
        return fitted

    def step(state: Array, which: Places) -> Array:
        numbers, sums, sizes = shared_out(state, which)
        fitted = expected(numbers, which)
        shares = np.moveaxis(fitted / fitted.sum(axis=1, keepdims=True), -1, 0)
        return packed(shares, refitted(sizes, sums, has_plus, spread_varies=index is not None))

    if start is None:
        sizes = Sizes.guessed(replicates, ages)
        for _ in range(10):
            sizes = refitted(sizes, aged_sums, has_plus, spread_varies=False)
        pooled = aged.sum(axis=1, keepdims=True) + np.ones_like(aged)
        start = packed(pooled / pooled.sum(axis=2, keepdims=True), sizes)
    state, converged = settle(step, start * np.ones((replicates, 1)), tolerance)

    everyone = np.arange(replicates)
    numbers = shared_out(state, everyone)[0]
    if index is None:
        older, younger = cohorts.paired_sums(numbers[:, full])
        scale: Array | float = 1.0
    else:
        older = numbers[1:, full][:, 1:].sum(axis=1)
        younger = numbers[:-1, full][:, :-1].sum(axis=1)
        totals = numbers.sum(axis=1)
        for_each_fish = index / np.where(totals > 0, totals, np.nan)
        scale = for_each_fish[1:] / for_each_fish[:-1]
    with np.errstate(divide="ignore", invalid="ignore"):
        survival = scale * (older * (older > _NO_FISH)) / (younger * (younger > _NO_FISH))
    return MixtureFit(survival, numbers, expected(numbers, everyone), converged, state)


def _indexed_shares(numbers: Array, full: slice, index: Array) -> Array:
    """Equations 6 to 8 of Table 1: abundance is a cohort's strength times the survival so far.

    A year's index cancels from its own shares but for its weight, so any value serves for one
    that is missing. Survival over unsampled years is taken in one stride.
    """
    totals = numbers.sum(axis=1, keepdims=True)
    level = np.where(np.isnan(index), np.nanmean(index, axis=0), index)[:, None]
    abundance = (numbers[:, full] + _TRACE) * level / totals.clip(_TRACE)
    years, ages, _ = abundance.shape
    sampled = np.flatnonzero(totals.any(axis=(1, 2)))
    so_far = np.zeros_like(level)
    so_far[sampled[0]] = 1
    for earlier, later in pairwise(sampled):
        so_far[later], gap = so_far[earlier], later - earlier
        if gap < ages:
            survivors = abundance[later, gap:].sum(axis=0)
            so_far[later] *= survivors / abundance[earlier, :-gap].sum(axis=0)
    exposure = cohorts.cohort_sums(so_far * np.ones_like(abundance))
    strengths = cohorts.cohort_sums(abundance * (so_far > 0)) / exposure.clip(1e-300)
    weights = strengths[cohorts.cohort_of(years, ages)] + 1e-300
    return np.asarray(weights / weights.sum(axis=1, keepdims=True))
