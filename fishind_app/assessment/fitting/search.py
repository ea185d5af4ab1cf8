"""Minimising within bounds, by Fisher scoring with Levenberg–Marquardt damping.

One block of the engine gives the gradient and the expected information, and another tries every
damping at once. That takes about a tenth of the steps that a quasi-Newton method would.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fishind_app.assessment.fitting.problem import Problem
from fishind_app.engine.arrays import Array

Mask = NDArray[np.bool_]
Report = Callable[[float], None]  # called with the share of the work that is done

# Each is a fall in the negative log-likelihood that is still to be had.
ROUGH, CLOSE, EXACT = 1e-2, 1e-4, 1e-9
_SETTLED = 0.05
_MOST_STEPS = 150
_NUDGE = 1e-5
_DAMPINGS = 10.0 ** np.arange(-6, 6)
_STRETCHES = np.array([0.03, 0.1, 0.25, 0.5, 0.75, 1, 1.3, 1.7, 2.5, 4])
_SCAN_POINTS = 31


@dataclass(frozen=True)
class Optimum:
    x: Array
    nll: float
    information: Array  # expected, at the last step
    still_to_gain: float  # by that and the gradient

    @property
    def is_settled(self) -> bool:
        """Near enough for a refit, which is only compared with the fit."""
        return self.still_to_gain < _SETTLED


def slopes(problem: Problem, x: Array) -> tuple[Array, Array]:
    """The gradient and expected information at x, by central differences."""
    d, step = len(x), _NUDGE * np.maximum(np.abs(x), 1)
    block = x[:, None] + np.hstack([np.diag(step), -np.diag(step)])
    gradient, information = np.zeros(d), np.zeros((d, d))
    with np.errstate(all="ignore"):
        for _, term in problem.terms(block):
            gradient += term.nll[:d] - term.nll[d:]
            change = term.signal[..., :d] - term.signal[..., d:]
            # The mean stands for x itself, which might need a block of the engine to itself.
            change *= np.sqrt(term.precision.mean(axis=-1, keepdims=True))
            information += change.reshape(-1, d).T @ change.reshape(-1, d)
        return gradient / (2 * step), information / np.outer(2 * step, 2 * step)


def bounds_precision(problem: Problem) -> Array:
    """(d,) of a uniform spread between the bounds: all that is known if the data say nothing."""
    lower, upper = problem.space.bounds
    return 12 / (upper - lower) ** 2


def minimise(problem: Problem, x: Array, tolerance: float, held: Mask | None = None) -> Optimum:
    lower, upper = problem.space.bounds
    floor, nll = 1e-6 * bounds_precision(problem), None
    for _ in range(_MOST_STEPS):
        gradient, information = slopes(problem, x)
        if not np.isfinite(gradient.sum() + information.sum()):
            to_gain = np.inf
            break
        blocked = ((x <= lower) & (gradient > 0)) | ((x >= upper) & (gradient < 0))
        moving = ~blocked if held is None else ~blocked & ~held
        g, h = gradient[moving], (information + np.diag(floor))[np.ix_(moving, moving)]
        damped = h + np.r_[1e-13, _DAMPINGS][:, None, None] * np.diag(np.diag(h))
        full, *shorter = np.linalg.solve(damped, -g)
        if (to_gain := float(-g @ full / 2)) < tolerance:
            break
        tried = np.repeat(x[:, None], len(_STRETCHES) + len(shorter), axis=1)
        tried[moving] += np.column_stack([np.outer(full, _STRETCHES), *shorter])
        tried = np.clip(tried, lower[:, None], upper[:, None])
        # x goes in again, because blocks can differ by rounding.
        tried = np.column_stack([x, tried])
        values = problem.nll(tried)
        x, nll = tried[:, np.argmin(values)], values.min()
        if not values[0] - nll > tolerance / 100:
            break
    nll = problem.nll(x[:, None])[0] if nll is None else nll
    return Optimum(x, float(nll), information, to_gain)


def scanned(problem: Problem, x: Array, held: Mask | None = None) -> Array:
    """With each parameter that has no good start moved to the best point of a grid."""
    lower, upper = problem.space.bounds
    for i, slot in enumerate(problem.space.free):
        if slot.parameter.scan and not (held is not None and held[i]):
            grid = np.repeat(x[:, None], _SCAN_POINTS + 1, axis=1)
            grid[i, 1:] = np.linspace(lower[i], upper[i], _SCAN_POINTS + 2)[1:-1]
            x = grid[:, np.argmin(problem.nll(grid))]
    return x


def refitted(problem: Problem, values: Mapping[str, float]) -> Optimum:
    """From the `values` of a fit to a problem much like this one."""
    return minimise(problem, scanned(problem, problem.space.point(values)), CLOSE)


def starting_points(problem: Problem, count: int) -> list[Array]:
    """The usual start, and others scattered round it."""
    space, rng = problem.space, np.random.default_rng(problem.setup.seed)
    (lower, upper), usual = space.bounds, space.point({})
    spread = np.full(len(usual), 0.1)
    for i, slot in enumerate(space.free):
        prior, share = slot.parameter.prior, 12 if slot.parameter.from_fishery else 5
        spread[i] = min((upper[i] - lower[i]) / share, prior.sd if prior else np.inf)
    scattered = usual + spread * rng.standard_normal((count - 1, len(usual)))
    margin = (upper - lower) / 100
    return [usual, *np.clip(scattered, lower + margin, upper - margin)]


def wrapped(problem: Problem, x: Array) -> Array:
    """With a month that has gone round the year brought back into it."""
    x, (lower, upper) = x.copy(), problem.space.bounds
    for i, slot in enumerate(problem.space.free):
        if (period := slot.parameter.period) and not slot.parameter.prior:
            within = (x[i] - 0.5) % period + 0.5
            x[i] = within if lower[i] <= within <= upper[i] else x[i]
    return x
