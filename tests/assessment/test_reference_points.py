import numpy as np
import pytest
from scipy.optimize import minimize_scalar

from fishind_app import api
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from tests.plain_model import PlainStock
from tests.support import altered, bare, outcome_of


def certain(fishery, **changes):
    """Without any uncertainty or variation, so that one replicate is the whole answer."""
    cvs = ("variable_cost_cv", "fixed_cost_cv", "byproduct_cv")
    fixed = {f"economics.{cv}": 0 for cv in cvs} | {"survey.cv": 0, "stock.recruitment.log_sd": 0}
    return altered(fishery, fixed | {"uncertainty": {}, "history.recruitment": None} | changes)


def settled(fishery, nights, **levers):
    room = {"max_nights_per_vessel": 365, "catch_cap": None, "vessels": 200, "fishing_power": 1}
    outcome = outcome_of(fishery, 1, 100, effort_nights=nights, **(room | levers))
    return {name: values[-1, 0] for name, values in outcome.series.items()}


def estimates(fishery, vessels=None):
    quantities = api.reference_points(fishery, vessels, replicates=1).fleet.quantities
    return {key: value.estimate for key, value in quantities.items()}


def test_a_long_projection_at_effort_msy_settles_at_msy_and_no_effort_beats_it(gulf):
    fishery = certain(api.load_fishery(gulf))
    q = estimates(fishery)
    end = settled(fishery, q["effort_msy"])
    assert end["harvest_t"] == pytest.approx(q["msy_t"], rel=1e-4)
    assert end["biomass_ratio"] == pytest.approx(q["biomass_ratio_msy"], rel=1e-4)
    for factor in (0.98, 1.02):
        assert settled(fishery, factor * q["effort_msy"])["harvest_t"] < end["harvest_t"]


def test_mey_is_where_a_search_over_long_projections_finds_most_profit(spencer):
    fishery = certain(spencer)
    fleet = {"vessels": 30, "fishing_power": None}
    search = minimize_scalar(
        lambda nights: -settled(fishery, nights, **fleet)["profit"],
        bounds=(1500, 3200),
        options={"xatol": 2},
    )
    q = estimates(fishery, 30)
    assert q["effort_mey"] == pytest.approx(search.x, rel=0.004)
    assert q["profit_mey"] == pytest.approx(-search.fun, rel=1e-4)
    fixed_cost = 30 * (97673 + 0.087 * 1045520)
    assert q["profit_mey_variable"] - q["profit_mey"] == pytest.approx(fixed_cost)


def test_monthly_catch_rates_and_status_match_the_plain_model(spencer):
    fishery = certain(spencer)
    points = api.reference_points(fishery, replicates=1)
    stock = PlainStock(fishery, build_model(fishery, POINT_ESTIMATES).parameters, 0)
    now = stock.run_history()[-1] * stock.b0
    shares = np.array([fishery.fleet.effort_pattern.get(month, 0) for month in stock.months])
    u = 1 - np.exp(-stock.q * shares * points.fleet.quantities["effort_msy"].estimate)
    for _ in range(40):
        year = stock.year(stock.recruits(), lambda t, *_: u[t])

    rates = {key: [rate.estimate for rate in r] for key, r in points.fleet.catch_rates.items()}
    np.testing.assert_allclose(rates["fishery_msy"], stock.q * year["biomass"] * (1 - u / 2), 1e-4)
    np.testing.assert_allclose(
        rates["survey_msy"], fishery.survey.catchability * year["survey"], 1e-4
    )
    assert points.status.biomass_over_msy[-1] == pytest.approx(now / year["biomass"].mean(), 1e-4)
    assert points.fleet.quantities["biomass_msy_t"].estimate == pytest.approx(
        year["biomass"].mean() / 1000, 1e-4
    )


def test_a_stock_long_held_at_msy_sits_at_the_centre_of_the_kobe_plot(vincent):
    """With one open month, catch and effort are spread alike. Just under MSY is stable."""
    fishery = certain(vincent, **{"fleet.effort_pattern": {"Apr": 1}})
    history = {"first_year": 1720, "harvest_t": [0.9999 * estimates(fishery)["msy_t"]] * 300}
    status = api.reference_points(altered(fishery, {"history": history}), replicates=1).status
    assert status.biomass_over_msy[-1] == pytest.approx(1, abs=0.03)
    assert status.fishing_over_msy[-1] == pytest.approx(1, abs=0.04)


def test_the_curves_peak_at_the_reference_points(vincent):
    points = api.reference_points(certain(vincent), 7, replicates=1)
    curves, q = points.curves, points.fleet.quantities
    for curve, height, effort in (
        (curves.harvest_t, "msy_t", "effort_msy"),
        (curves.profit_variable, "profit_mey_variable", "effort_mey"),
        (curves.profit, "profit_mey", "effort_mey"),
    ):
        values = [point.estimate for point in curve]
        assert max(values) == pytest.approx(q[height].estimate, rel=0.002)
        assert curves.effort_nights[np.argmax(values)] == pytest.approx(
            q[effort].estimate, rel=0.04
        )


def test_without_economics_there_is_no_mey(spencer):
    points = api.reference_points(bare(spencer), replicates=1)
    assert not any("mey" in key or "profit" in key for key in points.fleet.quantities)
    assert list(points.fleet.catch_rates) == ["fishery_msy"]


@pytest.mark.parametrize(
    "changes, vessels, words",
    [
        ({}, 12, "at most 1,200 nights"),
        ({}, 90, "known for fleets of 12 to 39"),
        ({}, 90, "does not cover its fixed costs"),
        ({"economics.repairs_per_night": 90_000}, 39, "MEY is not to fish"),
        ({"fleet.selectivity.l50_mm": 60}, 39, "still rising"),
    ],
)
def test_doubtful_answers_come_with_a_warning(spencer, changes, vessels, words):
    points = api.reference_points(altered(spencer, changes), vessels, replicates=20)
    assert any(words in warning for warning in points.warnings)


@pytest.mark.parametrize("vessels", [0, -3, 2.5, "many"])
def test_a_fleet_needs_vessels(spencer, vessels):
    with pytest.raises(api.InputError, match="vessels: must be a whole number"):
        api.reference_points(spencer, vessels)


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"stock.recruitment.steepness": 0.2001}, "there is no MSY"),
        ({"status_quo.vessels": 0}, "status quo has no vessels"),
    ],
)
def test_a_fishery_without_an_answer_is_told_why(spencer, changes, cause):
    with pytest.raises(api.InputError, match=cause):
        api.reference_points(altered(spencer, changes), replicates=5)
