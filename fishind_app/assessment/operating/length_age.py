"""Lengths within ages, with a size limit (O'Neill 2015, Appendix V, Tables 2 and 3).

Each pair of age and length is one of the engine's classes. Undersized animals weigh nothing there,
so that they add to neither the catch nor the exploitable biomass, and their selectivity is scaled
by the share of discards that die.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy.special import softmax

from fishind_app.assessment.dynamics import class_lengths_mm, price_per_kg
from fishind_app.assessment.model import Model, Population
from fishind_app.assessment.models import annual
from fishind_app.assessment.models.age import AgeModel
from fishind_app.assessment.parameters import OtherBiology, Productivity
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import gear, growth
from fishind_app.engine.arrays import Array, Controls, Dynamics, Year, simple_controls
from fishind_app.engine.year import advance_year
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.length_age import LengthsAndAges

_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, kw_only=True)
class LengthAgeModel(AgeModel):
    ages: int

    def _settle(self, controls: Controls) -> tuple[Array, Year]:
        """There is no plus group, so one lifetime settles it exactly."""
        numbers = np.zeros_like(self.unfished.numbers)
        for _ in range(self.ages - 1):
            advance_year(self.by_age, controls, numbers, self.parameters.r0)
        return numbers, advance_year(self.by_age, controls, numbers.copy(), self.parameters.r0)

    def _at_age(self, population: Population) -> None:
        """Its classes are not ages, so none can be sampled."""
        return None


def _spread(length_mm: Array, mean_mm: Array, sd_mm: float) -> Array:
    """(to, each mean) normal densities that add to 1."""
    shares = softmax(-0.5 * ((length_mm[:, None] - mean_mm) / sd_mm) ** 2, axis=0)
    shares[shares < _NEGLIGIBLE] = 0
    return shares / shares.sum(axis=0)


def _extra_survival(stated: LengthsAndAges, factor: float) -> Array:
    """(A,) over that of the oldest age: M[a] = M · ((a + 1) / A)^-shape."""
    ages = np.arange(1, stated.max_age + 2)
    relative = (ages / len(ages)) ** -stated.mortality_shape
    return np.exp(-factor * stated.natural_mortality * (relative - 1))


@lru_cache(maxsize=8)
def _band(stated: LengthsAndAges, factor: float) -> tuple[Array, NDArray[np.int32]]:
    length_mm = class_lengths_mm(stated)
    ageing = np.diag(_extra_survival(stated, factor)[:-1], k=-1)
    by_sex = []
    for sex in (stated.female, stated.male):
        mean_mm = sex.max_length_mm - (sex.max_length_mm - length_mm) * np.exp(-sex.k)
        by_sex.append(np.kron(ageing, _spread(length_mm, mean_mm, stated.growth_sd_mm)))
    return growth.banded(np.array([by_sex]))


def build(
    fishery: Fishery,
    stated: LengthsAndAges,
    draws: Draws,
    precision: DTypeLike,
    other: OtherBiology,
) -> Model:
    length_mm, ages, sexes = (
        class_lengths_mm(stated),
        stated.max_age + 1,
        (stated.female, stated.male),
    )
    ones, is_legal = np.ones(len(draws.replicates)), length_mm >= stated.legal_mm

    def held(by_length: Array, by_age: Array | float = 1.0) -> Array:
        """(…, L) as (…, A · L)."""
        spread = by_length[..., None, :] * (by_age * np.ones(ages))[:, None]
        return np.ascontiguousarray(spread.reshape(*by_length.shape[:-1], -1), dtype=precision)

    caught = gear.logistic(length_mm, stated.selectivity.l50_mm, stated.selectivity.slope_per_mm)
    killed = held(caught * np.where(is_legal, 1, stated.discards_dying_pct / 100))
    to_mid_year = np.sqrt(_extra_survival(stated, other.mortality_factor))
    weight_kg = held(
        np.array([s.weight_g.at(length_mm) / 1000 for s in sexes]) * is_legal, to_mid_year
    )
    eggs = np.maximum(length_mm - stated.no_eggs_at_mm, 0) * (length_mm >= stated.mature_from_mm)
    young_mm = np.array([s.max_length_mm * -np.expm1(-s.k * (0.5 - s.t0)) for s in sexes])
    band, width = _band(stated, other.mortality_factor)
    selectivity = np.outer(killed, ones).astype(precision)
    by_age = Dynamics(
        growth_band=band.astype(precision),
        growth_width=width,
        recruit_spread=held(
            _spread(length_mm, young_mm, stated.growth_sd_mm).T / 2, np.eye(ages)[0]
        ),
        weight_kg=weight_kg,
        value=np.zeros_like(weight_kg[None]),
        length_mm=held(length_mm),
        grade_kg=np.zeros_like(weight_kg),
        eggs=held(np.outer([1, 0], eggs)),
        selectivity=selectivity,
        survey_selectivity=selectivity,
        survival=np.exp(-other.mortality_factor * stated.natural_mortality) * ones,
        recruit_season=ones[None],
        catchability=ones[None],
    )
    prices = held(price_per_kg(fishery.basis, fishery.economics, length_mm))
    model = LengthAgeModel(
        parameters=Productivity(
            r0=ones,
            steepness=other.steepness_for(stated.steepness * ones),
            past_log_recruitment=np.zeros((len(fishery.history.years), len(ones))),
        ),
        dynamics=annual.pool(len(ones), precision),
        unfished=Population(np.zeros((*weight_kg.shape, len(ones)), precision), ones),
        unfished_biomass_kg=ones,
        by_age=by_age,
        value=prices[:, None] * weight_kg,
        ages=ages,
    )
    numbers, year = model._settle(simple_controls(0 * ones[None]))
    return replace(
        model, unfished=Population(numbers, year.eggs[0]), unfished_biomass_kg=year.biomass_kg[0]
    )
