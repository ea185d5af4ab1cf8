"""A fishery and a block of parameter sets as the engine's arrays."""

from functools import lru_cache
from typing import Protocol

import numpy as np
from numpy.typing import DTypeLike, NDArray

from fishind_app.assessment.parameters import Parameters
from fishind_app.engine import gear, growth, recruitment
from fishind_app.engine.arrays import Array, Dynamics
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.economics import Economics
from fishind_app.fishery.stock import Growth, LengthClasses, Stock
from fishind_app.months import DAYS, first_day


def build_dynamics(
    basis: Basis, parameters: Parameters, precision: DTypeLike, economics: Economics | None
) -> Dynamics:
    """Group 0 is females and group 1 males. Steps are the months of the fishing year."""
    stock, months = basis.biology[0], basis.months
    length_mm = class_lengths_mm(stock)
    sexes = (stock.female, stock.male)

    def held(values: Array) -> Array:
        return np.ascontiguousarray(values, dtype=precision)

    band, width = _growth_band(stock, months)
    spread = recruitment.spread_over_lengths(
        length_mm, stock.recruitment.mean_length_mm, stock.recruitment.length_sd_mm
    )
    weight_kg = np.stack([sex.weight_g.at(length_mm) / 1000 for sex in sexes])
    mature = gear.logistic(length_mm, stock.maturity.l50_mm, stock.maturity.slope_per_mm)
    grade = 1 + np.searchsorted(basis.grades_from_mm, length_mm, side="right")
    months_from_peak = np.arange(len(months)) - months.index(basis.season.peak_month)
    p, column = parameters, length_mm[:, None]
    return Dynamics(
        growth_band=held(band),
        growth_width=width,
        recruit_spread=held(np.stack([spread, spread]) / 2),
        weight_kg=held(weight_kg),
        value=held(price_per_kg(basis, economics, length_mm)[:, None, :] * weight_kg),
        length_mm=held(length_mm),
        grade_kg=held(grade * weight_kg),
        eggs=held(np.stack([mature * stock.fecundity.at(length_mm), np.zeros_like(mature)])),
        selectivity=held(gear.logistic(column, p.fleet_l50_mm, p.fleet_slope_per_mm)),
        survey_selectivity=held(gear.logistic(column, p.survey_l50_mm, p.survey_slope_per_mm)),
        survival=np.exp(-p.natural_mortality_per_month),
        recruit_season=recruitment.season(
            len(months), p.recruitment_peak, p.recruitment_concentration
        ),
        catchability=gear.seasonal_catchability(
            p.catchability_per_night,
            p.catchability_amplitude,
            p.catchability_skew,
            2 * np.pi * months_from_peak / len(months),
        ),
    )


class _HasLengths(Protocol):
    @property
    def lengths(self) -> LengthClasses: ...


def class_lengths_mm(stock: _HasLengths) -> Array:
    return stock.lengths.first_mm + stock.lengths.width_mm * np.arange(stock.lengths.count)


def monthly_rates(months: tuple[str, ...], curve: Growth) -> Array:
    """(S,) the growth rate K, integrated over each month."""
    start_day = np.array([first_day(month) for month in months], dtype=float)
    end_day = start_day + [DAYS[month] for month in months]
    return growth.integrated_rate(
        curve.k_per_day, curve.amplitude_per_day, curve.peak_day, start_day, end_day
    )


@lru_cache(maxsize=8)
def _growth_band(stock: Stock, months: tuple[str, ...]) -> tuple[Array, NDArray[np.int32]]:
    """Kept, because a fit builds its model hundreds of times."""
    length_mm = class_lengths_mm(stock)
    by_sex = [
        growth.transitions(
            length_mm, curve.max_length_mm, monthly_rates(months, curve), stock.growth_sd_mm
        )
        for curve in (stock.female.growth, stock.male.growth)
    ]
    return growth.banded(np.stack(by_sex, axis=1))


def price_per_kg(basis: Basis, economics: Economics | None, length_mm: Array) -> Array:
    """(S, C)"""
    prices = np.zeros((len(basis.months), len(length_mm)))
    for price in economics.prices if economics else ():
        by_month = [[price.in_month.get(month, price.per_kg)] for month in basis.months]
        prices[:, length_mm >= price.from_mm] = by_month
    return prices
