"""A monthly Deriso–Schnute delay-difference model, with seasonal Beverton–Holt recruitment.

B[t] = (1 + ρ) s[t-1] B[t-1] - ρ s[t-1] s[t-2] B[t-2] - ρ s[t-1] w_before R[t-1] + w R[t]

where s is survival from both causes. Every recruit is caught alike, and spawns by its weight.
"""

import math

import numpy as np

from fishind_app.assessment.model import StockModel, from_dynamics
from fishind_app.assessment.models import shared
from fishind_app.assessment.models.length import mean_price
from fishind_app.assessment.models.structure import Build, Parameter, Structure, Support, constant
from fishind_app.engine import pools, recruitment
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis

_UNKNOWN_WEIGHT_KG = 0.1


def _from_biology(basis: Basis) -> tuple[float, float, float, int]:
    """Weights, and the rate that reaches halfway between them when the growth curves do."""
    stock, gear = basis.biology
    recruit_g, most_g, rates = [], [], []
    for sex in (stock.female, stock.male):
        longest, k = sex.growth.max_length_mm, 365 * sex.growth.k_per_day
        caught = min(gear.l50_mm, 0.95 * longest)
        halfway = ((caught**3 + longest**3) / 2) ** (1 / 3)
        recruit_g.append(sex.weight_g.at(caught))
        most_g.append(sex.weight_g.at(longest))
        rates.append(k * math.log(2) / math.log((longest - caught) / (longest - halfway)))
    age = -math.log(1 - caught / longest) / k
    return sum(recruit_g) / 2, sum(most_g) / 2, sum(rates) / 2, min(max(round(age), 1), 30)


def _parameters(basis: Basis, support: Support) -> list[Parameter]:
    recruit_g, most_g, rate, delay = _from_biology(basis) if basis.stock else (None,) * 4
    weight_kg = recruit_g / 1000 if recruit_g else _UNKNOWN_WEIGHT_KG
    return [
        *shared.productivity_parameters(basis, support, weight_kg, support.months_indexed > 1),
        *shared.season_parameters(basis, support, with_sizes=False),
        constant("recruit_weight_g", "Weight when first caught (g)", recruit_g, 1e-3, 1e7),
        constant("max_weight_g", "Greatest weight, W∞ (g)", most_g, 1e-3, 1e7),
        constant("weight_k", "Rate of growth towards it (a year)", rate, 1e-3, 50),
        constant("delay_years", "Years from spawning to recruitment", delay or 1, 1, 30, not delay),
    ]


def _build(build: Build) -> StockModel:
    v = build.values
    weight_kg = np.array([v["recruit_weight_g"][0], v["max_weight_g"][0]]) / 1000
    if weight_kg[0] > weight_kg[1]:
        raise InputError("The weight when first caught must not be above the greatest weight.")
    dynamics = pools.one_group(
        pools.ford_brody(math.exp(-v["weight_k"][0] / 12)),
        weight_kg,
        survival=np.exp(-v["natural_mortality"] / 12),
        catchability=shared.seasonal_catchability(build),
        precision=build.precision,
        price_per_kg=mean_price(build.basis, build.economics),
        recruit_season=recruitment.season(
            12, v["recruitment_peak"], v["recruitment_concentration"]
        ),
    )
    return from_dynamics(dynamics, shared.productivity(build, round(v["delay_years"][0])))


DELAY_DIFFERENCE = Structure(
    "Delay-difference",
    "Monthly biomass, with growth, natural mortality and seasonal recruitment, but no sizes.",
    _parameters,
    _build,
    recruitment_sd=(0.1, 0.6),
)
