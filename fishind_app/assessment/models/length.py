"""The monthly model by sex and length of Noell et al. (2015, Tables 4.7 and 4.8)."""

from functools import lru_cache

import numpy as np

from fishind_app.assessment.dynamics import build_dynamics
from fishind_app.assessment.model import Population, StockModel, from_dynamics
from fishind_app.assessment.models import shared
from fishind_app.assessment.models.structure import Build, Parameter, Structure, Support
from fishind_app.assessment.parameters import Parameters
from fishind_app.engine.arrays import Array, simple_controls
from fishind_app.engine.year import advance_year, settle
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.economics import Economics
from fishind_app.fishery.stock import Logistic, Stock


def _parameters(basis: Basis, support: Support) -> list[Parameter]:
    stock, fleet = basis.biology
    weight_kg = stock.female.weight_g.at(fleet.l50_mm) / 1000
    with_sizes = support.fleet_sizes or support.survey_sizes
    survey = basis.survey_selectivity or (fleet if support.survey_sizes else None)
    return [
        *shared.productivity_parameters(basis, support, weight_kg, with_sizes),
        *shared.season_parameters(basis, support, with_sizes),
        *_gear("fleet", stock, fleet, support.fleet_sizes),
        *(_gear("survey", stock, survey, support.survey_sizes) if survey else ()),
    ]


def _gear(name: str, stock: Stock, curve: Logistic, estimate: bool) -> list[Parameter]:
    lengths, slope = stock.lengths, curve.slope_per_mm
    return [
        Parameter(
            f"{name}_l50_mm", f"Length at 50% kept by the {name} (mm)", curve.l50_mm,
            (lengths.first_mm, lengths.last_mm), estimate=estimate, from_fishery=True,
        ),
        Parameter(
            f"{name}_slope_per_mm", f"Slope of the {name}’s selectivity (per mm)", slope,
            (slope / 10, 10 * slope), estimate=estimate, log=True, from_fishery=True,
        ),
    ]  # fmt: skip


def _build(build: Build) -> StockModel:
    p = _drawn(build)
    dynamics = build_dynamics(build.basis, p, build.precision, build.economics)
    if np.ptp(mortality := build.values["natural_mortality"]):
        return from_dynamics(dynamics, p)
    # With one M for all, the unfished stock is a sum over the months in which its recruits came.
    numbers = _unfished_by_month(build.basis, mortality[0]) @ (p.r0 * dynamics.recruit_season)
    numbers = numbers.astype(build.precision)
    year = advance_year(dynamics, simple_controls(0 * dynamics.catchability), numbers, p.r0)
    return StockModel(
        parameters=p,
        dynamics=dynamics,
        unfished=Population(numbers, year.eggs.sum(axis=0)),
        unfished_biomass_kg=year.biomass_kg.mean(axis=0),
    )


@lru_cache(maxsize=8)
def _unfished_by_month(basis: Basis, natural_mortality: float) -> Array:
    """(G, C, 12) from one recruit a year, in each month in turn. Settling is a quarter of a run."""
    values = _stated(basis, 12) | {"natural_mortality": np.full(12, natural_mortality)}
    dynamics = build_dynamics(basis, _drawn(Build(basis, values, np.zeros((0, 12)))), float, None)
    no_fishing = simple_controls(np.zeros((12, 12)))
    return settle(dynamics._replace(recruit_season=np.eye(12)), no_fishing, np.ones(12))[0]


def _stated(basis: Basis, replicates: int) -> dict[str, Array]:
    return {p.key: np.full(replicates, p.value, float) for p in _parameters(basis, Support(1))}


def _drawn(build: Build) -> Parameters:
    v = build.values
    survey = "survey" if "survey_l50_mm" in v else "fleet"
    amplitude, skew = shared.amplitude_and_skew(build)
    return Parameters(
        **vars(shared.productivity(build)),
        natural_mortality_per_month=v["natural_mortality"] / 12,
        recruitment_peak=v["recruitment_peak"],
        recruitment_concentration=v["recruitment_concentration"],
        fleet_l50_mm=v["fleet_l50_mm"],
        fleet_slope_per_mm=v["fleet_slope_per_mm"],
        survey_l50_mm=v[f"{survey}_l50_mm"],
        survey_slope_per_mm=v[f"{survey}_slope_per_mm"],
        catchability_per_night=np.ones_like(amplitude),
        catchability_amplitude=amplitude,
        catchability_skew=skew,
    )


def mean_price(basis: Basis, economics: Economics | None) -> Array:
    """(12, 1) a kg, for a model without lengths: that of the sizes caught when F equals M."""
    if economics is None:
        return np.zeros((12, 1))
    if len(economics.prices) == 1 and not (basis.stock and economics.prices[0].from_mm):
        (price,) = economics.prices
        return np.array([[price.in_month.get(month, price.per_kg)] for month in basis.months])
    if not basis.stock:
        cause = "can have only one length, because the model knows nothing of sizes"
        raise InputError("The prices", {"economics.prices": cause})
    model = _build(Build(basis, _stated(basis, 1), np.zeros((0, 1)), economics))
    year = model.settled(model.turnover / 12 / model.dynamics.catchability)
    return year.value / year.biomass_kg


LENGTH = Structure(
    "Length-based",
    "Monthly numbers by sex and length. It can use lengths and size grades.",
    _parameters,
    _build,
    fits=("lengths", "grades"),
    needs_biology=True,
    recruitment_sd=(0.1, 0.4),
)
