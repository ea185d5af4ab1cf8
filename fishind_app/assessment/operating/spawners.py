"""The three-equation annual model as a stock that can be projected.

Its exploitable biomass is a3 × recruits, of which the catch is the share F · exp(-b3 F). Its eggs
are its spawners.
"""

from dataclasses import dataclass
from typing import ClassVar, Self

import numpy as np
from numpy.typing import DTypeLike
from scipy.special import lambertw

from fishind_app.assessment.history import fishing_mortality
from fishind_app.assessment.model import Model, Population
from fishind_app.assessment.models import annual
from fishind_app.assessment.models.length import mean_price
from fishind_app.assessment.parameters import AS_STATED, OtherBiology
from fishind_app.assessment.randomness import Draws
from fishind_app.engine.arrays import NO_LIMIT, Array, Controls, Year, simple_controls
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.spawners import SpawnersAndRecruits
from fishind_app.indicators.recruitment import annual as equations

_FIXED = (
    "A spawner–recruit model has no natural mortality, and its catches and effort fix its size and "
    "depletion. Vary its recruitment instead."
)
_LEAST_SPAWNERS = 1e-12


@dataclass(frozen=True, kw_only=True)
class SpawnerModel(Model):
    is_annual: ClassVar[bool] = True

    p: equations.Parameters
    r0: Array
    past_recruits: Array  # (years,)
    price_per_kg: Array  # (12, 1)

    def past_deviation(self, population: Population, y: int) -> Array:
        return np.log(self.past_recruits[y] / equations.recruits_from(self.p, population.eggs))

    @property
    def turnover(self) -> Array:
        return equations.reference_points(self.p).fishing_collapse / 4 * np.ones_like(self.r0)

    def start(self) -> Population:
        return self.unfished.copy()

    def advance(self, population: Population, controls: Controls, log_recruitment: Array) -> Year:
        recruits = equations.recruits_from(self.p, population.eggs) * np.exp(log_recruitment)
        return self._spawned(population, recruits, self._fished(recruits, controls))

    def take(
        self,
        population: Population,
        catch_kg: Array,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        recruits = equations.recruits_from(self.p, population.eggs) * np.exp(log_recruitment)
        whole = self._whole(recruits)
        fishing = self._fishing_for(catch_kg.sum() / whole.biomass_kg)
        year = self._as_caught(whole._replace(harvest_rate=-np.expm1(-fishing)), recruits)
        return self._spawned(population, recruits, year)

    def settled(self, nights: Array) -> Year:
        return self._fished(self.r0, simple_controls(nights))

    def renewal(self, eggs: Array) -> Array:
        eggs = np.maximum(eggs, _LEAST_SPAWNERS)
        return np.maximum(np.log(self.p.a1 * eggs / self.r0), 0) / (self.p.b1 * eggs)

    def resized(self, factor: Array) -> Self:
        raise InputError(_FIXED)

    def biomass_kg(self, year: Year) -> Array:
        return year.survey_biomass_kg[0]

    def stock_status(self, year: Year) -> dict[str, Array]:
        # A quota above the greatest catch stops the fleet just short of this F.
        beyond = self.p.b3 * fishing_mortality(year) > 1 - 1e-4
        return super().stock_status(year) | {"beyond_the_model": beyond.astype(float)}

    def _whole(self, recruits: Array) -> Year:
        return annual.whole_year((1000 * self.p.a3 * recruits)[None])

    def _fishing_for(self, share: Array) -> Array:
        """The lower F that takes this share, or else the F that takes most."""
        reach = np.minimum(self.p.b3 * share, (1 - 1e-12) / np.e)
        return np.asarray(-lambertw(-reach).real / self.p.b3)

    def _fished(self, recruits: Array, controls: Controls) -> Year:
        """The fleet fishes a pool that yields 1 - exp(-F), so a quota is put into its terms."""
        whole = self._whole(recruits)
        if controls.catch_kg.max() < NO_LIMIT:
            share = np.maximum(controls.catch_kg.sum(axis=0) / whole.biomass_kg[0], 1e-30)
            in_pool = -np.expm1(-self._fishing_for(share)) / share
            controls = controls._replace(catch_kg=controls.catch_kg * in_pool)
        priced = whole._replace(value=self.price_per_kg * whole.biomass_kg)
        return self._as_caught(annual.by_month(self.dynamics, controls, priced), recruits)

    def _as_caught(self, year: Year, recruits: Array) -> Year:
        fishing = np.maximum(fishing_mortality(year), 1e-12)
        factor = fishing * np.exp(-self.p.b3 * fishing) / -np.expm1(-fishing)
        spawners = equations.spawners_from(self.p, recruits, fishing)
        return year._replace(
            biomass_kg=factor * year.biomass_kg,
            value=factor * year.value,
            eggs=np.ones_like(year.eggs) * spawners / len(year.eggs),
        )

    def _spawned(self, population: Population, recruits: Array, year: Year) -> Year:
        population.eggs = np.maximum(year.eggs.sum(axis=0), _LEAST_SPAWNERS)
        population.recruits = 1e6 * recruits
        return year


def build(
    fishery: Fishery,
    stated: SpawnersAndRecruits,
    draws: Draws,
    precision: DTypeLike,
    other: OtherBiology,
) -> Model:
    if other != AS_STATED:
        raise InputError(_FIXED)
    p = equations.Parameters(*(getattr(stated, name) for name in equations.Parameters._fields))
    fishing = stated.catchability * np.array(stated.past_nights)
    if not all(fishery.history.harvest_t) or fishing.max() * stated.b3 > 1:
        cause = "must all be above zero, from less effort than gives the greatest catch"
        raise InputError(fishery.name, {"history.harvest_t": cause})
    ones = np.ones(len(draws.replicates))
    unfished = equations.equilibrium(p, 0 * ones)
    return SpawnerModel(
        dynamics=annual.pool(len(ones), np.float64),
        unfished=Population(np.zeros((0, 0, len(ones))), unfished.spawners),
        unfished_biomass_kg=1000 * stated.a3 * unfished.recruits,
        p=p,
        r0=unfished.recruits,
        past_recruits=fishery.history.harvest_t / equations.catch_from(p, 1, fishing),
        price_per_kg=mean_price(fishery.basis, fishery.economics),
    ).with_catchability_times(stated.catchability)
