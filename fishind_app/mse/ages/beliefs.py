"""What an assessment takes each species to be: its stated or fitted values, without error."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import softmax

from fishind_app.assessment.operating.species import ogive, sizes_of
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.fitted import Fitted
from fishind_app.fishery.operating.ages import Ages, Assessed, Species
from fishind_app.indicators.status.biology import Biology

_LENGTH_CLASSES = 10
_LENGTH_CV = 0.1  # assumed, where no SD is stated


@dataclass(frozen=True)
class Aged:
    species: Species
    max_age: int

    @cached_property
    def assessed(self) -> Assessed:
        own = self.species
        values = {name: getattr(own, name).value for name in Assessed.model_fields}
        return own.assessed or Assessed(**values)

    @cached_property
    def weight_kg(self) -> Array:
        return sizes_of(self.species, self.max_age).weight_kg

    @cached_property
    def caught(self) -> Array:
        """(C, 1)"""
        return ogive(self.max_age, self.assessed.caught_a50, self.assessed.caught_spread)

    def biology(self, extra_mortality: float = 0) -> Biology:
        return Biology(
            self.assessed.natural_mortality + extra_mortality,
            self.assessed.compensation,
            self.caught,
            self.weight_kg[:, None],
            sizes_of(self.species, self.max_age).eggs[:, None],
        )

    @cached_property
    def exposure(self) -> Array:
        return self.biology().exposure[:, 0]

    @cached_property
    def young(self) -> int:
        """How many ages are not fully recruited: those up to the peak of an unfished catch."""
        peak = (self.caught * np.exp(self.biology().log_unfished)).argmax()
        return min(int(peak) + 1, self.max_age - 2)

    @cached_property
    def density(self) -> Array:
        """(L, C) in proportion along each row, for classes that span the lengths caught."""
        mean_cm = sizes_of(self.species, self.max_age).length_cm
        sd = self.species.length_sd_cm or _LENGTH_CV * mean_cm[self.young]
        lengths = np.linspace(
            mean_cm[max(self.young - 2, 0)] - sd, mean_cm[-1] + sd, _LENGTH_CLASSES
        )
        return softmax(-0.5 * ((lengths[:, None] - mean_cm) / sd) ** 2, axis=1)


@lru_cache(maxsize=8)
def aged_species(fishery: Fishery) -> tuple[Aged, ...]:
    """None, unless its model is by age."""
    if isinstance(stated := fishery.operating_model, Ages):
        return tuple(Aged(species, stated.max_age) for species in stated.species)
    if (fit := fishery.fit) and fit.model == "age":
        return (Aged(_as_fitted(fit), round(fit.estimates["max_age"])),)
    return ()


def _as_fitted(fit: Fitted) -> Species:
    v = fit.estimates
    longest_cm = v["max_length_mm"] / 10
    return Species.model_validate(
        {
            "name": "Fitted",
            "natural_mortality": v["natural_mortality"],
            "compensation": 4 * v["steepness"] / (1 - v["steepness"]),
            "caught_a50": v["fleet_a50"],
            "caught_spread": v["fleet_spread"],
            "mature_a50": v["maturity_a50"],
            "mature_spread": v["maturity_spread"],
            "female": {"max_length_cm": longest_cm, "k": v["growth_k"], "t0": v["growth_t0"]},
            "weight_kg_at_1_cm": v["max_weight_g"] / 1000 / longest_cm ** v["weight_b"],
            "weight_power": v["weight_b"],
        }
    )
