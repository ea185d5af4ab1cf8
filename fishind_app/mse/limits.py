"""A procedure's limits from year to year: its levers, as its rule moves them.

Where each region is managed alone, it has its own copy of the whole fishery's limit, and gets its
share of that. So a rule's base, floor and cap mean the same with regions as without.
"""

from typing import cast

import numpy as np

from fishind_app.assessment.fleet import fishing_power, most_nights
from fishind_app.assessment.operating.regions import Regional
from fishind_app.engine.arrays import Array, Controls, Year
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.futures import Futures
from fishind_app.mse.manager import Manager
from fishind_app.mse.monitoring import Monitor, assessments_for
from fishind_app.mse.plan import make_plan
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.regions import make_split
from fishind_app.mse.rules.observed import TAKEN
from fishind_app.mse.rules.rule import Rule
from fishind_app.mse.season import closed_months, closing_levels

_TINY = 1e-9


def trend(pct_a_year: float, years: int, pause_years: int = 0) -> Array:
    """(years,). The first projected year is already one year on from today's values.

    With `pause_years`, it rests for that long and then rises for as long, in turn.
    """
    rising = np.arange(years) // pause_years % 2 if pause_years else np.ones(years)
    return (1 + pct_a_year / 100) ** np.cumsum(rising, dtype=float)


def starting_limit(fishery: Fishery, procedure: Procedure) -> float:
    """Its lever, or else the last harvest that was taken, or all the nights that the fleet has."""
    if procedure.rule and procedure.rule.sets == "effort":
        nights = procedure.effort_nights
        return most_nights(fishery, procedure) if nights is None else nights
    return last_harvest_t(fishery) if procedure.quota_t is None else procedure.quota_t


def lever_nights(fishery: Fishery, levers: Procedure, y: int) -> float | None:
    """The total that its levers allow in projected year `y`, part of the way along any ramp."""
    before = fishery.status_quo.effort_nights
    if not levers.ramp_years or levers.effort_nights is None or before is None:
        return levers.effort_nights
    return before + (levers.effort_nights - before) * min((y + 1) / levers.ramp_years, 1)


def last_harvest_t(fishery: Fishery) -> float:
    return next((t for t in reversed(fishery.history.harvest_t) if t), 0)


class Limits:
    """For each year in turn, `fish` decides, advances the stock and records what is observed."""

    def __init__(self, futures: Futures, procedure: Procedure) -> None:
        fishery, world, model, rule = futures.fishery, futures.world, futures.model, procedure.rule
        years, self._replicates = futures.log_recruitment.shape
        self._futures, self._procedure = futures, procedure
        self._population = futures.past.population.copy()
        self._start = max(starting_limit(fishery, procedure), _TINY)
        self._has_quota = procedure.quota_t is not None or bool(rule and rule.sets == "quota")
        self._plan = make_plan(fishery, procedure, self._replicates, self._has_quota)
        self._overrun = 1 + world.overrun_pct / 100
        self._split = (
            make_split(fishery, procedure, model.displaced) if isinstance(model, Regional) else None
        )
        self._creep = trend(procedure.creep_pct, years)
        self._unseen = trend(
            world.in_force("unseen_creep_pct", fishery), years, world.creep_pause_years
        )
        taken = futures.draws.lognormal(futures.quota_error, procedure.quota_cv_pct / 100)
        self._kg_a_tonne = 10 * taken * self._overrun * procedure.quota_taken_pct
        self._log_recruitment = model.scaled_deviations(
            futures.log_recruitment, np.array(1 + procedure.recruitment_pct / 100)
        )
        stated = fishery.operating_model
        alone = stated and stated.regions_act_alone and rule and "true_msy_effort" not in rule.needs
        self._zones = max(len(fishery.regions), 1) if alone else 1
        self._taken: Array = np.zeros(1)
        self.manager = self._manager(rule) if rule else None

    def power(self, y: int) -> float:
        return float(self._plan.base.fishing_power[0] * self._creep[y] * self._unseen[y])

    def fish(self, y: int) -> tuple[Year, dict[str, Array]]:
        """The year, and series that only its limits can give."""
        futures, procedure, rule = self._futures, self._procedure, self._procedure.rule
        ones = np.ones(self._replicates)
        record: dict[str, Array] = {}
        quota_t: Array = (procedure.quota_t or 0) * ones
        asked = lever_nights(futures.fishery, procedure, y)
        nights = None if asked is None else asked * ones
        effort_factor = ones
        if rule and self.manager:
            decided = self.manager.limit().reshape(self._zones, -1)
            record |= self._in_all(decided)
            if rule.sets == "quota":
                quota_t = decided if self._zones > 1 else decided[0]
            else:
                nights = self._start * ones if self._zones > 1 else decided[0]
            if self._zones > 1:
                effort_factor = np.where(self._by_quota, 1, decided / self._start)
            elif rule.is_reference:
                effort_factor = ones * (decided[0] > 0)  # no fishing, even without a quota
        quota_kg = quota_t * self._kg_a_tonne[y] if self._has_quota else None
        controls = self._plan.controls(
            self._creep[y] * self._unseen[y],
            None if self._split else quota_kg,
            None if nights is None else nights * self._overrun,
            futures.survey_scale[y, self._plan.base.cap_step],
        )
        levels = closing_levels(futures, procedure, y, self._unseen[y])
        year = self._advance(y, controls, quota_kg, effort_factor, levels)

        if quota_kg is not None:
            record["quota_shortfall"] = self._shortfall(year, quota_kg)
        if procedure.close_below:
            record["closed_by_month"] = closed_months(year, levels)
        if rule and self.manager:
            known = self.power(y) / self._unseen[y]
            is_read = self.manager.will_read_this_year
            seen = self._monitor().observe(rule, y, year, known, self._unseen[y], is_read)
            if TAKEN in rule.watches:
                used = (
                    year.by_region.harvest_kg.sum(axis=0) / 1000,
                    year.by_region.nights.sum(axis=0),
                )
                seen[TAKEN] = self._last_taken(*used, self._planned(controls))
            self.manager.record(seen)
        return year, record

    def _planned(self, controls: Controls) -> Array:
        """(R,) the nights that regions share, before any overrun or rule of their own."""
        rule = self._procedure.rule
        if self._zones > 1 and rule and rule.sets == "effort":
            return np.full(self._replicates, self._start)  # even if the fleet has fewer
        return controls.nights.sum(axis=0) / self._overrun

    def _advance(
        self, y: int, controls: Controls, quota_kg: Array | None, factor: Array, levels: Array
    ) -> Year:
        model, deviation = self._futures.model, self._log_recruitment[y]
        if self._split and isinstance(model, Regional):
            asked = self._split.nights(self._planned(controls)) * factor * self._overrun
            by_region = self._split.controls(controls, quota_kg, asked, levels)
            return model.advance_regions(self._population, by_region, deviation)
        return model.advance(
            self._population, controls._replace(close_below_kg=levels[:, 0]), deviation
        )

    @property
    def _by_quota(self) -> Array:
        """(P, 1) ones for the regions whose quota the rule moves, and zeros for their effort."""
        rule = self._procedure.rule
        own = self._split.has_quota if self._split else np.ones((1, 1))
        return own * bool(rule and rule.sets == "quota")

    def _in_all(self, decided: Array) -> dict[str, Array]:
        if not (self._split and self._zones > 1):
            return {"limit": decided[0]}
        shares = self._split.quota_shares
        if not self._by_quota.any():
            shares = self._split.nights(np.array([self._start])) / self._start
        return {"limit": (shares * decided).sum(axis=0), "region_closed": (decided == 0) * 1.0}

    def _shortfall(self, year: Year, quota_kg: Array) -> Array:
        caught_kg = year.by_region.harvest_kg.sum(axis=0)
        if self._split:
            caught_kg = caught_kg * self._split.has_quota
            quota_kg = (quota_kg * self._split.quota_shares).sum(axis=0)
        return 1 - np.divide(
            caught_kg.sum(axis=0), quota_kg, out=np.ones_like(quota_kg), where=quota_kg > 0
        )

    def _last_taken(self, harvest_t: Array, nights: Array, planned: Array) -> Array:
        """In the limit's own terms, from each region's (P, R), keeping the last above zero."""
        if self._split and self._zones > 1:
            of_quota = harvest_t / np.maximum(self._split.quota_shares, _TINY)
            of_effort = self._start * nights / np.maximum(self._split.nights(planned), _TINY)
            used = np.where(self._by_quota, of_quota, of_effort).ravel()
        else:
            used = (harvest_t * self._by_quota if self._by_quota.any() else nights).sum(axis=0)
        self._taken = np.where(used > 0, used, self._taken)
        return self._taken

    def _manager(self, rule: Rule) -> Manager:
        fishery, past = self._futures.fishery, self._futures.past.last_year
        # Past catch rates were the old fleet's, but the effort at MSY is for the new one.
        fleet = self._procedure if "true_msy_effort" in rule.needs else fishery.status_quo
        power = fishing_power(fishery, fleet)
        history = self._monitor().history(rule, power)
        limit = np.full(self._zones * self._replicates, starting_limit(fishery, self._procedure))
        if TAKEN in rule.watches:
            last, self._taken = past.by_region, limit
            per_night = power * self._futures.model.catchability[: len(last.nights)]
            nights = (-np.log1p(-last.harvest_rate) / per_night).sum(axis=0)
            planned = nights.sum(axis=0) if self._by_quota.any() else self._start + 0 * nights[0]
            taken = self._last_taken(last.harvest_kg.sum(axis=0) / 1000, nights, planned)
            history[TAKEN] = [taken] * (rule.lag_years + 1)
        return Manager(
            rule, history, fishery.history.years[-1], limit, assessments_for(fishery, rule)
        )

    def _monitor(self) -> Monitor:
        shared, key = self._futures.shared, f"monitor of {self._zones}"
        if key not in shared:
            shared[key] = Monitor(self._futures, self._zones)
        return cast(Monitor, shared[key])
