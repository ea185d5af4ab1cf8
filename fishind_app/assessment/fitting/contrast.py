"""Whether an index has moved enough, and in both directions, to say how productive a stock is."""

from typing import Literal

import numpy as np

from fishind_app.assessment.fitting.observations import Index, yearly_logs

Contrast = Literal["flat", "falls", "rises", "both"]

_LEAST_CHANGE = np.log(1.2)
# A turn counts once it is this share of the whole change, and stands clear of the noise.
_TURN_SHARE, _TURN_SDS = 0.12, 0.7


def contrast(index: Index) -> Contrast:
    years, logs = yearly_logs(index)
    if len(years) < 3:
        return "flat"
    width = max(np.ptp(years) / 12, 1.5 * np.median(np.diff(years)))
    weights = np.exp(-0.25 * ((years[:, None] - years) / width) ** 2)
    # A straight line through each year's neighbours, which does not flatten the ends.
    trend = np.array(
        [np.polyfit(years - y, logs, 1, w=w + 1e-6)[1] for y, w in zip(years, weights, strict=True)]
    )
    noise = np.std(np.diff(logs)) / np.sqrt(2)
    if np.ptp(trend) < max(_LEAST_CHANGE, 2 * noise):
        return "flat"
    turn = max(_TURN_SHARE * np.ptp(trend), _TURN_SDS * noise)
    if np.max(trend - np.minimum.accumulate(trend)) < turn:
        return "falls"
    return "rises" if np.max(np.maximum.accumulate(trend) - trend) < turn else "both"
