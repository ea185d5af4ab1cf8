"""A species by age: its sizes, its drawn parameters, and one stock of it alone."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.dynamics import price_per_kg
from fishind_app.assessment.models.age import AgeModel, age_model
from fishind_app.assessment.operating.drawing import Drawer
from fishind_app.assessment.parameters import OtherBiology, Productivity
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import pools
from fishind_app.engine.arrays import Array, Dynamics
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.ages import Ages, Species
from fishind_app.indicators.status import biology


@dataclass(frozen=True)
class Sizes:
    """Each is (C,). Length and weight are means over the sexes."""

    length_cm: Array
    weight_kg: Array
    eggs: Array


def ogive(max_age: int, a50: Array | float, spread: Array | float) -> Array:
    """(C, R), or (C, 1)."""
    return biology.ogive(biology.ages_to(max_age), a50, a50 + spread)


def sizes_of(species: Species, max_age: int) -> Sizes:
    ages, sexes = np.arange(max_age + 1.0), (species.female, species.male or species.female)
    length_cm = np.array(
        [biology.weight_at_age(ages, s.max_length_cm, s.k, s.t0, 1) for s in sexes]
    )
    weight_kg = species.weight_kg_at_1_cm * length_cm**species.weight_power
    mature = ogive(max_age, species.mature_a50, species.mature_spread)[:, 0]
    return Sizes(length_cm.mean(axis=0), weight_kg.mean(axis=0), mature * weight_kg[0])


def draw_species(
    species: Species,
    max_age: int,
    drawer: Drawer,
    precision: DTypeLike,
    other: OtherBiology,
    extra_mortality: Array,
) -> tuple[Dynamics, Array]:
    """Its dynamics, with a block of replicates for each of `extra_mortality`, and its steepness."""
    mortality = other.mortality_factor * drawer.positive(species.natural_mortality)
    r = 1 + (species.compensation.value - 1) * np.exp(drawer.error(species.compensation))
    caught = ogive(
        max_age, drawer.normal(species.caught_a50), drawer.positive(species.caught_spread)
    )
    caught, sizes = np.tile(caught, len(extra_mortality)), sizes_of(species, max_age)
    dynamics = pools.one_group(
        pools.ageing(max_age + 1),
        sizes.weight_kg,
        survival=np.exp(-np.add.outer(extra_mortality, mortality)).ravel(),
        catchability=np.ones_like(caught[:1]),
        precision=precision,
        selectivity=caught,
        survey_selectivity=caught,
        eggs=sizes.eggs,
        length_mm=10 * sizes.length_cm,
    )
    return dynamics, other.steepness_for(r / (4 + r))


def value_of(fishery: Fishery, by_age: Dynamics) -> Array:
    """(12, 1, C) of one animal."""
    prices = price_per_kg(fishery.basis, fishery.economics, by_age.length_mm)
    return prices[:, None] * by_age.weight_kg


def build(
    fishery: Fishery, stated: Ages, draws: Draws, precision: DTypeLike, other: OtherBiology
) -> AgeModel:
    (species,) = stated.species
    by_age, steepness = draw_species(
        species, stated.max_age, Drawer(draws), precision, other, np.zeros(1)
    )
    past = np.zeros((len(fishery.history.years), len(steepness)))
    parameters = Productivity(
        r0=np.ones_like(steepness), steepness=steepness, past_log_recruitment=past
    )
    return age_model(by_age, parameters, value_of(fishery, by_age))
