"""The operating model: a block of possible futures, drawn once and shared by every procedure."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.history import Past, run_history
from fishind_app.assessment.model import Model
from fishind_app.assessment.profit import CostDraws, draw_costs
from fishind_app.assessment.randomness import Draws, Stream
from fishind_app.assessment.scale import build_model
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery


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


def draw_futures(
    fishery: Fishery, draws: Draws, years: int, precision: DTypeLike = np.float32
) -> Futures:
    model = build_model(fishery, draws, precision)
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
        log_recruitment=model.deviations(
            draws.normal(Stream.RECRUITMENT, years), model.recruitment_sd
        ),
        survey_scale=survey_scale.reshape(years, steps, -1),
        quota_error=draws.normal(Stream.QUOTA, years),
    )
