"""Fishing mortality from counts at age, whose expected values follow V·exp(−a·M − F·x).

The Poisson regression's answer is the F at which the expected mean of x is the observed mean, so
one equation is solved for every replicate at once.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import softmax

from fishind_app.engine.arrays import Array
from fishind_app.indicators.status.biology import Biology, PerReplicate

LEAST_F, MOST_F = -2.0, 20.0
_MOST_STEPS, _CLOSE = 100, 1e-10


@dataclass(frozen=True)
class Window:
    """The ages that are fitted. With `plus`, the last stands for all that are older too."""

    first: int = 0
    last: int | None = None  # the biology's oldest
    plus: bool = False

    @property
    def ages(self) -> slice:
        return slice(self.first, None if self.plus or self.last is None else self.last + 1)

    def classes(self, at_age: Array) -> Array:
        """(A, R) as (C, R): those in the window, with any plus group added up."""
        if not self.plus:
            return at_age[self.ages]
        oldest = at_age[self.last :].sum(axis=0, keepdims=True)
        return np.concatenate([at_age[self.first : self.last], oldest])


EVERY_AGE = Window()


@dataclass(frozen=True)
class Curve:
    f: Array  # (R,) NaN with no fish. It stops at `LEAST_F` and `MOST_F`, and may be below 0
    se: Array  # (R,) if each fish was drawn independently
    shares: Array  # (C, R) fitted, by the window's classes
    scores: Array  # (C, R) what one fish of each class adds to the slope of the log likelihood


def expected_shares(biology: Biology, f: PerReplicate) -> Array:
    """(A, R) of the catch."""
    return softmax(_offset(biology) - f * biology.exposure, axis=0)


def fit_curve(counts: Array, biology: Biology, window: Window = EVERY_AGE) -> Curve:
    """`counts` is (A, R), on the biology's ages, with its zeros."""
    observed = window.classes(np.asarray(counts, dtype=float))
    fish = observed.sum(axis=0)
    fish = np.where(fish > 0, fish, np.nan)
    observed = observed / fish
    offset, x = _offset(biology)[window.ages], biology.exposure[window.ages]
    last = len(observed) - 1

    def at(f: Array) -> tuple[Array, Array, Array]:
        """Shares and scores by class, and the curvature of one fish's log likelihood."""
        shares, mean, curvature = _moments(offset - f * x, x)
        scores = mean - x
        if window.plus:
            _, own_mean, own_variance = _moments(offset[last:] - f * x[last:], x[last:])
            shares[last], scores[last] = shares[last:].sum(axis=0), mean - own_mean
            curvature = curvature - observed[last] * own_variance
        return shares[: last + 1], scores[: last + 1], curvature

    # Newton's method, which falls back on bisection wherever it would leave the bracket.
    f, low, high = np.array([0.1]), np.array([LEAST_F]), np.array([MOST_F])
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        for _ in range(_MOST_STEPS):
            shares, scores, curvature = at(f)
            slope = (observed * scores).sum(axis=0)
            low, high = np.where(slope > 0, f, low), np.where(slope > 0, high, f)
            step = f + slope / curvature
            before, f = f, np.where((low <= step) & (step <= high), step, (low + high) / 2)
            if not np.any((np.abs(f - before) > _CLOSE) & (fish > 0)):
                break
        se = (fish * (shares * scores**2).sum(axis=0)) ** -0.5
    return Curve(f + 0 * fish, se, shares + 0 * fish, scores)


def _offset(biology: Biology) -> Array:
    return np.log(np.maximum(biology.vulnerability, 1e-300, dtype=float)) + biology.log_unfished


def _moments(logs: Array, x: Array) -> tuple[Array, Array, Array]:
    shares = softmax(logs, axis=0)
    mean = (shares * x).sum(axis=0)
    return shares, mean, (shares * (x - mean) ** 2).sum(axis=0)
