import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.history import fishing_mortality, run_history, shortfall_warnings
from fishind_app.assessment.input_checks import growth_distortion, input_warnings
from fishind_app.assessment.parameters import draw_parameters
from fishind_app.assessment.profit import draw_costs, net_present_value
from fishind_app.assessment.randomness import POINT_ESTIMATES, Draws, Stream
from fishind_app.assessment.scale import build_model
from fishind_app.engine.arrays import simple_controls
from tests.support import altered, bare

MANY = Draws(3, range(6000))


def test_unfished_stays_unfished(spencer):
    fishery = altered(spencer, {"history": {"first_year": 1950, "harvest_t": [0] * 60}})
    past = run_history(fishery, build_model(fishery, Draws(1, range(5)), np.float64))
    np.testing.assert_allclose(past.series["biomass_ratio"], 1, rtol=1e-6)
    np.testing.assert_allclose(past.series["egg_ratio"], 1, rtol=1e-6)


def test_catchability_peaks_in_february_and_is_lowest_in_august(spencer):
    q = build_model(spencer, POINT_ESTIMATES).dynamics.catchability[:, 0]
    assert (spencer.months[q.argmax()], spencer.months[q.argmin()]) == ("Feb", "Aug")


def test_parameter_draws_have_the_published_errors_and_correlations(spencer):
    p = draw_parameters(spencer, MANY)
    xi = np.log(4 * p.steepness / (1 - p.steepness) - 1)
    drawn = [xi, np.log(p.r0), p.recruitment_peak, p.fleet_slope_per_mm, p.catchability_skew]
    assert xi.mean() == pytest.approx(2.944, abs=0.003)
    np.testing.assert_allclose(
        np.std(drawn, axis=1), [0.060, 0.012, 0.114, 0.106, 0.097], rtol=0.04
    )
    correlation = np.corrcoef(drawn)
    found = [correlation[0, 1], correlation[1, 2], correlation[3, 4]]
    np.testing.assert_allclose(found, [-0.88, 0.29, -0.31], atol=0.04)


def test_a_survey_without_its_own_selectivity_shares_the_fleets_draws(vincent):
    p = draw_parameters(vincent, Draws(1, range(20)))
    assert p.fleet_l50_mm.std() > 0.1
    np.testing.assert_array_equal(p.survey_l50_mm, p.fleet_l50_mm)


def test_past_recruitment_spans_the_published_range(spencer):
    """Section 5.1.2 gives 65% to 142% of unfished, of which eggs explain a few points."""
    deviations = draw_parameters(spencer, POINT_ESTIMATES).past_log_recruitment[:, 0]
    assert not deviations[: spencer.history.years.index(1991)].any()
    assert np.exp([deviations.min(), deviations.max()]) == pytest.approx([0.65, 1.42], rel=0.08)


def test_costs_keep_their_mean_and_have_their_cv(vincent):
    accounts = draw_costs(vincent, MANY).accounts(vincent.status_quo)
    assert accounts.cost_per_night.mean() == pytest.approx(550 + 1549 + 46, rel=0.004)
    assert accounts.fixed_cost.mean() == pytest.approx(10 * (89432 + 0.087 * 1171493), rel=0.004)
    assert accounts.crew_share.std() == pytest.approx(0.04, rel=0.04)
    assert accounts.byproduct_per_night.std() == pytest.approx(0.21 * 89, rel=0.04)


def test_profit_worked_by_hand(vincent):
    accounts = draw_costs(vincent, POINT_ESTIMATES).accounts(vincent.status_quo)
    expected = 0.6 * (3_000_000 + 89 * 260) - 0.3 * 200_000 - 2145 * 260
    assert accounts.variable_profit(3e6, 2e5, 260) == pytest.approx(expected)


@pytest.mark.parametrize("years", [1, 2, 10])
def test_a_constant_profit_is_worth_profit_over_interest(years):
    assert net_present_value(np.full((years, 1), 7.0), 0.05) == pytest.approx(140)


def test_net_present_value_worked_by_hand():
    expected = 100 / 1.1 - 50 / 1.21 + 30 / 0.1 / 1.21
    assert net_present_value(np.array([[100.0], [-50], [30]]), 0.1) == pytest.approx(expected)


def test_streams_are_independent_and_extend_without_changing():
    few, more = Draws(5, range(2, 4)), Draws(5, range(3000))
    recruitment = more.normal(Stream.RECRUITMENT, 9)
    np.testing.assert_array_equal(few.normal(Stream.RECRUITMENT, 4), recruitment[:4, 2:4])
    assert abs(np.corrcoef(recruitment[0], more.normal(Stream.QUOTA, 1)[0])[0, 1]) < 0.06


def test_every_replicate_of_an_example_can_supply_its_history(example):
    fishery = api.load_fishery(example)
    past = run_history(
        fishery, build_model(fishery, Draws(1, range(1000 if fishery.stock else 96)))
    )
    assert shortfall_warnings(fishery, past.series["harvest_t"]) == []


def test_a_history_too_large_for_the_stock_is_reported(vincent):
    fishery = altered(vincent, {"history": {"first_year": 2000, "harvest_t": [100, 9000, 100]}})
    past = run_history(fishery, build_model(fishery, Draws(1, range(8))))
    (warning,) = shortfall_warnings(fishery, past.series["harvest_t"])
    assert "8 of 8 replicates" in warning and "first in 2001" in warning


def with_classes(fishery, width_mm, sd_mm):
    lengths = {"first_mm": 1, "width_mm": width_mm, "count": int(80 / width_mm) + 1}
    return altered(fishery, {"stock.lengths": lengths, "stock.growth_sd_mm": sd_mm})


def test_fine_classes_converge_on_the_smooth_growth_curves(spencer):
    assert growth_distortion(with_classes(spencer, 0.2, 0.1)) == pytest.approx(1, abs=0.01)
    assert input_warnings(spencer) == []


@pytest.mark.parametrize("width_mm, sd_mm, remedy", [(8, 0.5, "width_mm"), (1, 2, "growth_sd_mm")])
def test_classes_that_distort_growth_are_reported_with_every_result(
    spencer, width_mm, sd_mm, remedy
):
    fishery = with_classes(spencer, width_mm, sd_mm)
    run = api.run_mse(fishery, [api.make_procedure(fishery, "A")], replicates=2)
    for result in (run, api.reference_points(fishery, replicates=2)):
        assert any(remedy in warning for warning in result.warnings)


def test_draws_that_leave_nothing_to_catch_are_refused_and_never_nan(spencer):
    wild = {"parameters": ["fleet_l50_mm"], "standard_errors": [600]}
    with pytest.raises(api.InputError, match="nothing that the gear can catch"):
        build_model(altered(spencer, {"uncertainty": wild}), Draws(1, range(50)))


def test_a_fleets_fixed_costs_worked_by_hand(vincent):
    stated = {"investment_per_vessel": 900_000, "interest_rate": 0.05, "depreciation_rate": 0.03}
    fishery = altered(vincent, {f"economics.{name}": value for name, value in stated.items()})
    fleet = api.make_procedure(fishery, "Seven", vessels=7, vessel_cost_per_year=60_000)
    fixed = draw_costs(fishery, POINT_ESTIMATES).accounts(fleet).all_fixed(np.array(250))
    assert fixed == pytest.approx(7 * (60_000 + 72_000))


def test_a_night_in_one_region_bears_its_share_of_a_vessels_fixed_costs():
    prawn = api.load_fishery("eastern-king-prawn")
    only_inshore = np.eye(6)[:, [3]]
    accounts = draw_costs(prawn, POINT_ESTIMATES).accounts(prawn.status_quo, nights=only_inshore)
    a_year = 46_170 + (0.05 + 0.0285) * 673_590
    assert accounts.all_fixed(np.array(10)) == pytest.approx(10 * a_year * 0.67 / 74, rel=1e-6)


def test_fishing_mortality_is_catchability_times_nights(spencer):
    model = build_model(spencer, POINT_ESTIMATES, np.float64)
    nights = 300.0 * np.arange(12)[:, None]
    year = model.advance(model.start(), simple_controls(nights), np.zeros(1))
    assert fishing_mortality(year) == pytest.approx((model.dynamics.catchability * nights).sum())


def test_without_past_deviations_future_recruitment_averages_its_curve(spencer):
    model = build_model(bare(spencer), POINT_ESTIMATES)
    scores, weights = np.polynomial.hermite_e.hermegauss(30)
    assert np.average(np.exp(model.deviations(scores, 0.8)), weights=weights) == pytest.approx(1)
