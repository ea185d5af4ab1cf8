"""Several species by age in several regions (O'Neill et al. 2011, section 6.6).

A region's fleet takes the same share of each species' exploitable biomass. Every stock meets the
same recruitment deviation. Some larvae, and some fish, move between regions.

The engine fishes each region's biomass through the months. Ageing is only a shift, and is done here
for all stocks at once, which is several times quicker than a call for each species.

Axes: K species, C ages, P regions and R replicates.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.model import MOST_HARVEST_RATE, Population
from fishind_app.assessment.models import annual
from fishind_app.assessment.operating.drawing import Drawer
from fishind_app.assessment.operating.regions import Regional, as_whole, movement, shares_of
from fishind_app.assessment.operating.species import draw_species, value_of
from fishind_app.assessment.parameters import OtherBiology
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import pools
from fishind_app.engine.arrays import Array, Controls, Year, simple_controls
from fishind_app.engine.recruitment import beverton_holt
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.ages import Ages

_MOST_GENERATIONS, _SETTLED = 300, 1e-6


@dataclass(frozen=True, kw_only=True)
class Community(Regional):
    """A population's numbers are (K, C, P, R), and its `parents` are (K, P, R)."""

    is_annual: ClassVar[bool] = True

    survival: Array  # (K, 1, P, R) over a year without fishing
    eggs: Array  # (K, C) of one animal
    caught: Array  # (K, C, P, R) the share of each age that is alive at mid-year and can be caught
    tallies: Array  # (rows, K · C) one animal's weight, itself, its length, and any value by month
    r0: Array  # (K, P, R)
    steepness: Array  # (K, 1, R)
    larvae: Array  # (to, from)
    moves: Array  # (to, from)

    def past_deviation(self, population: Population, y: int) -> Array:
        return np.zeros_like(self.unfished_biomass_kg)

    @property
    def turnover(self) -> Array:
        return -np.log(self.survival, dtype=float).mean(axis=(0, 1, 2))

    def start(self) -> Population:
        return self.unfished.copy()

    def advance_regions(
        self, population: Population, controls: Sequence[Controls], log_recruitment: Array
    ) -> Year:
        whole = self._recruited(population, log_recruitment)
        year = self._by_month(whole, controls)
        self._age(population, whole, annual.share_taken(year))
        return as_whole(year)._replace(at_age=whole.at_age)

    def take(
        self,
        population: Population,
        catch_kg: Array,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        whole = self._recruited(population, log_recruitment)
        wanted_kg = catch_kg.sum() * self.harvest_shares[:, None]
        rate = np.minimum(wanted_kg / np.maximum(whole.biomass_kg, 1e-20), MOST_HARVEST_RATE)
        self._age(population, whole, rate[0])
        year = whole._replace(harvest_rate=rate, value=whole.value[:1], at_age=None)
        return as_whole(year)._replace(at_age=whole.at_age)

    def settled(self, nights: Array) -> Year:
        """Each stock renews itself differently, so this is already the equilibrium."""
        fishing = (nights[:, None] * self.effort_shares[:, None] * self.catchability).sum(axis=0)
        per_recruit = self._per_recruit(-np.expm1(-fishing))
        eggs = np.einsum("kc,kcopr->kopr", self.eggs, per_recruit)
        recruits = self.r0
        for _ in range(_MOST_GENERATIONS):
            before, recruits = recruits, self._recruits(np.einsum("kor,kopr->kpr", recruits, eggs))
            if np.all(np.abs(recruits - before) <= _SETTLED * self.r0):
                break
        numbers = np.einsum("kor,kcopr->kcpr", recruits, per_recruit)
        whole = self._whole(numbers, self._eggs(numbers))
        return as_whole(self._by_month(whole, self.as_usual(simple_controls(nights))))

    def renewal(self, eggs: Array) -> Array:
        return np.ones_like(eggs)

    def resized(self, factor: Array) -> Self:
        return replace(self, r0=self.r0 * factor).with_unfished_state()

    def with_unfished_state(self) -> Self:
        per_recruit = self._per_recruit(np.zeros_like(self.r0[0]))
        numbers = np.einsum("kor,kcopr->kcpr", self.r0, per_recruit).astype(self.caught.dtype, "C")
        whole = self._whole(numbers, eggs := self._eggs(numbers))
        numbers[:, 0] = 0
        return replace(
            self,
            unfished=Population(numbers, eggs.sum(axis=(0, 1)), (eggs,)),
            unfished_biomass_kg=whole.biomass_kg[0].sum(axis=0),
            unfished_by_region_kg=whole.biomass_kg[0],
        )

    def biomass_by_species(self, year: Year) -> Array:
        """(K, P, R) exploitable kg, before the catch."""
        assert year.at_age is not None
        weight_kg = self.tallies[0].reshape(len(self.r0), 1, -1)
        return (weight_kg @ year.at_age).reshape(self.r0.shape).astype(float)

    def _eggs(self, numbers: Array) -> Array:
        flat = self.eggs[:, None] @ numbers.reshape(*numbers.shape[:2], -1)
        return flat.reshape(self.r0.shape).astype(float)

    def _recruits(self, eggs: Array) -> Array:
        """(K, P, R) from the eggs whose larvae reach each region."""
        unfished = np.maximum(self.larvae @ self.unfished.parents, 1e-30)
        return self.r0 * beverton_holt(self.larvae @ eggs / unfished, self.steepness)

    def _recruited(self, population: Population, log_recruitment: Array) -> Year:
        population.numbers[:, 0] = self._recruits(population.parents) * np.exp(log_recruitment)
        population.earlier_eggs = (self._eggs(population.numbers),)
        return self._whole(population.numbers, population.parents)

    def _whole(self, numbers: Array, eggs: Array) -> Year:
        """The regions before their catch, in one step but for any value, which has twelve."""
        at_age = numbers * self.caught
        species, ages, *shape = at_age.shape
        totals = (
            (self.tallies @ at_age.reshape(species * ages, -1)).reshape(-1, *shape).astype(float)
        )
        return annual.whole_year(totals[:1])._replace(
            animals=totals[1:2],
            length_sum_mm=totals[2:3],
            value=totals[3:],
            eggs=eggs.sum(axis=0)[None],
            at_age=at_age.reshape(species, ages, -1),
        )

    def _by_month(self, whole: Year, controls: Sequence[Controls]) -> Year:
        catchability, months = self.catchability, []
        for p, own in enumerate(controls):
            pool = self.dynamics._replace(catchability=np.ascontiguousarray(catchability[:, p]))
            region = Year.of([total[:, p] for total in whole.totals])
            months.append(annual.by_month(pool, own, region).totals)
        return Year.of([np.stack(totals, axis=1) for totals in zip(*months, strict=True)])

    def _age(self, population: Population, whole: Year, taken: Array) -> None:
        """Through a year in which the share `taken` (P, R) of the exploitable stock is caught."""
        assert whole.at_age is not None
        numbers, dying = (
            population.numbers,
            np.sqrt(self.survival) * taken.astype(self.caught.dtype),
        )
        left = whole.at_age.reshape(numbers.shape) * -dying
        numbers *= self.survival
        left += numbers
        left[:, -2] += left[:, -1]
        np.matmul(self.moves, left[:, :-1], out=numbers[:, 1:])

    def _per_recruit(self, taken: Array) -> Array:
        """(K, C, where it recruited, P, R) in a settled year, once its recruits have arrived."""
        species, ages, regions, replicates = self.caught.shape
        survival = self.survival - np.sqrt(self.survival) * self.caught * taken
        survival = survival.astype(self.caught.dtype)
        alive = np.empty((species, ages, regions, regions, replicates), survival.dtype)
        alive[:, 0] = np.eye(regions)[..., None]
        for age in range(1, ages):
            alive[:, age] = self.moves @ (alive[:, age - 1] * survival[:, age - 1, None])
        staying = self.moves * np.moveaxis(survival[:, -1], -1, 1)[..., None, :]
        entering = np.moveaxis(alive[:, -1], -1, 1).swapaxes(-1, -2)
        oldest = np.linalg.solve(np.eye(regions) - staying, entering)
        alive[:, -1] = np.moveaxis(oldest.swapaxes(-1, -2), 1, -1)
        return alive


def build(
    fishery: Fishery, stated: Ages, draws: Draws, precision: DTypeLike, other: OtherBiology
) -> Community:
    regions, drawer, ones = stated.regions, Drawer(draws), np.ones(len(draws.replicates))
    extra = np.array([region.extra_mortality for region in regions])
    by_age, steepness = zip(
        *(draw_species(s, stated.max_age, drawer, precision, other, extra) for s in stated.species),
        strict=True,
    )
    caught, r0, tallies = [], [], []
    for species, one in zip(stated.species, by_age, strict=True):
        caught.append(one.selectivity * np.sqrt(one.survival))
        alive = pools.numbers_at_age(np.ones(1), one.survival * np.ones_like(one.selectivity))
        alive[0] = 1
        per_recruit_kg = (one.weight_kg @ (alive * one.selectivity)).reshape(len(regions), -1)
        unfished_t = np.array([region.unfished_t.get(species.name, 0) for region in regions])
        r0.append(1000 * unfished_t[:, None] / per_recruit_kg)
        own = [one.weight_kg[0], np.ones_like(one.length_mm), one.length_mm]
        tallies.append([*own, *value_of(fishery, one)[: 12 if fishery.economics else 1, 0]])
    leaving = {
        region.name: {
            to: stated.larvae_leaving_pct / len(region.larvae_reach) for to in region.larvae_reach
        }
        for region in regions
    }
    shape = (len(by_age), -1, len(regions), len(ones))
    return Community(
        dynamics=annual.pool(len(ones), precision),
        unfished=Population(ones, ones),
        unfished_biomass_kg=ones,
        unfished_by_region_kg=ones,
        relative_q=np.ones((12, len(regions), 1)),
        survival=np.array([one.survival for one in by_age], precision).reshape(shape),
        eggs=np.concatenate([one.eggs for one in by_age]),
        caught=np.array(caught, precision).reshape(shape),
        tallies=np.concatenate(tallies, axis=1, dtype=precision),
        r0=np.array(r0),
        steepness=np.array(steepness)[:, None],
        larvae=movement(leaving),
        moves=movement({region.name: region.moves_pct for region in regions}).astype(precision),
        **shares_of(regions),  # type: ignore[arg-type]
    ).with_unfished_state()
