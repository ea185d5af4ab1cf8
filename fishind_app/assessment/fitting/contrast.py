"""Whether an index has moved enough, and in both directions, to say how productive a stock is."""

from typing import Literal

import numpy as np
import scipy

from fishind_app.assessment.fitting.observations import Index, Whole, yearly_logs
from fishind_app.engine.arrays import Array

Contrast = Literal["flat", "noisy", "falls", "rises", "both"]

_LEAST_CHANGE, _NOISE_P = np.log(1.2), 0.01
# A turn counts once it is this share of the whole change, and stands clear of the noise.
_TURN_SHARE, _TURN_SDS = 0.12, 0.7


def _could_be_noise(years: Whole, logs: Array, smoother: Array) -> bool:
    """If neither the trend, by an F test, nor a straight line is better than a level one."""
    used = np.trace(2 * smoother - smoother @ smoother.T)
    left, unexplained = len(logs) - used, np.sum((logs - smoother @ logs) ** 2) + 1e-12
    ratio = (len(logs) * np.var(logs) - unexplained) / (used - 1) / (unexplained / left)
    by_smoothing = scipy.stats.f.sf(ratio, used - 1, left)
    return bool(min(by_smoothing, scipy.stats.linregress(years, logs).pvalue) > _NOISE_P)


def contrast(index: Index) -> Contrast:
    years, logs = yearly_logs(index)
    if len(years) < 3:
        return "flat"
    width = max(np.ptp(years) / 12, 1.5 * np.median(np.diff(years)))
    weights = np.exp(-0.25 * ((years[:, None] - years) / width) ** 2)
    # A straight line through each year's neighbours, which does not flatten the ends.
    each = np.eye(len(years))
    smoother = np.array(
        [np.polyfit(years - y, each, 1, w=w + 1e-6)[1] for y, w in zip(years, weights, strict=True)]
    )
    trend, noise = smoother @ logs, np.std(np.diff(logs)) / np.sqrt(2)
    if np.ptp(trend) < _LEAST_CHANGE:
        return "flat"
    if _could_be_noise(years, logs, smoother):
        return "noisy"
    turn = max(_TURN_SHARE * np.ptp(trend), _TURN_SDS * noise)
    if np.max(trend - np.minimum.accumulate(trend)) < turn:
        return "falls"
    return "rises" if np.max(np.maximum.accumulate(trend) - trend) < turn else "both"
