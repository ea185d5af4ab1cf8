"""Normal components fitted to counts in length classes (Macdonald and Pitcher 1979).

    chance of a class = Σ share · (Φ((upper - mean) / SD) - Φ((lower - mean) / SD))

The counts are multinomial. The search is over the log-odds of each share against the first, the
log means, and the logs of the SDs or of the one CV.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy
from scipy import special
from threadpoolctl import threadpool_limits

from fishind_app.assessment.growth import estimates
from fishind_app.assessment.growth.estimates import Estimate
from fishind_app.assessment.growth.frequencies import Frequencies
from fishind_app.engine.arrays import Array

Spread = Literal["cv", "equal", "free"]
SPREADS: dict[Spread, str] = {"cv": "One CV", "equal": "One SD", "free": "An SD for each"}
_RANDOM_STARTS, _PLACES_TO_ADD = 12, 8
_TINY = 1e-100
_Z = float(special.ndtri(0.975))


@dataclass(frozen=True)
class Component:
    proportion: Estimate
    mean: Estimate
    sd: Estimate


@dataclass(frozen=True)
class Mixture:
    components: tuple[Component, ...]  # from the shortest
    expected: Array  # (components, C) counts
    deviance: float
    freedom: int
    bic: float  # from the deviance, so only its differences mean anything
    converged: bool


def parameter_count(components: int, spread: Spread) -> int:
    return 2 * components - 1 + (components if spread == "free" else 1)


def fit_mixture(
    sample: Frequencies, components: int, spread: Spread, simpler: Mixture | None = None
) -> Mixture:
    """The best of several starts, among them `simpler` with a component split or added."""
    model = _Model(sample, components, spread)
    lower, upper = model.limits()

    def search(start: Array, tolerance: float) -> scipy.optimize.OptimizeResult:
        return scipy.optimize.minimize(
            model.half_deviance,
            np.clip(start, lower, upper),
            jac=True,
            method="SLSQP",
            bounds=scipy.optimize.Bounds(lower, upper),
            options={"ftol": tolerance, "maxiter": 500},
        )

    with threadpool_limits(1, "blas"):  # on matrices this small, threads only wait for each other
        rough = min((search(x, 1e-7) for x in model.starts(simpler)), key=lambda found: found.fun)
        best = search(rough.x, 1e-14)
    x, total = best.x, sample.counts.sum()
    curvature = total * scipy.optimize.approx_fprime(x, lambda at: model.half_deviance(at)[1], 1e-7)
    covariance = estimates.covariance_from((curvature + curvature.T) / 2)
    if np.isclose(x, [lower, upper], atol=1e-3).any():
        covariance = covariance * np.nan
    values = model.unpack(x)
    errors = estimates.standard_errors(
        scipy.optimize.approx_fprime(x, lambda at: np.concatenate(model.unpack(at))), covariance
    )
    shares, means, sds = (part.tolist() for part in values)
    order, deviance = np.argsort(means), max(2 * total * float(best.fun), 0)
    return Mixture(
        components=tuple(
            Component(
                estimates.proportion(shares[i], errors[i], _Z),
                estimates.symmetric(means[i], errors[components + i], _Z),
                estimates.positive(sds[i], errors[2 * components + i], _Z),
            )
            for i in order
        ),
        expected=total * (values[0][:, None] * class_chances(sample.edges, *values[1:]))[order],
        deviance=deviance,
        freedom=len(sample.counts) - 1 - len(x),
        bic=deviance + len(x) * float(np.log(total)),
        converged=bool(
            np.abs(model.half_deviance(x)[1]).max() < 1e-4 and np.isfinite(errors).all()
        ),
    )


def class_chances(edges: Array, means: Array, sds: Array) -> Array:
    """(components, C). Each tail is taken from its own side, where it has all its digits."""
    z = (np.concatenate([[-np.inf], edges, [np.inf]]) - means[:, None]) / sds[:, None]
    below, above = special.ndtr(z), special.ndtr(-z)
    return np.where(z[:, :-1] > 0, above[:, :-1] - above[:, 1:], below[:, 1:] - below[:, :-1])


class _Model:
    def __init__(self, sample: Frequencies, components: int, spread: Spread) -> None:
        self.edges, self.k, self.spread = sample.edges, components, spread
        self.observed = sample.counts / sample.counts.sum()
        self.saturated = special.xlogy(self.observed, self.observed).sum()
        self.middles = np.maximum(sample.middles, sample.edges[0] / 2)

    def unpack(self, x: Array) -> tuple[Array, Array, Array]:
        k = self.k
        odds, means = np.exp(np.concatenate([[0], x[: k - 1]])), np.exp(x[k - 1 : 2 * k - 1])
        sds = np.exp(x[2 * k - 1 :]) * (means if self.spread == "cv" else np.ones(k))
        return odds / odds.sum(), means, sds

    def pack(self, shares: Array, means: Array, sds: Array) -> Array:
        log_sds = np.log(sds / means if self.spread == "cv" else sds)
        spreads = log_sds if self.spread == "free" else [np.average(log_sds, weights=shares)]
        return np.concatenate([np.log(shares[1:] / shares[0]), np.log(means), spreads])

    def half_deviance(self, x: Array) -> tuple[float, Array]:
        """For one animal, with its gradient."""
        shares, means, sds = self.unpack(x)
        within = class_chances(self.edges, means, sds)
        chances = shares @ within + _TINY
        pull = self.observed / chances
        z = (self.edges - means[:, None]) / sds[:, None]
        flow = shares[:, None] * np.exp(-z * z / 2) / np.sqrt(2 * np.pi) * (pull[:-1] - pull[1:])
        by_log_sd = (flow * z).sum(axis=1)
        by_log_mean = flow.sum(axis=1) * means / sds + (by_log_sd if self.spread == "cv" else 0)
        by_odds = shares * (pull @ chances - within @ pull)
        by_spread = by_log_sd if self.spread == "free" else [by_log_sd.sum()]
        value = self.saturated - self.observed @ np.log(chances)
        return value, np.concatenate([by_odds[1:], by_log_mean, by_spread])

    def limits(self) -> tuple[Array, Array]:
        """A component that reaches one has vanished, left the sample, or shrunk into one class."""
        k, shortest, longest = self.k, self.middles[0], self.middles[-1]
        sds = np.array([np.diff(self.edges).min() / 5, longest - shortest])
        spreads = sds / [longest, shortest] if self.spread == "cv" else sds
        pairs = [(-12, 12)] * (k - 1) + [np.log([shortest / 2, 1.5 * longest])] * k
        pairs += [np.log(spreads)] * (k if self.spread == "free" else 1)
        lower, upper = np.array(pairs, dtype=float).T
        return lower, upper

    def starts(self, simpler: Mixture | None) -> Iterator[Array]:
        k, random = self.k, np.random.default_rng(1)
        evenly = (np.arange(k) + 0.5) / k

        def quantiles(chances: Array) -> Array:
            return np.interp(chances, self.observed.cumsum() - self.observed / 2, self.middles)

        low, high = quantiles(np.array([0.005, 0.995]))
        guesses = [quantiles(evenly), low + (high - low) * evenly]
        guesses += [np.sort(random.uniform(low, high, k)) for _ in range(_RANDOM_STARTS * (k > 1))]
        for means in guesses:
            yield self.pack(np.full(k, 1 / k), means, np.full(k, (high - low) / (3 * k)))
        if simpler:
            parts = np.array(
                [
                    [c.proportion.estimate, c.mean.estimate, c.sd.estimate]
                    for c in simpler.components
                ]
            )
            for i, (share, mean, sd) in enumerate(parts):
                shift = min(sd, mean) / 2
                halves = [[share / 2, mean + side * shift, 0.85 * sd] for side in (-1, 1)]
                yield self.pack(*np.vstack([parts[:i], halves, parts[i + 1 :]]).T)
            for mean in np.linspace(low, high, _PLACES_TO_ADD):
                added = np.vstack([parts, [0.1, mean, parts[:, 2].min()]])
                yield self.pack(*(added * [1, 1, 0.7]).T)
