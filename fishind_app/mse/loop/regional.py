"""The loop for a stock in P regions."""

import numpy as np

from fishind_app.assessment.operating.regions import Regional
from fishind_app.engine.arrays import Array, Controls, Year
from fishind_app.mse.futures import Futures
from fishind_app.mse.limits import starting_limit
from fishind_app.mse.loop.whole import Allowed, Loop
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.regions import sharing_of
from fishind_app.mse.rules.rule import Rule

_TINY = 1e-9


class SharedByRegions(Loop):
    """One limit, of which each region gets its share."""

    def __init__(
        self, futures: Futures, procedure: Procedure, model: Regional, zones: int = 1
    ) -> None:
        self._model, self._sharing = model, sharing_of(futures.fishery, procedure, model.displaced)
        super().__init__(futures, procedure, zones)

    def _advance(
        self,
        y: int,
        controls: Controls,
        quota_kg: Array | None,
        effort_factor: Array | float,
        levels: Array,
    ) -> Year:
        asked = self._sharing.nights(self._planned(controls)) * effort_factor * self._overrun
        by_region = self._sharing.controls(controls, quota_kg, asked, levels)
        return self._model.advance_regions(self._population, by_region, self._log_recruitment[y])

    def _against_quota(self, year: Year, quota_kg: Array) -> tuple[Array, Array]:
        caught_kg = year.by_region.harvest_kg.sum(axis=0) * self._sharing.has_quota
        return caught_kg.sum(axis=0), (quota_kg * self._sharing.quota_shares).sum(axis=0)

    def _used(self, harvest_t: Array, nights: Array, planned: Array) -> Array:
        return super()._used(harvest_t * self._sharing.has_quota, nights, planned)


class EachRegion(SharedByRegions):
    """Each region has its own copy of the whole fishery's limit, and gets its share of that.

    So a rule's base, floor and cap mean the same with regions as without. In a region without a
    quota, a rule that sets one moves the nights in proportion.
    """

    def __init__(self, futures: Futures, procedure: Procedure, model: Regional) -> None:
        self._start = max(starting_limit(futures.fishery, procedure), _TINY)
        super().__init__(futures, procedure, model, len(futures.fishery.regions))

    def _under(self, rule: Rule, decided: Array, by_levers: Allowed) -> Allowed:
        own, start = decided.reshape(self._zones, -1), self._start
        factor = np.where(self._sharing.has_quota * self._sets_quota, 1, own / start)
        shares = self._sharing.quota_shares if self._sets_quota else self._nights_at_start / start
        series = {"limit": (shares * own).sum(axis=0), "region_closed": 1.0 * (own == 0)}
        if self._sets_quota:
            return Allowed(own, by_levers.nights, factor, series)
        return Allowed(by_levers.quota_t, start, factor, series)

    def _planned(self, controls: Controls) -> Array:
        """A rule on effort starts from its limit, even if the fleet has fewer nights."""
        planned = super()._planned(controls)
        return planned if self._sets_quota else np.full_like(planned, self._start)

    def _used(self, harvest_t: Array, nights: Array, planned: Array) -> Array:
        had = self._sharing.nights(planned) if self._sets_quota else self._nights_at_start
        of_quota = harvest_t / np.maximum(self._sharing.quota_shares, _TINY)
        of_effort = self._start * nights / np.maximum(had, _TINY)
        return np.where(self._sharing.has_quota * self._sets_quota, of_quota, of_effort).ravel()

    @property
    def _nights_at_start(self) -> Array:
        """(P, 1)"""
        return self._sharing.nights(np.array([self._start]))
