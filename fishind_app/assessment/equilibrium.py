"""The state that a stock settles to under constant effort and no recruitment variation."""

from dataclasses import dataclass, field

import numpy as np
import scipy

from fishind_app.assessment.fleet import usual_shares
from fishind_app.assessment.model import Model
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.fishery import Fishery

# The search covers fishing mortality up to this multiple of natural mortality.
MOST_F_OVER_M = 30
_KNOTS = 20
_POINTS = 400


def equilibrium(fishery: Fishery, model: Model, nights: Array) -> Year:
    """The settled year under `nights` (R,) at base fishing power, in the usual months."""
    return equilibrium_under(model, usual_shares(fishery)[:, None] * nights)


def equilibrium_under(model: Model, nights: Array) -> Year:
    year = model.settled(nights)
    return year.times(model.renewal(year.eggs.sum(axis=0)))


@dataclass(frozen=True)
class YieldCurve:
    """Equilibrium harvest and landed value, (points, R), at rising `nights` of base power."""

    nights: Array  # each replicate has the same grid of fishing mortality, so its own nights
    harvest_kg: Array
    value: Array
    # (points, P, R), from a model with regions
    by_region_kg: Array = field(default_factory=lambda: np.empty(0))

    @property
    def is_still_rising(self) -> Array:
        """(R,) ones where the search stopped short of the greatest harvest."""
        return 1.0 * (self.harvest_kg.argmax(axis=0) == len(self.harvest_kg) - 1)

    def best_nights(self, objective: Array) -> Array:
        """(R,) where `objective` (points, R) peaks.

        Yield is flat at zero beyond the crash, which misleads a scalar search. So take the best
        point of the grid, then the top of the parabola through it and its neighbours.
        """
        best = objective.argmax(axis=0)
        middle = np.clip(best, 1, len(objective) - 2)
        left, centre, right = np.take_along_axis(objective, middle + np.c_[[-1, 0, 1]], axis=0)
        bend = left - 2 * centre + right
        inside = (best == middle) & (bend < 0)
        shift = np.divide(left - right, 2 * bend, out=np.zeros_like(bend), where=inside)
        grid = self.nights[:, 0] / self.nights[-1, 0]
        return np.interp(best + shift, np.arange(len(objective)), grid) * self.nights[-1]

    def at(self, nights: Array) -> "YieldCurve":
        """Every replicate at the same `nights` (points,)."""

        def read_off(values: Array) -> Array:
            pairs = zip(self.nights.T, values.T, strict=True)
            return np.stack([np.interp(nights, x, y) for x, y in pairs], axis=1)

        return YieldCurve(nights[:, None], read_off(self.harvest_kg), read_off(self.value))


def yield_curve(fishery: Fishery, model: Model) -> YieldCurve:
    return yield_curve_under(model, usual_shares(fishery))


def yield_curve_under(model: Model, shares: Array) -> YieldCurve:
    """Totals for constant recruitment are smooth in effort, so a few runs and a spline give them.

    The kink at the crash comes from recruitment alone, which is applied afterwards.
    """
    mean_catchability = np.exp(np.log(model.dynamics.catchability).mean(axis=0))
    nights_for_f_equal_m = model.turnover / mean_catchability

    def to_nights(position: Array) -> Array:
        """Even steps of position are close together at low effort, where the curves bend most."""
        return nights_for_f_equal_m * np.expm1(position)[:, None] / 4

    knots = np.linspace(0, np.log1p(4 * MOST_F_OVER_M), _KNOTS)
    totals = []
    for nights in to_nights(knots):
        year = model.settled(shares[:, None] * nights)
        whole = np.sum([year.harvest_kg, year.landed_value, year.eggs], axis=1)
        totals.append([*whole, *(year.regions.harvest_kg.sum(axis=0) if year.regions else ())])
    points = np.linspace(0, knots[-1], _POINTS)
    curves = scipy.interpolate.CubicSpline(knots, totals)(points)
    curves *= model.renewal(curves[:, 2])[:, None]
    return YieldCurve(to_nights(points), curves[:, 0], curves[:, 1], curves[:, 3:])
