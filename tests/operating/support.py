"""Running an example's model with nothing left to chance."""

import numpy as np

from fishind_app import api
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.projection import project

CALM = {"recruitment_sd": 0, "cycle_pct": 0, "unseen_creep_pct": 0, "index_cv_pct": 0}


def calm_futures(fishery, years, **world):
    return draw_futures(fishery, POINT_ESTIMATES, years, np.float64, api.World(**CALM | world))


def calm(fishery, years, world=None, **levers):
    """Series of the point estimates, without the replicate's axis."""
    futures = calm_futures(fishery, years, **(world or {}))
    series = project(futures, api.make_procedure(fishery, "Trial", **levers))
    return {name: values[..., 0] for name, values in series.items()}
