"""Observations simulated from known parameters, for the examples and for testing the fits."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

import numpy as np

from fishind_app.assessment.dynamics import class_lengths_mm
from fishind_app.assessment.fitting.observations import (
    BOTH_SEXES,
    WHOLE_YEAR,
    Index,
    Measures,
    Samples,
    StockData,
)
from fishind_app.assessment.fitting.predictions import expect
from fishind_app.assessment.fitting.quantities import Implied, implied_by
from fishind_app.assessment.history import monthly_catch_kg
from fishind_app.assessment.model import Model
from fishind_app.assessment.models.kinds import DEVIATION, STRUCTURES, model_from
from fishind_app.assessment.models.structure import Support
from fishind_app.assessment.parameters import draw_parameters
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.fishery.basis import Basis
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.fitted import ModelName

# Assumed. The years are about those that the prawn fisheries had (Noell et al. 2015, section 4.1).
_SURVEY_YEARS, _GRADE_YEARS, _RATE_YEARS = 9, 11, 23
FLEET_SD, _BIOMASS_SD = 0.12, 0.25
_MEASURED, _GRADED = 200, 100


@dataclass(frozen=True)
class Simulated:
    stock: StockData
    truth: dict[str, float]


def _times(years: Iterable[int], months: Sequence[int], sexes: Sequence[int]) -> dict[str, Any]:
    year, month, sex = np.array(list(product(years, months, sexes))).T
    return {"year": year, "month": month, "sex": sex}


def planned_index(
    name: str, measures: Measures, years: Iterable[int], months: Sequence[int] = (WHOLE_YEAR,)
) -> Index:
    year, month, _ = _times(years, months, [BOTH_SEXES]).values()
    ones = np.ones(len(year))
    return Index(
        key=name, name=name, measures=measures, year=year, month=month, value=ones, log_se=0 * ones
    )


def planned_samples(
    name: str,
    years: Iterable[int],
    size: int,
    months: Sequence[int] = (WHOLE_YEAR,),
    sexes: Sequence[int] = (BOTH_SEXES,),
    **classes: Any,
) -> Samples:
    times = _times(years, months, sexes)
    sizes = np.full(len(times["year"]), float(size))
    return Samples(key=name, name=name, shares=sizes, most_size=sizes, **times, **classes)


def _true_model(model: ModelName, basis: Basis, years: range, truth: Mapping[str, float]) -> Model:
    return model_from(model, basis, years, {k: np.array([v], float) for k, v in truth.items()})


def true_stock(
    basis: Basis, stock: StockData, truth: Mapping[str, float], model: ModelName = "length"
) -> Implied:
    return implied_by(_true_model(model, basis, stock.years, truth), basis, stock)


def observe(
    model: ModelName,
    basis: Basis,
    truth: Mapping[str, float],
    plan: StockData,
    errors: Sequence[tuple[float, float]],
    rng: np.random.Generator,
) -> StockData:
    return observe_model(_true_model(model, basis, plan.years, truth), basis, plan, errors, rng)


def observe_model(
    model: Model,
    basis: Basis,
    plan: StockData,
    errors: Sequence[tuple[float, float]],
    rng: np.random.Generator,
) -> StockData:
    """Fill in a plan. `errors` has each index's catchability and log SD.

    A sample is a multinomial draw, said to be of ten times as many animals. Real ones are like
    that, since animals caught together are alike, and the fit must find their true worth.
    """
    expected = expect(basis, model, plan)
    indices = tuple(
        replace(index, value=q * level[:, 0] * rng.lognormal(0, sd, len(level)))
        for index, level, (q, sd) in zip(plan.indices, expected.indices, errors, strict=True)
    )
    samples = []
    for planned, shares in zip(plan.samples, expected.samples, strict=True):
        chances = shares[..., 0] / shares.sum(axis=1)
        counts = rng.multinomial(planned.most_size.astype(int), chances)
        drawn = counts / planned.most_size[:, None]
        samples.append(replace(planned, shares=drawn, most_size=10 * planned.most_size))
    return replace(plan, indices=indices, samples=tuple(samples))


def stated_values(fishery: Fishery) -> dict[str, float]:
    """The length-based model's parameters as a fishery without a fit gives them."""
    usual = STRUCTURES["length"].parameters(fishery.basis, Support(1))
    point = draw_parameters(fishery, POINT_ESTIMATES)
    deviations = zip(fishery.history.years, point.past_log_recruitment[:, 0], strict=True)
    return (
        {parameter.key: parameter.value or 0.0 for parameter in usual}
        | {"r0": float(point.r0[0]), "catchability": float(point.catchability_per_night[0])}
        | ({"survey_catchability": fishery.survey.catchability} if fishery.survey else {})
        | {f"{DEVIATION}{year}": float(value) for year, value in deviations if value}
    )


def simulate_example(
    fishery: Fishery, seed: int = 1, truth: dict[str, float] | None = None
) -> Simulated:
    basis, years, truth = fishery.basis, fishery.history.years, truth or stated_values(fishery)
    catch_kg, past = monthly_catch_kg(fishery), fishery.history.recruitment
    fished = [y for y, kg in zip(years, catch_kg.sum(axis=1), strict=True) if kg]
    fished = [y for y in fished if y >= past.first_year] if past else fished[-_RATE_YEARS:]
    open_months = sorted(map(basis.months.index, basis.effort_pattern))
    indices = [planned_index("Fishery catch rates", "fleet-rate", fished, open_months)]
    errors, samples = [(truth["catchability"], FLEET_SD)], []
    if survey := fishery.survey:
        surveyed, months = years[-_SURVEY_YEARS:], sorted(map(basis.months.index, survey.months))
        indices += [
            planned_index("Survey catch rates", "survey-rate", surveyed, months),
            planned_index("Survey biomass", "biomass", surveyed, months[-1:]),
        ]
        errors += [(survey.catchability, survey.cv), (1, _BIOMASS_SD)]
        middles = class_lengths_mm(fishery.biology)
        samples.append(
            planned_samples(
                "Survey lengths", surveyed, _MEASURED, months, (0, 1), measures="survey",
                kind="lengths", edges=tuple((middles[1:] + middles[:-1]) / 2),
                labels=tuple(f"{middle:g}" for middle in middles),
            )
        )  # fmt: skip
    if edges := basis.grades_from_mm:
        samples.append(
            planned_samples(
                "Size grades", fished[-_GRADE_YEARS:], _GRADED, open_months, measures="fleet",
                kind="grades", edges=edges, one_size=True,
                labels=tuple(f"Grade {n + 1}" for n in range(len(edges) + 1)),
            )
        )  # fmt: skip
    plan = StockData("", years.start, catch_kg, tuple(indices), tuple(samples))
    return Simulated(
        observe("length", basis, truth, plan, errors, np.random.default_rng(seed)), truth
    )
