"""The likelihood with one parameter held away from its estimate, and the rest fitted again."""

from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fitting import search
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.search import Report
from fishind_app.assessment.fitting.space import Slot
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError

_PROFILE_POINTS, _PROFILE_SES = 8, 4
PROFILE_LIMIT = 1.92  # half the 95% point of chi-squared with one degree of freedom
_FOLLOWED = np.linspace(1, 0, 11)
SCALES = ("r0", "k_t")


@dataclass(frozen=True)
class Profile:
    slot: Slot
    values: Array
    parts: dict[str, Array]  # negative log-likelihoods, each less its own least
    total: Array  # less that of the fit
    limits: tuple[float | None, float | None]  # 95%; None where the grid does not reach one


def profile(problem: Problem, x: Array, covariance: Array, key: str, report: Report) -> Profile:
    """Outwards from the estimate, each point starting from the last."""
    keys = [slot.key for slot in problem.space.free]
    if key not in keys:
        raise InputError(f"Only an estimated parameter has a profile: {', '.join(keys)}.")
    i = keys.index(key)
    slot, least = problem.space.free[i], problem.nll(x[:, None])[0]
    points = [x]
    for side, bound in zip((-1, 1), problem.space.bounds, strict=True):
        room = abs(bound[i] - x[i])
        step, last = min(_PROFILE_SES * np.sqrt(covariance[i, i]), room) / _PROFILE_POINTS, x
        for n in range(2 * _PROFILE_POINTS):
            report((side + 1) / 4 + n / _PROFILE_POINTS / 4)
            # Steps lengthen where the profile is flatter than the Hessian suggests.
            move = min(step * 1.5 ** max(n + 1 - _PROFILE_POINTS, 0), abs(bound[i] - last[i]))
            if move < 1e-9:
                break
            best = _holding(problem, last, covariance, i, side * move)
            points.append(last := best.x)
            if best.nll - least > 4 * PROFILE_LIMIT:
                break

    grid = np.column_stack(sorted(points, key=lambda point: point[i]))
    parts = problem.parts(grid)
    total, middle = np.sum(list(parts.values()), axis=0) - least, int(np.sum(grid[i] < x[i]))
    low, high = (_limit(slot, grid[i, middle::way], total[middle::way]) for way in (-1, 1))
    moving = {name: part - part.min() for name, part in parts.items() if np.ptp(part) > 1e-3}
    return Profile(slot, slot.natural(grid[i]), moving, total, (low, high))


def _holding(problem: Problem, x: Array, covariance: Array, i: int, move: float) -> search.Optimum:
    """The best fit with parameter `i` held at `move` from x."""
    # The others follow it as the covariance says, but only as far as helps: all the way, they can
    # reach a stock that has crashed, from which the search is slow and may never recover.
    held, (lower, upper) = np.arange(len(x)) == i, problem.space.bounds
    starts = x + move * np.where(held, 1, _FOLLOWED[:, None] * covariance[i] / covariance[i, i])
    starts = np.clip(starts, lower, upper)
    start = search.scanned(problem, starts[np.argmin(problem.nll(starts.T))], held)
    return search.minimise(problem, start, search.CLOSE, held)


def rise_for_a_larger_stock(problem: Problem, best: search.Optimum, covariance: Array) -> float:
    """In the negative log-likelihood, with the scale twice as far up as its 95% limit.

    The Hessian expects 4 × 1.92. Data often rule out large stocks far less firmly than that. A
    stock that is not half as large again would change no advice, so it is made at least that.
    """
    rises = [np.inf]
    for i, slot in enumerate(problem.space.free):
        if slot.parameter.key in SCALES:
            move = 2 * 1.96 * np.sqrt(covariance[i, i])
            move = max(move, slot.searched(1.5 * slot.natural(best.x[i])) - best.x[i])
            rises.append(_holding(problem, best.x, covariance, i, move).nll - best.nll)
    return float(min(rises))


def _limit(slot: Slot, outwards: Array, rise: Array) -> float | None:
    if not (beyond := np.flatnonzero(rise > PROFILE_LIMIT)).size:
        return None
    pair = slice(beyond[0] - 1, beyond[0] + 1)
    root = np.sqrt(np.maximum(rise[pair], 0))  # which is nearly straight
    return float(slot.natural(np.interp(np.sqrt(PROFILE_LIMIT), root, outwards[pair])))
