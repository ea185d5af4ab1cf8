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

    def controls(self, creep: float, quota_kg: Array | None, survey_scale: Array) -> Controls:
        """One year's limits. `quota_kg` (R,) is what the fleet sets out to take."""
        return self.base._replace(
            fishing_power=self.base.fishing_power * creep,
            catch_kg=self.base.catch_kg if quota_kg is None else self.shares[:, None] * quota_kg,
            survey_scale=survey_scale,
        )


def planned_nights(fishery: Fishery, levers: Levers) -> Array:
    """(S,) total effort spread over the open months, as far as the fleet can fish it.

    What does not fit into a full month moves to the other open months.
    """
    shares = fleet.month_shares(fishery, levers.open_months)
    most = fleet.most_nights_by_month(fishery, levers)
    asked = NO_LIMIT if levers.effort_nights is None else levers.effort_nights
    total = min(asked, fleet.most_nights(fishery, levers))
    full = np.zeros(len(shares), dtype=bool)
    while shares[~full].any():
        nights = np.where(full, most, shares * (total - most[full].sum()) / shares[~full].sum())
        if (nights <= most).all():
            return nights
        full |= nights > most
    return most


def make_plan(fishery: Fishery, levers: Levers, replicates: int) -> Plan:
    months = fishery.months
    shares = fleet.month_shares(fishery, levers.open_months)
    base = simple_controls(np.repeat(planned_nights(fishery, levers)[:, None], replicates, axis=1))
    base = base._replace(
        fishing_power=np.full(replicates, fleet.fishing_power(fishery, levers)),
        most_nights=fleet.most_nights_by_month(fishery, levers),
        open_share=np.array([1 - fishery.closed_pct(levers, m) / 100 for m in months]),
    )
    if levers.quota_t is not None:
        # A fleet that falls behind its quota makes it up over the months that remain.
        remaining = np.cumsum(shares[::-1])[::-1]
        catch_up = np.divide(shares, remaining, out=np.zeros_like(shares), where=shares > 0)
        base = base._replace(catch_up=catch_up)
    if cap := levers.catch_cap:
        survey_from, cap_t = np.array(cap.schedule(), dtype=float).T.copy()
        base = base._replace(
            capped=np.array([month in cap.months for month in months]),
            cap_step=months.index(cap.survey_month) if cap.steps and cap.survey_month else 0,
            cap_from=survey_from,
            cap_kg=1000 * cap_t,
        )
    return Plan(base, shares)
