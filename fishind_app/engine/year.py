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
    places, replicates = model.recruit_season.shape
    stock = numbers.reshape(-1, numbers.shape[-1], copy=False)
    if census is None:
        census = np.empty((0, *stock.shape), numbers.dtype)
    out = np.empty((TOTALS, places, replicates))
    census = census.reshape(len(census), *stock.shape, copy=False)
    kernel.run_year(model, controls, stock, recruits, out, census, *kernel.room_for(model))
    return Year.of(out)


def settle(
    model: Dynamics, controls: Controls, recruits: Array, within: float = 0
) -> tuple[Array, Year]:
    """The numbers at the start of a year, and that year, once constant recruitment has settled.

    A fished stock settles sooner. It may stop when its totals have less than the share `within`
    still to gain. A fit cannot allow that, since its objective would jump.
    """
    yearly_survival = model.survival.max() ** len(model.growth_width)
    numbers = np.zeros((*model.weight_kg.shape, len(recruits)), model.weight_kg.dtype)
    before = np.zeros((2, len(recruits)))
    for _ in range(math.ceil(math.log(_COHORT_LEFT, yearly_survival))):
        year = advance_year(model, controls, numbers, recruits)
        if within:
            totals = np.stack([year.biomass_kg.sum(axis=0), year.eggs.sum(axis=0)])
            to_gain = np.abs(totals - before) * yearly_survival / (1 - yearly_survival)
            if np.all(to_gain < within * totals):
                return numbers, year
            before = totals
    return numbers, advance_year(model, controls, numbers, recruits)


def is_compiled() -> bool:
    """Whether this process has compiled the kernel, or loaded it from disk."""
    return bool(kernel.run_year.signatures)
