from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.optimize import minimize_scalar

from benchmarks.accuracy.status import BIOLOGY, SHARES, TRUE_F, schools
from fishind_app.indicators.monitoring.effective import effective_per_day, effective_size
from fishind_app.indicators.status.biology import ages_to, ogive
from fishind_app.indicators.status.curve import MOST_F, Window, expected_shares, fit_curve
from fishind_app.indicators.status.equilibrium import lasting_yield, ratios, reference_points
from fishind_app.indicators.status.precision import precision

V, M = BIOLOGY.vulnerability[:, 0], BIOLOGY.natural_mortality
X = np.array([V[:age].sum() + V[age] / 2 for age in range(41)])
OFFSET = np.log(V) - M * np.arange(41)
COUNTS = np.random.default_rng(3).multinomial(300, SHARES, 4).T.astype(float)


@pytest.mark.parametrize("window", [Window(), Window(7), Window(4, 14)])
def test_it_is_the_poisson_regression(window):
    curve, ages = fit_curve(COUNTS, BIOLOGY, window), window.ages
    for r, counts in enumerate(COUNTS.T):
        design, family = sm.add_constant(X[ages]), sm.families.Poisson()
        glm = sm.GLM(counts[ages], design, family, offset=OFFSET[ages]).fit(tol=1e-12)
        assert (curve.f[r], curve.se[r]) == pytest.approx((-glm.params[1], glm.bse[1]), rel=1e-6)
        assert curve.shares[:, r] * counts[ages].sum() == pytest.approx(glm.mu, rel=1e-6)


def test_a_plus_group_has_the_likelihood_of_its_total():
    def misfit(f):
        expected = np.exp(OFFSET - f * X) / np.exp(OFFSET - f * X).sum()
        young, old = COUNTS[:11, 0] @ np.log(expected[:11]), COUNTS[11:, 0].sum()
        return -young - old * np.log(expected[11:].sum())

    best = minimize_scalar(misfit, bounds=(0, 1), options={"xatol": 1e-10}).x
    curve = fit_curve(COUNTS, BIOLOGY, Window(0, 11, plus=True))
    curvature = (misfit(best + 1e-3) - 2 * misfit(best) + misfit(best - 1e-3)) / 1e-6
    assert curve.f[0] == pytest.approx(best, abs=1e-6)
    assert curve.se[0] == pytest.approx(curvature**-0.5, rel=0.02)


@pytest.mark.parametrize("window", [Window(), Window(3, 12, plus=True)])
def test_expected_counts_give_back_any_f(window):
    f = np.array([-0.1, 0, 0.07, 0.9, 6])
    assert fit_curve(expected_shares(BIOLOGY, f), BIOLOGY, window).f == pytest.approx(f, abs=1e-8)


def test_a_hopeless_replicate_leaves_the_others_alone():
    counts = COUNTS.copy()
    counts[:, 1:3], counts[7, 2] = 0, 5
    f = fit_curve(counts, BIOLOGY, Window(7)).f
    assert f[[0, 3]] == pytest.approx(fit_curve(COUNTS, BIOLOGY, Window(7)).f[[0, 3]])
    assert f[1:3] == pytest.approx([np.nan, MOST_F], nan_ok=True)
    assert ratios(BIOLOGY, f).biomass[1:3] == pytest.approx([np.nan, 0], nan_ok=True)


def test_each_replicate_may_have_its_own_biology():
    m, r, a50 = np.array([[0.1, 0.3, 0.16, 0.2], [3, 40, 10, 1.5], [4, 6, 8, 5]])

    def answers(at):
        biology = replace(
            BIOLOGY,
            natural_mortality=m[at],
            compensation=r[at],
            vulnerability=ogive(ages_to(40), a50[at], a50[at] + 3),
        )
        f, points = fit_curve(COUNTS[:, at], biology).f, reference_points(biology)
        return np.array([f, ratios(biology, f).eggs, points.f_msy, points.f_mey, points.limit])

    singly = np.hstack([answers(slice(i, i + 1)) for i in range(4)])
    assert answers(slice(None)) == pytest.approx(singly, rel=1e-5)


def test_the_equilibrium_is_where_a_population_settles():
    weight, eggs, r = BIOLOGY.weight[:, 0], BIOLOGY.eggs[:, 0], BIOLOGY.compensation
    unfished, f = np.exp(-M * np.arange(41)), 0.31
    numbers = unfished
    for _ in range(600):
        middle = numbers * np.exp(-f * V / 2)
        e = middle @ eggs / (unfished @ eggs)
        numbers = np.r_[r * e / (1 + (r - 1) * e), (numbers * np.exp(-M - f * V))[:-1]]
    b0, left = unfished @ (V * weight), ratios(BIOLOGY, f)
    assert np.r_[left.recruits, left.eggs, left.biomass] == pytest.approx(
        [numbers[0], e, middle @ (V * weight) / b0]
    )
    catch = numbers * (1 - np.exp(-f * V)) @ weight
    assert lasting_yield(BIOLOGY, f, true_catch=True) == pytest.approx([catch / b0])


@pytest.mark.parametrize("true_catch", [False, True])
@pytest.mark.parametrize("compensation", [1.05, 4, 200])
def test_msy_is_the_top_of_the_yield_curve(true_catch, compensation):
    biology, grid = replace(BIOLOGY, compensation=compensation), np.geomspace(1e-4, 2, 20_000)
    points = reference_points(biology, true_catch)
    best = grid[lasting_yield(biology, grid, true_catch).argmax()]
    assert points.f_msy == pytest.approx([best], rel=1e-3)
    assert ratios(biology, points.f_mey).biomass == pytest.approx(1.2 * points.biomass_msy)
    assert points.limit == pytest.approx(0.5 * ratios(biology, best).biomass, rel=1e-3)


def test_intervals_hold_under_schooling_only_if_days_are_known():
    random, covered = np.random.default_rng(5), []
    for _ in range(300):
        by_day = schools(random, 25, 20, 0.2)
        curve = fit_curve(total := by_day.sum(axis=1, keepdims=True), BIOLOGY)
        covered.append(
            [abs(curve.f[0] - TRUE_F) < precision(c, curve).margin for c in (by_day, total)]
        )
    with_days, without = np.mean(covered, axis=0)
    assert without < 0.8 < 0.91 < with_days < 0.99


def test_the_effective_size_sets_the_mean_deviance_to_one():
    counts, fitted = np.array([[30.0], [0], [50], [20]]), np.array([[0.2], [0.1], [0.4], [0.3]])
    deviance = 2 * (30 * np.log(30 / 20) + 50 * np.log(50 / 40) + 20 * np.log(20 / 30))
    assert effective_size(counts, fitted) == pytest.approx([100 * 2 / deviance])
    assert effective_per_day(32, np.array([40, 7, 6, 0, 2, 25])) == pytest.approx((32 - 2) / 3)


def test_the_dispersion_is_the_mean_deviance():
    counts, window = np.random.default_rng(4).multinomial(3000, SHARES)[:, None], Window(6, 14)
    ages = window.ages
    glm = sm.GLM(counts[ages], sm.add_constant(X[ages]), sm.families.Poisson(), OFFSET[ages]).fit()
    found = precision(window.classes(counts), fit_curve(counts, BIOLOGY, window))
    assert found.dispersion == pytest.approx(glm.deviance / glm.df_resid)


def test_days_of_equal_size_give_the_t_interval_of_their_own_answers():
    f = np.array([0.196, 0.199, 0.2, 0.202, 0.203])
    by_day = 1e6 * expected_shares(BIOLOGY, f)
    found = precision(by_day, fit_curve(by_day.sum(axis=1, keepdims=True), BIOLOGY))
    assert found.margin == pytest.approx(stats.t.ppf(0.975, 4) * stats.sem(f), rel=0.01)
