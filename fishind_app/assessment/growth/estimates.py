"""Estimates with standard errors and 95% intervals. What cannot be known is NaN."""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from fishind_app.engine.arrays import Array

_WORST_CONDITION = 1e10
_WIDEST_LOG = 30  # an interval this wide says nothing, and a wider one would overflow


@dataclass(frozen=True)
class Estimate:
    estimate: float
    se: float
    lower: float
    upper: float


def symmetric(value: float, se: float, quantile: float) -> Estimate:
    return Estimate(value, se, value - quantile * se, value + quantile * se)


def positive(value: float, se: float, quantile: float) -> Estimate:
    """Symmetric on the log scale."""
    factor = float(np.exp(np.minimum(quantile * se / value, _WIDEST_LOG)))
    return Estimate(value, se, value / factor, value * factor)


def proportion(value: float, se: float, quantile: float) -> Estimate:
    """Symmetric on the logit scale."""
    if not 0 < value < 1:
        return Estimate(value, se, value, value)
    reach = quantile * se / (value * (1 - value))
    return Estimate(value, se, *expit(logit(value) + np.array([-reach, reach])).tolist())


def covariance_from(information: Array) -> Array:
    """Its inverse, or NaN throughout if the data leave some direction undetermined."""
    if (np.diag(information) > 0).all():
        scale = np.sqrt(np.outer(np.diag(information), np.diag(information)))
        if np.linalg.eigvalsh(information / scale)[0] > 1 / _WORST_CONDITION:
            return np.linalg.inv(information / scale) / scale
    return np.full_like(information, np.nan)


def standard_errors(gradients: Array, covariance: Array) -> list[float]:
    """By the delta method, for quantities with (quantities, parameters) gradients."""
    return np.sqrt(np.einsum("qi,ij,qj->q", gradients, covariance, gradients)).tolist()
