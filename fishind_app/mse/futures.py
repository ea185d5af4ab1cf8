"""The operating model: a block of possible futures, drawn once and shared by every procedure."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import DTypeLike
from scipy.special import ndtr

from fishind_app.assessment.history import Past, run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.profit import CostDraws, draw_costs
from fishind_app.assessment.randomness import Draws, Stream
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.conditioning import model_in
from fishind_app.mse.world import AS_BELIEVED, World

_LEFT_BY_A_FAILURE = 0.2


@dataclass(frozen=True)
class Futures:
    fishery: Fishery
    draws: Draws
    model: Model
    past: Past
    costs: CostDraws | None
    log_recruitment: Array  # (years, R)
    survey_scale: Array  # (years, S, R) catchability times observation error
    quota_error: Array  # (years, R) standard normal, since each procedure sets its own CV
    hyperstability: Array  # (R,)
    world: World
    # Things that only some procedures need, made once for all of them.
    shared: dict[str, Any] = field(default_factory=dict)


def draw_futures(
    fishery: Fishery,
    draws: Draws,
    years: int,
    precision: DTypeLike = np.float32,
    world: World = AS_BELIEVED,
) -> Futures:
    model = model_in(world, fishery, draws, precision)
    steps = len(fishery.months)
    survey_scale: Array = np.zeros((years * steps, len(draws.replicates)))
    if survey := fishery.survey:
        # Drawn for every month, so that the errors do not depend on the survey's schedule.
        error = draws.lognormal(draws.normal(Stream.SURVEY, years * steps), survey.cv)
        survey_scale = model.survey_catchability * error
    return Futures(
        fishery=fishery,
        draws=draws,
        model=model,
        past=run_history(fishery, model),
        costs=draw_costs(fishery, draws),
        log_recruitment=_recruitment(fishery, world, model, draws, years),
        survey_scale=survey_scale.reshape(years, steps, -1),
        quota_error=draws.normal(Stream.QUOTA, years),
        hyperstability=_hyperstability(world, draws),
        world=world,
    )


def _hyperstability(world: World, draws: Draws) -> Array:
    """Uniform over its range."""
    normal = draws.normal(Stream.HYPERSTABILITY, int(world.hyperstability_range > 0)).sum(axis=0)
    return world.hyperstability + world.hyperstability_range * (2 * ndtr(normal) - 1)


def _recruitment(fishery: Fishery, world: World, model: Model, draws: Draws, years: int) -> Array:
    """(years, R) deviations. A cycle starts at its middle, and falls first."""
    sd = model.recruitment_sd if world.recruitment_sd is None else world.recruitment_sd
    angle = 2 * np.pi * np.arange(1, years + 1)[:, None] / world.in_force("cycle_years", fishery)
    cycle = world.in_force("cycle_pct", fishery) / 100 * np.sin(angle)
    factor = (1 + world.recruitment_pct / 100) * (1 - cycle)
    if world.failure_pct:
        fails = ndtr(draws.normal(Stream.FAILURE, years)) < world.failure_pct / 100
        factor = factor * np.where(fails, _LEFT_BY_A_FAILURE, 1)
    if world.recruitment_sd is not None and not model.r0_is_mean:
        factor = factor * model.mean_deviation(model.recruitment_sd) / model.mean_deviation(sd)
    return model.scaled_deviations(
        model.deviations(draws.normal(Stream.RECRUITMENT, years), sd), factor
    )
