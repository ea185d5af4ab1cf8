"""Random draws: a stream for each source of error, and for each fixed group of replicates.

A replicate's draws therefore do not depend on how many replicates, years, procedures or threads a
run has.
"""

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from fishind_app.engine.arrays import Array
from fishind_app.fishery.spec import Spec, Whole

# Starting a generator costs as much as a thousand draws, so this many replicates share one.
GROUP = 64
T = TypeVar("T", bound=np.generic)


class Stream(IntEnum):
    """Renumbering these, or another `GROUP`, would change every seeded result."""

    PARAMETERS = 0
    PAST_RECRUITMENT = 1
    COSTS = 2
    RECRUITMENT = 3
    SURVEY = 4
    QUOTA = 5
    SCALE = 6
    CATCH_RATE = 7
    ESTIMATE = 8
    PAST_SURVEY = 9
    FAILURE = 10
    AGES = 11
    MONTHLY_RATE = 12
    HYPERSTABILITY = 13


@dataclass(frozen=True)
class Draws:
    """A block of replicates. With no seed, every draw is zero, which gives the point estimates."""

    seed: int | None
    replicates: range

    def take(self, draw: Callable[[np.random.Generator], NDArray[T]], *stream: int) -> NDArray[T]:
        """(count, R), where `draw` gives (count, GROUP) from a stream or from a part of one."""
        first, last = self.replicates[0] // GROUP, self.replicates[-1] // GROUP
        seeds = [
            np.random.SeedSequence(self.seed, spawn_key=(*stream, g))
            for g in range(first, last + 1)
        ]
        groups = np.hstack([draw(np.random.default_rng(seed)) for seed in seeds])
        return groups.take(np.subtract(self.replicates, first * GROUP), axis=1)

    def normal(self, stream: Stream, count: int) -> Array:
        """(count, R) standard normal draws."""
        if self.seed is None:
            return np.zeros((count, len(self.replicates)))
        return self.take(lambda rng: rng.standard_normal((count, GROUP)), stream)

    def lognormal(self, normal: Array, cv: Array | float) -> Array:
        """Multipliers with mean 1 and the given coefficient of variation."""
        log_sd = 0 if self.seed is None else np.sqrt(np.log1p(cv**2))
        return np.exp(log_sd * normal - log_sd**2 / 2)


POINT_ESTIMATES = Draws(seed=None, replicates=range(1))


class Sampling(Spec):
    replicates: Whole = Field(1000, ge=1, le=10_000, title="Replicates")
    # The bound keeps a seed exact in a browser's numbers.
    seed: Whole = Field(1, ge=0, lt=2**53, title="Seed")

    def warnings(self) -> list[str]:
        few = "With fewer than 200 replicates, the 95% intervals are rough."
        return [few] if self.replicates < 200 else []
