"""Sampling the posterior, with the chains on the engine's batch axis.

A proposal moves part of the way towards a fresh draw from a Student t that approximates the
posterior (a preconditioned Crank–Nicolson step). Where the approximation is good, long moves are
accepted and draws are nearly independent; where it is poor, short ones still work. The t is
refitted to the chains during warm-up, and then held.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fitting.curvature import DRAWS, covariance_root
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.search import Report
from fishind_app.engine.arrays import Array

CHAINS = 32
MOST_R_HAT, LEAST_EFFECTIVE = 1.05, 400
_FREEDOM = 6
_THIN = 4
_WARM_UP = (100, 200, 300, 400)  # iterations between refits
_FIRST_RUN, _MOST_ITERATIONS = 1000, 16_000
_ACCEPTANCE = 0.3
_LEAST_KEPT = 0.05  # of the old shape, in case the chains have hardly moved


@dataclass(frozen=True)
class Posterior:
    draws: Array  # (d, DRAWS)
    r_hat: Array  # (d,) rank-normalised and split
    effective: Array  # (d,) in the bulk
    iterations: int  # of each chain, after warm-up
    accepted: float

    @property
    def has_converged(self) -> bool:
        return bool(self.r_hat.max() < MOST_R_HAT and self.effective.min() >= LEAST_EFFECTIVE)


class _Chains:
    def __init__(self, problem: Problem, start: Array, centre: Array, covariance: Array) -> None:
        self.problem, self.rng = problem, np.random.default_rng([problem.setup.seed, 1])
        self.x, self.nll = start, problem.nll(start)
        self.centre, self.root = centre[:, None], covariance_root(covariance)
        self.reach, self.accepted = 0.5, 0.0

    def refit(self, kept: Array) -> None:
        """The old shape stays as far as the chains' differences could account for the change.

        This is Ledoit–Wolf shrinkage. Without it, noise in a large covariance halves the
        effective draws. In a small one it does no harm, and a few chains out in a long tail would
        be taken for noise, so little is kept.
        """
        d, chains, n = kept.shape
        self.centre = kept.mean(axis=(1, 2))[:, None]
        scores = np.linalg.solve(self.root, kept.swapaxes(0, 1) - self.centre)
        each = scores @ scores.swapaxes(1, 2) / n
        change = each.mean(axis=0) - np.eye(d)
        noise = each.var(axis=0, ddof=1).sum() / chains
        kept_share = max(min(noise / np.sum(change**2), (d / chains) ** 2, 1), _LEAST_KEPT)
        self.root = self.root @ covariance_root(np.eye(d) + (1 - kept_share) * change)

    def run(self, iterations: int, tune: bool, tick: Callable[[], None]) -> Array:
        """(d, chains, kept)"""
        kept, accepted = [], []
        for iteration in range(iterations):
            accepted.append(self._step())
            if tune:
                self.reach = min(self.reach * np.exp(0.2 * (accepted[-1] - _ACCEPTANCE)), 2)
            if iteration % _THIN == 0:
                kept.append(self.x)
                tick()
        self.accepted = float(np.mean(accepted))
        return np.stack(kept, axis=-1)

    def _step(self) -> float:
        (d, chains), rng = self.x.shape, self.rng
        lower, upper = (bound[:, None] for bound in self.problem.space.bounds)
        here = np.linalg.solve(self.root, self.x - self.centre)
        distance = _FREEDOM + np.sum(here**2, axis=0)
        # Each proposal has its own reach, so that a chain in a narrow place can still move.
        reach = np.minimum(self.reach * np.exp(rng.uniform(-1.5, 1, chains)), 1)
        spread = np.sqrt(distance / rng.chisquare(d + _FREEDOM, chains))
        there = np.sqrt(1 - reach**2) * here + reach * spread * rng.standard_normal((d, chains))
        x = self.centre + self.root @ there
        inside = np.all((lower <= x) & (x <= upper), axis=0)
        nll = np.where(inside, self.problem.nll(np.where(inside, x, self.x)), np.inf)
        towards_t = (d + _FREEDOM) / 2 * np.log((_FREEDOM + np.sum(there**2, axis=0)) / distance)
        moves = -rng.exponential(size=chains) < self.nll - nll + towards_t
        self.x, self.nll = np.where(moves, x, self.x), np.where(moves, nll, self.nll)
        return float(moves.mean())


def sample(
    problem: Problem, x: Array, covariance: Array, start: Array, report: Report
) -> Posterior:
    """From `start` (d, CHAINS), for as long as it takes to converge, up to a limit."""
    from arviz_stats.base import array_stats  # slow to import, and seldom needed

    chains, done, planned = _Chains(problem, start, x, covariance), 0, sum(_WARM_UP) + _FIRST_RUN

    def tick() -> None:
        nonlocal done
        done += _THIN
        report(done / planned)

    for iterations in _WARM_UP:
        chains.refit(chains.run(iterations, True, tick)[..., iterations // _THIN // 2 :])
    kept = chains.run(_FIRST_RUN, False, tick)
    while True:
        pooled = kept.reshape(len(x), -1)
        with np.errstate(all="ignore"):  # a chain that never moved has no variance
            posterior = Posterior(
                draws=pooled[:, chains.rng.choice(pooled.shape[1], DRAWS, replace=False)],
                r_hat=np.nan_to_num(array_stats.rhat(kept), nan=99, posinf=99),
                effective=np.nan_to_num(array_stats.ess(kept)),
                iterations=_THIN * kept.shape[-1],
                accepted=chains.accepted,
            )
        if posterior.has_converged or posterior.iterations >= _MOST_ITERATIONS:
            return posterior
        # Doubling, because frequent checks would stop a slow chain on a lucky R-hat.
        planned += posterior.iterations
        kept = np.concatenate([kept, chains.run(posterior.iterations, False, tick)], axis=-1)
