"""Rank statistics of recruits on spawners (Die et al. 2001, section 8, equation 8.4)."""

from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fishind_app.engine.arrays import Array

LEAST_PAIRS = 3
SHUFFLES = 9999
_FIGURES = 12


@dataclass(frozen=True)
class RankStatistics:
    """Each is NaN where the pairs cannot give it."""

    pairs: int
    r_max: float = np.nan  # the spawners' rank, from 0 to 1, before the largest recruitment
    r_min: float = np.nan  # and before the smallest
    recruitment_ratio: float = np.nan  # mean recruits above the median spawners, over below
    spawning_ratio: float = np.nan  # most spawners over fewest


def _pairs(spawners: ArrayLike, recruits: ArrayLike) -> tuple[Array, Array]:
    """Rounded, so that the order of a sum does not break a tie."""
    both = np.array([spawners, recruits], dtype=float)
    both = both[:, np.isfinite(both).all(axis=0)]
    s, r = (np.array([float(f"{value:.{_FIGURES}g}") for value in row]) for row in both)
    return s, r


def _ratio(above: float, below: float) -> float:
    return float(above / below) if below > 0 else np.nan


def rank_statistics(spawners: ArrayLike, recruits: ArrayLike) -> RankStatistics:
    """Each spawner value is beside the recruits that it produced. Pairs with a NaN are left out.

    Ties take their mean rank, and years at the median are in neither half.
    """
    s, r = _pairs(spawners, recruits)
    if len(s) < LEAST_PAIRS:
        return RankStatistics(len(s))
    rank = (scipy.stats.rankdata(s) - 1) / (len(s) - 1)
    above, below = r[s > np.median(s)], r[s < np.median(s)]
    return RankStatistics(
        len(s),
        float(rank[r == r.max()].mean()),
        float(rank[r == r.min()].mean()),
        _ratio(above.mean(), below.mean()) if len(above) and len(below) else np.nan,
        _ratio(s.max(), s.min()),
    )


def permutation_p(
    spawners: ArrayLike, recruits: ArrayLike, seed: int = 1, shuffles: int = SHUFFLES
) -> float:
    """How often shuffled years give so high a recruitment ratio. It is not in Die et al."""
    if np.isnan(rank_statistics(spawners, recruits).recruitment_ratio):
        return np.nan
    s, r = _pairs(spawners, recruits)
    orders = np.random.default_rng(seed).permuted(np.tile(r, (shuffles, 1)), axis=1)
    above, below = s > np.median(s), s < np.median(s)
    # Multiplied across, since a shuffle may put only zeros below the median.
    shuffled = orders[:, above].sum(axis=1) * r[below].sum()
    observed = orders[:, below].sum(axis=1) * r[above].sum()
    return (1 + int((shuffled >= observed * (1 - 1e-9)).sum())) / (1 + shuffles)


def persistence(years: ArrayLike, values: ArrayLike) -> float:
    """The autocorrelation between consecutive years, which shuffling takes to be 0."""
    apart = np.asarray(values, dtype=float) - np.mean(np.asarray(values))
    products = (apart[1:] * apart[:-1])[np.diff(np.asarray(years)) == 1]
    return float(products.sum() / (apart @ apart)) if apart.any() else 0.0
