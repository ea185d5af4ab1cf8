"""How a procedure's limits fall on a fishery's P regions."""

from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fleet import month_shares, most_nights
from fishind_app.assessment.operating.regions import displace
from fishind_app.engine.arrays import NO_LIMIT, Array, Controls
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.levers import Levers
from fishind_app.mse.plan import catching_up


@dataclass(frozen=True)
class Sharing:
    set_nights: Array  # (P, 1) of the regions that have their own
    shares: Array  # (P, 1) of the nights that those leave
    quota_shares: Array  # (P, 1)
    has_quota: Array  # (P, 1) ones, and zeros for regions that are managed by effort alone
    is_open: Array  # (S, P, 1)
    months: Array  # (S, P, 1) shares of a region's quota
    open_share: Array  # (S,) of the stock in any region, outside other closed areas
    displaced: float
    most_nights: float

    def nights(self, total: Array) -> Array:
        """(P, R) out of `total` (R,)."""
        asked = self.set_nights.sum()
        own = self.set_nights * np.minimum(total / max(asked, 1e-30), 1)
        return own + self.shares * np.maximum(total - asked, 0)

    def controls(
        self, whole: Controls, quota_kg: Array | None, asked: Array, close_below_kg: Array
    ) -> list[Controls]:
        """`asked` nights are (P, R), `quota_kg` that or (R,), and `close_below_kg` (S, P, R)."""
        total = whole.nights.sum(axis=0)
        own = asked * np.minimum(self.most_nights / np.maximum(asked.sum(axis=0), 1e-30), 1)
        by_month = (whole.nights / np.maximum(total, 1e-30))[:, None] * own
        nights = displace(by_month, self.is_open, self.displaced)
        limited = self.has_quota * (quota_kg is not None)
        catch_kg = self.months * self.quota_shares * (total * 0 if quota_kg is None else quota_kg)
        return [
            whole._replace(
                nights=nights[:, p].copy(),
                catch_kg=catch_kg[:, p].copy()
                if limited[p]
                else np.full_like(whole.nights, NO_LIMIT),
                most_nights=whole.most_nights * self.is_open[:, p, 0],
                catch_up=catching_up(self.months[:, p, 0]) * limited[p],
                open_share=self.open_share,
                close_below_kg=close_below_kg[:, p].copy(),
            )
            for p in range(len(own))
        ]


def without_quota(fishery: Fishery) -> list[str]:
    """The regions that only their nights limit, where others have a share of the quota."""
    names = [region.name for region in fishery.regions if region.quota_pct is None]
    return names if len(names) < len(fishery.regions) else []


def sharing_of(fishery: Fishery, levers: Levers, displaced: float) -> Sharing:
    regions, given = fishery.regions, levers.nights_by_area
    shares = np.array([[r.last_nights * (r.name not in given)] for r in regions])
    quotas = [region.quota_pct for region in regions]
    if all(pct is None for pct in quotas):
        quotas = [region.harvest_pct for region in regions]
    quota_shares = np.array([[pct or 0] for pct in quotas])
    is_open = np.array(
        [[[m not in levers.closed_areas.get(r.name, ())] for r in regions] for m in fishery.months]
    )
    months = month_shares(fishery, levers.open_months)[:, None, None] * is_open
    return Sharing(
        set_nights=np.array([[given.get(region.name, 0.0)] for region in regions]),
        shares=shares / max(shares.sum(), 1e-30),
        quota_shares=quota_shares / quota_shares.sum(),
        has_quota=np.array([[pct is not None] for pct in quotas], dtype=float),
        is_open=is_open.astype(float),
        months=months / np.maximum(months.sum(axis=0), 1e-30),
        open_share=np.array([1 - levers.area_closed_pct.get(m, 0) / 100 for m in fishery.months]),
        displaced=displaced,
        most_nights=most_nights(fishery, levers),
    )
