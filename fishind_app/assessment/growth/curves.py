"""Von Bertalanffy growth fitted to increments by least squares.

    increment = (L∞ - length at release) · (1 - exp(-∫ K dt)) + normal error

K is constant in Fabens's form, and K0 + A · cos(2π (t - peak) / 365) in the seasonal form.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy

from fishind_app.assessment.growth import estimates
from fishind_app.assessment.growth.estimates import Estimate
from fishind_app.assessment.growth.seasons import accumulated_rate
from fishind_app.assessment.growth.tags import longest_of
from fishind_app.engine.arrays import Array
from fishind_app.engine.growth import DAYS_IN_YEAR

_LEAST_K, _MOST_K = 1e-3, 36.5  # a year; the upper is the stock model's own limit
_MOST_TIMES_LONGEST = 20
_DAYS_A_RADIAN = DAYS_IN_YEAR / (2 * np.pi)


@dataclass(frozen=True)
class Curve:
    max_length: float
    k_per_year: float
    amplitude_per_year: float = 0
    peak_day: float = 0

    def rate(self, start_day: Array, end_day: Array) -> Array:
        return accumulated_rate(
            self.k_per_year, self.amplitude_per_year, self.peak_day, start_day, end_day
        )

    def increment(self, length: Array, start_day: Array, end_day: Array) -> Array:
        return (self.max_length - length) * -np.expm1(-self.rate(start_day, end_day))


@dataclass(frozen=True)
class Fit:
    parameters: dict[str, Estimate]  # named as the fields of a `Curve`
    tags: pd.DataFrame  # the rows fitted, with `fitted` and `residual`
    converged: bool

    @property
    def curve(self) -> Curve:
        return Curve(**{name: value.estimate for name, value in self.parameters.items()})

    @property
    def form(self) -> str:
        return "seasonal" if "peak_day" in self.parameters else "fabens"

    @property
    def freedom(self) -> int:
        return len(self.tags) - len(self.parameters)

    @property
    def sum_of_squares(self) -> float:
        # Made-up increments can lie exactly on a curve.
        return max(float((self.tags["residual"] ** 2).sum()), 1e-20)

    @property
    def residual_sd(self) -> float:
        """Over the whole time at liberty, with measurement error: not that of a month's growth."""
        return float(np.sqrt(self.sum_of_squares / self.freedom))

    @property
    def neg_log_likelihood(self) -> float:
        n = len(self.tags)
        return float(n / 2 * (np.log(2 * np.pi * self.sum_of_squares / n) + 1))

    @property
    def aic(self) -> float:
        return 2 * self.neg_log_likelihood + 2 * (len(self.parameters) + 1)


def fit_fabens(tags: pd.DataFrame) -> Fit:
    length, increment, years = (tags[name].to_numpy() for name in ("length", "increment", "years"))

    def predicted(x: Array) -> Array:
        return (x[0] - length) * -np.expm1(-x[1] * years)

    def best_for(k: float) -> Array:
        """Given K, the model is linear in L∞."""
        share = -np.expm1(-k * years)
        return np.array([share @ (increment + length * share) / (share @ share), k])

    grid = map(best_for, np.geomspace(_LEAST_K, _MOST_K, 40))
    start = min(grid, key=lambda x: np.sum((increment - predicted(x)) ** 2))
    return _least_squares(tags, predicted, [start])


def fit_seasonal(tags: pd.DataFrame, steady: Curve) -> Fit:
    """Every tag needs its `start_day`. The search starts from `steady`, with a peak each season."""
    length, start_day = tags["length"].to_numpy(), tags["start_day"].to_numpy()
    end_day = start_day + tags["years"].to_numpy() * DAYS_IN_YEAR

    def predicted(x: Array) -> Array:
        return Curve(x[0], x[1], *_amplitude_and_peak(x)).increment(length, start_day, end_day)

    k = steady.k_per_year
    swings = ((0, 0), (k, 0), (0, k), (-k, 0), (0, -k))
    return _least_squares(tags, predicted, [np.array([steady.max_length, k, *s]) for s in swings])


def _amplitude_and_peak(x: Array) -> tuple[float, float]:
    """The swing is fitted as its cosine and sine parts, which have no edge at New Year."""
    return float(np.hypot(x[2], x[3])), float(
        np.arctan2(x[3], x[2]) * _DAYS_A_RADIAN % DAYS_IN_YEAR
    )


def _least_squares(
    tags: pd.DataFrame, predicted: Callable[[Array], Array], starts: list[Array]
) -> Fit:
    increment, count = tags["increment"].to_numpy(), len(starts[0])
    longest = longest_of(tags)
    lower = np.array([tags["length"].min() / 2, _LEAST_K, -_MOST_K, -_MOST_K])[:count]
    upper = np.array([_MOST_TIMES_LONGEST * longest, _MOST_K, _MOST_K, _MOST_K])[:count]
    searches = (
        scipy.optimize.least_squares(
            lambda x: (predicted(x) - increment) / longest,
            np.clip(start, lower, upper),
            bounds=(lower, upper),
            x_scale=[longest, 1, 1, 1][:count],
            ftol=1e-12,
            gtol=1e-12,
        )
        for start in starts
    )
    best = min(searches, key=lambda search: search.cost)
    fitted, freedom = predicted(best.x), len(tags) - count
    covariance = estimates.covariance_from(best.jac.T @ best.jac) * 2 * best.cost / freedom
    at_limit = np.isclose(best.x, [lower, upper], rtol=1e-3).any()
    if at_limit:
        covariance = covariance * np.nan
    return Fit(
        _estimates(best.x, covariance, float(scipy.stats.t.ppf(0.975, freedom))),
        tags.assign(fitted=fitted, residual=increment - fitted),
        bool(best.success and np.isfinite(covariance).all()),
    )


def _estimates(x: Array, covariance: Array, quantile: float) -> dict[str, Estimate]:
    se = np.sqrt(np.diag(covariance)).tolist()
    found = {
        "max_length": estimates.positive(float(x[0]), se[0], quantile),
        "k_per_year": estimates.positive(float(x[1]), se[1], quantile),
    }
    if len(x) == 2:
        return found
    amplitude, peak = _amplitude_and_peak(x)
    cos, sin = np.cos(peak / _DAYS_A_RADIAN), np.sin(peak / _DAYS_A_RADIAN)
    along, across = estimates.standard_errors(
        np.array([[cos, sin], [-sin, cos]]), covariance[2:, 2:]
    )
    swing = estimates.symmetric(amplitude, along, quantile)
    peak_se = across / max(amplitude, 1e-12) * _DAYS_A_RADIAN
    reach = float(np.minimum(quantile * peak_se, DAYS_IN_YEAR / 2))
    return found | {
        "amplitude_per_year": replace(swing, lower=float(np.maximum(swing.lower, 0))),
        "peak_day": Estimate(peak, peak_se, peak - reach, peak + reach),
    }
