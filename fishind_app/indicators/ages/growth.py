"""Von Bertalanffy growth, from lengths at age: length = L∞ (1 − exp(−K (age − t₀)))."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.searches import least_from_grid

LEAST_K, MOST_K = 1e-3, 5.0


@dataclass(frozen=True)
class Growth:
    linf: float
    k: float
    t0: float
    variance: float  # of lengths about the curve

    def length_at(self, age: Array) -> Array:
        return -self.linf * np.expm1(-self.k * (age - self.t0))

    def slopes(self, age: Array) -> Array:
        """(ages, 3) by L∞, K and t₀."""
        left = np.exp(-self.k * (age - self.t0))
        by_k, by_t0 = self.linf * (age - self.t0) * left, -self.linf * self.k * left
        return np.column_stack([1 - left, by_k, by_t0])


@dataclass(frozen=True)
class GrowthFit:
    growth: Growth
    covariance: Array  # of L∞, K and t₀
    fish: float

    @property
    def levels_off(self) -> bool:
        """If not, the curve is all but straight, and L∞ and K mean nothing."""
        return self.growth.k > 1.01 * LEAST_K

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))

    @property
    def quantile(self) -> float:
        """Standard errors from an estimate to each end of its 95% interval."""
        return float(scipy.stats.t.ppf(0.975, self.fish - 3))

    def error_at(self, age: Array) -> Array:
        slopes = self.growth.slopes(age)
        return np.sqrt(np.einsum("ai,ij,aj->a", slopes, self.covariance, slopes).clip(0))

    def residuals_by_age(
        self, age: Array, length: Array, count: Array
    ) -> tuple[Array, Array, Array, Array]:
        """Whole ages, and at each the fish and their residuals' mean and standard deviation."""
        ages, at = np.unique(np.floor(age), return_inverse=True)
        residual, fish = length - self.growth.length_at(age), np.bincount(at, count) * 1.0
        mean = np.bincount(at, count * residual) / fish
        return ages, fish, mean, np.sqrt(np.bincount(at, count * (residual - mean[at]) ** 2) / fish)


def rise(k: Array | float, years: Array) -> Array:
    """(1 − exp(−K t)) / K. Given K, the curve is a straight line in this."""
    return np.asarray(years * special.exprel(-k * years))


def fit_growth(age: Array, length: Array, count: Array) -> GrowthFit:
    """By least squares. Only K is searched for, so no starting values are needed."""
    ages, at = np.unique(age, return_inverse=True)
    if len(ages) < 3 or count.sum() < 5:
        raise InputError("A growth curve needs five fish with lengths, and at least three ages.")
    fish = np.bincount(at, count)
    means = np.bincount(at, count * length) / fish

    def line(log_k: float) -> tuple[float, Array]:
        x = rise(np.exp(log_k), ages - ages[0])
        coefficients = np.polyfit(x, means, 1, w=np.sqrt(fish))
        return float(fish @ (means - np.polyval(coefficients, x)) ** 2), coefficients

    grid = np.linspace(np.log(LEAST_K), np.log(MOST_K), 40)
    log_k = least_from_grid(lambda log_k: line(log_k)[0], grid, 1e-9)
    k, (between, (slope, first)) = float(np.exp(log_k)), line(log_k)
    if slope <= 1e-9 * abs(first) or (linf := first + slope / k) <= 0:
        raise InputError("No growth curve fits, because length does not rise with age.")
    variance = (between + count @ (length - means[at]) ** 2) / (count.sum() - 3)
    t0 = ages[0] + np.log1p(-first / linf) / k
    growth = Growth(float(linf), k, float(t0), float(variance))
    inverse = np.linalg.pinv(growth.slopes(ages) * np.sqrt(fish)[:, None])
    return GrowthFit(growth, variance * inverse @ inverse.T, float(count.sum()))
