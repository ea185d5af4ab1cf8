"""Negative log-likelihoods (Noell et al. 2015, Tables 4.9 and 4.10; O'Neill et al. 2011, 6.6)."""

from typing import NamedTuple

import numpy as np
from scipy.special import xlogy

from fishind_app.assessment.fitting.observations import Index, Samples
from fishind_app.engine.arrays import Array

_HALF_LOG_2_PI = 0.5 * np.log(2 * np.pi)
LEAST_EFFECTIVE_SIZE = 2
_SCORING_STEPS = 15


class Term(NamedTuple):
    """With J the slopes of `signal`, J' · precision · J is the term's expected information."""

    nll: Array  # (R,)
    signal: Array  # (n, R)
    precision: Array  # (n, R), or the first vector's, since slopes are taken between close ones

    def times(self, weight: float) -> "Term":
        return Term(weight * self.nll, self.signal, weight * self.precision)


def penalty(scores: Array) -> Term:
    """Half the sum of squares of (n, R) standard scores."""
    return Term(0.5 * np.sum(scores**2, axis=0), scores, np.ones(1))


def _normal(errors: Array, variance: Array) -> Term:
    each = _HALF_LOG_2_PI + 0.5 * np.log(variance) + 0.5 * errors**2 / variance
    return Term(each.sum(axis=0), errors, 1 / variance)


class IndexFit(NamedTuple):
    term: Term
    log_q: Array  # (R,)
    extra_sd: Array  # (R,) beyond the stated errors


def index_fit(index: Index, expected: Array, least_sd: float) -> IndexFit:
    """Lognormal, with catchability and the unstated variance at their best values.

    Without stated errors, these are the mean and the variance of the log ratios (equation 9).
    """
    ratios = np.log(index.value)[:, None] - np.log(np.maximum(expected, 1e-100))
    stated, is_relative = index.log_se[:, None] ** 2, index.measures != "biomass"
    weights = np.ones_like(ratios)
    for _ in range(_SCORING_STEPS if np.ptp(stated) else 1):
        log_q = is_relative * np.average(ratios, axis=0, weights=weights)
        errors = ratios - log_q
        extra = np.maximum(np.average(errors**2 - stated, axis=0, weights=weights**2), least_sd**2)
        weights = 1 / (stated + extra)
    return IndexFit(_normal(errors, stated + extra), log_q, np.sqrt(extra))


class SamplesFit(NamedTuple):
    term: Term
    size: Array  # (samples, R) effective


def samples_fit(samples: Samples, expected: Array) -> SamplesFit:
    """Multinomial, with its effective size ν at its best value within bounds (equation 10).

    -½ (ñ - 1) ln ν + ν Σ o ln(o / p), where ñ classes have observed shares o > 0.
    """
    observed = samples.shares
    distance = xlogy(observed, observed).sum(axis=1)[:, None]
    distance = np.maximum(distance - np.einsum("nk,nkr->nr", observed, np.log(expected)), 1e-12)
    freedom = np.maximum(np.count_nonzero(observed, axis=1) - 1, 1)[:, None]
    best = freedom.sum() / distance.sum(axis=0) if samples.one_size else freedom / distance
    size = np.maximum(np.minimum(best / 2, samples.most_size[:, None]), LEAST_EFFECTIVE_SIZE)
    nll = np.sum(size * distance - 0.5 * freedom * np.log(size), axis=0)
    return SamplesFit(Term(nll, expected, size[:, None, :1] / expected[..., :1]), size)


def deviations_sd(
    deviations: Array, bounds: tuple[float, float], unseen: Array | float = 0
) -> Array:
    return np.clip(np.sqrt(np.mean(deviations**2, axis=0) + unseen), *bounds)


def deviations_term(deviations: Array, bounds: tuple[float, float], unseen: float = 0) -> Term:
    """Normal, with their own SD held within `bounds` (equation 16).

    `unseen` is the mean variance of their estimates, which their spread alone leaves out.
    """
    variance = deviations_sd(deviations, bounds, unseen) ** 2
    term = _normal(deviations, variance)
    return term._replace(nll=term.nll + len(deviations) * unseen / variance / 2)
