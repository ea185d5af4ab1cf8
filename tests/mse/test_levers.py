import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishind_app import api
from fishind_app.assessment.randomness import Draws
from fishind_app.months import MONTHS
from fishind_app.mse.futures import draw_futures
from tests.support import bare, outcome_of

USUAL = {"Nov": 0.10, "Dec": 0.13, "Mar": 0.12, "Apr": 0.27, "May": 0.28, "Jun": 0.10}


def nights(fishery, **levers):
    by_month = outcome_of(fishery, catch_cap=None, **levers).nights_by_month
    return {month: n for month, n in zip(fishery.months, by_month, strict=True) if n}


def test_a_closed_months_effort_moves_to_the_rest_in_proportion(spencer):
    rest = {month: 2000 * share / 0.88 for month, share in USUAL.items() if month != "Mar"}
    assert nights(spencer, open_months=list(rest)) == pytest.approx(rest)


def test_a_newly_opened_month_gets_the_mean_share(spencer):
    assert nights(spencer, open_months=[*USUAL, "Feb"])["Feb"] == pytest.approx(2000 / 7)


def test_twelve_vessels_cannot_fish_two_thousand_nights(spencer):
    outcome = outcome_of(spencer, vessels=12, catch_cap=None)
    np.testing.assert_allclose(outcome.series["effort"], 1200)
    assert "at most 1,200 of the 2,000 nights" in outcome.warnings[0]


def test_no_month_holds_more_nights_than_it_has(spencer):
    assert nights(spencer, open_months=["Nov", "Apr"]) == pytest.approx({"Nov": 830, "Apr": 1170})
    assert nights(spencer, open_months=["Feb"]) == pytest.approx({"Feb": 39 * 28})


def test_a_binding_cap_is_caught_exactly_and_its_nights_are_not_fished(spencer):
    outcome = outcome_of(spencer, open_months=["Nov", "Dec"], catch_cap={"fixed_t": 130})
    np.testing.assert_allclose(outcome.series["harvest_t"], 130)
    assert outcome.series["effort"].max() < 250
    assert "The catch cap holds the fleet to about" in outcome.warnings[0]


def test_a_stepped_cap_follows_the_observed_survey(spencer):
    steps = [{"survey_from": 0, "cap_t": 50}, {"survey_from": 70, "cap_t": 90}]
    outcome = outcome_of(spencer, 300, open_months=["Nov", "Dec"], catch_cap={"steps": steps})
    harvest_t = outcome.series["harvest_t"].round(6)
    assert set(harvest_t.ravel()) == {50, 90}
    survey = outcome.series["survey_catch_rate"]
    assert survey[harvest_t == 90].mean() > survey[harvest_t == 50].mean()


def test_a_quota_is_taken_with_its_implementation_error(spencer):
    levers = {"quota_t": 1000, "effort_nights": None, "quota_taken_pct": 89, "quota_cv_pct": 12}
    harvest_t = outcome_of(spencer, 500, **levers).series["harvest_t"]
    assert harvest_t.mean() == pytest.approx(890, rel=0.005)
    assert harvest_t.std() / harvest_t.mean() == pytest.approx(0.12, rel=0.04)


def test_quota_that_a_cap_holds_back_is_taken_later(spencer):
    levers = {"quota_t": 1200, "effort_nights": None, "quota_taken_pct": 100, "quota_cv_pct": 0}
    outcome = outcome_of(spencer, catch_cap={"fixed_t": 10}, **levers)
    np.testing.assert_allclose(outcome.series["harvest_t"], 1200)
    assert outcome.warnings == ()


def test_recruitment_and_survey_errors_have_their_stated_sizes(spencer):
    futures = draw_futures(spencer, Draws(1, range(500)), 10)
    assert futures.log_recruitment.std() == pytest.approx(0.25, rel=0.03)
    error = futures.survey_scale / spencer.survey.catchability
    assert (error.mean(), error.std()) == pytest.approx((1, 0.15), rel=0.01)


def test_power_and_nights_are_interchangeable_in_the_catch(spencer):
    strong = outcome_of(spencer, fishing_power=1.25, effort_nights=1600)
    np.testing.assert_allclose(
        strong.series["harvest_t"], outcome_of(spencer).series["harvest_t"], 1e-6
    )


def test_measures_summarise_their_series_as_published(spencer):
    outcome = outcome_of(spencer, replicates=1, years=2)
    (first,), (second,) = outcome.series["profit"]
    assert len(outcome.values) == 16
    assert outcome.values["profit"] == pytest.approx((first + second) / 2)
    assert outcome.values["npv"] == pytest.approx((first + second / 0.05) / 1.05)
    assert outcome.values["biomass_ratio"] == outcome.series["biomass_ratio"][1]
    assert outcome.values["egg_ratio"] == outcome.series["egg_ratio"][1]


def test_a_fishery_without_economics_survey_or_grades_has_only_its_own_measures(spencer):
    expected = {"harvest_t", "effort", "catch_rate", "mean_length_mm", "biomass_ratio", "egg_ratio"}
    expected |= {"harvest_variation", "effort_variation", "open_years"}
    assert set(outcome_of(bare(spencer)).measures) == expected


@pytest.mark.parametrize(
    "levers, cause, vessels",
    [
        ({"vessels": 0}, "there are no vessels", 0),
        ({"open_months": []}, "every month is closed", 39),
        ({"effort_nights": 0}, "no nights are allowed", 39),
        ({"quota_t": 0}, "no catch is allowed", 39),
    ],
)
def test_without_fishing_the_stock_recovers_and_only_fixed_costs_remain(
    spencer, levers, cause, vessels
):
    outcome = outcome_of(spencer, 300, **levers)
    assert not outcome.series["harvest_t"].any() and not outcome.series["profit_variable"].any()
    fixed_cost = vessels * (88794 + 0.087 * 1045520)
    assert outcome.values["profit"].mean() == pytest.approx(-fixed_cost, rel=0.02)
    assert outcome.measures["biomass_ratio"].estimate == pytest.approx(1, abs=0.05)
    assert cause in outcome.warnings[0]


def test_without_fishing_the_catch_rate_is_that_of_a_single_night(spencer):
    none, one = (outcome_of(spencer, effort_nights=n).values for n in (0, 1))
    for key in ("catch_rate", "mean_length_mm", "mean_grade"):
        np.testing.assert_allclose(none[key], one[key], rtol=1e-3)


def test_a_quota_that_the_stock_cannot_yield_is_limited_by_the_fleet_and_says_so(vincent):
    outcome = outcome_of(vincent, quota_t=50_000, effort_nights=None, catch_cap=None, vessels=30)
    np.testing.assert_allclose(outcome.series["effort"], 3000)
    assert np.median(outcome.series["harvest_t"][-1]) < 368  # MSY
    assert any("quota in 100% of years" in warning for warning in outcome.warnings)
    assert any("below 20%" in warning for warning in outcome.warnings)


extremes = st.sampled_from([0, 1e-9, 1, 2000, 1e9])


@given(
    st.fixed_dictionaries(
        {},
        optional={
            "vessels": st.sampled_from([0, 1, 39, 100_000]),
            "effort_nights": st.none() | extremes,
            "quota_t": extremes,
            "open_months": st.lists(st.sampled_from(MONTHS)),
            "max_nights_per_vessel": st.sampled_from([0, 1, 365]),
            "fishing_power": st.sampled_from([0.01, 100]),
            "area_closed_pct": st.dictionaries(st.sampled_from(MONTHS), st.floats(0, 99.999)),
            "catch_cap": st.none() | st.fixed_dictionaries({"fixed_t": extremes}),
            "quota_cv_pct": st.sampled_from([0, 100]),
            "creep_pct": st.sampled_from([-50, 50]),
            "price_trend_pct": st.sampled_from([-50, 50]),
        },
    )
)
def test_any_allowed_scenario_gives_finite_results_within_its_limits(spencer, levers):
    outcome = outcome_of(spencer, replicates=3, years=100, **levers)
    series, procedure = outcome.series, outcome.procedure
    assert all(np.isfinite(values).all() for values in series.values())
    assert series["harvest_t"].min() >= 0 and series["biomass_ratio"].min() >= 0
    assert series["effort"].min() >= 0
    limit = procedure.vessels * procedure.max_nights_per_vessel
    limit = limit if procedure.effort_nights is None else min(limit, procedure.effort_nights)
    assert series["effort"].max() <= limit * (1 + 1e-9)


def test_a_run_that_is_too_large_or_ambiguous_is_refused(spencer):
    presets = api.preset_procedures("spencer-gulf")
    with pytest.raises(api.InputError, match="more than the limit"):
        api.run_mse(spencer, presets, replicates=10_000, years=100)
    with pytest.raises(api.InputError, match="2 procedures are named"):
        api.run_mse(spencer, [presets[0], presets[0]])
