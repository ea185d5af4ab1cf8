"""Observed against fitted, for each source."""

import math
from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fitting import likelihood
from fishind_app.assessment.fitting.observations import Index, Samples
from fishind_app.assessment.fitting.predictions import expect
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.engine.arrays import Array


@dataclass(frozen=True)
class SourceFit:
    """For samples, these describe each one's mean size or age (Francis 2011)."""

    source: Index | Samples
    observed: Array
    fitted: Array
    sd: Array  # of each observation; on the log scale for an index
    residuals: Array  # over that SD
    catchability: float | None = None
    extra_sd: float | None = None
    shares: Array | None = None  # (samples, K) fitted
    sizes: Array | None = None  # effective

    @property
    def sdnr(self) -> float:
        return float(np.sqrt(np.mean(self.residuals**2)))

    @property
    def typical_sd(self) -> float:
        return float(np.sqrt(np.mean(self.sd**2)))

    @property
    def typical_size(self) -> float | None:
        """The harmonic mean, since a few samples that fit by luck have huge effective sizes."""
        return None if self.sizes is None else float(1 / np.mean(1 / self.sizes))

    @property
    def runs_p(self) -> float:
        return runs_test(self.residuals)


def source_fits(problem: Problem, x: Array) -> tuple[SourceFit, ...]:
    values, fits = problem.space.values(x[:, None]), []
    for stock in problem.stocks:
        expected = expect(problem.basis, problem.model(stock, values), stock)
        for index, level in zip(stock.indices, expected.indices, strict=True):
            term, (log_q,), (extra,) = likelihood.index_fit(index, level, problem.least_sd(index))
            sd, q = np.hypot(index.log_se, extra), math.exp(log_q)
            fits.append(
                SourceFit(index, index.value, q * level[:, 0], sd, term.signal[:, 0] / sd, q, extra)
            )
        for samples, shares in zip(stock.samples, expected.samples, strict=True):
            sizes = likelihood.samples_fit(samples, shares).size[:, 0]
            fits.append(_means(samples, shares[..., 0], sizes))
    return tuple(fits)


def class_middles(samples: Samples) -> Array:
    if samples.kind == "grades":
        return np.arange(1.0, len(samples.labels) + 1)
    return np.array(samples.labels, dtype=float)


def _means(samples: Samples, shares: Array, sizes: Array) -> SourceFit:
    middles = class_middles(samples)
    observed, fitted = samples.shares @ middles, shares @ middles
    sd = np.sqrt(np.sum(shares * (middles - fitted[:, None]) ** 2, axis=1) / sizes)
    return SourceFit(
        samples, observed, fitted, sd, (observed - fitted) / sd, shares=shares, sizes=sizes
    )


def runs_test(residuals: Array) -> float:
    """The exact chance of so few runs of one sign, were the signs in random order."""
    signs = residuals > 0
    above, below = int(signs.sum()), int((~signs).sum())
    if not above or not below:
        return 0.5 ** (len(signs) - 1)

    def ways(first: int, second: int) -> int:
        return math.comb(above - 1, first - 1) * math.comb(below - 1, second - 1)

    runs = 1 + int(np.sum(signs[1:] != signs[:-1]))
    orders = sum(ways(n // 2, n - n // 2) + ways(n - n // 2, n // 2) for n in range(2, runs + 1))
    return orders / math.comb(above + below, above)
