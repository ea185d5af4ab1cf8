"""Sampled fish: tallying them, grouping them by size, and resampling them."""

from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from fishind_app.engine.arrays import Array

Places = NDArray[np.integer[Any]]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Fish:
    """An entry is `count` fish that are alike. What was not measured is NaN."""

    year: Places
    age: Array
    length: Array
    otolith: Array
    count: Array

    @property
    def is_aged(self) -> Mask:
        return ~np.isnan(self.age)

    @property
    def is_measured(self) -> Mask:
        return ~np.isnan(self.length)

    @property
    def years(self) -> Places:
        """From the first to the last, with any that were not sampled."""
        return np.arange(self.year.min(), self.year.max() + 1)

    @property
    def ages(self) -> Places:
        return np.arange(int(np.nanmin(self.age)), int(np.nanmax(self.age)) + 1)

    def where(self, chosen: Mask) -> Self:
        return type(self)(*(values[chosen] for values in vars(self).values()))

    def in_age_groups(self, plus_age: int | None = None) -> Self:
        return replace(self, age=np.floor(self.age).clip(0, plus_age))

    def merged(self) -> Self:
        """With one entry for each kind of fish, in order of year."""
        measures = ["year", "age", "length", "otolith"]
        sums = pd.DataFrame(vars(self)).groupby(measures, dropna=False, as_index=False).sum()
        return type(self)(*(sums[name].to_numpy() for name in vars(self)))

    def at_age(self) -> Array:
        """(years, ages) numbers of aged fish."""
        years, ages, aged = self.years, self.ages, self.where(self.is_aged)
        places = aged.year - years[0], aged.age.astype(int) - ages[0]
        return tally(places, (len(years), len(ages)), aged.count)


def tally(places: tuple[Places, ...], shape: tuple[int, ...], counts: Array) -> Array:
    """Sums (entries, ...) counts into a (*shape, ...) table."""
    cell = np.ravel_multi_index(places, shape)
    adding = sparse.csr_array(
        (np.ones(len(cell)), (cell, np.arange(len(cell)))), shape=(np.prod(shape), len(cell))
    )
    return np.asarray(adding @ counts).reshape(*shape, *counts.shape[1:])


def size_groups(sizes: Array, widths: Array, count: Array) -> tuple[Places, Array]:
    """Each entry's group, and each group's mean sizes, from (entries, measures) sizes.

    Fish that lack a measure are grouped apart from those that have it.
    """
    classes = np.nan_to_num(np.floor(sizes / widths), nan=-np.inf)
    found, group = np.unique(classes, axis=0, return_inverse=True)
    sums = tally((group,), (len(found),), sizes * count[:, None])
    return group, sums / np.bincount(group, count, len(found))[:, None]


def resample(fish: Fish, replicates: int, rng: np.random.Generator) -> Array:
    """(entries, replicates) counts, drawn with replacement. Each year keeps its total."""
    drawn = np.zeros((len(fish.count), replicates))
    for year in np.unique(fish.year):
        own = fish.year == year
        total = fish.count[own].sum()
        size = max(round(total), 1)
        drawn[own] = rng.multinomial(size, fish.count[own] / total, replicates).T * (total / size)
    return drawn
