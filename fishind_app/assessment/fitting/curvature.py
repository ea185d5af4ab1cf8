"""Uncertainty from the Hessian: a covariance, and draws from it that the catches allow."""

from dataclasses import dataclass, replace

import numpy as np
import scipy
from scipy.special import ndtri

from fishind_app.assessment.fitting.problem import CATCHES, Problem
from fishind_app.assessment.fitting.search import Optimum, bounds_precision
from fishind_app.engine.arrays import Array

DRAWS = 1000
# So short that one side is enough for the mixed differences, and still far above rounding.
_STEP_IN_SES = 5e-4
_CANDIDATES = 2**14
_MOST_TRIED = 4 * DRAWS
# A draw whose catch penalty is above this falls short of some year's catch by more than 0.1%.
_SHORT = 2.0


@dataclass(frozen=True)
class Curvature:
    covariance: Array
    is_peak: bool  # whether the Hessian is positive definite; if not, the information stands in
    unknown: tuple[int, ...]  # parameters of which the fit knows little more than their bounds


def curvature(problem: Problem, best: Optimum) -> Curvature:
    """Second differences are taken along axes of one standard error, so all are equally exact."""
    lower, upper = problem.space.bounds
    x, from_bounds = best.x, np.diag(bounds_precision(problem))
    axes = _root(np.nan_to_num(best.information, posinf=1e300) + from_bounds)
    # Differences across a bound would meet values that the model does not allow.
    reach = 2 * _STEP_IN_SES * np.abs(axes).max(axis=1)
    centre = np.clip(x, lower + reach, upper - reach)

    d, (i, j) = len(x), np.triu_indices(len(x), 1)
    steps = np.hstack([np.zeros((d, 1)), axes, -axes, axes[:, i] + axes[:, j]])
    values = problem.nll(centre[:, None] + _STEP_IN_SES * steps)
    with np.errstate(invalid="ignore"):
        up, down, both = np.split((values[1:] - values[0]) / _STEP_IN_SES**2, [d, 2 * d])
        hessian = np.diag(up + down)
        hessian[i, j] = hessian[j, i] = both - up[i] - up[j]

    is_peak = bool(np.isfinite(hessian).all() and np.linalg.eigvalsh(hessian)[0] > 1e-6)
    if is_peak:
        axes = axes @ _root(hessian + axes.T @ bounds_prior(problem) @ axes)
    covariance = axes @ axes.T
    unknown = np.flatnonzero(np.diag(covariance) * np.diag(from_bounds) > 0.5)
    return Curvature(covariance, is_peak, tuple(unknown.tolist()))


def bounds_prior(problem: Problem) -> Array:
    """(d, d) added to the Hessian. It matters only where the data leave a parameter nearly free."""
    return np.diag(bounds_precision(problem)) / 10


def _root(precision: Array) -> Array:
    """A with A A' the inverse of `precision`."""
    scale = 1 / np.sqrt(np.diag(precision))
    sizes, directions = np.linalg.eigh(precision * np.outer(scale, scale))
    return scale[:, None] * directions / np.sqrt(np.maximum(sizes, 1e-14))


def covariance_root(covariance: Array) -> Array:
    """A with A A' equal to `covariance`, even if that is nearly singular."""
    scale = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(scale, scale) + 1e-10 * np.eye(len(scale))
    return scale[:, None] * np.linalg.cholesky(correlation)


def normal_draws(problem: Problem, x: Array, covariance: Array) -> tuple[Array, float]:
    """(d, DRAWS) within the bounds, and the share set aside for not supplying the catches.

    A stock that could not have given the recorded catches is one that the data rule out.
    """
    lower, upper = (bound[:, None] for bound in problem.space.bounds)
    uniform = scipy.stats.qmc.Sobol(len(x), rng=problem.setup.seed).random(_CANDIDATES)
    draws = x[:, None] + covariance_root(covariance) @ ndtri(uniform.clip(1e-9, 1 - 1e-9)).T
    inside = np.all((lower <= draws) & (draws <= upper), axis=0)
    draws = draws[:, inside] if inside.sum() >= DRAWS else np.clip(draws, lower, upper)

    # Samples have no say in this, and are a quarter of the work.
    problem = replace(problem, stocks=tuple(replace(s, samples=()) for s in problem.stocks))
    allowed = _SHORT + problem.parts(x[:, None])[CATCHES][0]
    possible = np.zeros(0, dtype=bool)
    while possible.sum() < DRAWS and len(possible) < min(_MOST_TRIED, draws.shape[1]):
        wanted = DRAWS - possible.sum() + (DRAWS // 10 if len(possible) else 0)
        parts = problem.parts(draws[:, len(possible) : len(possible) + wanted])
        is_finite = np.isfinite(np.sum(list(parts.values()), axis=0))
        possible = np.r_[possible, is_finite & (parts[CATCHES] <= allowed)]
    kept = draws[:, np.flatnonzero(possible)] if possible.any() else x[:, None]
    return kept.take(range(DRAWS), axis=1, mode="wrap"), float(1 - possible.mean())
