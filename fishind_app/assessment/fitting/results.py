"""A finished fit."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fishind_app.assessment.fitting.curvature import Curvature
from fishind_app.assessment.fitting.mcmc import Posterior
from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.quantities import Implied
from fishind_app.assessment.fitting.residuals import SourceFit
from fishind_app.assessment.fitting.retrospective import Retrospective
from fishind_app.assessment.fitting.search import Optimum
from fishind_app.assessment.intervals import Interval
from fishind_app.engine.arrays import Array

# A fall in the negative log-likelihood of this much moves no estimate by 5% of its standard error.
CONVERGED = 1e-3


@dataclass(frozen=True)
class StockFit:
    """In each array's last axis, the estimate comes first and then the draws."""

    data: StockData
    values: dict[str, Array]  # everything that the model takes
    implied: Implied


@dataclass(frozen=True)
class Start:
    nll: float
    msy_t: float  # of all the stocks


@dataclass(frozen=True)
class Fit:
    problem: Problem
    best: Optimum
    starts: tuple[Start, ...]
    curvature: Curvature
    impossible: float  # the share of normal draws that could not supply the catches
    tail_rise: float  # see `rise_for_a_larger_stock`
    posterior: Posterior | None
    draws: Array  # (d, draws)
    stocks: tuple[StockFit, ...]
    sources: tuple[SourceFit, ...]
    parts: dict[str, float]  # of the negative log-likelihood
    retrospective: Retrospective | None

    @property
    def converged(self) -> bool:
        return self.best.still_to_gain < CONVERGED

    @cached_property
    def values(self) -> dict[str, Array]:
        return self.problem.space.values(np.column_stack([self.best.x, self.draws]))

    @property
    def correlations(self) -> Array:
        """Between the estimated parameters, on the scales that were searched."""
        n = len(self.problem.space.free)
        covariance = np.cov(self.draws) if self.posterior else self.curvature.covariance
        covariance = np.atleast_2d(covariance)[:n, :n]
        sd = np.sqrt(np.maximum(np.diag(covariance), 1e-300))
        return covariance / np.outer(sd, sd)

    def bands(self, values: Array) -> Array:
        """(3, …): the estimate, or after MCMC the median, and the 95% limits of the draws."""
        median, lower, upper = np.quantile(values[..., 1:], (0.5, 0.025, 0.975), axis=-1)
        if self.posterior:
            return np.array([median, lower, upper])
        estimate = values[..., 0]  # which lies outside the draws if it is at a bound
        return np.array([estimate, np.minimum(lower, estimate), np.maximum(upper, estimate)])

    def interval(self, values: Array) -> Interval:
        return Interval(*self.bands(values).tolist())

    def total(self, key: str, stock: int = 0) -> Interval:
        return self.interval(self.stocks[stock].implied.totals[key])

    @property
    def msy_t(self) -> Interval:
        """Of all the stocks together."""
        return self.interval(np.sum([s.implied.totals["msy_t"] for s in self.stocks], axis=0))
