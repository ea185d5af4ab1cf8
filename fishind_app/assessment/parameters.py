"""The parameters that differ between replicates."""

from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.randomness import Draws, Stream
from fishind_app.engine.arrays import Array
from fishind_app.engine.recruitment import simplex_deviations
from fishind_app.fishery.fishery import Fishery

# A normal error could make a slope or concentration negative, which would mirror its curve.
_LEAST_SHARE_OF_ESTIMATE = 0.01


@dataclass(frozen=True, kw_only=True)
class Productivity:
    """Each array is (R,), but for `past_log_recruitment`, which is (years of history, R)."""

    r0: Array
    steepness: Array
    past_log_recruitment: Array
    # The years, counted from 0, for which that is ln(R / R0), and not a deviation from the curve.
    known_years: frozenset[int] = frozenset()
    initial_f: Array | float = 0.0  # the yearly rate under which the stock settled before that
    delay_years: int = 1  # from spawning to recruitment


@dataclass(frozen=True, kw_only=True)
class Parameters(Productivity):
    """Those of the length-based model."""

    natural_mortality_per_month: Array
    recruitment_peak: Array
    recruitment_concentration: Array
    fleet_l50_mm: Array
    fleet_slope_per_mm: Array
    survey_l50_mm: Array
    survey_slope_per_mm: Array
    catchability_per_night: Array
    catchability_amplitude: Array
    catchability_skew: Array


@dataclass(frozen=True)
class OtherBiology:
    """In place of what is stated or fitted, to see what follows if that is wrong."""

    steepness: float | None = None
    mortality_factor: float = 1.0

    def steepness_for(self, drawn: Array) -> Array:
        return drawn if self.steepness is None else np.full_like(drawn, self.steepness)


AS_STATED = OtherBiology()


def draw_parameters(fishery: Fishery, draws: Draws) -> Parameters:
    """The fishery's estimates, with multivariate normal errors.

    R0 and catchability are 1 where a stated scale stands in for them, for `scale` to multiply.
    """
    names = fishery.uncertainty.parameters
    errors = fishery.uncertainty.cholesky() @ draws.normal(Stream.PARAMETERS, len(names))
    none = np.zeros(len(draws.replicates))
    error: dict[str, Array] = dict(zip(names, errors, strict=True))

    def drawn(name: str, estimate: float) -> Array:
        return estimate + error.get(name, none)

    def positive(name: str, estimate: float) -> Array:
        return np.maximum(drawn(name, estimate), estimate * _LEAST_SHARE_OF_ESTIMATE)

    stock, gear = fishery.basis.biology
    recruitment, fleet = stock.recruitment, fishery.fleet
    h = recruitment.steepness
    compensation = 1 + np.exp(drawn("log_compensation", np.log((5 * h - 1) / (1 - h))))
    own_gear = fishery.survey.selectivity if fishery.survey else None
    survey, survey_gear = ("survey", own_gear) if own_gear else ("fleet", gear)
    return Parameters(
        r0=np.exp(drawn("log_r0", np.log(recruitment.r0 or 1))),
        steepness=compensation / (4 + compensation),
        natural_mortality_per_month=stock.natural_mortality_per_month + none,
        recruitment_peak=drawn("recruitment_peak", recruitment.peak),
        recruitment_concentration=positive("recruitment_concentration", recruitment.concentration),
        fleet_l50_mm=drawn("fleet_l50_mm", gear.l50_mm),
        fleet_slope_per_mm=positive("fleet_slope_per_mm", gear.slope_per_mm),
        survey_l50_mm=drawn(f"{survey}_l50_mm", survey_gear.l50_mm),
        survey_slope_per_mm=positive(f"{survey}_slope_per_mm", survey_gear.slope_per_mm),
        catchability_per_night=(fleet.catchability.per_night or 1) + none,
        catchability_amplitude=drawn("catchability_amplitude", fleet.catchability.amplitude),
        catchability_skew=drawn("catchability_skew", fleet.catchability.skew),
        past_log_recruitment=_past_log_recruitment(fishery, draws),
    )


def _past_log_recruitment(fishery: Fishery, draws: Draws) -> Array:
    history = fishery.history
    deviations = np.zeros((len(history.years), len(draws.replicates)))
    if past := history.recruitment:
        normal = draws.normal(Stream.PAST_RECRUITMENT, len(past.coordinates))
        coordinates = (past.coordinates + past.standard_errors * normal.T).T
        start = history.years.index(past.first_year)
        deviations[start : start + len(coordinates) + 1] = simplex_deviations(coordinates)
    return deviations
