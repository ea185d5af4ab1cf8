"""One stock that grows and moves between regions (O'Neill 2015, Appendix II, Tables 3 and 4).

The engine takes each region through a month. Between months the animals move, and a region whose
catch rate was too low closes. The eggs of all regions give the recruits of each.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy.special import expit

from fishind_app.assessment.dynamics import class_lengths_mm, monthly_rates, price_per_kg
from fishind_app.assessment.model import MOST_HARVEST_RATE, Population, StockModel
from fishind_app.assessment.models import annual
from fishind_app.assessment.operating.drawing import Drawer
from fishind_app.assessment.operating.regions import (
    Regional,
    as_whole,
    displace,
    movement,
    shares_of,
)
from fishind_app.assessment.parameters import OtherBiology, Productivity
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import gear, growth, recruitment
from fishind_app.engine.arrays import TOTALS, Array, Controls, Dynamics, Year, simple_controls
from fishind_app.engine.year import advance_year, years_to_settle
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.operating.travelling import Travelling

_LEAST_STEEPNESS = 0.201


@dataclass(frozen=True, kw_only=True)
class TravellingModel(Regional, StockModel):
    """Its numbers are (P, G, C, R)."""

    by_month: tuple[tuple[Dynamics, ...], ...]  # and then by region, with a catchability of 1
    moves: Array  # (to, from)

    def advance_regions(
        self, population: Population, controls: Sequence[Controls], log_recruitment: Array
    ) -> Year:
        recruits = self._recruits(population, log_recruitment)
        return self._spawned(
            population, recruits, self._year(population.numbers, recruits, controls)
        )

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

    def _settle(self, controls: Controls) -> tuple[Array, Year]:
        numbers, by_region = np.zeros_like(self.unfished.numbers), self.as_usual(controls)
        for _ in range(years_to_settle(self.dynamics)):
            self._year(numbers, self.parameters.r0, by_region)
        return numbers, self._year(numbers, self.parameters.r0, by_region)

    def _year(self, numbers: Array, recruits: Array, controls: Sequence[Controls]) -> Year:
        """The limits of the engine's own year, applied here because regions affect each other."""

        def gathered(name: str) -> Array:
            return np.stack([getattr(one, name) for one in controls], axis=1)

        planned, planned_kg, close_below = map(gathered, ("nights", "catch_kg", "close_below_kg"))
        most_nights, catch_up = (gathered(name)[..., None] for name in ("most_nights", "catch_up"))
        per_night = self.catchability * controls[0].fishing_power
        out = np.empty((TOTALS, *planned.shape))
        year = Year.of(out)
        is_open, unused, unused_kg = np.ones_like(planned[0]), *np.zeros_like(planned[:2])
        month = simple_controls(planned[0, :1])
        for step, regions in enumerate(self.by_month):
            nights = np.minimum(planned[step] + catch_up[step] * unused, most_nights[step])
            fishing = displace(nights, is_open, self.displaced) * per_night[step]
            allowed_kg = planned_kg[step] + catch_up[step] * unused_kg
            for p, dynamics in enumerate(regions):
                limits = month._replace(
                    nights=fishing[p : p + 1],
                    catch_kg=allowed_kg[p : p + 1],
                    open_share=controls[p].open_share[step : step + 1],
                )
                out[:, step, p, None] = advance_year(dynamics, limits, numbers[p], recruits)[
                    :TOTALS
                ]
            numbers[:] = (self.moves @ numbers.reshape(len(numbers), -1)).reshape(numbers.shape)

            year.nights[step] /= per_night[step]
            rate, biomass_kg = year.harvest_rate[step], year.biomass_kg[step]
            # Nights that a closed region sent here are extra, and use up none of its own.
            unused += (planned[step] - np.minimum(year.nights[step], nights)) * is_open
            unused_kg += planned_kg[step] - rate * biomass_kg
            is_open *= ~((rate > 0) & (biomass_kg * (1 - rate / 2) < close_below[step]))
        return as_whole(year)


@lru_cache(maxsize=24)
def _band(
    stated: Travelling, factor: float, months: tuple[str, ...]
) -> tuple[Array, NDArray[np.int32]]:
    by_sex = [
        growth.transitions(
            class_lengths_mm(stated),
            sex.growth.max_length_mm,
            factor * monthly_rates(months, sex.growth),
            sex.growth_sd_mm,
        )
        for sex in (stated.female, stated.male)
    ]
    return growth.banded(np.stack(by_sex, axis=1))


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

    weight_kg = np.stack([s.weight_g.at(length_mm) / 1000 for s in (stated.female, stated.male)])
    value = price_per_kg(fishery.basis, fishery.economics, length_mm)[:, None, :] * weight_kg
    grade = 1 + np.searchsorted(fishery.grades_from_mm, length_mm, side="right")
    edges = np.log((length_mm[:-1] + length_mm[1:]) / 2 / stated.recruit_median_mm)
    spread = recruitment.normal_shares(edges / stated.recruit_log_sd)
    by_region = []
    for p, region in enumerate(stated.regions):
        band, width = _band(stated, region.growth_factor, fishery.months)
        mature = gear.logistic(length_mm, region.maturity.l50_mm, region.maturity.slope_per_mm)
        eggs = region.spawning_pct / 100 * mature * 10 ** (stated.log10_eggs_per_mm * length_mm)
        selectivity = held(gear.logistic(length_mm[:, None], drawer.positive(region.l50_mm), slope))
        by_region.append(
            [
                Dynamics(
                    growth_band=held(band[[step]]),
                    growth_width=width[[step]],
                    recruit_spread=held(np.stack([spread, spread]) / 2),
                    weight_kg=held(weight_kg),
                    value=held(value[[step]]),
                    length_mm=held(length_mm),
                    grade_kg=held(grade * weight_kg),
                    eggs=held(np.outer([1, 0], eggs)),
                    selectivity=selectivity,
                    survey_selectivity=selectivity,
                    survival=survival,
                    recruit_season=arriving[[step], p] / r0,
                    catchability=ones[None],
                )
                for step in range(12)
            ]
        )
    shape = (len(by_region), *weight_kg.shape, len(ones))
    model = TravellingModel(
        parameters=Productivity(
            r0=r0,
            steepness=other.steepness_for(steepness),
            past_log_recruitment=np.zeros((len(fishery.history.years), len(ones))),
        ),
        dynamics=annual.pool(len(ones), precision)._replace(survival=survival),
        unfished=Population(np.zeros(shape, precision), ones),
        unfished_biomass_kg=ones,
        unfished_by_region_kg=ones,
        relative_q=_seasons(stated, fishery.months),
        displaced=stated.displaced_pct / 100,
        by_month=tuple(zip(*by_region, strict=True)),
        moves=held(movement({region.name: region.moves_pct for region in stated.regions})),
        **shares_of(stated.regions),  # type: ignore[arg-type]
    )
    numbers, year = model._settle(simple_controls(np.zeros((12, len(ones)))))
    return replace(
        model,
        unfished=Population(numbers, year.eggs.sum(axis=0)),
        unfished_biomass_kg=model.biomass_kg(year),
        unfished_by_region_kg=model.biomass_kg(year.by_region),
    )
