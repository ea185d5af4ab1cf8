"""The power of a one-sided test, on log catch rates, to detect a decline."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from fishind_app.engine.arrays import Array


@dataclass(frozen=True)
class Comparison:
    variance: float  # of one record's log catch, once the model's terms are allowed for
    zeros: float = 0  # the share of records that catch nothing, and so tell nothing
    alpha: float = 0.1
    surveys: int = 2  # that are compared, or 1 against a level that is known without error
    year_sd: float = 0  # of log catchability between surveys, which more records do not reduce

    def power(self, decline: ArrayLike, records: ArrayLike) -> Array:
        """With so many records in each survey. A decline is a share, such as 0.2."""
        variance = self.variance / (np.asarray(records) * (1 - self.zeros)) + self.year_sd**2
        return ndtr(_size(decline) / np.sqrt(self.surveys * variance) + ndtri(self.alpha))

    def records_needed(self, decline: ArrayLike, power: float = 0.8) -> Array:
        """In each survey, and not rounded. Infinite where years alone vary too much."""
        z = ndtri(power) - ndtri(self.alpha)
        allowed = (_size(decline) / z) ** 2 / self.surveys - self.year_sd**2
        with np.errstate(divide="ignore"):
            return self.variance / (1 - self.zeros) / np.maximum(allowed, 0)


def _size(decline: ArrayLike) -> Array:
    return -np.log1p(-np.asarray(decline, dtype=float))
