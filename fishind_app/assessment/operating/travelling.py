"""One stock that grows and moves between regions (O'Neill 2015, Appendix II, Tables 3 and 4).

Between months the animals move, and a region whose catch rate was too low closes. The eggs of all
regions give the recruits of each.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy.special import expit

from fishind_app.assessment.dynamics import class_lengths_mm, monthly_rates, price_per_kg
from fishind_app.assessment.model import MOST_HARVEST_RATE, SETTLED, Population, StockModel
from fishind_app.assessment.models import annual
from fishind_app.assessment.operating.drawing import Drawer
from fishind_app.assessment.operating.regions import (
    Regional,
    as_whole,
    movement,
    shares_of,
)
from fishind_app.assessment.parameters import OtherBiology, Productivity
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import gear, growth, recruitment
from fishind_app.engine.arrays import Array, Controls, Dynamics, Year, side_by_side, simple_controls
from fishind_app.engine.year import advance_year, settle
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.travelling import Travelling

_LEAST_STEEPNESS = 0.201


@dataclass(frozen=True, kw_only=True)
class TravellingModel(Regional, StockModel):
    by_region: Dynamics  # with a catchability of 1

    def advance_regions(
        self, population: Population, controls: Sequence[Controls], log_recruitment: Array
    ) -> Year:
        recruits = self._recruits(population, log_recruitment)
        limits = side_by_side(controls, self.displaced)
        year = advance_year(self._fished, limits, population.numbers, recruits)
        return self._spawned(population, recruits, _in_all(year))

    def take(
        self,
        population: Population,
        catch_kg: Array,
        log_recruitment: Array,
        census: Array | None = None,
    ) -> Year:
        most_nights = -np.log1p(-MOST_HARVEST_RATE) / self.catchability
        controls = [
            simple_controls(most_nights[:, region], share * catch_kg[:, None])
            for region, share in enumerate(self.harvest_shares)
        ]
        return self.advance_regions(population, controls, log_recruitment)

    def resized(self, factor: Array) -> Self:
        by_region = self.unfished_by_region_kg * factor
        return replace(super().resized(factor), unfished_by_region_kg=by_region)

    def settled(self, nights: Array) -> Year:
        limits = side_by_side(self.as_usual(simple_controls(nights)), self.displaced)
        return _in_all(settle(self._fished, limits, self.parameters.r0, SETTLED)[1])

    @property
    def _fished(self) -> Dynamics:
        q = np.ascontiguousarray(self.catchability)
        return self.by_region._replace(catchability=q.reshape(-1, q.shape[-1]))


def _in_all(year: Year) -> Year:
    return as_whole(Year.of(total.reshape(12, -1, total.shape[-1]) for total in year.totals))


@lru_cache(maxsize=4)
def _band(stated: Travelling, months: tuple[str, ...]) -> tuple[Array, NDArray[np.int32]]:
    by_group = [
        growth.transitions(
            class_lengths_mm(stated),
            sex.growth.max_length_mm,
            region.growth_factor * monthly_rates(months, sex.growth),
            sex.growth_sd_mm,
        )
        for region in stated.regions
        for sex in (stated.female, stated.male)
    ]
    return growth.banded(np.stack(by_group, axis=1))


def _seasons(stated: Travelling, months: tuple[str, ...]) -> Array:
    """(12, P, 1) of catchability, each with the stated amplitude wherever its peak falls."""
    skew = np.array([region.catchability_skew for region in stated.regions])
    angle = 2 * np.pi * (np.arange(12) - months.index(stated.catchability_peak)) / 12
    amplitude = stated.catchability_amplitude / np.hypot(1, skew)
    return gear.seasonal_catchability(1.0, amplitude, skew, angle)[..., None]


def _recruits_by_month(stated: Travelling, drawer: Drawer, ones: Array) -> Array:
    """(12, P, R) unfished."""
    return np.stack(
        [
            np.exp(drawer.normal(own.log_r0))
            * recruitment.season(12, drawer.normal(own.peak), drawer.positive(own.concentration))
            if (own := region.recruits)
            else np.zeros((12, len(ones)))
            for region in stated.regions
        ],
        axis=1,
    )


def build(
    fishery: Fishery, stated: Travelling, draws: Draws, precision: DTypeLike, other: OtherBiology
) -> TravellingModel:
    def held(values: Array) -> Array:
        return np.ascontiguousarray(values, dtype=precision)

    drawer, ones, length_mm = (
        Drawer(draws),
        np.ones(len(draws.replicates)),
        class_lengths_mm(stated),
    )
    survival = np.exp(-other.mortality_factor * drawer.positive(stated.natural_mortality_per_month))
    steepness = np.maximum(expit(drawer.normal(stated.logit_steepness)), _LEAST_STEEPNESS)
    slope, arriving = (
        drawer.positive(stated.selectivity_slope),
        _recruits_by_month(stated, drawer, ones),
    )
    r0 = arriving.sum(axis=(0, 1))

    sexes = (stated.female, stated.male) * len(stated.regions)
    weight_kg = np.stack([sex.weight_g.at(length_mm) / 1000 for sex in sexes])
    grade = 1 + np.searchsorted(fishery.grades_from_mm, length_mm, side="right")
    edges = np.log((length_mm[:-1] + length_mm[1:]) / 2 / stated.recruit_median_mm)
    spread = recruitment.normal_shares(edges / stated.recruit_log_sd)
    eggs, caught = [], []
    for region in stated.regions:
        mature = gear.logistic(length_mm, region.maturity.l50_mm, region.maturity.slope_per_mm)
        laid = region.spawning_pct / 100 * mature * 10 ** (stated.log10_eggs_per_mm * length_mm)
        eggs += [laid, 0 * laid]
        caught.append(gear.logistic(length_mm[:, None], drawer.positive(region.l50_mm), slope))
    (band, width), selectivity = _band(stated, fishery.months), held(np.concatenate(caught))
    season = (arriving / r0).reshape(-1, len(ones))
    by_region = Dynamics(
        growth_band=held(band),
        growth_width=width,
        recruit_spread=held(np.tile(spread / 2, (len(sexes), 1))),
        weight_kg=held(weight_kg),
        value=held(price_per_kg(fishery.basis, fishery.economics, length_mm)[:, None] * weight_kg),
        length_mm=held(length_mm),
        grade_kg=held(grade * weight_kg),
        eggs=held(np.array(eggs)),
        selectivity=selectivity,
        survey_selectivity=selectivity,
        survival=survival,
        recruit_season=season,
        catchability=np.ones_like(season),
        moves=movement({region.name: region.moves_pct for region in stated.regions}),
    )
    numbers, unfished = settle(by_region, simple_controls(0 * season), r0)
    year = _in_all(unfished)
    return TravellingModel(
        parameters=Productivity(
            r0=r0,
            steepness=other.steepness_for(steepness),
            past_log_recruitment=np.zeros((len(fishery.history.years), len(ones))),
        ),
        dynamics=annual.pool(len(ones), precision)._replace(survival=survival),
        unfished=Population(numbers, year.eggs.sum(axis=0)),
        unfished_biomass_kg=year.biomass_kg.mean(axis=0),
        unfished_by_region_kg=year.by_region.biomass_kg.mean(axis=0),
        relative_q=_seasons(stated, fishery.months),
        displaced=stated.displaced_pct / 100,
        by_region=by_region,
        **shares_of(stated.regions),  # type: ignore[arg-type]
    )
