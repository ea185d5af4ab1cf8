"""Schaefer and Fox models (Die et al. 2001, equations 8.5 to 8.8; Polacheck et al. 1993)."""

from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from fishind_app.assessment.model import MOST_HARVEST_RATE, Model, Population
from fishind_app.assessment.models import annual
from fishind_app.assessment.models.length import mean_price
from fishind_app.assessment.models.structure import Build, Parameter, Structure, Support, constant
from fishind_app.engine import production
from fishind_app.engine.arrays import Array, Controls, Year, simple_controls
from fishind_app.fishery.basis import Basis

_LEAST_SHARE_OF_K = 1e-6


@dataclass(frozen=True, kw_only=True)
class SurplusModel(Model):
    """A population is its biomass in kg. A deviation multiplies production by 1 + itself."""

    is_annual: ClassVar[bool] = True

    form: production.Production
    r: Array
    start_ratio: Array
    price_per_kg: Array  # (12, 1)

    def past_deviation(self, population: Population, y: int) -> Array:
        return np.zeros_like(self.r)

    @property
    def turnover(self) -> Array:
        return self.r / 2

    def start(self) -> Population:
        return Population(self.unfished.numbers * self.start_ratio, self.unfished.eggs)

    def advance(self, population: Population, controls: Controls, log_recruitment: Array) -> Year:
        year = self._by_month(population.numbers[0, 0], controls)
        self._grow(population, annual.share_taken(year), log_recruitment)
        return year

    def take(
        self,
        population: Population,
        catch_kg: Array,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        biomass_kg = population.numbers[0]
        rate = np.minimum(catch_kg.sum() / biomass_kg, MOST_HARVEST_RATE)
        self._grow(population, rate[0], log_recruitment)
        return annual.whole_year(biomass_kg)._replace(harvest_rate=rate)

    def settled(self, nights: Array) -> Year:
        """In place of eggs it counts the biomass that is not caught."""
        year = self._by_month(self.unfished_biomass_kg, simple_controls(nights))
        return year._replace(eggs=year.eggs * (1 - annual.share_taken(year)))

    def renewal(self, eggs: Array) -> Array:
        return self.form.balance((1 - eggs / self.unfished_biomass_kg) / self.r)

    def resized(self, factor: Array) -> Self:
        k_kg = self.unfished_biomass_kg * factor
        return replace(self, unfished=Population(k_kg[None, None], k_kg), unfished_biomass_kg=k_kg)

    def mean_deviation(self, sd: Array | float) -> Array:
        return np.ones_like(sd, dtype=float)

    def scaled_deviations(self, deviations: Array, factor: Array) -> Array:
        return (1 + deviations) * factor - 1

    def stock_status(self, year: Year) -> dict[str, Array]:
        return {"biomass_ratio": self.biomass_kg(year) / self.unfished_biomass_kg}

    def _by_month(self, biomass_kg: Array, controls: Controls) -> Year:
        whole = annual.whole_year(biomass_kg[None])._replace(value=self.price_per_kg * biomass_kg)
        return annual.by_month(self.dynamics, controls, whole)

    def _grow(self, population: Population, taken: Array, deviation: Array) -> None:
        k, biomass_kg = self.unfished_biomass_kg, population.numbers
        gain = self.r * self.form.per_biomass(biomass_kg / k) * (1 + deviation)
        population.numbers = np.maximum(biomass_kg * (1 + gain - taken), _LEAST_SHARE_OF_K * k)


def _parameters(most_r: float, _: Basis, support: Support) -> list[Parameter]:
    catch_t = support.largest_catch_kg / 1000
    return [
        Parameter(
            "r", "Rate of increase, r (a year)", most_r / 6, (0.005, most_r), (1e-4, most_r),
            estimate=True, log=True,
        ),
        Parameter(
            "k_t", "Unfished biomass, K (t)", 10 * catch_t, (catch_t, 1000 * catch_t),
            estimate=True, log=True, shared=False, scan=True,
        ),
        Parameter(
            "start_ratio", "Biomass in the first year, over K", 1, (0.02, 2), (1e-3, 3),
            estimate=support.starts_fished, log=True, shared=False,
        ),
        constant("production_cv", "Future variation in production (CV)", 0.3, 0, 2, assumed=True),
    ]  # fmt: skip


def _build(form: production.Production, build: Build) -> SurplusModel:
    v, k_kg = build.values, 1000 * build.values["k_t"]
    return SurplusModel(
        dynamics=annual.pool(len(k_kg), build.precision),
        unfished=Population(k_kg[None, None], k_kg),
        unfished_biomass_kg=k_kg,
        recruitment_sd=v["production_cv"],
        form=form,
        r=v["r"],
        start_ratio=v["start_ratio"],
        price_per_kg=mean_price(build.basis, build.economics),
    )


FORMS = {"schaefer": production.SCHAEFER, "fox": production.FOX}

# Beyond these values of r, MSY would take nearly all of the stock in each year.
SCHAEFER = Structure(
    "Schaefer",
    "Yearly biomass, most productive at half its unfished level. It needs no biology.",
    partial(_parameters, 1.8),
    partial(_build, FORMS["schaefer"]),
    is_annual=True,
)
FOX = Structure(
    "Fox",
    "Yearly biomass, most productive at 37% of its unfished level. It needs no biology.",
    partial(_parameters, 0.9),
    partial(_build, FORMS["fox"]),
    is_annual=True,
)
