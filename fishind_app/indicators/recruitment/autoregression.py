"""A straight line with AR(1) errors, by exact maximum likelihood. Years may be missing."""

from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.searches import least_from_grid

_CORRELATIONS = np.linspace(-0.99, 0.99, 23)


@dataclass(frozen=True)
class Line:
    years: Array
    coefficients: Array  # intercept and slope
    covariance: Array  # given the correlation, on n - 2 degrees of freedom
    correlation: float  # of one year's error with the next's
    sd: float  # of the errors themselves, and not of their yearly innovations
    log_likelihood: float
    residuals: Array

    @property
    def freedom(self) -> int:
        return len(self.years) - 3

    def draws(self, count: int, random: np.random.Generator) -> Array:
        """(2, count) coefficients, from Student's t about the estimates."""
        normal = np.linalg.cholesky(self.covariance) @ random.standard_normal((2, count))
        widths = np.sqrt(self.freedom / random.chisquare(self.freedom, count))
        return self.coefficients[:, None] + normal * widths


def fit_line(years: Array, x: Array, y: Array) -> Line:
    """The years must rise, and `x` must vary."""
    n, gaps, size = len(y), np.diff(years).astype(int), np.abs(x).max()
    columns = np.column_stack([np.ones(n), x / size, y])

    def given(correlation: float) -> tuple[float, Array, Array, float]:
        carried = np.concatenate([[0], correlation**gaps])[:, None]
        spread = np.sqrt(1 - carried**2)
        white = (columns - carried * np.roll(columns, 1, axis=0)) / spread
        design, response = white[:, :2], white[:, 2]
        coefficients = np.linalg.lstsq(design, response)[0]
        variance = max(np.mean((response - design @ coefficients) ** 2), 1e-24)
        cost = n / 2 * (np.log(2 * np.pi * variance) + 1) + np.log(spread).sum()
        return cost, coefficients, design, variance

    # With gaps, the likelihood can have a peak on each side of zero.
    best = least_from_grid(lambda correlation: given(correlation)[0], _CORRELATIONS, 1e-7)
    cost, coefficients, design, variance = given(best)
    units = np.array([1, size])
    covariance = np.linalg.inv(design.T @ design) * variance * n / (n - 2) / np.outer(units, units)
    residuals = y - columns[:, :2] @ coefficients
    return Line(years, coefficients / units, covariance, best, variance**0.5, -cost, residuals)
