from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats

from fishind_app.indicators.ages import cohorts, simulation
from fishind_app.indicators.ages.catch_curves import chapman_robson, regression
from fishind_app.indicators.ages.given_length import fit_given_length, length_density
from fishind_app.indicators.ages.keys import raised_counts
from fishind_app.indicators.ages.samples import Fish
from fishind_app.indicators.ages.sizes import Sizes, powers, refitted
from fishind_app.indicators.ages.survival import (
    Abundance,
    Plan,
    survival_from_lengths,
    survival_given_length,
)
from scripts.acceptance import survival as acceptance

QUICK = Plan(simulation.FULL_AGE, resamples=1)
RATES = np.array([0.35, 0.35, 0.6, 0.4, 0.55, 0.3, 0.5])


def test_the_worked_example_and_the_simulations():
    assert [row for row in acceptance.section().rows if not row.holds] == []


def test_the_published_iteration_ends_where_newtons_method_does():
    counts = acceptance.worked_example()
    totals, links = counts.sum(axis=1, keepdims=True), cohorts.ratio_links(counts)
    for _ in range(300):
        links = cohorts.stepped_links(links, counts, totals * cohorts.shares_at_age(links, 10))
    assert fit_given_length(counts, totals, np.ones((1, 5)), 0).survival == pytest.approx(links)


def test_model_3_finds_the_maximum_that_a_general_optimiser_does():
    lengths, means = np.arange(10.0, 21), np.array([12.0, 14.5, 16, 17])
    density = stats.norm.pdf(lengths[:, None], means, 1.4)
    counts = np.random.default_rng(3).poisson(density * [40, 90, 50, 20], (4, 11, 4))

    def misfit(values):
        young, log_survival = values[:4], values[4:]
        older = [np.cumsum(log_survival[year : year + 2][::-1]) for year in range(4)]
        logs = np.column_stack([young, np.zeros(4), older])[:, None] + np.log(density)
        return -(counts * special.log_softmax(logs, axis=2)).sum()

    best = optimize.minimize(misfit, np.zeros(9), jac="3-point").x
    found = fit_given_length(
        counts.sum(axis=1)[..., None],
        counts.sum(axis=2)[..., None],
        length_density(lengths, means, 1.4**2),
        young=1,
    )
    assert found.survival[:, 0] == pytest.approx(np.exp(best[4:]), rel=1e-5)


def test_a_replicate_does_not_depend_on_the_others_in_its_block():
    density = length_density(np.arange(10.0, 21), np.array([12.0, 14.5, 16, 17, 17.5]), 2)
    sizes = np.geomspace(0.05, 50, 40)  # from almost empty to ample
    expected = (density * [2, 4, 2, 1, 0.5])[..., None] * sizes
    counts = np.random.default_rng(4).poisson(expected, (6, *expected.shape))
    at_age, at_length = counts.sum(axis=1), counts.sum(axis=2)
    block = fit_given_length(at_age, at_length, density, 1)
    assert block.converged.all()
    for one in ([0], [7], [20], [39]):
        alone = fit_given_length(at_age[..., one], at_length[..., one], density, 1)
        np.testing.assert_allclose(block.survival[:, one], alone.survival, rtol=1e-6)


def test_an_empty_cohort_spoils_only_its_own_links():
    counts = np.tile([800.0, 400, 200, 100], (6, 1))
    counts[cohorts.cohort_of(6, 4) == 4] = 0
    found = fit_given_length(counts[..., None], counts.sum(1)[:, None, None], np.ones((1, 4)), 0)
    assert found.survival[:, 0] == pytest.approx([0.5, 0.5, 0.5, np.inf, 0, 0.5, 0.5, 0.5])


@pytest.fixture(scope="module")
def ample():
    rng = np.random.default_rng(5)
    stock = simulation.simulate_stock(RATES, rng)
    fish = simulation.aged_by_length(simulation.random_fish(stock, 20_000, rng), 600)
    return stock, replace(fish, otolith=fish.otolith * np.nan).merged()


@pytest.mark.parametrize("plus_age", [None, 6])
@pytest.mark.parametrize("model", [1, 2, 3])
def test_each_years_survival_is_recovered_in_that_year(ample, model, plus_age):
    (stock, fish), plan = ample, replace(QUICK, plus_age=plus_age)
    if model == 3:
        found = survival_given_length(fish, stock.growth, plan)
    else:
        index = Abundance(stock.index, np.zeros(8)) if model == 1 else None
        found = survival_from_lengths(fish, plan, index)
    assert found.years[-7:].tolist() == list(range(2001, 2008))
    assert found.estimate[-7:] == pytest.approx(RATES, abs=0.04)
    assert found.converged


def test_only_an_index_tells_survival_from_cohort_strength_and_it_bridges_a_gap():
    rng = np.random.default_rng(6)
    stock = simulation.simulate_stock(RATES, rng, recruit_sd=0.6)
    fish = simulation.aged_by_length(simulation.random_fish(stock, 10_000, rng), 200)
    assert np.abs(survival_from_lengths(fish, QUICK).estimate[-7:] - RATES).max() > 0.2
    index = Abundance(stock.index, np.zeros(8))
    found = survival_from_lengths(fish.where(fish.year != 2004), QUICK, index)
    wanted = np.where(np.isin(found.years, [2003, 2004]), np.nan, RATES)
    assert found.estimate == pytest.approx(wanted, abs=0.04, nan_ok=True)


def test_otoliths_that_all_but_give_the_age_are_as_good_as_ages():
    rng = np.random.default_rng(7)
    fish = simulation.random_fish(simulation.simulate_stock(RATES, rng), 1000, rng)
    otolith = -np.expm1(-0.1 * (fish.age + 8)) + rng.normal(0, 0.004, len(fish.age))
    known = survival_from_lengths(fish, QUICK).estimate[-7:]
    few = replace(fish, age=np.where(rng.random(len(fish.age)) < 0.05, fish.age, np.nan))
    weighed, unweighed = (
        np.abs(survival_from_lengths(replace(few, otolith=one), QUICK).estimate[-7:] - known).max()
        for one in (otolith**2.5, otolith * np.nan)
    )
    assert weighed < 0.01 < 0.05 < unweighed


def test_bootstrap_intervals_match_those_of_a_ratio_of_counts():
    rng = np.random.default_rng(8)
    fish = simulation.random_fish(simulation.simulate_stock(RATES[:1], rng), 3000, rng)
    fish = fish.where((fish.age == 2) | (fish.age == 3))
    younger, older = fish.at_age()[1]
    reach = 1.96 * np.sqrt(1 / younger + 1 / older)
    found = survival_given_length(fish, None, Plan(2, resamples=4000))
    assert [found.lower[-1], found.upper[-1]] == pytest.approx(
        older / younger * np.exp([-reach, reach]), rel=0.015
    )


def test_catch_curves_with_a_plus_group():
    numbers = 1000 * np.array([0.4, 0.24, 0.144, 0.0864, 0.1296])  # survival is 0.6
    for method in (chapman_robson, regression):
        assert method(numbers, has_plus=True).estimate == pytest.approx(0.6)
    draws = np.random.default_rng(9).multinomial(1000, numbers / 1000, 600)
    curves = [chapman_robson(draw, has_plus=True) for draw in draws]
    assert np.std([c.estimate for c in curves]) == pytest.approx(curves[0].se, rel=0.1)
    assert np.mean([c.lower < 0.6 < c.upper for c in curves]) == pytest.approx(0.95, abs=0.025)


def test_chapman_robson_and_its_variance_are_unbiased_in_a_sample_of_five():
    lived = np.arange(60)
    chance = stats.nbinom.pmf(lived, 5, 1 - 0.55)
    curves = [chapman_robson(np.bincount([0, 0, 0, 0, years], minlength=2)) for years in lived]
    estimates, errors = np.transpose([(curve.estimate, curve.se) for curve in curves])
    assert chance @ estimates == pytest.approx(0.55)
    assert chance @ errors**2 == pytest.approx(chance @ (estimates - 0.55) ** 2)


def test_shares_at_age_and_a_step_of_the_published_iteration_by_hand():
    links = np.array([[0.25], [0.5]])  # in one year, age 2 over age 1, and age 1 over age 0
    shares = cohorts.shares_at_age(links, 1)
    assert shares.ravel() == pytest.approx(np.array([8, 4, 1]) / 13)
    observed = np.array([60.0, 40, 30]).reshape(shares.shape)
    stepped = cohorts.stepped_links(links, observed, 130 * shares)
    assert stepped.ravel() == pytest.approx([0.25 * 30 / 10, 0.5 * (70 / 60) / (50 / 80)])


def test_an_index_and_not_the_size_of_a_sample_gives_a_year_its_weight():
    count, unknown = np.array([60.0, 30, 10, 100, 60, 40]), np.full(6, np.nan)
    fish = Fish(np.repeat([2001, 2002], 3), np.tile([2.0, 3, 4], 2), unknown, unknown, count)
    found = survival_from_lengths(fish, QUICK, Abundance(np.array([100.0, 50]), np.zeros(2)))
    survival = (15 + 10) / (60 + 30)  # the second year's 200 fish stand for 50
    assert found.estimate == pytest.approx([survival])
    cohort_sizes = [(60 + 15) / (1 + survival), (30 + 10) / (1 + survival), 10]
    assert found.fitted[0] == pytest.approx(cohort_sizes)


def test_length_and_otolith_weight_are_bivariate_normal():
    means, covariance = np.array([[-1, -0.5], [0.6, 1.2]]), np.array([[0.8, 0.3], [0.3, 0.5]])
    slope, same = 0.3 / 0.8, np.ones((1, 2))
    sizes = Sizes.guessed(1, 2)._replace(
        mean=means[None, :, 0],
        log_variance=np.log(0.8) * same,
        otolith_mean=means[None, :, 1],
        otolith_log_variance=np.log(0.5 - 0.3 * slope) * same,
        otolith_slope=slope * same,
    )
    young, old = sizes.density(np.array([0.2]), np.array([0.9])).ravel()
    expected = [stats.multivariate_normal.pdf([0.2, 0.9], mean, covariance) for mean in means]
    assert young / old == pytest.approx(expected[0] / expected[1])


def test_raised_fish_add_up_to_their_effective_number():
    age, length = np.array([2, np.nan, 3]), np.array([20.0, 20, 30])
    fish = Fish(np.zeros(3, int), age, length, length * np.nan, np.array([2.0, 8, 2]))
    effective = (5 + 5 + 1 + 1) ** 2 / (25 + 25 + 1 + 1)
    assert raised_counts(fish, 1) == pytest.approx(effective * np.array([10, 0, 2]) / 12)


def test_the_variance_of_length_is_about_the_growth_curve():
    means = 5 * (1 - np.exp(-0.3 * np.arange(4)))
    sums = [powers(mean + np.array([-0.7, 0.7]), np.full(2, np.nan)).sum(axis=0) for mean in means]
    sizes = refitted(Sizes.guessed(1, 4), np.array([sums]), has_plus=False, spread_varies=False)
    assert np.exp(sizes.log_variance[0]) == pytest.approx([0.7**2] * 4)
