import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fishind_app.engine import gear, growth, production, recruitment

LENGTHS = np.arange(1.0, 76)


@given(st.floats(20, 75), st.floats(0, 0.6), st.floats(0.05, 6))
def test_growth_conserves_numbers_and_never_shrinks(max_length, rate, sd):
    (matrix,) = growth.transitions(LENGTHS, max_length, np.array([rate]), sd)
    np.testing.assert_allclose(matrix.sum(axis=0), 1, atol=1e-12)
    assert matrix.min() >= 0
    assert not np.triu(matrix, 1).any()


def test_mean_growth_follows_von_bertalanffy():
    (matrix,) = growth.transitions(LENGTHS, 57.1, np.array([0.13]), 1)
    assert LENGTHS @ matrix[:, 14] == pytest.approx(57.1 - (57.1 - 15) * np.exp(-0.13), abs=1e-4)


def test_the_band_is_the_same_matrix():
    matrices = growth.transitions(LENGTHS, 57.1, np.array([0.02, 0.2]), 1.3)
    band, width = growth.banded(matrices)
    rebuilt = np.zeros_like(matrices)
    for step, to in np.ndindex(width.shape):
        for jump in range(width[step, to]):
            rebuilt[step, to, to - jump] = band[step, to, jump]
    np.testing.assert_array_equal(rebuilt, matrices)
    assert band.shape[-1] < 20


def test_spencer_gulf_males_stop_growing_from_late_july_to_mid_october(spencer):
    male, days = spencer.stock.male.growth, np.arange(365.0)
    rate = growth.integrated_rate(
        male.k_per_day, male.amplitude_per_day, male.peak_day, days, days + 1
    )
    still = days[rate == 0]
    assert 202 <= still[0] <= 212 and 283 <= still[-1] <= 296  # as section E.4 reports


def test_a_whole_year_of_seasonal_growth_is_the_mean_rate():
    whole = growth.integrated_rate(0.002, 0.0015, 70, np.array([33.0]), np.array([398.0]))
    assert whole == pytest.approx(0.002 * 365)


@pytest.mark.parametrize("h", [0.36, 0.83])
def test_recruitment_is_steepness_at_a_fifth_of_unfished_eggs(h):
    np.testing.assert_allclose(recruitment.beverton_holt(np.array([0, 0.2, 1]), h), [0, h, 1])


def test_equilibrium_recruitment_replaces_itself_until_the_crash():
    per_recruit = np.array([0.9, 0.4, 0.1, 0])
    r = recruitment.equilibrium_recruitment(per_recruit, 0.6)
    np.testing.assert_allclose(recruitment.beverton_holt(r * per_recruit, 0.6), r)
    assert list(r > 0) == [True, True, False, False]  # the crash is at (1 - h) / 4h = 1/6


def test_the_recruitment_season_peaks_where_it_is_told_to():
    shares = recruitment.season(12, np.array([5.063]), np.array([1.318]))[:, 0]
    assert shares.sum() == pytest.approx(1)
    assert shares.argmax() + 1 == 5
    assert shares[4] / shares[10] == pytest.approx(np.exp(2 * 1.318), rel=0.01)


def test_recruit_lengths_match_the_published_percentiles():
    below_upper_edge = recruitment.spread_over_lengths(LENGTHS, 22.0, 4.2).cumsum()
    percentiles = np.interp([0.025, 0.25, 0.5, 0.75, 0.975], below_upper_edge, LENGTHS + 0.5)
    np.testing.assert_allclose(percentiles, [13.8, 19.2, 22.0, 24.8, 30.2], atol=0.1)


def test_simplex_deviations_worked_by_hand():
    # For two coordinates the basis rows are (-1, 1, 0)·√3/2 and (-1/2, -1/2, 1).
    deviations = recruitment.simplex_deviations(np.array([[0.2], [-0.4]]))[:, 0]
    np.testing.assert_allclose(deviations, [0.2 - 0.1 * 3**0.5, 0.2 + 0.1 * 3**0.5, -0.4])


@given(st.lists(st.floats(-2, 2), min_size=1, max_size=30))
def test_simplex_deviations_sum_to_zero(coordinates):
    assert recruitment.simplex_deviations(np.c_[coordinates]).sum() == pytest.approx(0, abs=1e-12)


def test_logistic():
    selected = gear.logistic(np.array([34, 34 + np.log(3) / 0.4]), 34, 0.4)
    np.testing.assert_allclose(selected, [0.5, 0.75])


@pytest.mark.parametrize(
    "form, growth_at_two_fifths", [(production.SCHAEFER, 0.6), (production.FOX, 0.916291)]
)
def test_surplus_production_worked_by_hand_and_its_balance(form, growth_at_two_fifths):
    assert form.per_biomass(np.array(0.4)) == pytest.approx(growth_at_two_fifths)
    assert form.balance(np.array(growth_at_two_fifths)) == pytest.approx(0.4)
