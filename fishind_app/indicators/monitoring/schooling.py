"""The precision of the share of older fish, when each day's fish are alike: a beta-binomial."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import minimize_scalar
from scipy.special import betaln, digamma, expit, logit, ndtri, polygamma

from fishind_app.engine.arrays import Array

# Of log(α + β): from days that are each all old or all young, to no schooling at all.
_SPREADS = np.linspace(-7, 14, 22)


@dataclass(frozen=True)
class Sampling:
    share: float  # of older fish
    effective_per_day: float  # the independent fish that a day is worth

    @classmethod
    def from_pilot(cls, share: float, logit_se: float, days: float) -> "Sampling":
        return cls(share, 1 / (logit_se**2 * share * (1 - share) * days))

    def limits(self, days: ArrayLike, confidence: float = 0.9) -> tuple[Array, Array]:
        reach = self._one_day(confidence) / np.sqrt(days)
        return expit(logit(self.share) - reach), expit(logit(self.share) + reach)

    def days_needed(self, margin: float = 0.05, confidence: float = 0.9) -> float:
        """For limits that are twice the margin apart, and not rounded."""
        # The limits of m ± d are sinh d / (cosh m + cosh d) apart, which is a quadratic in exp d.
        width = 2 * margin
        b = width * np.cosh(logit(self.share))
        reach = np.log((b + np.sqrt(b**2 + 1 - width**2)) / (1 - width))
        return float((self._one_day(confidence) / reach) ** 2)

    def _one_day(self, confidence: float) -> float:
        information = self.effective_per_day * self.share * (1 - self.share)
        return float(ndtri((1 + confidence) / 2) / np.sqrt(information))


@dataclass(frozen=True)
class Schooling:
    share: float
    logit_se: float
    correlation: float  # ρ, between two fish of one day


def worth(fish: float, correlation: float) -> float:
    """The independent fish that so many from one day are worth."""
    return fish / (1 + (fish - 1) * correlation)


def middle_age(at_age: ArrayLike) -> int:
    """The age with nearest to half of the fish older than it."""
    return int(np.argmin(np.abs(np.cumsum(at_age) / np.sum(at_age) - 0.5)))


def fit_schooling(older: Array, fish: Array) -> Schooling:
    """By maximum likelihood, from each day's counts. Some fish must be older, and some not."""
    younger = fish - older

    def shapes(mean: float, spread: float) -> tuple[float, float]:
        return np.exp(spread) * expit(mean), np.exp(spread) * expit(-mean)

    def misfit(mean: float, spread: float) -> float:
        a, b = shapes(mean, spread)
        return -float(np.sum(betaln(older + a, younger + b) - betaln(a, b)))

    def profile(spread: float) -> tuple[float, float]:
        found = minimize_scalar(misfit, bounds=(-15, 15), args=(spread,), options={"xatol": 1e-7})
        return found.fun, found.x

    best = int(np.argmin([profile(spread)[0] for spread in _SPREADS]))
    spread, is_inside = _SPREADS[best], 0 < best < len(_SPREADS) - 1
    if is_inside:
        spread = minimize_scalar(lambda s: profile(s)[0], bounds=_SPREADS[[best - 1, best + 1]]).x
    mean = profile(spread)[1]

    # The observed information for log α and log β, whose difference is the logit of the share.
    a, b = shapes(mean, spread)
    shape, counts = np.array([a, b]), np.array([older, younger])
    after = counts + shape[:, None]
    slopes = (
        digamma(after) - digamma(shape)[:, None] - digamma(fish + a + b) + digamma(a + b)
    ).sum(1)
    own = (polygamma(1, shape)[:, None] - polygamma(1, after)).sum(axis=1)
    both = np.sum(polygamma(1, a + b) - polygamma(1, fish + a + b))
    information = np.outer(shape, shape) * (np.diag(own) - both) - np.diag(shape * slopes)
    if is_inside and np.linalg.det(information) > 0:
        variance = np.array([1, -1]) @ np.linalg.solve(information, [1, -1])
    else:  # at an edge, α + β is as good as known
        along = np.array([b, -a]) / (a + b)
        variance = 1 / (along @ information @ along)
    correlation = 0 if best == len(_SPREADS) - 1 else expit(-spread)
    return Schooling(float(expit(mean)), float(np.sqrt(variance)), float(correlation))
