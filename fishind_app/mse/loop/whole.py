"""The loop for one stock under one limit."""

from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np

from fishind_app.assessment.fleet import fishing_power
from fishind_app.engine.arrays import Array, Controls, Year
from fishind_app.mse.futures import Futures
from fishind_app.mse.limits import lever_nights, starting_limit, trend
from fishind_app.mse.manager import Manager
from fishind_app.mse.monitoring import Monitor, assessments_for
from fishind_app.mse.plan import make_plan
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.rules.observed import TAKEN
from fishind_app.mse.rules.rule import Rule
from fishind_app.mse.season import closed_months, closing_levels


@dataclass(frozen=True)
class Allowed:
    """A year's limits. Each is one number, (R,), or (P, R) where regions have their own."""

    quota_t: Array | float
    nights: Array | float | None
    effort_factor: Array | float = 1.0  # on the nights of each region
    series: dict[str, Array] = field(default_factory=dict)


class Loop:
    """For each year in turn, `fish` decides, advances the stock and records what is observed."""

    def __init__(self, futures: Futures, procedure: Procedure, zones: int = 1) -> None:
        """The rule watches and decides for each of `zones` alone."""
        fishery, world, model, rule = futures.fishery, futures.world, futures.model, procedure.rule
        years, replicates = futures.log_recruitment.shape
        self._futures, self._procedure, self._zones = futures, procedure, zones
        self._population = futures.past.population.copy()
        self._sets_quota = bool(rule and rule.sets == "quota")
        self._has_quota = procedure.quota_t is not None or self._sets_quota
        self._plan = make_plan(fishery, procedure, replicates, self._has_quota)
        self._overrun = 1 + world.overrun_pct / 100
        self._creep = trend(procedure.creep_pct, years)
        self._unseen = trend(
            world.in_force("unseen_creep_pct", fishery), years, world.creep_pause_years
        )
        taken = futures.draws.lognormal(futures.quota_error, procedure.quota_cv_pct / 100)
        self._kg_a_tonne = 10 * taken * self._overrun * procedure.quota_taken_pct
        self._log_recruitment = model.scaled_deviations(
            futures.log_recruitment, np.array(1 + procedure.recruitment_pct / 100)
        )
        self._first_limit = np.full(zones * replicates, starting_limit(fishery, procedure))
        self._last_taken = self._first_limit
        self.manager = self._manager(rule) if rule else None

    def power(self, y: int) -> float:
        return float(self._plan.base.fishing_power[0] * self._creep[y] * self._unseen[y])

    def fish(self, y: int) -> tuple[Year, dict[str, Array]]:
        """The year, and series that only its limits can give."""
        futures, procedure, rule = self._futures, self._procedure, self._procedure.rule
        allowed = Allowed(procedure.quota_t or 0, lever_nights(futures.fishery, procedure, y))
        if rule and self.manager:
            allowed = self._under(rule, self.manager.limit(), allowed)
        quota_kg = allowed.quota_t * self._kg_a_tonne[y] if self._has_quota else None
        controls = self._plan.controls(
            self._creep[y] * self._unseen[y],
            None if allowed.nights is None else allowed.nights * self._overrun,
            futures.survey_scale[y, self._plan.base.cap_step],
        )
        levels = closing_levels(futures, procedure, y, self._unseen[y])
        year = self._advance(y, controls, quota_kg, allowed.effort_factor, levels)

        series = dict(allowed.series)
        if quota_kg is not None:
            caught_kg, wanted_kg = self._against_quota(year, quota_kg)
            series["quota_shortfall"] = 1 - np.divide(
                caught_kg, wanted_kg, out=np.ones_like(wanted_kg), where=wanted_kg > 0
            )
        if procedure.close_below:
            series["closed_by_month"] = closed_months(year, levels)
        if rule and self.manager:
            known, is_read = self.power(y) / self._unseen[y], self.manager.will_read_this_year
            seen = self._monitor().observe(rule, y, year, known, self._unseen[y], is_read)
            if TAKEN in rule.watches:
                nights = year.by_region.nights.sum(axis=0)
                seen[TAKEN] = self._taken(year, nights, self._planned(controls))
            self.manager.record(seen)
        return year, series

    def _under(self, rule: Rule, decided: Array, by_levers: Allowed) -> Allowed:
        # A yardstick that closes the fishery closes even the regions that have no quota.
        factor = 1.0 * (decided > 0) if rule.is_yardstick else 1.0
        allowed = replace(by_levers, effort_factor=factor, series={"limit": decided})
        return (
            replace(allowed, quota_t=decided)
            if self._sets_quota
            else replace(allowed, nights=decided)
        )

    def _advance(
        self,
        y: int,
        controls: Controls,
        quota_kg: Array | None,
        effort_factor: Array | float,
        levels: Array,
    ) -> Year:
        catch_kg = controls.catch_kg if quota_kg is None else self._plan.shares[:, None] * quota_kg
        controls = controls._replace(catch_kg=catch_kg, close_below_kg=levels[:, 0])
        return self._futures.model.advance(self._population, controls, self._log_recruitment[y])

    def _against_quota(self, year: Year, quota_kg: Array) -> tuple[Array, Array]:
        """(R,) the catch that the quota covers, and the quota."""
        return year.harvest_kg.sum(axis=0), quota_kg

    def _planned(self, controls: Controls) -> Array:
        """(R,) the nights that regions share, before any overrun or rule of their own."""
        return controls.nights.sum(axis=0) / self._overrun

    def _used(self, harvest_t: Array, nights: Array, planned: Array) -> Array:
        """How much of the limit that is, from each region's (P, R)."""
        return (harvest_t if self._sets_quota else nights).sum(axis=0)

    def _taken(self, year: Year, nights: Array, planned: Array) -> Array:
        """In the limit's own terms, from the last year in which any was."""
        used = self._used(year.by_region.harvest_kg.sum(axis=0) / 1000, nights, planned)
        self._last_taken = np.where(used > 0, used, self._last_taken)
        return self._last_taken

    def _manager(self, rule: Rule) -> Manager:
        fishery, past = self._futures.fishery, self._futures.past.last_year
        # Past catch rates were the old fleet's, but the effort at MSY is for the new one.
        fleet = self._procedure if "true_msy_effort" in rule.needs else fishery.status_quo
        power = fishing_power(fishery, fleet)
        history = self._monitor().history(rule, power)
        if TAKEN in rule.watches:
            per_night = power * self._futures.model.catchability[: len(past.nights)]
            nights = (-np.log1p(-past.by_region.harvest_rate) / per_night).sum(axis=0)
            history[TAKEN] = [self._taken(past, nights, nights.sum(axis=0))] * (rule.lag_years + 1)
        last_year = fishery.history.years[-1]
        return Manager(rule, history, last_year, self._first_limit, assessments_for(fishery, rule))

    def _monitor(self) -> Monitor:
        shared, key = self._futures.shared, f"monitor of {self._zones}"
        if key not in shared:
            shared[key] = Monitor(self._futures, self._zones)
        return cast(Monitor, shared[key])
