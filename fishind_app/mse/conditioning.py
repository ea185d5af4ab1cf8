"""A stock with another biology or depletion, which still agrees with what has been seen."""

from dataclasses import replace

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.history import Past, last_catch_rate, run_history
from fishind_app.assessment.model import MOST_HARVEST_RATE, Model
from fishind_app.assessment.operating.community import Community
from fishind_app.assessment.operating.kinds import with_last_nights
from fishind_app.assessment.operating.regions import Regional
from fishind_app.assessment.parameters import OtherBiology
from fishind_app.assessment.randomness import Draws
from fishind_app.assessment.scale import build_model, log_size_for
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.world import World

_MISS = 0.02
_REACHES, _HALVINGS = (6, 0.5, 0.06), 8  # in log size


def model_in(world: World, fishery: Fishery, draws: Draws, precision: DTypeLike) -> Model:
    """Its size is found afresh, so that the same harvests leave the wanted depletion, or else the
    believed one. Catchabilities then change, so that the last year's catch rates do not.
    """
    believed = build_model(fishery, draws, precision)
    if not world.changes_the_stock:
        return believed
    then = run_history(fishery, believed)
    other = OtherBiology(world.steepness, 1 + world.mortality_pct / 100)
    model = build_model(fishery, draws, precision, other)
    if isinstance(model, Community):
        depletions = _wanted(world, believed.biomass_ratio_by_region(then.last_year))
        model = model.resized(np.exp(_log_sizes_by_region(fishery, model, depletions)))
    else:
        depletion = _wanted(world, then.series["biomass_ratio"][-1])
        model = model.resized(np.exp(log_size_for(fishery, model, depletion)))
    now = run_history(fishery, model)
    rate, survey = (
        before / np.maximum(after, 1e-30)
        for before, after in (
            (last_catch_rate(fishery, believed, then), last_catch_rate(fishery, model, now)),
            (past.last_year.survey_biomass_kg.mean(axis=0) for past in (then, now)),
        )
    )
    if isinstance(model, Regional):
        model = with_last_nights(fishery, model, now.last_year)
    else:
        model = model.with_catchability_times(rate)
    return replace(model, survey_catchability=believed.survey_catchability * survey)


def _wanted(world: World, believed: Array) -> Array:
    return np.full_like(believed, world.depletion_pct / 100) if world.depletion_pct else believed


def _log_sizes_by_region(fishery: Fishery, model: Community, depletions: Array) -> Array:
    """(P, R). With one size for all, the most heavily fished region would set the least depletion.

    Each region is bisected while its neighbours still move, so the search is repeated, narrower.
    """

    def peak(year: Year) -> dict[str, Array]:
        return {"peak": year.by_region.harvest_rate[0]}

    found = np.zeros_like(depletions)
    for reach in _REACHES:
        low, high = found - reach, found + reach
        for _ in range(_HALVINGS):
            resized = model.resized(np.exp(middle := (low + high) / 2))
            past = run_history(fishery, resized, peak)
            supplies = past.series["peak"].max(axis=0) < MOST_HARVEST_RATE
            enough = supplies & (resized.biomass_ratio_by_region(past.last_year) >= depletions)
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        found = high
    return found


def depletion_missed(world: World, fishery: Fishery, draws: Draws, past: Past) -> str | None:
    if not world.changes_the_stock:
        return None
    wanted = (world.depletion_pct or 0) / 100 or _depletion(
        run_history(fishery, build_model(fishery, draws))
    )
    if abs((found := _depletion(past)) - wanted) < _MISS:
        return None
    return (
        f"No such stock could supply the harvests and end at {wanted:.0%} of unfished. The "
        f"nearest ends at {found:.0%}."
    )


def _depletion(past: Past) -> float:
    return float(np.median(past.series["biomass_ratio"][-1]))
