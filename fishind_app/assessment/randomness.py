"""Random draws: one stream for each replicate and each source of error.

A replicate's draws therefore do not depend on how many replicates, years, procedures or threads a
run has.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from pydantic import Field

from fishind_app.engine.arrays import Array
from fishind_app.fishery.spec import Spec, Whole


class Stream(IntEnum):
    """Renumbering these would change every seeded result."""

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

    def each(self, *stream: int) -> Iterator[np.random.Generator]:
        """The replicates' generators, for a stream or for a part of one."""
        for replicate in self.replicates:
            yield np.random.default_rng(
                np.random.SeedSequence(self.seed, spawn_key=(*stream, replicate))
            )

    def normal(self, stream: Stream, count: int) -> Array:
        """(count, R) standard normal draws."""
        draws = np.zeros((len(self.replicates), count))
        if self.seed is not None and count:
            for row, rng in zip(draws, self.each(stream), strict=True):
                rng.standard_normal(out=row)
        return np.ascontiguousarray(draws.T)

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
