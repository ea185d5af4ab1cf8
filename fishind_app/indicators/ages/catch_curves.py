"""Survival from one sample's ages, if recruitment and survival have been steady.

Each takes the numbers at consecutive ages, from the first that is fully recruited. With
`has_plus`, the last holds all older fish too.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from fishind_app.engine.arrays import Array


@dataclass(frozen=True)
class CatchCurve:
    """What cannot be estimated is NaN."""

    estimate: float
    se: float
    lower: float
    upper: float
    fitted: Array


def _nothing(numbers: Array) -> CatchCurve:
    return CatchCurve(np.nan, np.nan, np.nan, np.nan, np.full(len(numbers), np.nan))


def chapman_robson(numbers: Array, has_plus: bool = False) -> CatchCurve:
    """S = T / (n + T − 1), where n fish have lived T years in all beyond the first age.

    Chapman and Robson (1960). With m fish in a plus group, S = T / (n − m + T). T is negative
    binomial, whose exact interval is a beta's.
    """
    steps = np.arange(len(numbers))
    fish, lived = float(numbers.sum()), float(steps @ numbers)
    ended = fish - numbers[-1] * has_plus
    if fish <= 2 or ended <= 0 or len(numbers) < 2:
        return _nothing(numbers)
    if has_plus:
        survival = lived / (ended + lived)
        variance = survival * (1 - survival) ** 2 / (fish * (1 - survival ** steps[-1]))
    else:
        survival = lived / (fish + lived - 1)
        variance = survival * (survival - (lived - 1) / (fish + lived - 2))
    fitted = fish * (1 - survival) * survival**steps
    fitted[-1] /= 1 - survival * has_plus
    lower = scipy.stats.beta.ppf(0.025, lived, ended) if lived else 0.0
    upper = scipy.stats.beta.ppf(0.975, lived + 1, ended)
    return CatchCurve(survival, max(variance, 0) ** 0.5, float(lower), float(upper), fitted)


def regression(numbers: Array, has_plus: bool = False) -> CatchCurve:
    """log S is the slope of log numbers on age, without empty ages or a plus group."""
    steps = np.arange(len(numbers))
    is_single = steps < len(numbers) - has_plus
    used = is_single & (numbers > 0)
    if used.sum() < 3:  # a line through two has no error
        return _nothing(numbers)
    line = scipy.stats.linregress(steps[used], np.log(numbers[used]))
    error = float(np.nan_to_num(line.stderr))
    reach = scipy.stats.t.ppf(0.975, used.sum() - 2) * error
    survival, lower, upper = np.exp(line.slope + np.array([0, -reach, reach])).tolist()
    fitted = np.where(is_single, np.exp(line.intercept + line.slope * steps), np.nan)
    return CatchCurve(survival, survival * error, lower, upper, fitted)
