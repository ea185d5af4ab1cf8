"""Likelihoods of counts, presence and skewed catches, as functions of the linear predictor η."""

from dataclasses import dataclass

import numpy as np
import scipy
from scipy import special

from fishind_app.engine.arrays import Array

TWEEDIE_POWERS = (1.05, 1.95)
_SERIES_POINTS = 250


@dataclass(frozen=True)
class Logit:
    def start(self, y: Array, offset: Array) -> float:
        return float(special.logit(y.mean()))

    def loss(self, y: Array, eta: Array) -> Array:
        """Minus the log-likelihood for a dispersion of 1, but for what does not depend on η."""
        return np.logaddexp(0, eta) - y * eta

    def derivatives(self, y: Array, eta: Array) -> tuple[Array, Array, Array]:
        """The first three, of `loss`."""
        chance = special.expit(eta)
        weight = np.maximum(chance * (1 - chance), 1e-12)
        return chance - y, weight, weight * (1 - 2 * chance)

    def expected_weight(self, eta: Array) -> Array:
        return self.derivatives(eta, eta)[1]

    def deviance(self, y: Array, eta: Array) -> Array:
        return 2 * (self.loss(y, eta) - special.entr(y) - special.entr(1 - y))


@dataclass(frozen=True)
class PowerVariance:
    """A log link, with variance φ μ^p: Poisson at p = 1, Gamma at 2 and Tweedie between."""

    power: float

    def start(self, y: Array, offset: Array) -> float:
        return float(np.log(y.sum() / np.exp(offset).sum()))

    def loss(self, y: Array, eta: Array) -> Array:
        def integral(exponent: float) -> Array:
            return np.exp(exponent * eta) / exponent if exponent else eta

        return integral(2 - self.power) - y * integral(1 - self.power)

    def derivatives(self, y: Array, eta: Array) -> tuple[Array, Array, Array]:
        a, b = 2 - self.power, 1 - self.power
        eta = np.clip(eta, -200, 200)  # a search may try anything
        first, second = np.exp(a * eta), y * np.exp(b * eta)
        return first - second, a * first - b * second, a**2 * first - b**2 * second

    def expected_weight(self, eta: Array) -> Array:
        return np.exp((2 - self.power) * eta)

    def deviance(self, y: Array, eta: Array) -> Array:
        best = np.where(y > 0, self.loss(y, np.log(np.where(y > 0, y, 1))), 0)
        return np.maximum(2 * (self.loss(y, eta) - best), 0)

    def log_constant(self, y: Array, dispersion: float) -> float:
        """The rest of the log-likelihood, summed over the records."""
        log_y, p = np.log(y[y > 0]), self.power
        if p == 2:
            shape = 1 / dispersion
            return float(
                len(y) * (shape * np.log(shape) - special.gammaln(shape))
                + (shape - 1) * log_y.sum()
            )
        # The compound Poisson–Gamma series is slow to sum, but smooth in z, so a spline
        # through a few hundred points serves any number of records.
        alpha = (2 - p) / (p - 1)
        log_z = alpha * (log_y - np.log(p - 1)) - np.log(2 - p) - (1 + alpha) * np.log(dispersion)
        grid = np.linspace(log_z.min() - 0.01, log_z.max() + 0.01, _SERIES_POINTS)
        return float(
            np.sum(scipy.interpolate.CubicSpline(grid, _log_series(alpha, grid))(log_z) - log_y)
        )


Family = Logit | PowerVariance


def _log_series(alpha: float, log_z: Array) -> Array:
    """log Σ z^j / (j! Γ(jα)) over j ≥ 1, summed round its largest term.

    The terms are near normal in j, so where they are many, every few of them give the same sum.
    """
    peak = np.exp((log_z - alpha * np.log(alpha)) / (1 + alpha))
    stride = np.maximum(np.floor(np.sqrt(peak / (1 + alpha)) / 2), 1)[:, None]
    j = np.round(peak)[:, None] + stride * np.arange(-30, 31)
    safe = np.maximum(j, 1)
    terms = safe * log_z[:, None] - special.gammaln(safe + 1) - special.gammaln(alpha * safe)
    return special.logsumexp(np.where(j >= 1, terms, -np.inf), axis=1) + np.log(stride[:, 0])
