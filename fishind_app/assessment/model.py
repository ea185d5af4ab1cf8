"""A block of stock models, each with its own parameters, and the stock that they advance."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Self

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.dynamics import build_dynamics
from fishind_app.assessment.parameters import Parameters, Productivity
from fishind_app.engine.arrays import Array, Controls, Dynamics, Year, simple_controls
from fishind_app.engine.recruitment import beverton_holt, equilibrium_recruitment
from fishind_app.engine.year import advance_year, settle
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery

# No step's recorded catch may take more than this share of the exploitable stock.
MOST_HARVEST_RATE = 0.95
SETTLED = 1e-6  # the error that an equilibrium under fishing may have


@dataclass
class Population:
    numbers: Array  # (G, C, R) at the start of a year
    eggs: Array  # (R,) over the year before
    earlier_eggs: tuple[Array, ...] = ()  # whose young are still to recruit, oldest first
    recruits: Array | None = None  # (R,) of the year before

    @property
    def parents(self) -> Array:
        """(R,) the eggs from which this year's recruits come."""
        return (*self.earlier_eggs, self.eggs)[0]

    def copy(self) -> "Population":
        return replace(self, numbers=self.numbers.copy())


@dataclass(frozen=True, kw_only=True)
class Model(ABC):
    """What fits, reference points and projections ask of any kind of stock model."""

    is_annual: ClassVar[bool] = False

    dynamics: Dynamics  # by month, as the fleet meets the stock
    unfished: Population
    unfished_biomass_kg: Array  # (R,) as `biomass_kg` gives it
    recruitment_sd: Array | float = 0.0  # of future years
    # Without past deviations R0 stands for mean recruitment, so future ones must average 1.
    r0_is_mean: bool = False
    survey_catchability: Array | float = 0.0

    @abstractmethod
    def past_deviation(self, population: Population, y: int) -> Array:
        """(R,) of recruitment in year `y` of the history, which `population` is about to enter."""

    @property
    @abstractmethod
    def turnover(self) -> Array:
        """(R,) a yearly rate of the order of the fishing mortality that gives MSY."""

    @abstractmethod
    def start(self) -> Population:
        """The stock as its history begins."""

    @abstractmethod
    def advance(self, population: Population, controls: Controls, log_recruitment: Array) -> Year:
        """Advance `population` in place, through twelve months under `controls`."""

    @abstractmethod
    def take(
        self,
        population: Population,
        catch_kg: Array,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        """Advance through a year of recorded catches (12,). An annual model does so in one step."""

    @abstractmethod
    def settled(self, nights: Array) -> Year:
        """The settled year under `nights` (12, R), if the stock were renewed as when unfished."""

    @abstractmethod
    def renewal(self, eggs: Array) -> Array:
        """The factor that makes such a year an equilibrium, from its total of `eggs` (…, R)."""

    def deviations(self, normal: Array, sd: Array | float) -> Array:
        """Of future recruitment, from standard normal draws."""
        return sd * normal - self.r0_is_mean * sd**2 / 2

    @abstractmethod
    def resized(self, factor: Array) -> Self:
        """With its unfished size times `factor` (R,)."""

    def mean_deviation(self, sd: Array | float) -> Array:
        """The factor by which uncorrected deviations raise mean recruitment."""
        return np.exp(np.square(sd) / 2)

    def scaled_deviations(self, deviations: Array, factor: Array) -> Array:
        """Those that multiply recruitment by `factor` as well."""
        return deviations + np.log(np.maximum(factor, 1e-9))

    def biomass_kg(self, year: Year) -> Array:
        """(R,) exploitable: the mean over the months, or in an annual model before the catch."""
        return year.biomass_kg[0] if self.is_annual else year.biomass_kg.mean(axis=0)

    def stock_status(self, year: Year) -> dict[str, Array]:
        """Exploitable biomass and eggs over their unfished levels, each (R,)."""
        return {
            "biomass_ratio": self.biomass_kg(year) / self.unfished_biomass_kg,
            "egg_ratio": year.eggs.sum(axis=0) / self.unfished.eggs,
        }

    @cached_property
    def catchability(self) -> Array:
        """(12, P, R) by region. A stock without regions has one."""
        return self.dynamics.catchability[:, None]

    def unfished_by_region(self) -> Array:
        """(P, R) kg."""
        return self.unfished_biomass_kg[None]

    def biomass_ratio_by_region(self, year: Year) -> Array:
        """(P, R) over each region's own unfished level."""
        return self.biomass_kg(year.by_region) / self.unfished_by_region()

    def with_catchability_times(self, factor: Array | float) -> Self:
        scaled = self.dynamics._replace(catchability=self.dynamics.catchability * factor)
        return replace(self, dynamics=scaled)


@dataclass(frozen=True, kw_only=True)
class StockModel(Model):
    """Animals in classes, which the engine advances, and Beverton–Holt recruitment."""

    parameters: Productivity

    @property
    def cohorts(self) -> Dynamics:
        """The dynamics that the animals follow."""
        return self.dynamics

    def past_deviation(self, population: Population, y: int) -> Array:
        given = self.parameters.past_log_recruitment[y]
        if y in self.parameters.known_years:
            return given - np.log(np.maximum(self._on_the_curve(population), 1e-30))
        return given

    @property
    def turnover(self) -> Array:
        return -len(self.cohorts.catchability) * np.log(self.cohorts.survival)

    def start(self) -> Population:
        population = self.unfished.copy()
        if np.any(self.parameters.initial_f):
            q = self.cohorts.catchability
            numbers, year = self._settle(simple_controls(self.parameters.initial_f / len(q) / q))
            eggs = year.eggs.sum(axis=0)
            scale = np.maximum(self.renewal(eggs), 1e-6)
            population = Population((numbers * scale).astype(numbers.dtype), eggs * scale)
        population.earlier_eggs = (population.eggs,) * (self.parameters.delay_years - 1)
        return population

    def advance(self, population: Population, controls: Controls, log_recruitment: Array) -> Year:
        return self._run(population, controls, log_recruitment)

    def take(
        self,
        population: Population,
        catch_kg: Array,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        most_nights = -np.log1p(-MOST_HARVEST_RATE) / self.cohorts.catchability
        by_step = catch_kg.reshape(len(most_nights), -1).sum(axis=1, keepdims=True)
        return self._run(population, simple_controls(most_nights, by_step), log_recruitment, census)

    def settled(self, nights: Array) -> Year:
        return settle(self.cohorts, simple_controls(nights), self.parameters.r0, SETTLED)[1]

    def renewal(self, eggs: Array) -> Array:
        return equilibrium_recruitment(eggs / self.unfished.eggs, self.parameters.steepness)

    def resized(self, factor: Array) -> Self:
        """With R0 times `factor` (R,). Without fishing, everything is in proportion to it."""
        numbers = self.unfished.numbers
        return replace(
            self,
            parameters=replace(self.parameters, r0=self.parameters.r0 * factor),
            unfished=Population(
                (numbers * factor).astype(numbers.dtype), self.unfished.eggs * factor
            ),
            unfished_biomass_kg=self.unfished_biomass_kg * factor,
        )

    def _on_the_curve(self, population: Population) -> Array:
        """(R,) this year's R / R0, before its deviation."""
        return beverton_holt(population.parents / self.unfished.eggs, self.parameters.steepness)

    def _settle(self, controls: Controls) -> tuple[Array, Year]:
        return settle(self.cohorts, controls, self.parameters.r0)

    def _run(
        self,
        population: Population,
        controls: Controls,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        recruits = self._recruits(population, log_recruitment)
        year = advance_year(self.cohorts, controls, population.numbers, recruits, census)
        return self._spawned(population, recruits, year)

    def _recruits(self, population: Population, log_recruitment: Array) -> Array:
        return self.parameters.r0 * self._on_the_curve(population) * np.exp(log_recruitment)

    def _spawned(self, population: Population, recruits: Array, year: Year) -> Year:
        population.earlier_eggs = (*population.earlier_eggs, population.eggs)[1:]
        population.eggs, population.recruits = year.eggs.sum(axis=0), recruits
        return year


def from_dynamics(dynamics: Dynamics, parameters: Productivity) -> StockModel:
    no_fishing = simple_controls(np.zeros_like(dynamics.catchability))
    numbers, year = settle(dynamics, no_fishing, parameters.r0)
    return StockModel(
        parameters=parameters,
        dynamics=dynamics,
        unfished=Population(numbers, year.eggs.sum(axis=0)),
        unfished_biomass_kg=year.biomass_kg.mean(axis=0),
    )


def assemble(
    fishery: Fishery, parameters: Parameters, precision: DTypeLike = np.float32
) -> StockModel:
    """The length-based model of a fishery that has no fit.

    float32 stays within 1e-4 of float64 and is nearly twice as fast. Fits need float64.
    """
    basis = fishery.basis
    model = from_dynamics(
        build_dynamics(basis, parameters, precision, fishery.economics), parameters
    )
    totals = (model.unfished.eggs, model.unfished_biomass_kg)
    if not all(np.all(np.isfinite(total) & (total > 0)) for total in totals):
        raise InputError(
            f"{fishery.name}: even unfished, some replicates have no eggs, nothing that the gear "
            "can catch, or too much to count. Check selectivity, maturity, fecundity and their "
            "standard errors."
        )
    return replace(
        model,
        recruitment_sd=fishery.biology.recruitment.log_sd,
        r0_is_mean=fishery.history.recruitment is None,
        survey_catchability=fishery.survey.catchability if fishery.survey else 0.0,
    )
