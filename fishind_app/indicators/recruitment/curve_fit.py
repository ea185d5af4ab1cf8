"""Least squares for a stock–recruit curve, on recruits or on their logarithms.

The search runs on scaled values, so that it is the same in any units: spawners and recruits over
their means, standardised covariates, and time from the middle of the series.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy
from scipy.optimize import least_squares

from fishind_app.engine.arrays import Array
from fishind_app.indicators.recruitment.curves import NAMES, Conditions, Form, predict

SPARE_YEARS = 2  # beyond one for each parameter
_LOG_LIMIT = 12.0  # on Beverton–Holt's scaled b, whose best value may be zero or infinite
_PEAKS_TRIED, _CHANCE_SERIES = 6, 2000


@dataclass(frozen=True)
class _Scales:
    form: Form
    lognormal: bool
    given: Conditions
    recruits: Array

    def natural(self, scaled: Array) -> Array:
        s, r, x = self.given.spawners.mean(), self.recruits.mean(), self.given.covariates
        level, b, *more = scaled[: len(NAMES[self.form])]
        slopes = scaled[len(NAMES[self.form]) :] / x.std(axis=0)
        height = r * np.exp(level - slopes @ x.mean(axis=0))
        if self.form == "beverton-holt":
            return np.array([height * (1 + np.exp(b)), s * np.exp(b), *slopes])
        if self.form == "cyclical":
            cosine, h, sine = more
            phase = np.arctan2(sine, cosine) + h * self.given.time.mean()
            more = [r * np.hypot(cosine, sine), h, phase]
        return np.array([height / s, b / s, *more, *slopes])

    def as_fitted(self, recruits: Array) -> Array:
        floor = 1e-12 * self.recruits.mean()
        return np.log(np.maximum(recruits, floor)) if self.lognormal else recruits

    def expected(self, scaled: Array, given: Conditions) -> Array:
        return self.as_fitted(predict(self.form, self.natural(scaled), given))

    def misfit(self, scaled: Array) -> Array:
        errors = self.as_fitted(self.recruits) - self.expected(scaled, self.given)
        return errors if self.lognormal else errors / self.recruits.mean()

    def search(self, start: Any, limited: dict[int, tuple[float, float]]) -> Any:
        bounds = np.transpose([limited.get(i, (-np.inf, np.inf)) for i in range(len(start))])
        with np.errstate(over="ignore", invalid="ignore"):  # such steps are refused
            return least_squares(self.misfit, start, bounds=bounds, ftol=1e-12, xtol=1e-12,
                                 gtol=1e-12, max_nfev=200)  # fmt: skip


@dataclass(frozen=True)
class CurveFit:
    _scales: _Scales
    _scaled: Array
    _covariance: Array  # of the scaled values
    residuals: Array  # on the scale of the fit, as are the measures below
    at_limit: bool  # Beverton–Holt's b, or the cycle's period
    converged: bool
    cycle_chance: float  # of a cycle this strong, at any period, in errors that have none

    @property
    def form(self) -> Form:
        return self._scales.form

    @property
    def values(self) -> Array:
        values = self._scales.natural(self._scaled)
        if self.form == "cyclical":
            values[4] %= 2 * np.pi
        return values

    @property
    def freedom(self) -> int:
        return len(self.residuals) - len(self._scaled)

    @property
    def rss(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def sigma(self) -> float:
        return float(np.sqrt(self.rss / self.freedom))

    @property
    def log_likelihood(self) -> float:
        n = len(self.residuals)
        return float(-n / 2 * (np.log(2 * np.pi * max(self.rss, 1e-300) / n) + 1))

    @property
    def aicc(self) -> float:
        n, count = len(self.residuals), len(self._scaled) + 1
        return (
            2 * count * n / (n - count - 1) - 2 * self.log_likelihood if n > count + 1 else np.nan
        )

    @property
    def adjusted_r2(self) -> float:
        spread = np.var(self._scales.as_fitted(self._scales.recruits), ddof=1)
        return float(1 - self.sigma**2 / spread)

    def _errors(self, function: Callable[[Array], Array]) -> Array:
        slopes = _slopes(function, self._scaled)
        return np.sqrt(np.maximum(np.sum(slopes @ self._covariance * slopes, axis=1), 0))

    def intervals(self) -> tuple[Array, Array, Array]:
        """Standard errors and 95% limits. Those of values that must be positive are on logs."""
        values, errors = self.values, self._errors(self._scales.natural)
        if self.at_limit:
            errors[[0, 1] if self.form == "beverton-holt" else [3, 4]] = np.nan
        reach = scipy.stats.t.ppf(0.975, self.freedom) * errors * np.array([[-1], [1]])
        limits, positive = values + reach, slice(2 if self.form == "beverton-holt" else 1)
        with np.errstate(over="ignore"):
            limits[:, positive] = values[positive] * np.exp(reach[:, positive] / values[positive])
        return errors, limits[0], limits[1]

    def _as_recruits(self, fitted: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.exp(fitted) if self._scales.lognormal else np.maximum(fitted, 0)

    def band(self, given: Conditions, for_one_year: bool = False) -> Array:
        """(3, n) recruits and their 95% limits: of the curve, or of a single year about it."""
        errors = self._errors(lambda scaled: self._scales.expected(scaled, given))
        reach = scipy.stats.t.ppf(0.975, self.freedom) * np.hypot(errors, self.sigma * for_one_year)
        middle = self._scales.expected(self._scaled, given)
        return self._as_recruits(np.array([middle, middle - reach, middle + reach]))

    def outcomes(self, given: Conditions) -> Array:
        """One year's prediction with each past residual, in rising order."""
        middle = self._scales.expected(self._scaled, given)
        return np.sort(self._as_recruits(middle + self.residuals))


def _slopes(function: Callable[[Array], Array], at: Array) -> Array:
    steps = 1e-6 * np.eye(len(at))
    return np.transpose([(function(at + step) - function(at - step)) / 2e-6 for step in steps])


def fit_curve(form: Form, lognormal: bool, given: Conditions, recruits: Array) -> CurveFit:
    """Every value that the form uses must be known, and spawners and covariates must vary."""
    scales, flat = _Scales(form, lognormal, given, recruits), [0.0] * given.covariates.shape[1]
    limited, chance = {}, np.nan
    if form == "beverton-holt":
        limited = {1: (-_LOG_LIMIT, _LOG_LIMIT)}
        starts = [[0, b, *flat] for b in (-3.0, 0.0, 3.0)]
    else:
        plain = _Scales("ricker", lognormal, given, recruits)
        tries = [plain.search([b, b, *flat], {}) for b in (0.0, 1.0)]
        ricker = min(tries, key=lambda found: found.cost).x
        starts = [[*ricker]]
        if form == "lagged":
            starts = [[*ricker[:2], c, *ricker[2:]] for c in (0.0, 0.5)]
        if form == "cyclical":
            rates, peaks, chance = _cycles(plain, ricker)
            limited = {3: (rates[0], rates[-1])}
            starts = [[*ricker[:2], 1e-3, h, 1e-3, *ricker[2:]] for h in peaks]
    best = min((scales.search(start, limited) for start in starts), key=lambda found: found.cost)

    free = np.ones(len(best.x), dtype=bool)
    for i, (low, high) in limited.items():
        margin = 3 if form == "beverton-holt" else 1e-6  # its likelihood is flat near the limits
        free[i] = low + margin < best.x[i] < high - margin
    residuals = scales.as_fitted(recruits) - scales.expected(best.x, given)
    inverse = np.linalg.pinv(_slopes(lambda x: scales.expected(x, given), best.x) * free)
    covariance = inverse @ inverse.T * (residuals @ residuals) / (len(recruits) - len(best.x))
    return CurveFit(scales, best.x, covariance, residuals, not free.all(), best.success, chance)


def _cycles(plain: _Scales, ricker: Array) -> tuple[Array, Array, float]:
    """A grid of h, its most promising peaks, and the chance of the highest from noise alone.

    Each cycle is judged as a linear addition to the plain curve. A period longer than the series
    could not be told from a trend, and at exactly two years the phase cannot be found.
    """
    time = plain.given.time
    span = np.ptp(time) + 1
    rates = np.linspace(2 * np.pi / span, np.pi * (1 - 0.25 / span), int(10 * span))
    curve = np.linalg.qr(_slopes(plain.misfit, ricker))[0]
    beyond = np.eye(len(time)) - curve @ curve.T
    angles = rates[:, None] * time
    waves = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    if plain.lognormal:
        waves = waves / np.exp(plain.expected(ricker, plain.given))[:, None]
    waves = np.linalg.qr(beyond @ waves)[0]
    noise = np.random.default_rng(0).standard_normal((len(time), _CHANCE_SERIES))
    errors = beyond @ np.column_stack([plain.misfit(ricker), noise])
    explained = np.sum((waves.mT @ errors) ** 2, axis=1) / (np.sum(errors**2, axis=0) + 1e-300)
    own = np.pad(explained[:, 0], 1)
    peaks = np.flatnonzero((own[1:-1] >= own[:-2]) & (own[1:-1] >= own[2:]))
    peaks = peaks[np.argsort(-own[1:-1][peaks])][:_PEAKS_TRIED]
    return rates, rates[peaks], float(np.mean(explained.max(axis=0) >= own.max()))
