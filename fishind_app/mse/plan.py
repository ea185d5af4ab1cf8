"""A procedure's levers as the limits that the engine applies within each year."""

from dataclasses import dataclass

import numpy as np

from fishind_app.assessment import fleet
from fishind_app.engine.arrays import NO_LIMIT, Array, Controls, simple_controls
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers


@dataclass(frozen=True)
class Plan:
    """What is the same in every year, for a block of replicates."""

    base: Controls
    shares: Array  # (S,)
    filling: tuple[Array, Array]

    def controls(self, creep: float, nights: Array | float | None, survey_scale: Array) -> Controls:
        """One year's limits, but for any quota. `nights` is one number, or (R,)."""
        by_month = self.base.nights
        if nights is not None:
            by_month = np.empty_like(by_month)
            by_month[:] = _by_month(np.atleast_1d(nights), *self.filling)
        power = self.base.fishing_power * creep
        return self.base._replace(nights=by_month, fishing_power=power, survey_scale=survey_scale)


def _by_month(nights: Array, totals: Array, by_month: Array) -> Array:
    """(S, R). What does not fit into a full month moves to the other open months."""
    place = np.interp(nights, totals, np.arange(len(totals)))
    below = place.astype(int)
    above = np.minimum(below + 1, len(totals) - 1)
    return (by_month[below] + (place - below)[:, None] * (by_month[above] - by_month[below])).T


def _filling(fishery: Fishery, levers: Levers) -> tuple[Array, Array]:
    """Total nights (points,) at which a month or the fleet becomes full, and (points, S) then."""
    shares = fleet.month_shares(fishery, levers.open_months)
    most = fleet.most_nights_by_month(fishery, levers)
    full_at = np.r_[0, np.sort(most[shares > 0] / shares[shares > 0])]
    by_month = np.minimum(np.outer(full_at, shares), most)
    totals = by_month.sum(axis=1)
    reached = np.minimum(totals, fleet.most_nights(fishery, levers))
    return reached, _by_month(reached, totals, by_month).T


def planned_nights(fishery: Fishery, levers: Levers) -> Array:
    """(S,) total effort spread over the open months, as far as the fleet can fish it."""
    asked = NO_LIMIT if levers.effort_nights is None else levers.effort_nights
    return _by_month(np.array([asked]), *_filling(fishery, levers))[:, 0]


def catching_up(shares: Array) -> Array:
    """(S,) a fleet that falls behind its quota makes it up over the months that remain."""
    remaining = np.cumsum(shares[::-1])[::-1]
    return np.divide(shares, remaining, out=np.zeros_like(shares), where=shares > 0)


def make_plan(fishery: Fishery, levers: Levers, replicates: int, has_quota: bool) -> Plan:
    months = fishery.months
    shares = fleet.month_shares(fishery, levers.open_months)
    base = simple_controls(np.repeat(planned_nights(fishery, levers)[:, None], replicates, axis=1))
    base = base._replace(
        fishing_power=np.full(replicates, fleet.fishing_power(fishery, levers)),
        most_nights=fleet.most_nights_by_month(fishery, levers),
        open_share=np.array([1 - fishery.closed_pct(levers, m) / 100 for m in months]),
    )
    if has_quota:
        base = base._replace(catch_up=catching_up(shares))
    if cap := levers.catch_cap:
        survey_from, cap_t = np.array(cap.schedule(), dtype=float).T.copy()
        base = base._replace(
            capped=np.array([month in cap.months for month in months]),
            cap_step=months.index(cap.survey_month) if cap.steps and cap.survey_month else 0,
            cap_from=survey_from,
            cap_kg=1000 * cap_t,
        )
    return Plan(base, shares, _filling(fishery, levers))
