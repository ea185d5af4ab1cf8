"""How far a mean over simulated futures may be from the mean over all possible ones.

Where several operating models are pooled, their replicates lie side by side and share their random
draws. So they are averaged first, and count once.
"""

import numpy as np

from fishind_app.assessment.intervals import Interval
from fishind_app.engine.arrays import Array

Z = 1.959964


def mean_interval(values: Array, cases: int = 1) -> Interval:
    """The mean of (cases × R,), with its 95% Monte Carlo interval."""
    mean, error = _mean_and_error(values, cases)
    return Interval(mean, mean - Z * error, mean + Z * error)


def chance_interval(shares: Array, cases: int = 1) -> Interval:
    """The same for values from 0 to 1: Wilson's interval, at the effective sample size.

    It has width even if every future passed, since the next one might not.
    """
    p, error = _mean_and_error(shares, cases)
    if error < 1e-12 and 0 < p < 1 and len(shares) > cases:
        return Interval(p, p, p)
    n = p * (1 - p) / error**2 if error >= 1e-12 else len(shares) / cases
    centre, half = p + Z**2 / (2 * n), Z * np.sqrt(p * (1 - p) / n + (Z / (2 * n)) ** 2)
    lower, upper = np.clip(np.array([centre - half, centre + half]) / (1 + Z**2 / n), 0, 1)
    return Interval(p, min(float(lower), p), max(float(upper), p))


def _mean_and_error(values: Array, cases: int) -> tuple[float, float]:
    by_replicate = values.reshape(cases, -1).mean(axis=0, dtype=float)
    spread = by_replicate.std(ddof=1) if len(by_replicate) > 1 else 0
    return float(by_replicate.mean()), float(spread / np.sqrt(len(by_replicate)))
