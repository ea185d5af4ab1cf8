"""What a fit says beside its coefficients, against statsmodels, dense algebra and known truth."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import sparse, special, stats
from statsmodels.tools.numdiff import approx_hess

from fishind_app.indicators.catch_rates.diagnostics import term_tests
from fishind_app.indicators.regression.equations import Columns, Equations
from fishind_app.indicators.regression.families import PowerVariance
from fishind_app.indicators.regression.glm import fit_glm, fit_tweedie
from fishind_app.indicators.regression.laplace import fit_laplace
from tests.indicators.support import fitted

RANDOM = np.random.default_rng(1)
DEPTH, NOISE = RANDOM.normal(size=(2, 40))
X = sm.add_constant(DEPTH)
CATCH = RANDOM.lognormal(3 + 0.2 * DEPTH, 0.6)


def test_least_squares_and_its_tests_match_statsmodels():
    frame = pd.DataFrame({"year": [1, 2] * 20, "depth": DEPTH, "swell": DEPTH + NOISE})
    design = sm.add_constant(frame)
    peer = sm.OLS(np.log(CATCH), design).fit()
    (part,) = fitted(frame.assign(catch=CATCH), terms={"depth": "number", "swell": "number"}).parts
    assert (part.fit.log_likelihood, part.fit.explained) == pytest.approx((peer.llf, peer.rsquared))
    tests = term_tests(part)
    assert [test.p for test in tests] == pytest.approx(peer.pvalues.tolist()[1:])
    if_unrelated = np.sqrt(peer.scale / (frame.var() * 39))
    assert [test.inflation for test in tests] == pytest.approx(list(peer.bse[1:] / if_unrelated))


def test_deviance_residuals_match_statsmodels():
    peer = sm.GLM(CATCH, X, sm.families.Gamma(sm.families.links.Log())).fit(tol=1e-12)
    fit = fit_glm(Columns({}, sparse.csr_array(X)), PowerVariance(2), CATCH, np.zeros(40))
    assert fit.residuals == pytest.approx(peer.resid_deviance / peer.scale**0.5, abs=1e-6)


def test_tweedies_covariance_is_that_of_the_whole_likelihood():
    random = np.random.default_rng(4)
    y = random.gamma(random.poisson(1.5 * np.exp(0.5 * DEPTH)), 10 * np.exp(0.5 * DEPTH))

    def misfit(values):
        """A Poisson number of Gamma catches."""
        mean, phi, p = np.exp(X @ values[:2]), np.exp(values[2]), values[3]
        rate, scale = mean ** (2 - p) / (phi * (2 - p)), phi * (p - 1) * mean ** (p - 1)
        count, has = np.arange(1, 80)[:, None], y > 0
        logs = stats.poisson.logpmf(count, rate[has])
        logs += stats.gamma.logpdf(y[has], count * (2 - p) / (p - 1), scale=scale[has])
        return rate[~has].sum() - special.logsumexp(logs, axis=0).sum()

    fit = fit_tweedie(Columns({}, sparse.csr_array(X)), y, np.zeros(40))
    best = np.array([*fit.coefficients, np.log(fit.dispersion), fit.power])
    assert fit.log_likelihood == pytest.approx(-misfit(best))
    whole = np.linalg.inv(approx_hess(best, misfit))
    assert fit.covariance == pytest.approx(whole[:2, :2], rel=1e-4)


def test_quasi_poisson_allows_for_the_freedom_that_random_effects_take():
    random, vessel = np.random.default_rng(2), np.arange(900) // 3
    y = 5.0 * random.poisson(random.lognormal(3, 0.6, 300)[vessel])
    columns = Columns({"vessel": vessel}, sparse.csr_array(np.ones((900, 1))))
    fit = fit_laplace(columns, PowerVariance(1), y, np.zeros(900))
    assert fit.dispersion == pytest.approx(5, rel=0.15)


@pytest.mark.parametrize("gram", [None, X.T @ X])
def test_joint_draws_have_the_covariance_of_the_dense_equations(gram):
    vessel, area = np.arange(40) % 5, np.arange(40) // 14
    columns = Columns({"vessel": vessel, "area": area}, sparse.csr_array(X), gram)
    dense = np.hstack([np.eye(5)[vessel], np.eye(3)[area], X])
    expected = np.linalg.inv(dense.T @ dense + np.diag([0.8**-2] * 5 + [0.3**-2] * 3 + [0, 0]))
    equations = Equations(columns, columns.unweighted, np.array([0.8, 0.3]))
    assert equations.fixed_covariance == pytest.approx(expected[-2:, -2:])
    draws = equations.errors(np.random.default_rng(3), 50_000)
    assert np.cov(draws) == pytest.approx(expected, abs=0.005)


def test_a_season_has_one_and_two_cycles_a_year():
    share = np.tile(np.arange(10) / 10, 4)
    logs = 0.5 * np.cos(2 * np.pi * share) - 0.2 * np.sin(4 * np.pi * share)
    logs += np.repeat([0.1, -0.1, 0.1, -0.1], 10)
    frame = pd.DataFrame({"year": np.repeat([1, 2], 20), "season": share, "catch": np.exp(logs)})
    fit = fitted(frame, terms={"season": "season"}).parts[0].fit
    assert fit.coefficients[2:] == pytest.approx([0.5, 0, 0, -0.2], abs=1e-9)
