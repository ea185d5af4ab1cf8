"""Drawing age samples from the true catch. Neither kind includes the plus group.

Axes: K species, C ages, L lengths, and R replicates, which may be those of several regions.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from fishind_app.assessment.randomness import GROUP, Draws, Stream
from fishind_app.engine.arrays import Array
from fishind_app.mse.ages.beliefs import Aged

_LEVELS = 2**16  # of a uniform draw, which is kept small because there is one for every fish
_MOST_FISH_KEPT = 1000


def random_sample(species: Sequence[Aged], at_age: Array, days: int, normal: Array) -> Array:
    """(2, K, R): the mean exposure x of each species' sample, and its share of the catch.

    A catch curve depends on a random sample only through that mean. So it is drawn directly, from
    the normal distribution with the mean and variance that a multinomial sample would give it.
    """
    powers = np.array([one.exposure[:-1] for one in species])[:, None] ** np.arange(3)[:, None]
    fish, first, second = np.moveaxis(powers.astype(at_age.dtype) @ at_age[:, :-1], 1, 0)
    mean = first / np.maximum(fish, 1e-30)
    variance = np.maximum(second / np.maximum(fish, 1e-30) - mean**2, 0)
    aged = days * np.array([[one.species.fish_a_day] for one in species])
    catch = (np.array([[one.weight_kg] for one in species], at_age.dtype) @ at_age)[:, 0] + 1e-30
    return np.array([mean + np.sqrt(variance / aged) * normal, catch / catch.sum(axis=0)])


def fish_a_class(aged: Aged, days: int) -> int:
    return max(round(days * aged.species.fish_a_day / len(aged.density)), 1)


def sample_by_length(aged: Aged, at_age: Array, days: int, draws: Draws, year: int) -> Array:
    """(C + L - 1, R) counts by age and then by length. As many are picked from every length."""
    chances = aged.density[..., None] * np.maximum(at_age, 1e-30)
    below = np.cumsum(chances, axis=1) / chances.sum(axis=1, keepdims=True)
    each = fish_a_class(aged, days)
    if draws.seed is None:
        younger = each * below[:, :-1]
    else:
        fish = each * len(below)
        drawn = (_kept if fish <= _MOST_FISH_KEPT else _uniform)(draws, year, fish)
        edges = np.minimum(below[:, :-1] * _LEVELS, _LEVELS - 1).astype(np.uint16)
        is_younger = drawn.reshape(len(below), 1, each, -1) < edges[:, :, None]
        younger = is_younger.sum(axis=2, dtype=np.uint16).astype(float)
    return np.concatenate([np.diff(younger.sum(axis=0), axis=0, prepend=0), younger[:, -1]])


def _uniform(draws: Draws, year: int, count: int) -> NDArray[np.uint16]:
    return draws.take(
        lambda rng: rng.integers(_LEVELS, size=(count, GROUP), dtype=np.uint16), Stream.AGES, year
    )


_kept = lru_cache(maxsize=64)(_uniform)  # every procedure ages the same fish
