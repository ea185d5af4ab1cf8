"""Iterating a block of replicates to their fixed points, with the extrapolation of Varadhan and
Roland (2008), known as SQUAREM."""

from collections.abc import Callable

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages.samples import Mask, Places

_MOST_ROUNDS = 300
_LONGEST_STRIDE = 64.0


def settle(
    step: Callable[[Array, Places], Array], start: Array, tolerance: float
) -> tuple[Array, Mask]:
    """The (replicates, values) at rest, and which replicates came to rest.

    `step` takes the values of some replicates, and which those are.
    """
    values, active = start.copy(), np.arange(len(start))
    longest = np.full(len(start), 2.0)
    for _ in range(_MOST_ROUNDS):
        here = values[active]
        once = step(here, active)
        twice = step(once, active)
        move, bend = once - here, twice - 2 * once + here
        size = np.linalg.norm(move, axis=1)
        stride = (size / np.linalg.norm(bend, axis=1).clip(1e-300)).clip(1, longest[active])
        with np.errstate(all="ignore"):
            leap = here + 2 * stride[:, None] * move + stride[:, None] ** 2 * bend
            landed = step(leap, active)
            is_safe = np.linalg.norm(landed - leap, axis=1) <= 2 * size
        values[active] = np.where(is_safe[:, None], landed, twice)
        longest[active] = np.where(is_safe, 2 * longest[active], stride / 4).clip(
            1, _LONGEST_STRIDE
        )
        if not len(active := active[~(np.abs(move).max(axis=1) < tolerance)]):
            break
    return values, ~np.isin(np.arange(len(start)), active)
