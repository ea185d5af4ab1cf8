"""The stock that a lasting fishing mortality leaves, and the reference points that follow."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array
from fishind_app.engine.recruitment import equilibrium_recruitment
from fishind_app.indicators.searches import bisect
from fishind_app.indicators.status.biology import Biology, PerReplicate

MOST_F_MSY = 10.0
_GRID = np.concatenate([[0], np.geomspace(1e-3, MOST_F_MSY, 30)])
_HALVINGS, _NUDGE = 36, 1e-5


@dataclass(frozen=True)
class Ratios:
    """Each is (R,), over its unfished value. Biomass is exploitable; it and eggs are mid-year."""

    recruits: Array
    biomass: Array
    eggs: Array


@dataclass(frozen=True)
class Points:
    """Each is (R,). Biomass and yield are over unfished biomass."""

    f_msy: Array  # `MOST_F_MSY`, if yield is still rising there
    msy: Array
    biomass_msy: Array
    f_mey: Array  # holds the target
    target: Array
    limit: Array


def ratios(biology: Biology, f: PerReplicate) -> Ratios:
    """An F below 0 counts as 0, and NaN gives NaN. All are 0 if the stock cannot replace itself."""
    unfished = np.exp(biology.log_unfished)
    spared = np.exp(-np.maximum(f, 0) * biology.exposure)

    def per_recruit(at_age: Array) -> Array:
        return (unfished * at_age * spared).sum(axis=0) / (unfished * at_age).sum(axis=0)

    eggs, r = per_recruit(biology.eggs), np.asarray(biology.compensation)
    recruits = equilibrium_recruitment(eggs, r / (4 + r)) + 0 * eggs  # which keeps NaN
    biomass = per_recruit(biology.vulnerability * biology.weight)
    return Ratios(recruits, recruits * biomass, recruits * eggs)


def lasting_yield(biology: Biology, f: PerReplicate, true_catch: bool = False) -> Array:
    """(R,) over unfished biomass.

    The printed formula takes 1 − exp(−F) of a biomass that has already met half the year's fishing.
    The true catch takes 1 − exp(−F·V) of each age as it stood before.
    """
    left = ratios(biology, f)
    if not true_catch:
        return -np.expm1(-f) * left.biomass
    v, unfished = biology.vulnerability, np.exp(biology.log_unfished) * biology.weight
    taken = unfished * np.exp(-f * (biology.exposure - v / 2)) * -np.expm1(-f * v)
    return left.recruits * taken.sum(axis=0) / (unfished * v).sum(axis=0)


def reference_points(
    biology: Biology, true_catch: bool = False, target: float = 1.2, limit: float = 0.5
) -> Points:
    """`target` and `limit` are multiples of the biomass at MSY."""

    def yield_at(f: PerReplicate) -> Array:
        return lasting_yield(biology, f, true_catch)

    def is_rising(f: Array) -> NDArray[np.bool_]:
        return yield_at(f * (1 + _NUDGE)) > yield_at(f * (1 - _NUDGE))

    # A grid comes first, because yield is flat at nothing beyond the F that crashes the stock.
    best = np.argmax([yield_at(f) for f in _GRID], axis=0)
    low, high = _GRID[np.maximum(best - 1, 0)], _GRID[np.minimum(best + 1, len(_GRID) - 1)]
    f_msy = bisect(is_rising, low, high, _HALVINGS)
    at_msy = ratios(biology, f_msy).biomass
    low, high = np.zeros_like(low), np.full_like(low, MOST_F_MSY)
    f_mey = bisect(lambda f: ratios(biology, f).biomass > target * at_msy, low, high, _HALVINGS)
    return Points(f_msy, yield_at(f_msy), at_msy, f_mey, target * at_msy, limit * at_msy)
