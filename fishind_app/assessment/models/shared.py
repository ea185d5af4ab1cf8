"""Parameters that several kinds of model have."""

import math

import numpy as np

from fishind_app.assessment.models.structure import Build, Parameter, Prior, Support
from fishind_app.assessment.parameters import Productivity
from fishind_app.engine import gear
from fishind_app.engine.arrays import Array
from fishind_app.fishery.basis import Basis

_STEEPNESS_SD = 0.1
_MONTHS_FOR_A_SEASON = 3


def productivity_parameters(
    basis: Basis, support: Support, weight_kg: float, can_estimate_steepness: bool
) -> list[Parameter]:
    """`weight_kg` is that of a typical animal, which places the range that is searched for R0."""
    stock, caught = basis.stock, support.largest_catch_kg / weight_kg
    steepness = stock.recruitment.steepness if stock else None
    m = 12 * stock.natural_mortality_per_month if stock else None
    return [
        Parameter(
            "r0", "Unfished recruits a year, R₀", 10 * caught, (caught / 100, 1e4 * caught),
            (1e-3, 1e18), estimate=True, log=True, shared=False, scan=True,
        ),
        Parameter(
            "steepness", "Steepness", steepness, (0.21, 0.99), (0.201, 0.999),
            estimate=can_estimate_steepness,
            prior=Prior("normal", steepness, _STEEPNESS_SD) if steepness else None,
            from_fishery=bool(stock),
        ),
        Parameter(
            "natural_mortality", "Natural mortality, M (a year)", m,
            (max(m / 4, 0.024), min(4 * m, 24)) if m else (0.024, 6), (0.02, 24),
            log=True, from_fishery=bool(stock),
        ),
        Parameter(
            "initial_f", "Fishing mortality before the first year", 0, (0, 5), (0, 20),
            shared=False, scan=True,
        ),
    ]  # fmt: skip


def season_parameters(basis: Basis, support: Support, with_sizes: bool) -> list[Parameter]:
    """Catch rates alone cannot tell a season in recruitment from one in catchability."""
    recruits, season = basis.stock.recruitment if basis.stock else None, basis.season
    seen = support.months_indexed >= _MONTHS_FOR_A_SEASON
    is_even = recruits is not None and not recruits.concentration
    in_recruits = seen and not (with_sizes and is_even)
    in_gear = with_sizes and support.fleet_months > _MONTHS_FOR_A_SEASON
    concentration = recruits.concentration if recruits else 0
    return [
        Parameter(
            "recruitment_peak", "Peak of recruitment (month of the fishing year)",
            recruits.peak if recruits else 1, (-6, 19), (-12, 24),
            estimate=in_recruits, scan=not concentration, period=12, from_fishery=bool(recruits),
        ),
        Parameter(
            "recruitment_concentration", "Concentration of recruitment round its peak",
            concentration or float(in_recruits), (0, 20), (0, 100),
            estimate=in_recruits, from_fishery=bool(concentration),
        ),
        *(
            Parameter(
                f"catchability_{wave}", f"Season in log catchability: {name}", value, (-3, 3),
                (-9, 9), estimate=in_gear and bool(season.amplitude), from_fishery=bool(value),
            )
            for wave, name, value in (
                ("cos", f"peak in {season.peak_month}", season.amplitude),
                ("sin", "peak three months later", season.amplitude * season.skew),
            )
        ),
    ]  # fmt: skip


def productivity(build: Build, delay_years: int = 1) -> Productivity:
    v = build.values
    return Productivity(
        r0=v["r0"],
        steepness=v["steepness"],
        past_log_recruitment=build.log_recruitment,
        known_years=build.known_years,
        initial_f=v["initial_f"],
        delay_years=delay_years,
    )


def amplitude_and_skew(build: Build) -> tuple[Array, Array]:
    """The source's form. The fit uses their product, since skew is undefined with no amplitude."""
    amplitude = np.where(build.values["catchability_cos"], build.values["catchability_cos"], 1e-12)
    return amplitude, build.values["catchability_sin"] / amplitude


def seasonal_catchability(build: Build) -> Array:
    """(12, R), with a geometric mean of 1."""
    months = build.basis.months
    angle = 2 * math.pi * (np.arange(12) - months.index(build.basis.season.peak_month)) / 12
    return gear.seasonal_catchability(1.0, *amplitude_and_skew(build), angle)
