"""Length and otolith weight at age, as models 1 and 2 estimate them (O'Neill 2015, appendix IV).

The two are bivariate normal, written here as length, and otolith given length, so that a fish may
lack an otolith. Axes, in this order: R replicates, A ages, U groups of unaged fish.
"""

from typing import NamedTuple, Self

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages.growth import MOST_K, rise

_TINY = 1e-9


class Sizes(NamedTuple):
    """Each is (R, A). Those that do not vary with age are repeated."""

    mean: Array
    log_variance: Array
    k: Array
    otolith_mean: Array
    otolith_log_variance: Array  # given length
    otolith_k: Array
    otolith_slope: Array  # on length, within an age

    @classmethod
    def guessed(cls, replicates: int, ages: int) -> Self:
        zero = np.zeros((replicates, ages))
        return cls(zero, zero, zero + 0.3, zero, zero, zero + 0.3, zero)

    def density(self, length: Array, otolith: Array) -> Array:
        """(R, A, U), in proportion over ages."""
        longer = length - self.mean[..., None]
        logs = _log_normal(longer, self.log_variance)
        if (has := ~np.isnan(otolith)).any():
            heavier = otolith[has] - self.otolith_mean[..., None]
            heavier -= self.otolith_slope[..., None] * longer[..., has]
            logs[..., has] += _log_normal(heavier, self.otolith_log_variance)
        return np.exp((logs - logs.max(axis=1, keepdims=True)).clip(-70))


def _log_normal(residual: Array, log_variance: Array) -> Array:
    return residual**2 * (-0.5 * np.exp(-log_variance))[..., None] - 0.5 * log_variance[..., None]


def powers(length: Array, otolith: Array) -> Array:
    """(fish, 9) terms whose sums at each age are all that `refitted` needs."""
    one = np.where(np.isnan(length), np.nan, 1)
    both = np.where(np.isnan(otolith + length), np.nan, 1)
    paired = both * np.array([one, length, length**2, otolith, otolith**2, length * otolith])
    return np.nan_to_num(np.vstack([one, length, length**2, paired]).T)


def refitted(sizes: Sizes, sums: Array, has_plus: bool, spread_varies: bool) -> Sizes:
    """One Gauss–Newton step, from (R, A, 9) sums of `powers`."""
    n, x, xx, *paired = np.moveaxis(sums, -1, 0)
    n = n + _TINY
    variance = np.exp(sizes.log_variance)
    mean, k = _curve(x / n, n / variance, sizes.k, has_plus)
    squares = xx - 2 * mean * x + n * mean**2
    pooled = (_total(squares) / _total(n)).clip(_TINY)
    if spread_varies:
        line = np.broadcast_to(np.vander(np.arange(n.shape[1]), 2), (*n.shape, 2))
        variance = np.maximum(_regress(line, squares / n, n / variance**2)[0], pooled / 10)
    else:
        variance = pooled * np.ones_like(n)
    sizes = sizes._replace(mean=mean, log_variance=np.log(variance), k=k)
    return _with_otoliths(sizes, paired, variance / pooled, has_plus) if paired[0].any() else sizes


def _with_otoliths(sizes: Sizes, sums: list[Array], spread: Array, has_plus: bool) -> Sizes:
    n, x, xx, y, yy, xy = sums
    n = n + _TINY
    xx, yy, xy = xx - x * x / n, yy - y * y / n, xy - x * y / n
    slope = _total(xy / spread) / (_total(xx / spread) + _TINY)
    at_mean_length = y / n - slope * (x / n - sizes.mean)
    mean, k = _curve(at_mean_length, n / spread, sizes.otolith_k, has_plus)
    squares = yy - 2 * slope * xy + slope**2 * xx + n * (at_mean_length - mean) ** 2
    variance = spread * (_total(squares / spread) / _total(n)).clip(1e-6)
    return sizes._replace(
        otolith_mean=mean,
        otolith_log_variance=np.log(variance),
        otolith_k=k,
        otolith_slope=slope * np.ones_like(n),
    )


def _curve(means: Array, weights: Array, k: Array, has_plus: bool) -> tuple[Array, Array]:
    """A von Bertalanffy curve through the means, and its next K. A plus group keeps its own."""
    ages = np.arange(means.shape[1], dtype=float)
    is_plus, k = (ages == ages[-1]) & has_plus, k.clip(-0.2, MOST_K)
    by_k = (rise(k + 1e-4, ages) - rise(k - 1e-4, ages)) / 2e-4
    design = np.stack([np.ones_like(k), rise(k, ages), by_k], axis=-1)
    fitted, (_, slope, bend) = _regress(design, means, weights * ~is_plus)
    change = (bend / np.maximum(slope, _TINY)).clip(-0.2, 0.2)
    is_own = is_plus & (weights > 1e3 * _TINY)
    return np.where(is_own, means, fitted), (k + change[:, None]).clip(-0.2, MOST_K)


def _regress(design: Array, values: Array, weights: Array) -> tuple[Array, Array]:
    """(R, A) fitted values and (terms, R) coefficients."""
    weighted = np.swapaxes(design * (weights / (_total(weights) + _TINY))[..., None], 1, 2)
    normal = weighted @ design + 1e-12 * np.eye(design.shape[-1])
    coefficients = np.linalg.solve(normal, weighted @ values[..., None])
    return (design @ coefficients)[..., 0], coefficients[..., 0].T


def _total(values: Array) -> Array:
    return np.asarray(values.sum(axis=1, keepdims=True))
