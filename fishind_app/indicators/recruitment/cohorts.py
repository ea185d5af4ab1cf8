"""Recruits and spawners from weekly catch and effort (Die et al. 2001, appendices 6 and 7).

Every cohort is fully selected, so all share one mortality, and a year's catch is linear in its
recruits. Survivors are held by the week in which they recruited, newest first.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from fishind_app.engine.arrays import Array

WEEKS = 52
_NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class Growth:
    """Of one sex. Weight in g is `weight_a` × length in mm to the power `weight_b`."""

    linf_mm: float
    k_per_week: float
    recruit_mm: float
    weight_a: float
    weight_b: float

    def grams(self, weeks_since_recruiting: Array) -> Array:
        to_grow = (self.linf_mm - self.recruit_mm) * np.exp(
            -self.k_per_week * weeks_since_recruiting
        )
        return self.weight_a * (self.linf_mm - to_grow) ** self.weight_b


@dataclass(frozen=True)
class Biology:
    mortality: float  # natural, a week
    arriving: Array  # (52,) shares of the year's recruits, summing to 1
    spawning: Array  # (52,) shares of females that are spawning
    sexes: Sequence[Growth] = ()  # in equal numbers. With none, catches are numbers of animals

    def weights(self, weeks: int) -> Array:
        """What one animal adds to the catch, by weeks since it recruited."""
        ages = np.arange(weeks, dtype=float)
        return np.mean([sex.grams(ages) for sex in self.sexes] or [np.ones(weeks)], axis=0)


@dataclass(frozen=True)
class Fished:
    """Some animals through one year. A week's catch is its fishing mortality times these."""

    alive: Array  # (52,) the mean number through each week
    weight: Array  # (52,) and their total weight
    survivors: Array


@dataclass(frozen=True)
class CohortYear:
    recruits: float  # 0 if earlier years' survivors more than explain the catch
    spawners: float
    fitted_catch: Array  # (52,)
    carried_share: float  # of the fitted catch in numbers, from earlier years' recruits
    survivors: Array


def by_week(monthly: ArrayLike) -> Array:
    """Twelve values from the year's first month, joined by straight lines between mid-months."""
    middles = (np.arange(12) + 0.5) / 12
    return np.interp((np.arange(WEEKS) + 0.5) / WEEKS, middles, np.asarray(monthly), period=1)


def fish_year(survivors: Array, recruits: float, fishing: Array, biology: Biology) -> Fished:
    total = biology.mortality + fishing
    lasting = -np.expm1(-total) / total  # P: the mean share alive through the week
    weights = biology.weights(len(survivors) + WEEKS)
    alive, weight = np.empty(WEEKS), np.empty(WEEKS)
    for week, arrivals in enumerate(recruits * biology.arriving):
        newcomers = arrivals * (1 - lasting[week]) / total[week]
        present = np.concatenate([[newcomers], survivors * lasting[week]])
        alive[week], weight[week] = present.sum(), present @ weights[: len(present)]
        survivors = np.concatenate([[arrivals * lasting[week]], survivors * np.exp(-total[week])])
    kept = np.flatnonzero(survivors > _NEGLIGIBLE * survivors.sum())
    return Fished(alive, weight, survivors[: kept.max(initial=-1) + 1])


def steady_survivors(fishing: Array, biology: Biology) -> Array:
    """For each yearly recruit, had every earlier year been like this one."""
    one_year = fish_year(np.zeros(0), 1, fishing, biology).survivors
    total = float(np.sum(biology.mortality + fishing))
    earlier = np.exp(-total * np.arange(np.ceil(-np.log(_NEGLIGIBLE) / total)))
    return np.outer(earlier, np.pad(one_year, (0, WEEKS - len(one_year)))).ravel()


def spawners_of(fished: Fished, biology: Biology) -> float:
    return float(np.mean(biology.spawning * fished.alive / 2))


def solve_year(
    survivors: Array | None, catch: Array, fishing: Array, biology: Biology
) -> CohortYear:
    """The recruits that explain a year's catch in numbers. With no `survivors`, a steady start.

    Catches are in g for recruits in animals, and so in tonnes for recruits in millions.
    """
    none = np.zeros(0)
    start = steady_survivors(fishing, biology) if survivors is None else survivors
    old, new = fish_year(start, 0, fishing, biology), fish_year(none, 1, fishing, biology)

    def stock(recruits: float) -> tuple[float, Array, Array]:
        scale = recruits if survivors is None else 1
        alive = scale * old.alive + recruits * new.alive
        return scale, alive, scale * old.weight + recruits * new.weight

    lightest = biology.weights(1)[0]

    def unexplained(recruits: float) -> float:
        _, alive, weight = stock(recruits)
        each = np.divide(weight, alive, out=np.full(WEEKS, lightest), where=alive > 0)
        return float(np.sum(catch / each) - fishing @ alive)

    # Mean weight depends on the recruits, so they are found as a root.
    recruits, reach = 0.0, float(fishing @ (new.alive + old.alive * (survivors is None)))
    if unexplained(0) > 0 and reach > 0:
        most = 2 * catch.sum() / lightest / reach
        recruits = brentq(unexplained, 0, most, xtol=1e-300, rtol=1e-13, maxiter=2000)
    scale, alive, weight = stock(recruits)
    whole = fish_year(scale * start, recruits, fishing, biology)
    carried = scale * (fishing @ old.alive) / (fishing @ alive) if fishing @ alive else 1.0
    return CohortYear(
        recruits, spawners_of(whole, biology), fishing * weight, float(carried), whole.survivors
    )


def analyse(years: ArrayLike, catch: Array, fishing: Array, biology: Biology) -> list[CohortYear]:
    """`catch` and `fishing` are (years, 52). After a gap in the years it starts afresh."""
    found: list[CohortYear] = []
    follows = np.diff(np.asarray(years), prepend=-np.inf) == 1
    for is_next, caught, mortality in zip(follows, catch, fishing, strict=True):
        survivors = found[-1].survivors if is_next else None
        found.append(solve_year(survivors, caught, mortality, biology))
    return found
