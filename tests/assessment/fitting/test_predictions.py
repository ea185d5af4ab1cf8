"""What the length-based fit expects to see, against the model in plain NumPy."""

from dataclasses import replace

import numpy as np
import pytest

from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.predictions import expect
from fishind_app.assessment.fitting.problem import PRIORS
from fishind_app.assessment.fitting.simulation import planned_index, planned_samples, stated_values
from fishind_app.assessment.models.kinds import model_from
from fishind_app.assessment.parameters import draw_parameters
from fishind_app.assessment.randomness import POINT_ESTIMATES
from tests.assessment.fitting.stocks import problem_of
from tests.plain_model import PlainStock

CATCH_KG = 1e5 * np.array([0, 3, 5, 0, 0, 9, 7, 4, 2, 0, 0, 0])
YEAR, MONTH = 1900, 5


@pytest.fixture(scope="module")
def plain(spencer):
    """The first year of fishing, with the numbers that each month's fishing met."""
    stock, numbers = PlainStock(spencer, draw_parameters(spencer, POINT_ESTIMATES), 0), []

    def harvest_rate(month, biomass_kg, _):
        numbers.append(stock.numbers)
        return CATCH_KG[month] / biomass_kg

    return stock, stock.year(stock.recruits(), harvest_rate), numbers


@pytest.fixture(scope="module")
def plan():
    indices = tuple(planned_index(m, m, [YEAR], range(12)) for m in ("fleet", "biomass"))
    lengths = planned_samples(
        "Lengths", [YEAR], 99, [MONTH], (0, 1), measures="survey", kind="lengths", edges=(35.2,),
        labels=("30", "40"),
    )  # fmt: skip
    grades = planned_samples(
        "Grades", [YEAR], 99, measures="fleet", kind="grades", edges=(41.5,), labels=("S", "L")
    )
    return StockData("", YEAR, CATCH_KG[None], indices, (lengths, grades))


@pytest.mark.parametrize("other_m", [1, 1.5], ids=["one M", "several"])
def test_indices_and_samples(spencer, plain, plan, other_m):
    stock, year, numbers = plain
    values = {key: np.full(2, value, float) for key, value in stated_values(spencer).items()}
    values["natural_mortality"][1] *= other_m
    expected = expect(spencer.basis, model_from("length", spencer.basis, plan.years, values), plan)
    rates, surveyed, lengths, grades = (a[..., 0] for a in (*expected.indices, *expected.samples))

    season = stock.q / spencer.fleet.catchability.per_night
    assert rates == pytest.approx(season * (year["biomass"] - CATCH_KG / 2), rel=1e-5)
    assert surveyed == pytest.approx(year["survey"] / 1000, rel=1e-5)
    seen = numbers[MONTH] * stock.survey_gear
    shorter = (stock.lengths < 35) + 0.7 * (stock.lengths == 35)  # that class is from 34.5 to 35.5
    assert lengths[:, 0] == pytest.approx(seen @ shorter / seen.sum(axis=1), rel=1e-4)
    landed = (year["caught"] * stock.weight).sum(axis=(0, 1))
    assert grades[0, 0] == pytest.approx(
        landed[stock.lengths < 41.5].sum() / landed.sum(), rel=1e-4
    )


def test_the_published_penalties(spencer, plain, plan):
    stock, year, _ = plain

    def penalty(changes, **setup):
        problem = problem_of("length", replace(plan, samples=()), basis=spencer.basis, **setup)
        problem = replace(problem, space=problem.space.fixing(changes))
        return problem.parts(problem.space.point(stated_values(spencer))[:, None])[PRIORS][0]

    caught = year["caught"].sum() / stock.p["r0"]
    assert penalty({}, least_harvest=caught + 0.02) == pytest.approx(4**2 / 2, rel=1e-3)
    assert penalty({}, least_harvest=caught - 0.02) == 0
    peak = 1 - np.prod(1 - CATCH_KG / year["biomass"])
    assert penalty({}, peak_harvest=peak + 0.3, peak_harvest_sd=0.1) == pytest.approx(4.5, rel=1e-3)
    for survey_mm, expected in ((30.01, 2), (29.99, 0)):
        gear = {"fleet_l50_mm": 30, "survey_l50_mm": survey_mm}
        assert penalty(gear, survey_keeps_smaller=True) == pytest.approx(expected)
