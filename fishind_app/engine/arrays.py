"""The arrays that go into and come out of a simulated year.

Axes: S steps in a year, G groups (sexes), C classes (lengths) and R replicates. The engine attaches
no meaning to them: twelve months by length and one step a year by age are the same code.

A stock may lie in P regions. Its groups are then those of each region in turn, as are the classes
of its selectivities. An axis marked S* has a row for each region within each step.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.floating[Any]]

# Finite, so that a zero share of an absent limit is zero and not NaN.
NO_LIMIT = 1e30
TOTALS = 9  # the fields of a `Year` that the kernel fills


class Dynamics(NamedTuple):
    """The biology and gear of a block of parameter sets."""

    # These have the precision that the population is held in.
    growth_band: Array  # (S, G, C, B) chance of reaching class c from class c - b
    growth_width: NDArray[np.int32]  # (S, G, C) entries of the band in use
    recruit_spread: Array  # (G, C) share of recruits entering each class
    weight_kg: Array  # (G, C)
    value: Array  # (S, G, C) landed value of one animal
    length_mm: Array  # (C,)
    grade_kg: Array  # (G, C) size grade times weight
    eggs: Array  # (G, C) eggs counted for one animal in each step
    selectivity: Array  # (C, R)
    survey_selectivity: Array  # (C, R)
    # These are always float64.
    survival: Array  # (R,) over one step, without fishing
    recruit_season: Array  # (S*, R) share of the year's recruits entering in each step
    catchability: Array  # (S*, R) fishing mortality from one night at base fishing power
    moves: Array = np.ones((1, 1))  # (to, from) between regions, after each step's growth


class Controls(NamedTuple):
    """Limits on one year's fishing. Each step's fishing stops at the first limit it meets."""

    nights: Array  # (S*, R) planned effort
    catch_kg: Array  # (S*, R) planned catch
    fishing_power: Array  # (R,)
    most_nights: Array  # (S*,) what the fleet can fish in a step
    catch_up: Array  # (S*,) share of the nights and catch left unused so far that a step may add
    open_share: Array  # (S*,) share of the stock outside closed areas; above zero
    capped: NDArray[np.bool_]  # (S*,) steps whose catch counts towards the cap
    cap_step: int  # the step whose survey sets the cap
    cap_from: Array  # (K,) rising survey catch rates, the first zero
    cap_kg: Array  # (K,) the cap from each of those rates
    survey_scale: Array  # (R,) observed survey catch rate for each kg of survey biomass
    # (S*, R) a step that is fished with less than this, midway through its catch, ends the season
    close_below_kg: Array
    displaced: float = 0.0  # the share of a closed region's nights that moves to open ones


class Year(NamedTuple):
    """What happened in each step, as (S*, R) arrays.

    The first five sum over the exploitable stock at mid-step, before that step's catch. Times
    `harvest_rate`, each gives the same sum over the catch.
    """

    biomass_kg: Array
    value: Array
    animals: Array
    length_sum_mm: Array
    grade_sum_kg: Array
    survey_biomass_kg: Array
    eggs: Array
    harvest_rate: Array
    nights: Array
    regions: Any = None  # a `Year` of (S, P, R) arrays, from a model that has regions
    at_age: Array | None = None  # (species, ages, regions · R) in proportion to the catch

    @classmethod
    def of(cls, totals: Iterable[Array]) -> "Year":
        return cls._make([*totals, None, None])

    @property
    def totals(self) -> tuple[Array, ...]:
        return cast("tuple[Array, ...]", self[:TOTALS])

    @property
    def by_region(self) -> "Year":
        """A stock without regions has one."""
        return self.regions or Year.of(total[:, None] for total in self.totals)

    def times(self, factor: Array) -> "Year":
        """That of a stock `factor` (R,) times as large, under the same fishing."""
        scaled = Year.of([*(total * factor for total in self.totals[:-2]), *self.totals[-2:]])
        return scaled._replace(regions=self.regions and self.regions.times(factor))

    @property
    def harvest_kg(self) -> Array:
        return self.harvest_rate * self.biomass_kg

    @property
    def landed_value(self) -> Array:
        return self.harvest_rate * self.value


def side_by_side(regions: Sequence[Controls], displaced: float) -> Controls:
    """Each region's own effort, catch and closure, with the first one's other limits."""

    def by_step(name: str) -> NDArray[Any]:
        stacked = np.stack([getattr(one, name) for one in regions], axis=1)
        return stacked.reshape(-1, *stacked.shape[2:])

    return regions[0]._replace(
        nights=by_step("nights"),
        catch_kg=by_step("catch_kg"),
        most_nights=by_step("most_nights"),
        catch_up=by_step("catch_up"),
        open_share=by_step("open_share"),
        capped=by_step("capped"),
        close_below_kg=by_step("close_below_kg"),
        displaced=float(displaced),
    )


def simple_controls(nights: Array, catch_kg: Array | float = NO_LIMIT) -> Controls:
    """Fish `nights` (S, R) at base power, stopping at `catch_kg`, with no closure or cap."""
    return _no_limits(*nights.shape)._replace(
        nights=np.ascontiguousarray(nights, dtype=np.float64),
        catch_kg=np.full(nights.shape, catch_kg, dtype=np.float64),
    )


@lru_cache(maxsize=32)
def _no_limits(steps: int, replicates: int) -> Controls:
    """Shared, since a fit asks for it in every year of every run. So nobody may write to it."""
    none = np.zeros((steps, replicates))
    return Controls(
        nights=none,
        catch_kg=none,
        fishing_power=np.ones(replicates),
        most_nights=np.full(steps, NO_LIMIT),
        catch_up=np.zeros(steps),
        open_share=np.ones(steps),
        capped=np.zeros(steps, dtype=np.bool_),
        cap_step=0,
        cap_from=np.zeros(1),
        cap_kg=np.full(1, NO_LIMIT),
        survey_scale=np.zeros(replicates),
        close_below_kg=none,
    )
