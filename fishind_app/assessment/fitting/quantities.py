"""What a block of parameter vectors implies for a stock: its history, and its MSY."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.equilibrium import equilibrium_under, yield_curve_under
from fishind_app.assessment.fitting import likelihood
from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.predictions import expect
from fishind_app.assessment.fitting.problem import Problem, stated_recruitment_sd
from fishind_app.assessment.fleet import shares_of
from fishind_app.assessment.history import fishing_mortality, run_catches
from fishind_app.assessment.model import Model
from fishind_app.engine.arrays import Array
from fishind_app.fishery.basis import Basis

_REAL_UNITS = {"fleet-rate": "catchability", "survey-rate": "survey_catchability"}


def histories(problem: Problem, stock: StockData, x: Array) -> dict[str, Array]:
    """(years, R) by name."""
    return _histories(problem.model(stock, problem.space.values(x)), stock)


def _histories(model: Model, stock: StockData) -> dict[str, Array]:
    series = run_catches(model, stock.catch_kg).series
    return series | {
        "biomass_t": series["biomass_ratio"] * model.unfished_biomass_kg / 1000,
        "harvest_rate": -np.expm1(-series["fishing_mortality"]),
    }


@dataclass(frozen=True)
class Implied:
    series: dict[str, Array]  # (years, R)
    totals: dict[str, Array]  # (R,), with status as in the last year


def implied(
    problem: Problem, stock: StockData, x: Array, precision: DTypeLike = np.float64
) -> Implied:
    model = problem.model(stock, problem.space.values(x), precision)
    return implied_by(model, problem.basis, stock)


def implied_by(model: Model, basis: Basis, stock: StockData) -> Implied:
    shares, series = shares_of(basis), _histories(model, stock)
    curve = yield_curve_under(model, shares)
    at_msy = equilibrium_under(model, shares[:, None] * curve.best_nights(curve.harvest_kg))
    biomass_msy_t = model.biomass_kg(at_msy) / 1000
    tiny = np.finfo(np.float32).tiny
    return Implied(
        series,
        {
            "msy_t": at_msy.harvest_kg.sum(axis=0) / 1000,
            "depletion": series["biomass_ratio"][-1],
            "unfished_biomass_t": model.unfished_biomass_kg / 1000,
            "biomass_msy_t": biomass_msy_t,
            "biomass_over_msy": series["biomass_t"][-1] / np.maximum(biomass_msy_t, tiny),
            "fishing_over_msy": series["fishing_mortality"][-1]
            / np.maximum(fishing_mortality(at_msy), tiny),
        },
    )


def closed_forms(problem: Problem, stock: StockData, x: Array) -> dict[str, Array]:
    """(R,) what a projection needs beside the vector x, whose first column is the estimate.

    In the others, each catchability also has its own sampling error.
    """
    space, found = problem.space, {}
    if len(space.deviation_years):
        bounds = problem.recruitment_sd_bounds
        # The draws' own spread takes in what the data do not show, and the estimate's does not.
        unseen = problem.unseen_variance * (np.arange(x.shape[1]) == 0)
        found["recruitment_sd"] = likelihood.deviations_sd(problem.deviations(x), bounds, unseen)
    elif problem.structure.recruitment_sd:
        stated = stated_recruitment_sd(problem.setup, problem.basis)
        found["recruitment_sd"] = np.full(x.shape[1], stated)

    indices = tuple(index for index in stock.indices if index.measures in _REAL_UNITS)
    if indices:
        only = StockData(stock.name, stock.first_year, stock.catch_kg, indices)
        levels = expect(problem.basis, problem.model(stock, space.values(x)), only).indices
        rng = np.random.default_rng([problem.setup.seed, 2])
        for index, level in zip(indices, levels, strict=True):
            term, log_q, _ = likelihood.index_fit(index, level, problem.least_sd(index))
            scores = np.r_[0, rng.standard_normal(x.shape[1] - 1)]
            error = scores / np.sqrt(term.precision.sum(axis=0))
            found.setdefault(_REAL_UNITS[index.measures], np.exp(log_q + error))
    return found
