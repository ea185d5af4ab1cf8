"""Drawing an operating model's uncertain values."""

import numpy as np

from fishind_app.assessment.randomness import Draws, Stream
from fishind_app.engine.arrays import Array
from fishind_app.fishery.operating.common import Estimate

_MOST_VALUES = 64
_LEAST_SHARE = 0.05  # a normal error could make a positive value negative


class Drawer:
    """Each value takes the next row of errors, so they must be asked for in a fixed order."""

    def __init__(self, draws: Draws) -> None:
        self._scores = iter(draws.normal(Stream.PARAMETERS, _MOST_VALUES))

    def error(self, estimate: Estimate) -> Array:
        return estimate.se * next(self._scores)

    def normal(self, estimate: Estimate) -> Array:
        return estimate.value + self.error(estimate)

    def positive(self, estimate: Estimate) -> Array:
        return np.maximum(self.normal(estimate), _LEAST_SHARE * estimate.value)
