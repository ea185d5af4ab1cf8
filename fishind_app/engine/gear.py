"""Selectivity by length and catchability by season (Noell et al. 2015, Tables 4.7 and 4.8)."""

import numpy as np
from scipy.special import expit

from fishind_app.engine.arrays import Array


def logistic(length_mm: Array, l50_mm: Array | float, slope_per_mm: Array | float) -> Array:
    """1 / (1 + exp(slope · (l50 - length))), for selectivity and for maturity."""
    return expit(slope_per_mm * (length_mm - l50_mm))


def seasonal_catchability(
    mean: Array | float, amplitude: Array, skew: Array, angle: Array
) -> Array:
    """(S, R): q(t) = q · exp(amplitude · (cos t + skew · sin t)), for angles t (S,).

    The source prints a minus before the amplitude, which would put the low where its text puts
    the peak.
    """
    t = angle[:, None]
    return mean * np.exp(amplitude * (np.cos(t) + skew * np.sin(t)))
