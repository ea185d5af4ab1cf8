"""Seasonal von Bertalanffy growth as transitions between length classes.

    K(t) = K0 + A · cos(2π (t - peak) / 365)
    mean increment = (Lmax - L) · (1 - exp(-∫ K dt)), and never below zero

After Noell et al. (2015, Appendix C), with K integrated exactly in place of their Taylor step.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from fishind_app.engine.arrays import Array

DAYS_IN_YEAR = 365
# Increments less likely than this join the last class kept, which is what makes growth banded.
_NEGLIGIBLE = 1e-7


def integrated_rate(
    k_per_day: float, amplitude_per_day: float, peak_day: float, start_day: Array, end_day: Array
) -> Array:
    """∫ K dt over each period, floored at zero because animals do not shrink."""
    turn = 2 * np.pi / DAYS_IN_YEAR
    swing = np.sin(turn * (end_day - peak_day)) - np.sin(turn * (start_day - peak_day))
    return np.maximum(k_per_day * (end_day - start_day) + amplitude_per_day * swing / turn, 0)


def transitions(length_mm: Array, max_length_mm: float, rate: Array, sd_mm: float | None) -> Array:
    """(S, to, from) chances for evenly spaced class midpoints and integrated rates (S,).

    Increments are normal. Mass below the starting class stays in it: truncating and renormalising
    would ratchet animals far past their maximum length.

    Without an SD, animals are shared between the two classes either side of their new length.
    That keeps the mean increment exact, however small it is beside the width of a class.
    """
    half_width = (length_mm[1] - length_mm[0]) / 2
    increment = np.maximum(max_length_mm - length_mm, 0) * -np.expm1(-rate)[:, None]
    lower_edge = (length_mm - half_width)[:, None]
    beyond = (length_mm + increment)[:, None, :] - lower_edge
    reaches = ndtr(beyond / sd_mm) if sd_mm else np.clip(0.5 + beyond / (2 * half_width), 0, 1)
    reaches[reaches < _NEGLIGIBLE] = 0
    reaches[:, length_mm[:, None] <= length_mm] = 1
    return -np.diff(reaches, axis=1, append=0)


def banded(matrices: Array) -> tuple[Array, NDArray[np.int32]]:
    """Lower-triangular (..., to, from) matrices as the band and widths that `Dynamics` holds."""
    to = np.arange(matrices.shape[-1])
    jump = to[:, None] - to
    width = np.where(matrices != 0, jump + 1, 0).max(axis=-1)
    source = jump[:, : width.max()]
    band = np.where(source >= 0, matrices[..., to[:, None], source], 0)
    return np.ascontiguousarray(band), np.ascontiguousarray(width, dtype=np.int32)
