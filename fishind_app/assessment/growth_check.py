"""Whether a fishery's curves are believable, and its length classes carry the growth in them."""

from functools import lru_cache

import numpy as np

from fishind_app.assessment.dynamics import class_lengths_mm, monthly_rates
from fishind_app.assessment.model import assemble
from fishind_app.assessment.parameters import draw_parameters
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.fishery.fishery import Fishery
from fishind_app.units import number

# The share by which growth through length classes may miss the smooth curve's biomass unremarked.
GROWTH_TOLERANCE = 0.2
_COHORT_LEFT = 1e-6
# Grams for a length in cm, cubed, of animals thinner and stouter than any that is fished.
_EEL, _SOLID_CUBE = 1e-4, 3


@lru_cache(maxsize=16)
def growth_distortion(fishery: Fishery) -> float:
    """Unfished biomass with the length classes, over that on the growth curves alone.

    Classes that are wide beside a month's growth hold animals back. A large SD pushes them on,
    because an animal can gain by it but never lose.
    """
    stock, model = fishery.stock, assemble(fishery, draw_parameters(fishery, POINT_ESTIMATES))
    dynamics, steps = model.dynamics, len(fishery.months)
    in_classes = np.sum(model.unfished.numbers[..., 0] * dynamics.weight_kg)

    # The same census, at the start of a year, of the recruits of each earlier month.
    age = np.arange(1, int(-np.log(_COHORT_LEFT) / stock.natural_mortality_per_month) + steps)
    born = -age % steps
    alive = model.parameters.r0 * dynamics.recruit_season[born, 0] * dynamics.survival**age
    start_mm, on_curves = class_lengths_mm(stock), 0.0
    for sex, spread in zip((stock.female, stock.male), dynamics.recruit_spread, strict=True):
        grown = -np.expm1(-np.cumsum(monthly_rates(fishery, sex.growth)[born]))
        length_mm = start_mm + np.outer(grown, np.maximum(sex.growth.max_length_mm - start_mm, 0))
        on_curves += alive @ (sex.weight_g.at(length_mm) / 1000) @ spread
    return float(in_classes / on_curves)


def growth_warnings(fishery: Fishery) -> list[str]:
    return _weight_warnings(fishery) + _class_warnings(fishery)


def _weight_warnings(fishery: Fishery) -> list[str]:
    """Taking centimetres for millimetres moves a weight about a thousandfold."""
    for sex, name in ((fishery.stock.female, "female"), (fishery.stock.male, "male")):
        length_mm = sex.growth.max_length_mm
        grams = sex.weight_g.at(length_mm)
        if not _EEL < grams / (length_mm / 10) ** 3 < _SOLID_CUBE:
            return [
                f"A {name} of {length_mm:,g} mm weighs {number(grams)} g here, which is hard to "
                "believe. Check the units of length, and of the weight curve's a."
            ]
    return []


def _class_warnings(fishery: Fishery) -> list[str]:
    ratio = growth_distortion(fishery)
    if abs(ratio - 1) <= GROWTH_TOLERANCE:
        return []
    remedy = "Narrow the length classes (stock.lengths.width_mm)"
    if fishery.stock.growth_sd_mm:
        remedy += ", or leave out the SD of growth (stock.growth_sd_mm)"
    return [
        f"Growth through the length classes gives {ratio:.0%} of the unfished biomass that the "
        f"growth curves imply, so yields and reference points are unreliable. {remedy}."
    ]
