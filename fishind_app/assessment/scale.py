"""Giving a stock its size: from a fit, from R0 and catchability, or from what its user states.

A stated depletion fixes R0: it is the one value for which the harvest history leaves that share of
the unfished biomass. A stated catch rate then fixes catchability.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numpy.typing import DTypeLike
from scipy.special import expit, logit, ndtri

from fishind_app.assessment.fitted_stock import (
    fitted_model,
)
from fishind_app.assessment.history import Past, last_catch_rate, run_history
from fishind_app.assessment.model import Model, StockModel, assemble
from fishind_app.assessment.operating.kinds import operating_model
from fishind_app.assessment.parameters import AS_STATED, OtherBiology, draw_parameters
from fishind_app.assessment.randomness import Draws, Stream
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.scale import Scale

# The scale is solved at these standard normal scores, and replicates are read off between them.
_SCORES = np.linspace(-4, 4, 33)
_MIDDLE = len(_SCORES) // 2
_HALVINGS = 22
NEAR_ENOUGH = 0.005  # to a stated depletion


@dataclass(frozen=True)
class Solution:
    """At each score: logs of the multipliers of R0 and catchability, and the depletion."""

    log_r0: Array
    log_catchability: Array
    depletion: Array
    at_year_end: float  # the depletion from which projections start, at the middle score


def build_model(
    fishery: Fishery,
    draws: Draws,
    precision: DTypeLike = np.float32,
    other: OtherBiology = AS_STATED,
) -> Model:
    if fishery.fit:
        return fitted_model(fishery, fishery.fit, draws, precision, other)
    return stated_model(fishery, draws, precision, other)


def stated_model(
    fishery: Fishery,
    draws: Draws,
    precision: DTypeLike = np.float32,
    other: OtherBiology = AS_STATED,
) -> Model:
    model = _unscaled(fishery, draws, precision, other)
    if fishery.scale == Scale():
        return model
    solution, (score,) = solved_scale(fishery), draws.normal(Stream.SCALE, 1)
    size, catchability = (
        np.exp(np.interp(score, _SCORES, logs))
        for logs in (solution.log_r0, solution.log_catchability)
    )
    return model.resized(size).with_catchability_times(catchability)


def _unscaled(fishery: Fishery, draws: Draws, precision: DTypeLike, other: OtherBiology) -> Model:
    if fishery.operating_model:
        return operating_model(fishery, draws, precision, other)
    parameters = draw_parameters(fishery, draws)
    parameters = replace(
        parameters,
        steepness=other.steepness_for(parameters.steepness),
        natural_mortality_per_month=other.mortality_factor * parameters.natural_mortality_per_month,
    )
    return assemble(fishery, parameters, precision)


@lru_cache(maxsize=16)
def solved_scale(fishery: Fishery) -> Solution:
    scale = fishery.scale
    model = _unscaled(fishery, Draws(None, range(len(_SCORES))), np.float32, AS_STATED)
    assert isinstance(model, StockModel)
    log_r0 = np.sqrt(np.log1p(scale.r0_cv**2)) * _SCORES
    if scale.depletion:
        log_r0 = log_size_for(fishery, model, _depletions(scale, scale.depletion))
    past = run_history(fishery, model.resized(np.exp(log_r0)))
    depletion = past.series["biomass_ratio"][-1]
    if scale.depletion and abs(depletion[_MIDDLE] - scale.depletion) > NEAR_ENOUGH:
        side = "below" if depletion[_MIDDLE] > scale.depletion else "above"
        cause = (
            "cannot be reached: with this biology, no stock that could supply these harvests "
            f"ends {side} {depletion[_MIDDLE]:.0%} of unfished"
        )
        raise InputError(fishery.name, {"scale.depletion": cause})

    log_catchability = np.zeros_like(log_r0)
    if scale.catch_rate:
        rate = last_catch_rate(fishery, model, past)
        if not rate[_MIDDLE] > 1e-9 * scale.catch_rate or not _supplies(fishery, past)[_MIDDLE]:
            cause = "is too small: the stock cannot supply the harvest history"
            raise InputError(fishery.name, {"stock.recruitment.r0": cause})
        log_catchability = np.log(scale.catch_rate / np.maximum(rate, 1e-3 * rate[_MIDDLE]))
    catchable = model.cohorts.weight_kg[..., None] * model.cohorts.selectivity
    end, start = (
        np.sum(p.numbers * catchable, axis=(0, 1)) for p in (past.population, model.unfished)
    )
    return Solution(
        log_r0, log_catchability, depletion, float((end / start / np.exp(log_r0))[_MIDDLE])
    )


def _depletions(scale: Scale, middle: float) -> Array:
    """Normal on the logit scale, with each half spread to reach its end of the 95% range."""
    ends = np.where(_SCORES < 0, scale.lowest or middle, scale.highest or middle)
    return expit(logit(middle) + (logit(ends) - logit(middle)) * np.abs(_SCORES) / ndtri(0.975))


def log_size_for(fishery: Fishery, model: Model, depletions: Array) -> Array:
    """By bisection, in one block. A stock that cannot supply its harvests counts as too small."""
    total_kg = 1000 * sum(fishery.history.harvest_t)
    if not total_kg:
        cause = "cannot give the stock a size when nothing has been caught; state R₀ instead"
        raise InputError(fishery.name, {"scale.depletion": cause})
    low, high = np.log(total_kg / model.unfished_biomass_kg * np.c_[[1e-4, 1e4]])
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        past = run_history(fishery, model.resized(np.exp(middle)))
        enough = _supplies(fishery, past) & (past.series["biomass_ratio"][-1] >= depletions)
        low, high = np.where(enough, low, middle), np.where(enough, middle, high)
    return high


def _supplies(fishery: Fishery, past: Past) -> Array:
    recorded = np.array(fishery.history.harvest_t)[:, None]
    return np.all(past.series["harvest_t"] >= 0.9999 * recorded, axis=0)
