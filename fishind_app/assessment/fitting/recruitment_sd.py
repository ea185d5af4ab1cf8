"""Estimating the SD of recruitment where the data show some years' recruitment only dimly.

The estimates of such deviations shrink towards zero, and so does their spread. The variance is
therefore their mean square plus their mean posterior variance: an EM step, taken a few times.
"""

from dataclasses import replace

import numpy as np

from fishind_app.assessment.fitting import search
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.engine.arrays import Array

_ROUNDS = 4
_NUDGE = 1e-6


def with_unseen_variance(problem: Problem, x: Array) -> tuple[Problem, Array]:
    """The problem with that allowance, and its optimum."""
    # From the widest SD, because the plain estimate may have collapsed, and would recover slowly.
    problem = replace(problem, unseen_variance=problem.recruitment_sd_bounds[1] ** 2)
    for _ in range(_ROUNDS):
        problem = replace(problem, unseen_variance=_posterior_variance(problem, x))
        x = search.minimise(problem, x, search.ROUGH).x
    return problem, x


def _posterior_variance(problem: Problem, x: Array) -> float:
    n = len(problem.space.free)
    nudged = problem.deviations(x[:, None] + _NUDGE * np.eye(len(x), len(x) - n + 1, -n))
    slopes = (nudged[:, :-1] - nudged[:, -1:]) / _NUDGE
    information = search.slopes(problem, x)[1] + np.diag(search.bounds_precision(problem))
    return float(np.trace(slopes @ np.linalg.solve(information[n:, n:], slopes.T)) / len(slopes))
