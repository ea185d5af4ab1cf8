"""A stock with another biology or depletion, which still agrees with what has been seen."""

from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.history import last_catch_rate, run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.parameters import OtherBiology
from fishind_app.assessment.randomness import Draws
from fishind_app.assessment.scale import build_model, log_size_for
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.world import World

_MISS = 0.01


def model_in(world: World, fishery: Fishery, draws: Draws, precision: DTypeLike) -> Model:
    """Its size is found afresh, so that the same harvests leave the wanted depletion, or else the
    believed one. Catchabilities then change, so that the last year's catch rates do not.
    """
    believed = build_model(fishery, draws, precision)
    if not world.changes_the_stock:
        return believed
    then = run_history(fishery, believed)
    depletion = then.series["biomass_ratio"][-1]
    if world.depletion_pct:
        depletion = np.full_like(depletion, world.depletion_pct / 100)
    other = OtherBiology(world.steepness, 1 + world.mortality_pct / 100)
    model = build_model(fishery, draws, precision, other)
    model = model.resized(np.exp(log_size_for(fishery, model, depletion)))
    now = run_history(fishery, model)
    rate, survey = (
        before / np.maximum(after, 1e-30)
        for before, after in (
            (last_catch_rate(fishery, believed, then), last_catch_rate(fishery, model, now)),
            (past.last_year.survey_biomass_kg.mean(axis=0) for past in (then, now)),
        )
    )
    return replace(
        model.with_catchability_times(rate),
        survey_catchability=believed.survey_catchability * survey,
    )


def depletion_warnings(world: World, depletion: Array) -> list[str]:
    found = float(np.median(depletion))
    if not world.depletion_pct or abs(found - world.depletion_pct / 100) < _MISS:
        return []
    return [
        f"No stock that could supply the harvests ends at {world.depletion_pct:g}% of unfished. "
        f"The nearest, which is used, ends at {found:.0%}."
    ]
