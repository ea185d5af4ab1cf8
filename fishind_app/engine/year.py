"""Advancing a population by a year, and to equilibrium."""

import math

import numpy as np

from fishind_app.engine import kernel
from fishind_app.engine.arrays import TOTALS, Array, Controls, Dynamics, Year

# An equilibrium run lasts until this share of a cohort is left.
_COHORT_LEFT = 1e-7


def advance_year(
    model: Dynamics,
    controls: Controls,
    numbers: Array,
    recruits: Array,
    census: Array | None = None,
) -> Year:
    """Advance `numbers` (G, C, R) in place by one year, in which `recruits` (R,) arrive.

    `census` (S, G, C, R), if given, receives the numbers present in each step.
    """
    steps, replicates = model.recruit_season.shape
    stock_shape = (*model.weight_kg.shape, replicates)
    if census is None:
        census = np.empty((0, *stock_shape), numbers.dtype)
    # The kernel checks no bounds.
    if not (
        numbers.shape == census.shape[1:] == stock_shape
        and len(census) in (0, steps)
        and controls.nights.shape == controls.catch_kg.shape == (steps, replicates)
        and controls.close_below_kg.shape == (steps, replicates)
        and recruits.shape == controls.fishing_power.shape == (replicates,)
    ):
        raise ValueError("the population, its controls and its model differ in shape")

    out = np.empty((TOTALS, steps, replicates))
    rows = model.weight_kg.size
    kernel.run_year(
        model,
        controls,
        numbers.reshape(rows, replicates, copy=False),
        recruits,
        out,
        census.reshape(len(census), rows, replicates, copy=False),
    )
    return Year.of(out)


def years_to_settle(model: Dynamics) -> int:
    steps = len(model.recruit_season)
    return math.ceil(math.log(_COHORT_LEFT) / (steps * math.log(model.survival.max())))


def settle(model: Dynamics, controls: Controls, recruits: Array) -> tuple[Array, Year]:
    """The numbers at the start of a year, and that year, once constant recruitment has settled."""
    numbers = np.zeros((*model.weight_kg.shape, len(recruits)), model.weight_kg.dtype)
    for _ in range(years_to_settle(model)):
        advance_year(model, controls, numbers, recruits)
    return numbers, advance_year(model, controls, numbers, recruits)


def is_compiled() -> bool:
    """Whether this process has compiled the kernel, or loaded it from disk."""
    return bool(kernel.run_year.signatures)
