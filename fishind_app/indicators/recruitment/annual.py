"""The three-equation annual model and its equilibrium (Die et al. 2001, appendices 6 and 7).

`fishing` is F, catchability times a year's effective effort. Arguments and parameters broadcast,
so each may be one number or an array of replicates.
"""

from typing import NamedTuple

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.searches import bisect

Values = Array | float


class Parameters(NamedTuple):
    a1: Values  # recruits for each spawner, when spawners are few
    b1: Values
    a2: Values  # spawners for each recruit, with no fishing
    b2: Values
    a3: Values  # catch for each recruit and unit of F, when F is small
    b3: Values


class State(NamedTuple):
    spawners: Array
    recruits: Array
    catch: Array


class References(NamedTuple):
    """Zero if the stock cannot replace itself, and infinite if nothing in the model limits it."""

    msy: Array
    fishing_msy: Array
    fishing_90: Array  # the lower F that yields 90% of MSY
    fishing_collapse: Array
    spawners_msy: Array
    spawners_virgin: Array


def recruits_from(p: Parameters, last_spawners: Values) -> Array:
    return np.asarray(p.a1 * last_spawners * np.exp(-p.b1 * last_spawners))


def spawners_from(p: Parameters, recruits: Values, fishing: Values) -> Array:
    return np.asarray(p.a2 * recruits * np.exp(-p.b2 * fishing))


def catch_from(p: Parameters, recruits: Values, fishing: Values) -> Array:
    """It falls with effort beyond F = 1 / b3, where it should not be relied on."""
    return np.asarray(p.a3 * recruits * fishing * np.exp(-p.b3 * fishing))


def equilibrium(p: Parameters, fishing: Values) -> State:
    """It needs a positive b1."""
    spawners = np.maximum(0, (np.log(p.a1 * p.a2) - p.b2 * fishing) / p.b1)
    recruits = recruits_from(p, spawners)
    return State(spawners, recruits, catch_from(p, recruits, fishing))


def reference_points(p: Parameters) -> References:
    surplus = np.log(p.a1 * p.a2)
    is_dead, is_limited = surplus <= 0, (np.asarray(p.b1) > 0) & (np.asarray(p.b2) > 0)
    with np.errstate(all="ignore"):  # in the cases that are replaced at the end
        # The yield's slope is zero at a root of a quadratic.
        tilt = (p.b2 - p.b3) * surplus
        best = 2 * surplus / (2 * p.b2 - tilt + np.hypot(tilt, 2 * p.b2))
        top = equilibrium(p, best)
        low = np.zeros_like(top.catch)
        at_90 = bisect(lambda f: equilibrium(p, f).catch < 0.9 * top.catch, low, best, 50)
        found = top.catch, best, at_90, surplus / p.b2, top.spawners, surplus / p.b1
    return References(*(np.where(is_dead, 0, np.where(is_limited, v, np.inf)) for v in found))


def replacement_fishing(p: Parameters, recruits_per_spawner: Array) -> float:
    """F_rep: at which the stock would have replaced itself in half of the years."""
    if not p.b2 > 0:
        return np.nan
    return max(0.0, float(np.log(p.a2 * np.median(recruits_per_spawner)) / p.b2))
