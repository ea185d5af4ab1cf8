"""What models with regions share. A region's year has arrays of (S, P, R), for P regions."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from fishind_app.assessment.model import MOST_HARVEST_RATE, Model, Population
from fishind_app.engine.arrays import NO_LIMIT, Array, Controls, Year
from fishind_app.fishery.operating.common import Region


@dataclass(frozen=True, kw_only=True)
class Regional(Model):
    effort_shares: Array  # (P,) the usual ones
    harvest_shares: Array  # (P,) of the history
    # (12, P, R) each region's catchability, over the whole fishery's that `dynamics` holds.
    relative_q: Array
    unfished_by_region_kg: Array  # (P, R)
    displaced: float = 0.0  # the share of a closed region's nights that moves to open ones

    @abstractmethod
    def advance_regions(
        self, population: Population, controls: Sequence[Controls], log_recruitment: Array
    ) -> Year:
        """As `advance`, with each region under its own controls."""

    def advance(self, population: Population, controls: Controls, log_recruitment: Array) -> Year:
        return self.advance_regions(population, self.as_usual(controls), log_recruitment)

    def as_usual(self, controls: Controls) -> list[Controls]:
        is_limited = controls.catch_kg < NO_LIMIT
        return [
            controls._replace(
                nights=controls.nights * effort,
                catch_kg=np.where(is_limited, controls.catch_kg * harvest, NO_LIMIT),
            )
            for effort, harvest in zip(self.effort_shares, self.harvest_shares, strict=True)
        ]

    @cached_property
    def catchability(self) -> Array:
        return self.dynamics.catchability[:, None] * self.relative_q

    def fitted_to_nights(self, last_year: Year, nights: Array) -> Self:
        """With the catchabilities at which each region's `nights` (P, 1) fish as in `last_year`.

        The whole fishery's gives the catch rate of the usual spread of effort in that year.
        """
        fished = last_year.by_region
        rate, q = np.clip(fished.harvest_rate, 1e-12, MOST_HARVEST_RATE), self.catchability
        q = q * (-np.log1p(-rate) / q[: len(rate)]).sum(axis=0) / nights
        weights = np.maximum(fished.biomass_kg, 1e-20)
        whole = (q * self.effort_shares[:, None] * weights).sum(axis=1) / weights.sum(axis=1)
        dynamics = self.dynamics._replace(catchability=whole)
        return replace(self, dynamics=dynamics, relative_q=q / whole[:, None])

    def unfished_by_region(self) -> Array:
        return self.unfished_by_region_kg


def shares_of(regions: Sequence[Region]) -> dict[str, Array]:
    """The fields of a `Regional` that follow from its regions alone."""
    nights, harvests = np.array([(r.last_nights, r.harvest_pct) for r in regions]).T
    return {"effort_shares": nights / nights.sum(), "harvest_shares": harvests / harvests.sum()}


def movement(moves_pct: Mapping[str, Mapping[str, float]]) -> Array:
    """(to, from), whose columns add to 1."""
    moves = np.array([[away.get(to, 0) / 100 for away in moves_pct.values()] for to in moves_pct])
    return moves + np.diag(1 - moves.sum(axis=0))


def displace(nights: Array, is_open: Array, share: float) -> Array:
    """(…, P, R) with `share` of closed regions' nights spread over the open ones in proportion.

    This is for planned closures. Those that arise in season are the kernel's, in `crowding`.
    """
    kept = nights * is_open
    total = kept.sum(axis=-2, keepdims=True)
    moved = share * (nights.sum(axis=-2, keepdims=True) - total)
    return kept * (1 + np.divide(moved, total, out=np.zeros_like(total), where=total > 0))


def as_whole(regions: Year) -> Year:
    """The whole fishery's year. Its harvest rate times each total is still the catch's."""
    biomass_kg = np.maximum(regions.biomass_kg.sum(axis=1), 1e-30)
    rate = regions.harvest_rate + 1e-15  # so that with no fishing, regions count alike
    mean_rate = np.maximum(np.einsum("spr,spr->sr", rate, regions.biomass_kg) / biomass_kg, 1e-15)

    def as_caught(total: Array) -> Array:
        return np.einsum("spr,spr->sr", rate, total) / mean_rate

    return Year(
        biomass_kg=biomass_kg,
        value=as_caught(regions.value),
        animals=as_caught(regions.animals),
        length_sum_mm=as_caught(regions.length_sum_mm),
        grade_sum_kg=as_caught(regions.grade_sum_kg),
        survey_biomass_kg=regions.survey_biomass_kg.sum(axis=1),
        eggs=regions.eggs.sum(axis=1),
        harvest_rate=regions.harvest_kg.sum(axis=1) / biomass_kg,
        nights=regions.nights.sum(axis=1),
        regions=regions,
    )
