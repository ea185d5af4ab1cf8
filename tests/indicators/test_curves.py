"""Growth and stock–recruit curves, against SciPy and statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import optimize
from statsmodels.tools.eval_measures import aicc

from fishind_app.indicators.ages.growth import fit_growth
from fishind_app.indicators.recruitment.autoregression import fit_line
from fishind_app.indicators.recruitment.curve_fit import fit_curve
from fishind_app.indicators.recruitment.curves import Conditions

SPAWNERS = np.random.default_rng(1).uniform(2, 24, 20)
ERRORS = np.random.default_rng(2).normal(0, 0.2, 20)
GIVEN = Conditions(SPAWNERS, SPAWNERS, np.arange(20.0), np.zeros((20, 0)))


def test_growth_and_its_covariance():
    def curve(age, linf, k, t0):
        return linf * (1 - np.exp(-k * (age - t0)))

    age, count = np.arange(20.0) % 7 + 1, np.arange(20) % 3 + 1
    length = curve(age, 60, 0.35, -0.7) + 8 * ERRORS
    best, covariance = optimize.curve_fit(curve, *np.repeat([age, length], count, 1), [60, 0.3, 0])
    fit = fit_growth(age, length, count)
    assert [fit.growth.linf, fit.growth.k, fit.growth.t0] == pytest.approx(best, rel=1e-4)
    assert fit.covariance == pytest.approx(covariance, rel=1e-3)


def test_beverton_holt():
    recruits = 27 * SPAWNERS / (4 + SPAWNERS) * np.exp(ERRORS)
    best, _ = optimize.curve_fit(lambda s, a, b: a * s / (b + s), SPAWNERS, recruits, [27, 4])
    assert fit_curve("beverton-holt", False, GIVEN, recruits).values == pytest.approx(best, 1e-4)


def test_the_measures_of_a_ricker_fit():
    logs = np.log(4 * SPAWNERS) - 0.07 * SPAWNERS + ERRORS
    peer = sm.OLS(logs - np.log(SPAWNERS), sm.add_constant(SPAWNERS)).fit()
    fit = fit_curve("ricker", True, GIVEN, np.exp(logs))
    assert fit.values == pytest.approx([np.exp(peer.params[0]), -peer.params[1]])
    assert fit.log_likelihood == pytest.approx(peer.llf)
    assert fit.aicc == pytest.approx(aicc(peer.llf, 20, 3))
    assert fit.adjusted_r2 == pytest.approx(1 - peer.scale / logs.var(ddof=1))


def test_a_lines_covariance_is_that_of_generalised_least_squares():
    years, y = np.delete(np.arange(22), [5, 6]), 1 - 0.1 * SPAWNERS + np.cumsum(ERRORS)
    line = fit_line(years, SPAWNERS, y)
    alike = line.correlation ** np.abs(years[:, None] - years)
    peer = sm.GLS(y, sm.add_constant(SPAWNERS), alike).fit()
    assert line.covariance == pytest.approx(peer.cov_params())
