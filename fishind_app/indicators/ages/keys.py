"""Age–length keys, and the proportions at age that they give (Quinn and Deriso 1999)."""

from dataclasses import dataclass

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.indicators.ages.samples import Fish, Mask, Places, tally

_CLASSES = 25
_UNLIKE = 0.15  # of a standard deviation of length


@dataclass(frozen=True)
class Key:
    classes: Array  # (L,) lower edges of those that hold fish
    ages: Places  # (A,)
    aged: Array  # (L, A)
    measured: Array  # (L,) whether aged or not

    @property
    def is_covered(self) -> Mask:
        return np.asarray(self.aged.any(axis=1))

    @property
    def shares(self) -> Array:
        """(L, A) of each class's aged fish."""
        return np.asarray(self.aged / self.aged.sum(axis=1, keepdims=True).clip(1e-300))

    def proportions(self) -> tuple[Array, Array]:
        """At each age, and their standard errors. Classes with no aged fish are left out.

        With l of the N measured fish in a class, and q of its n aged fish at an age:
        p = Σ l q, and its variance is Σ l² q (1 − q) / (n − 1) + Σ l (q − p)² / N.
        """
        measured, shares = self.measured * self.is_covered, self.shares
        weights, spare = measured / measured.sum(), self.aged.sum(axis=1) - 1
        proportions = weights @ shares
        within = (weights**2 / spare.clip(1)) @ (shares * (1 - shares))
        between = weights @ (shares - proportions) ** 2 / measured.sum()
        return proportions, np.sqrt(within + between)


def usual_width(lengths: Array) -> float:
    """That of lengths already in classes, or else a round number that gives up to about 25."""
    recorded = np.unique(lengths)
    if len(recorded) > 1 and np.ptp(recorded) <= 2 * _CLASSES * (gap := np.diff(recorded).min()):
        return round(float(gap), 9)
    least = max(float(np.ptp(np.quantile(lengths, [0.005, 0.995]))) / _CLASSES, 1e-6)
    power = 10.0 ** np.floor(np.log10(least))
    return float(next(step * power for step in (1, 2, 5, 10) if step * power >= least))


def length_classes(lengths: Array, width: float, limits: tuple[float, ...] = ()) -> Array:
    """Lower edges. Those of the first and last class are `limits`, and take in all beyond."""
    first, last = limits or (0, np.inf)
    # Rounding keeps 0.3 out of the class that starts at 0.2.
    steps = np.floor(np.round((lengths.clip(first, last) - first) / width, 9))
    return np.round(first + width * steps, 9)


def make_key(fish: Fish, width: float, limits: tuple[float, ...] = ()) -> Key:
    """Of fish that all have lengths, and some of them ages."""
    classes, place = np.unique(length_classes(fish.length, width, limits), return_inverse=True)
    ages, aged = fish.ages, fish.where(fish.is_aged)
    places = place[fish.is_aged], aged.age.astype(int) - ages[0]
    table = tally(places, (len(classes), len(ages)), aged.count)
    return Key(classes, ages, table, np.bincount(place, fish.count).astype(float))


def raised_counts(fish: Fish, width: float) -> Array:
    """The aged fish's counts, weighted to match each year's measured lengths. Others get zero.

    This undoes picking by length. They add up to Kish's effective sample size.
    """
    kinds = np.column_stack([fish.year, length_classes(fish.length, width)])
    cell = np.unique(kinds, axis=0, return_inverse=True)[1]
    aged = fish.count * fish.is_aged
    raised = aged / np.bincount(cell, aged).clip(1e-300)[cell] * np.bincount(cell, fish.count)[cell]
    return np.asarray(raised * raised.sum() / (raised**2 / fish.count).sum())


def is_picked_by_length(fish: Fish) -> bool:
    """Whether raising the aged fish to all lengths would move their mean or spread."""
    fish = fish.where(fish.is_measured)
    if fish.is_aged.all() or not fish.is_aged.any():
        return False
    moments = []
    for weights in (fish.count * fish.is_aged, raised_counts(fish, usual_width(fish.length))):
        mean = np.average(fish.length, weights=weights)
        moments.append([mean, np.average((fish.length - mean) ** 2, weights=weights) ** 0.5])
    return bool(np.ptp(moments, axis=0).max() > _UNLIKE * moments[1][1])
