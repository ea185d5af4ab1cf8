"""Stocks of a class or two, and stocks by age, as the engine's arrays."""

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.engine import growth
from fishind_app.engine.arrays import Array, Dynamics


def one_group(
    transition: Array,
    weight_kg: Array,
    *,
    survival: Array,
    catchability: Array,
    precision: DTypeLike,
    selectivity: Array | float = 1.0,
    survey_selectivity: Array | float = 1.0,
    eggs: Array | None = None,
    length_mm: Array | float = 0.0,
    price_per_kg: Array | float = 0.0,
    recruit_season: Array | None = None,
) -> Dynamics:
    """Recruits enter the first class, and `transition` (to, from) holds in every step.

    `catchability` (S, R) sets the steps and replicates. Eggs are weight unless they are given.
    """
    (steps, replicates), classes = catchability.shape, len(weight_kg)

    def held(values: Array | float, *shape: int) -> Array:
        return np.array(np.broadcast_to(values, shape), dtype=precision, order="C")

    band, width = growth.banded(np.broadcast_to(transition, (steps, 1, classes, classes)))
    even = np.full((steps, replicates), 1 / steps)
    return Dynamics(
        growth_band=held(band, *band.shape),
        growth_width=width,
        recruit_spread=held(np.eye(classes)[0], 1, classes),
        weight_kg=held(weight_kg, 1, classes),
        value=held(price_per_kg * weight_kg, steps, classes)[:, None, :].copy(),
        length_mm=held(length_mm, classes),
        grade_kg=held(0.0, 1, classes),
        eggs=held(weight_kg if eggs is None else eggs, 1, classes),
        selectivity=held(selectivity, classes, replicates),
        survey_selectivity=held(survey_selectivity, classes, replicates),
        survival=np.ascontiguousarray(survival, dtype=np.float64),
        recruit_season=even if recruit_season is None else recruit_season,
        catchability=catchability,
    )


def ageing(ages: int) -> Array:
    """(to, from): each moves up one, and the last is a plus group."""
    transition = np.eye(ages, k=-1)
    transition[-1, -1] = 1
    return transition


def numbers_at_age(recruits: Array, survival: Array) -> Array:
    """(C, R) at the start of a settled year, before recruitment, from yearly `survival` (C, R)."""
    numbers = np.zeros_like(survival)
    numbers[1:] = recruits * np.cumprod(survival[:-1], axis=0)
    numbers[-1] /= 1 - survival[-1]
    return numbers


def ford_brody(rho: float) -> Array:
    """(to, from) for two classes, of the recruit's weight and of the greatest weight W.

    Moving a share 1 - ρ from one to the other gives a cohort the mean weight w' = ρ w + (1 - ρ) W.
    Total biomass then obeys the Deriso–Schnute delay-difference equation exactly.
    """
    return np.array([[rho, 0], [1 - rho, 1]])
