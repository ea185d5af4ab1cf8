"""Inputs that are possible, but are more likely to be slips."""

from functools import lru_cache

import numpy as np

from fishind_app.assessment.dynamics import class_lengths_mm, monthly_rates
from fishind_app.assessment.model import StockModel, assemble
from fishind_app.assessment.parameters import draw_parameters
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stock import Logistic, Stock
from fishind_app.units import number

# The share by which growth through length classes may miss the smooth curve's biomass unremarked.
GROWTH_TOLERANCE = 0.2
_COHORT_LEFT = 1e-6
_MOST_UNPRICED = 0.05
# Grams for a length in cm, cubed, of animals thinner and stouter than any that is fished.
_EEL, _SOLID_CUBE = 1e-4, 3


@lru_cache(maxsize=4)
def _at_estimates(fishery: Fishery) -> StockModel:
    return assemble(fishery, draw_parameters(fishery, POINT_ESTIMATES))


@lru_cache(maxsize=16)
def growth_distortion(fishery: Fishery) -> float:
    return _distortion(fishery.basis, _at_estimates(fishery))


def _distortion(basis: Basis, model: StockModel) -> float:
    """Unfished biomass with the length classes, over that on the growth curves alone.

    Classes that are wide beside a month's growth hold animals back. A large SD pushes them on,
    because an animal can gain by it but never lose.
    """
    stock, dynamics, steps = basis.biology[0], model.dynamics, len(basis.months)
    in_classes = np.sum(model.unfished.numbers[..., 0] * dynamics.weight_kg)

    # The same census, at the start of a year, of the recruits of each earlier month.
    age = np.arange(1, int(np.log(_COHORT_LEFT) / np.log(dynamics.survival[0])) + steps)
    born = -age % steps
    alive = model.parameters.r0 * dynamics.recruit_season[born, 0] * dynamics.survival**age
    start_mm, on_curves = class_lengths_mm(stock), 0.0
    for sex, spread in zip((stock.female, stock.male), dynamics.recruit_spread, strict=True):
        grown = -np.expm1(-np.cumsum(monthly_rates(basis.months, sex.growth)[born]))
        length_mm = start_mm + np.outer(grown, np.maximum(sex.growth.max_length_mm - start_mm, 0))
        on_curves += alive @ (sex.weight_g.at(length_mm) / 1000) @ spread
    return float(in_classes / on_curves)


def input_warnings(fishery: Fishery) -> list[str]:
    if fishery.stock is None:  # a fit has its own checklist
        return _season_warnings(fishery)
    checks = (_season_warnings, _price_warnings, _class_warnings)
    return unit_warnings(fishery.basis) + [found for check in checks for found in check(fishery)]


def unit_warnings(basis: Basis) -> list[str]:
    return [*_weight_warnings(basis.biology[0]), *_length_warnings(*basis.biology)]


def _length_warnings(stock: Stock, selectivity: Logistic) -> list[str]:
    recruits_mm = stock.recruitment.mean_length_mm
    return [
        f"Half are {what} at {ogive.l50_mm:g} mm, far below the {recruits_mm:g} mm of recruits. "
        "Check that both are in millimetres."
        for what, ogive in (("mature", stock.maturity), ("caught", selectivity))
        if ogive.l50_mm < recruits_mm / 2
    ]


def _season_warnings(fishery: Fishery) -> list[str]:
    usual, now = set(fishery.fleet.effort_pattern), set(fishery.status_quo.open_months)
    if not now or usual == now:
        return []
    return [
        "The months open now are not the months that have effort. The history and the reference "
        "points use those with effort, and scenarios those that are open."
    ]


def _price_warnings(fishery: Fishery) -> list[str]:
    if fishery.economics is None:
        return []
    model, from_mm = _at_estimates(fishery), fishery.economics.prices[0].from_mm
    by_length = (model.unfished.numbers[..., 0] * model.dynamics.weight_kg).sum(axis=0)
    catchable = by_length * model.dynamics.selectivity[:, 0]
    unpriced = catchable[model.dynamics.length_mm < from_mm].sum() / catchable.sum()
    if unpriced < _MOST_UNPRICED:
        return []
    return [
        f"Animals under {from_mm:g} mm have no price and fetch nothing, though they are "
        f"{unpriced:.0%} of the unfished catch by weight. Give a price from 0 mm."
    ]


def _weight_warnings(stock: Stock) -> list[str]:
    """Taking centimetres for millimetres moves a weight about a thousandfold."""
    for sex, name in ((stock.female, "female"), (stock.male, "male")):
        length_mm = sex.growth.max_length_mm
        grams = sex.weight_g.at(length_mm)
        if not _EEL < grams / (length_mm / 10) ** 3 < _SOLID_CUBE:
            return [
                f"A {name} of {length_mm:,g} mm weighs {number(grams)} g here, which is hard to "
                "believe. Check the units of length, and of the weight curve's a."
            ]
    return []


def _class_warnings(fishery: Fishery) -> list[str]:
    return class_warnings(fishery.basis, _at_estimates(fishery))


def class_warnings(basis: Basis, model: StockModel) -> list[str]:
    """`model` has one replicate."""
    ratio = _distortion(basis, model)
    if abs(ratio - 1) <= GROWTH_TOLERANCE:
        return []
    remedy = "Under Length classes, narrow their width (width_mm in a file)"
    if basis.biology[0].growth_sd_mm:
        remedy += ", or leave out the SD of growth (growth_sd_mm)"
    return [
        f"Growth through the length classes gives {ratio:.0%} of the unfished biomass that the "
        f"growth curves imply, so yields and reference points are unreliable. {remedy}."
    ]
