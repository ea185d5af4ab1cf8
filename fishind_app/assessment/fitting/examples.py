"""What an example has to be fitted to, and the truth behind it where that is known."""

from dataclasses import dataclass, field, replace

import numpy as np

from fishind_app.assessment.fitting.observations import Index, StockData
from fishind_app.assessment.fitting.quantities import Implied, implied_by
from fishind_app.assessment.fitting.setup import Setting, Setup
from fishind_app.assessment.fitting.simulation import (
    FLEET_SD,
    observe_model,
    planned_index,
    planned_samples,
    simulate_example,
    true_stock,
)
from fishind_app.assessment.history import last_catch_rate, monthly_catch_kg, run_history
from fishind_app.assessment.model import StockModel
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.fishery.fishery import Fishery, Origin
from fishind_app.fishery.fitted import ModelName
from fishind_app.fishery.operating.ages import Ages
from fishind_app.fishery.operating.common import OperatingModel
from fishind_app.fishery.operating.spawners import SpawnersAndRecruits

_RATES = "Fishery catch rates"
_AGE_YEARS, _AGED, _PRIOR_SD = 15, 150, 0.3  # assumed
_SAME_MODEL = (
    "Nobody observed these catch rates and {samples}. They come from this example’s own model, "
    "with assumed errors, and the true values are shown. The fixed values, and the centre of any "
    "usual prior, are the true ones, so a real fit would do worse."
)
_SIMPLER_MODEL = (
    "Nobody observed these catch rates. They are a yearly index of the whole fishery, from this "
    "example’s own model with an assumed error, and the true values are shown. That model is "
    "{title}. The fitted one is simpler than the truth, so it can miss even if it passes its "
    "checks. An index that only falls cannot give r, so the example fit has a prior on it, centred "
    "on the true MSY over its biomass. A real fit would do worse."
)
_RECORDED = (
    "These catch rates are not simulated: each is a year’s catch over its effective effort. No "
    "true values are known. The checklist says whether {years} years can support a fit."
)


@dataclass(frozen=True)
class Provenance:
    """Of an example's observations."""

    origin: Origin
    about: str
    truth: Implied | None = None
    # The kind of fit that has the true model's form, if any has, and its true parameters.
    model: ModelName | None = None
    values: dict[str, float] = field(default_factory=dict)
    setup: Setup | None = None  # to open on, in place of the one that the data suggest


def observations_of(fishery: Fishery, seed: int = 1) -> tuple[StockData, Provenance]:
    if (stated := fishery.operating_model) is None:
        made = simulate_example(fishery, seed)
        truth, about = true_stock(fishery.basis, made.stock, made.truth), _SAME_MODEL
        return made.stock, Provenance(
            "simulated", about.format(samples="sizes"), truth, "length", made.truth
        )
    years = fishery.history.years
    stock = StockData("", years.start, monthly_catch_kg(fishery))
    index = planned_index(_RATES, "fleet-rate", years)
    if isinstance(stated, SpawnersAndRecruits):
        rates = stock.catch_kg.sum(axis=1) / np.array(stated.past_nights)
        origin = fishery.source_of("operating_model.past_nights").origin
        recorded = Provenance(origin, _RECORDED.format(years=len(years)))
        return replace(stock, indices=(replace(index, value=rates),)), recorded
    return _simulated(fishery, stated, stock, index, np.random.default_rng(seed))


def _simulated(
    fishery: Fishery,
    stated: OperatingModel,
    stock: StockData,
    index: Index,
    rng: np.random.Generator,
) -> tuple[StockData, Provenance]:
    model = build_model(fishery, POINT_ESTIMATES, np.float64)
    truth = implied_by(model, fishery.basis, stock)
    biomass_kg = 1000 * truth.series["biomass_t"][:, 0]
    # So that the index is in kg a night, and a fit to it gives the fleet's catchability.
    q = float(last_catch_rate(fishery, model, run_history(fishery, model))[0] / biomass_kg[-1])
    if not (values := age_parameters(stated)):
        rates = q * biomass_kg * rng.lognormal(0, FLEET_SD, len(biomass_kg))
        # Fox's curve peaks below half the unfished biomass, as stocks by age and length do.
        r = float(f"{(truth.totals['msy_t'] / truth.totals['biomass_msy_t'])[0]:.2g}")
        prior = Setting(prior="lognormal", prior_centre=r, prior_sd=_PRIOR_SD)
        about = _SIMPLER_MODEL.format(title=stated.title)
        simpler = Provenance(
            "simulated", about, truth, setup=Setup(model="fox", parameters={"r": prior})
        )
        return replace(stock, indices=(replace(index, value=rates),)), simpler

    assert isinstance(model, StockModel)
    ages = range(round(values["max_age"]) + 1)
    aged = planned_samples(
        "Ages of the catch", stock.years[-_AGE_YEARS:], _AGED, measures="fleet", kind="ages",
        edges=tuple(age + 0.5 for age in ages[:-1]), labels=tuple(map(str, ages)),
    )  # fmt: skip
    plan = replace(stock, indices=(index,), samples=(aged,))
    values |= {"r0": float(model.parameters.r0[0])}
    return observe_model(model, fishery.basis, plan, [(q, FLEET_SD)], rng), Provenance(
        "simulated", _SAME_MODEL.format(samples="ages"), truth, "age", values
    )


def age_parameters(stated: OperatingModel | None) -> dict[str, float]:
    """Those of the age-structured fit, if the operating model is of its form: one stock by age."""
    if not isinstance(stated, Ages) or stated.regions or stated.species[0].male:
        return {}
    (species,) = stated.species
    curve, r = species.female, species.compensation.value
    most_kg = species.weight_kg_at_1_cm * curve.max_length_cm**species.weight_power
    return {
        "steepness": r / (4 + r),
        "natural_mortality": species.natural_mortality.value,
        "fleet_a50": species.caught_a50.value,
        "fleet_spread": species.caught_spread.value,
        "max_age": stated.max_age,
        "max_length_mm": 10 * curve.max_length_cm,
        "growth_k": curve.k,
        "growth_t0": curve.t0,
        "max_weight_g": 1000 * most_kg,
        "weight_b": species.weight_power,
        "maturity_a50": species.mature_a50,
        "maturity_spread": species.mature_spread,
    }
