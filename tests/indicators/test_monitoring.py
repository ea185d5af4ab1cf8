import math

import numpy as np
import pytest
from scipy import stats
from scipy.optimize import minimize
from scipy.special import expit
from statsmodels.tools.numdiff import approx_hess

from fishind_app.indicators.monitoring.decline import Comparison
from fishind_app.indicators.monitoring.schooling import Sampling, fit_schooling, middle_age, worth


@pytest.mark.parametrize(("surveys", "decline", "power"), [(2, 0.3, 0.8), (1, 0.2, 0.9)])
def test_a_simulated_t_test_has_the_power_asked_for(surveys, decline, power):
    random, test = np.random.default_rng(2), Comparison(0.8, 0.35, 0.05, surveys)
    shape = (3000, math.ceil(test.records_needed(decline, power)))

    def survey(mean):
        logs = np.ma.array(random.normal(mean, 0.8**0.5, shape), mask=random.random(shape) < 0.35)
        return logs.mean(axis=1).data, logs.std(axis=1, ddof=1).data, logs.count(axis=1)

    mean, sd, n = survey(np.log(1 - decline))
    if surveys == 2:
        p = stats.ttest_ind_from_stats(mean, sd, n, *survey(0), alternative="less").pvalue
    else:
        p = stats.t.cdf(mean / sd * n**0.5, n - 1)
    assert np.mean(p < 0.05) == pytest.approx(power, abs=0.025)


def test_variation_between_years_puts_a_ceiling_on_power():
    test = Comparison(0.5, 0.2, year_sd=0.1)
    small, large = test.records_needed([0.2, 0.4])
    random = np.random.default_rng(4)
    errors = random.normal(0, 0.1, (2, 40_000)) + random.normal(
        0, (0.5 / 0.8 / large) ** 0.5, (2, 40_000)
    )
    critical = np.quantile(change := errors[1] - errors[0], 0.1)
    assert np.mean(change + np.log(0.6) < critical) == pytest.approx(0.8, abs=0.01)
    assert (small, test.power(0.4, large)) == (np.inf, pytest.approx(0.8))


@pytest.mark.parametrize(("a", "b", "days"), [(3, 5, 30), (0.4, 0.2, 12), (40, 30, 200)])
def test_the_beta_binomial_against_a_general_optimiser(a, b, days):
    random = np.random.default_rng(7)
    fish = random.integers(1, 60, days)
    older = random.binomial(fish, random.beta(a, b, days))

    def misfit(values):
        share, total = expit(values[0]), 1 / expit(values[1]) - 1
        return -stats.betabinom.logpmf(older, fish, share * total, (1 - share) * total).sum()

    best = minimize(misfit, [0, -1], method="Nelder-Mead", options={"xatol": 1e-7}).x
    se = np.linalg.inv(approx_hess(best, misfit, 1e-3))[0, 0] ** 0.5
    fit = fit_schooling(older, fish)
    assert (fit.share, fit.correlation, fit.logit_se) == pytest.approx((*expit(best), se), rel=1e-3)


def test_with_no_schooling_it_is_binomial():
    fit = fit_schooling(np.array([6, 12, 9, 3]), np.array([20, 40, 30, 10]))
    assert (fit.share, fit.correlation) == (pytest.approx(0.3, abs=1e-4), 0)
    assert fit.logit_se == pytest.approx((100 * 0.3 * 0.7) ** -0.5, rel=1e-3)


def test_a_day_of_one_school_is_worth_one_fish():
    fit = fit_schooling(np.array([20, 0, 0, 35, 0]), np.array([20, 40, 30, 35, 9]))
    sampling = Sampling.from_pilot(fit.share, fit.logit_se, 5)
    assert (fit.share, sampling.effective_per_day) == pytest.approx((0.4, 1), abs=0.01)


def test_the_days_needed_give_that_precision_in_simulation():
    sampling, random = Sampling(0.3, worth(25, 0.1)), np.random.default_rng(1)
    lower, upper = sampling.limits(days := sampling.days_needed(0.04, 0.9))
    shares = random.binomial(25, random.beta(2.7, 6.3, (5000, round(days)))).mean(axis=1) / 25
    assert upper - lower == pytest.approx(0.08)
    assert np.mean(np.abs(shares - 0.3) < 0.04) == pytest.approx(0.9, abs=0.015)


def test_the_middle_age_splits_the_fish_most_evenly():
    assert middle_age([0, 10, 32, 40, 18]) == 2


def test_a_days_worth_gives_the_beta_binomials_variance():
    variance = stats.betabinom.var(25, 2.7, 6.3) / 25**2  # a share of 0.3, and ρ of 0.1
    assert worth(25, 0.1) == pytest.approx(0.3 * 0.7 / variance)
