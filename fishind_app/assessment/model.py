"""A block of stock models, each with its own parameters, and the stock that they advance."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.dynamics import build_dynamics
from fishind_app.assessment.parameters import Parameters
from fishind_app.engine.arrays import Array, Controls, Dynamics, Year, simple_controls
from fishind_app.engine.recruitment import beverton_holt
from fishind_app.engine.year import advance_year, settle
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery


@dataclass
class Population:
    numbers: Array  # (G, C, R) at the start of a year
    eggs: Array  # (R,) over the year before

    def copy(self) -> "Population":
        return Population(self.numbers.copy(), self.eggs)


@dataclass(frozen=True)
class StockModel:
    parameters: Parameters
    dynamics: Dynamics
    unfished: Population
    unfished_biomass_kg: Array  # (R,) exploitable, as a mean over the year

    def advance(self, population: Population, controls: Controls, log_recruitment: Array) -> Year:
        """Advance `population` in place. Recruitment follows last year's eggs.

        Deviations have no bias correction, as in the fit, so R0 is a median and not a mean.
        """
        expected = beverton_holt(population.eggs / self.unfished.eggs, self.parameters.steepness)
        recruits = self.parameters.r0 * expected * np.exp(log_recruitment)
        year = advance_year(self.dynamics, controls, population.numbers, recruits)
        population.eggs = year.eggs.sum(axis=0)
        return year

    def resized(self, factor: Array) -> "StockModel":
        """With R0 times `factor` (R,). Without fishing, everything is in proportion to it."""
        numbers = self.unfished.numbers
        return StockModel(
            replace(self.parameters, r0=self.parameters.r0 * factor),
            self.dynamics,
            Population((numbers * factor).astype(numbers.dtype), self.unfished.eggs * factor),
            self.unfished_biomass_kg * factor,
        )

    def stock_status(self, year: Year) -> dict[str, Array]:
        """Exploitable biomass and eggs over their unfished levels, each (R,)."""
        return {
            "biomass_ratio": year.biomass_kg.mean(axis=0) / self.unfished_biomass_kg,
            "egg_ratio": year.eggs.sum(axis=0) / self.unfished.eggs,
        }


def assemble(
    fishery: Fishery, parameters: Parameters, precision: DTypeLike = np.float32
) -> StockModel:
    """float32 stays within 1e-4 of float64 and is nearly twice as fast. Fits need float64."""
    dynamics = build_dynamics(fishery, parameters, precision)
    no_fishing = simple_controls(np.zeros_like(dynamics.catchability))
    numbers, year = settle(dynamics, no_fishing, parameters.r0)
    unfished = Population(numbers, year.eggs.sum(axis=0))
    biomass_kg = year.biomass_kg.mean(axis=0)
    if not all(np.all(np.isfinite(total) & (total > 0)) for total in (unfished.eggs, biomass_kg)):
        raise InputError(
            f"{fishery.name}: even unfished, some replicates have no eggs, nothing that the gear "
            "can catch, or too much to count. Check selectivity, maturity, fecundity and their "
            "standard errors."
        )
    return StockModel(parameters, dynamics, unfished, biomass_kg)
