"""How many recruits arrive, when, and at what length (Noell et al. 2015, Tables 4.7 and 4.8)."""

import numpy as np
from scipy.special import ndtr

from fishind_app.engine.arrays import Array


def beverton_holt(egg_ratio: Array, steepness: Array) -> Array:
    """R / R0 = 4 h e / ((1 - h) + (5 h - 1) e), where e is eggs over unfished eggs."""
    return 4 * steepness * egg_ratio / (1 - steepness + (5 * steepness - 1) * egg_ratio)


def equilibrium_recruitment(eggs_per_recruit_ratio: Array, steepness: Array) -> Array:
    """The R / R0 that replaces itself, which is zero once fishing is heavy enough to crash it."""
    surplus = 4 * steepness * eggs_per_recruit_ratio - (1 - steepness)
    scale = (5 * steepness - 1) * eggs_per_recruit_ratio
    return np.divide(surplus, scale, out=np.zeros_like(surplus), where=surplus > 0)


def season(steps: int, peak_step: Array, concentration: Array) -> Array:
    """(S, R) von Mises shares of the year's recruits. Steps count from 1."""
    angle = 2 * np.pi * (np.arange(1, steps + 1)[:, None] - peak_step) / steps
    weight = np.exp(concentration * (np.cos(angle) - 1))
    return weight / weight.sum(axis=0)


def spread_over_lengths(length_mm: Array, mean_mm: float, sd_mm: float) -> Array:
    """(C,) normal shares, with the tails in the end classes."""
    edges = (length_mm[:-1] + length_mm[1:]) / 2
    return normal_shares((edges - mean_mm) / sd_mm)


def normal_shares(scores: Array) -> Array:
    """Of the classes that these standard normal scores divide."""
    return np.diff(ndtr(scores), prepend=0, append=1)


def simplex_deviations(coordinates: Array) -> Array:
    """n coordinates (n, R) as n + 1 log deviations that sum to zero: η = ζ e."""
    n = len(coordinates)
    i = np.arange(1, n + 1)[:, None]
    year = np.arange(n + 1)
    height = np.sqrt(0.5 * i / (i + 1))
    basis = np.where(year < i, -height / i, np.where(year == i, height, 0)) / height[-1]
    return basis.T @ coordinates
