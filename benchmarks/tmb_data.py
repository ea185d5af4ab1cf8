"""A length-based fit's data, as `r/length_fit.cpp` takes them."""

from typing import Any

import numpy as np

from fishind_app.assessment.fitting.observations import Source
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.engine.arrays import simple_controls
from fishind_app.engine.recruitment import simplex_deviations
from fishind_app.engine.year import settle


def tmb_data(problem: Problem) -> dict[str, Any]:
    """For the sources that `simulate_example` gives, and the parameters usually estimated."""
    (stock,), space, basis = problem.stocks, problem.space, problem.basis
    (rates, survey, biomass), (lengths, grades) = stock.indices, stock.samples
    twelve = np.repeat(space.point({})[:, None], 12, axis=1)
    dynamics = problem.model(stock, space.values(twelve)).dynamics
    by_month = dynamics._replace(recruit_season=np.eye(12))
    unfished, year = settle(by_month, simple_controls(np.zeros((12, 12))), np.ones(12))
    (steepness,) = (slot.parameter.prior for slot in space.free if slot.parameter.prior)

    def steps(source: Source) -> Any:
        return 12 * (source.year - stock.first_year) + source.month

    return {
        "length_mm": dynamics.length_mm,
        "weight_kg": dynamics.weight_kg.ravel(),
        "eggs_each": dynamics.eggs.ravel(),
        "recruit_spread": dynamics.recruit_spread.ravel(),
        "chances": dynamics.growth_band.ravel() * dynamics.survival[0],
        "widths": dynamics.growth_width.ravel(),
        "to_mid_month": np.sqrt(dynamics.survival[0]),
        "unfished_by_month": unfished.reshape(-1, 12),
        "unfished_eggs_by_month": year.eggs.sum(axis=0),
        "catch_kg": stock.catch_kg.ravel(),
        "season_angle": np.pi / 6 * (np.arange(12) - basis.months.index(basis.season.peak_month)),
        "simplex": simplex_deviations(np.eye(len(space.deviation_years) - 1)),
        "first_deviation": space.deviation_years.start - stock.first_year,
        "recruitment_sd_bounds": problem.recruitment_sd_bounds,
        "steepness_prior": (steepness.centre, steepness.sd),
        "rate_step": steps(rates),
        "log_rate": np.log(rates.value),
        "survey_step": steps(survey),
        "log_survey": np.log(survey.value),
        "biomass_step": steps(biomass),
        "log_biomass_t": np.log(biomass.value),
        "least_sd": [problem.least_sd(index) for index in stock.indices],
        "length_step": steps(lengths),
        "length_sex": lengths.sex,
        "length_shares": lengths.shares,
        "length_most_size": lengths.most_size,
        "grade_step": steps(grades),
        "grade_of_class": np.searchsorted(grades.edges, dynamics.length_mm, side="right"),
        "grade_shares": grades.shares,
        "grade_most_size": grades.most_size[0],
    }
