"""Fits to simulated stocks. `make accuracy` measures bias and coverage over many more."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.accuracy import known_stocks
from benchmarks.accuracy.known_stocks import EVEN_YEAR, FISH, aged_stock
from fishind_app.assessment.fitting import profiles, sensitivity
from fishind_app.assessment.fitting.checks import checklist, trust_in
from fishind_app.assessment.fitting.fit import fit_model
from fishind_app.assessment.fitting.retrospective import retrospective
from fishind_app.assessment.fitting.simulation import observe
from tests.assessment.fitting.stocks import problem_of, schaefer_stock


def ignore(_share):
    return None


@pytest.mark.parametrize(
    ("make", "seed"),
    [(known_stocks.by_length, 1)]
    + [
        (make, n)
        for make in (known_stocks.by_age, known_stocks.by_delay_difference)
        for n in (1, 2)
    ],
)
def test_msy_and_depletion_are_recovered(make, seed):
    known = make(seed)
    fit = fit_model(known.problem, peel=False)
    assert fit.converged and trust_in(checklist(fit)) != "unsound"
    for key in ("msy_t", "depletion"):
        draws = np.log(fit.stocks[0].implied.totals[key])
        assert abs(draws[0] - np.log(known.truth[key])) < 3 * draws.std() < 0.9
    assert all(0.6 < source.sdnr < 1.5 for source in fit.sources)


def test_regions_share_r_and_keep_their_own_sizes():
    stocks = [schaefer_stock(k_t=k, sd=0.02, name=name) for name, k in (("N", 4000), ("S", 900))]
    fit = fit_model(problem_of("schaefer", *stocks), peel=False)
    found = {slot.key: fit.values[slot.key][0] for slot in fit.problem.space.free}
    assert found == pytest.approx({"r": 0.4, "k_t[N]": 4000, "k_t[S]": 900}, rel=0.05)
    assert fit.msy_t.estimate == pytest.approx(0.1 * 4900, rel=0.02)

    apart = problem_of("schaefer", *stocks, parameters={"r": {"shared": False}})
    assert [slot.key for slot in apart.space.free] == ["r[N]", "r[S]", "k_t[N]", "k_t[S]"]


def test_aged_stocks_share_selectivity():
    stocks, shared = [], {"fleet_a50": 3.6, "fleet_spread": 1.4}
    for name, r0 in (("N", 1e6), ("S", 3e5)):
        rng = np.random.default_rng(len(stocks))
        plan, truth = known_stocks.fished(
            "age", aged_stock(name), FISH | shared | {"r0": r0}, 0, rng
        )
        stocks.append(observe("age", EVEN_YEAR, truth, plan, [(3e-7, 0.1)], rng))
    fit = fit_model(problem_of("age", *stocks, fixed=FISH, deviations=False), peel=False)
    found = {slot.key: fit.values[slot.key][0] for slot in fit.problem.space.free}
    assert found == pytest.approx(shared | {"r0[N]": 1e6, "r0[S]": 3e5}, rel=0.06)


@pytest.fixture(scope="module")
def on_a_grid():
    """A posterior in two dimensions, which can be added up without sampling."""
    prior = {"r": {"prior": "lognormal", "prior_centre": 0.3, "prior_sd": 0.4}}
    problem = problem_of("schaefer", schaefer_stock(sd=0.3), parameters=prior, mcmc=True)
    axes = np.linspace(np.log(0.05), np.log(1.8), 300), np.linspace(np.log(900), np.log(3e4), 900)
    grid = np.array(np.meshgrid(*axes, indexing="ij"))
    return fit_model(problem, peel=False), axes, problem.nll(grid.reshape(2, -1)).reshape(300, -1)


def test_mcmc_gives_the_posterior_that_a_grid_gives(on_a_grid):
    fit, axes, nll = on_a_grid
    assert fit.posterior.has_converged
    for i, axis in enumerate(axes):
        below = np.cumsum(np.exp(nll.min() - nll).sum(axis=1 - i))
        places = np.interp(np.quantile(fit.draws[i], (0.05, 0.5, 0.95)), axis, below / below[-1])
        assert places == pytest.approx([0.05, 0.5, 0.95], abs=0.04)


def test_a_profile_has_the_limits_that_a_grid_gives(on_a_grid):
    fit, axes, nll = on_a_grid
    profile = profiles.profile(fit.problem, fit.best.x, fit.curvature.covariance, "r", ignore)
    within = np.exp(axes[0][nll.min(axis=1) - nll.min() < 1.92])
    assert profile.limits == pytest.approx((within[0], within[-1]), rel=0.025)
    assert {"CPUE", "Priors and penalties"} <= {*profile.parts}


def test_the_hessian_gives_the_standard_errors_of_nonlinear_least_squares():
    stock = schaefer_stock(sd=0.05)
    fit = fit_model(problem_of("schaefer", stock), peel=False)

    def logs(x):
        (r, k), biomass = np.exp(x), [np.exp(x[1])]
        for catch in stock.catch_kg.sum(axis=1)[:-1] / 1000:
            biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / k)) - catch)
        return np.log(biomass) - np.log(biomass).mean()

    x = fit.best.x
    slopes = np.column_stack([(logs(x + h) - logs(x - h)) / 2e-6 for h in 1e-6 * np.eye(2)])
    expected = fit.sources[0].extra_sd ** 2 * np.linalg.inv(slopes.T @ slopes)
    assert fit.curvature.covariance == pytest.approx(expected, rel=0.08)
    assert np.cov(fit.draws) == pytest.approx(expected, rel=0.1)


def test_a_peel_is_the_fit_to_the_years_that_were_then_known():
    stock = schaefer_stock()
    peels = fit_model(problem_of("schaefer", stock)).retrospective
    then = fit_model(problem_of("schaefer", stock.up_to(peels.last_years[2])), peel=False)
    assert peels.last_years == (2018, 2017, 2016, 2015, 2014)
    assert peels.biomass_t[""][2] == pytest.approx(
        then.stocks[0].implied.series["biomass_t"][:, 0], rel=5e-3
    )
    (index,), (hindcast,) = stock.indices, peels.hindcasts
    assert sorted(hindcast.naive) == sorted(index.value[-6:-1])


def test_sensitivity_refits_with_each_value_held():
    known = known_stocks.by_age(3).problem
    problem = problem_of("age", *known.stocks, fixed=FISH, deviations=False)
    fit = fit_model(problem, peel=False)
    variants = {v.name: v for v in sensitivity.sensitivities(problem, fit.best.x, ignore)}
    lower_m = problem_of(
        "age", *known.stocks, fixed=FISH | {"natural_mortality": 0.15}, deviations=False
    )
    assert [*variants] == ["As fitted", "M 0.15", "M 0.25", "Steepness 0.6", "Steepness 0.8"]
    assert variants["M 0.15"].totals[""]["msy_t"] == pytest.approx(
        fit_model(lower_m, peel=False).msy_t.estimate, rel=2e-3
    )


def test_a_weight_of_two_counts_a_source_twice():
    stock = schaefer_stock()
    (index,) = stock.indices
    twice = replace(stock, indices=(index, replace(index, key="again", name="Again")))
    weighted = replace(stock, indices=(replace(index, weight=2),))
    x = np.log([[0.35], [4200]])
    assert problem_of("schaefer", weighted).nll(x) == problem_of("schaefer", twice).nll(x)


def test_the_rise_for_a_larger_stock_is_what_a_grid_gives(on_a_grid):
    fit, axes, nll = on_a_grid
    far = fit.best.x[1] + 2 * 1.96 * np.sqrt(fit.curvature.covariance[1, 1])
    assert far > fit.best.x[1] + np.log(1.5)
    on_the_grid = np.interp(far, axes[1], nll.min(axis=0)) - nll.min()
    assert fit.tail_rise == pytest.approx(on_the_grid, abs=0.02)


def test_hindcasts_of_precise_data_are_precise():
    problem = problem_of("schaefer", schaefer_stock(sd=0.01))
    (hindcast,) = retrospective(problem, np.log([0.4, 4000]), ignore).hindcasts
    assert hindcast.forecast == pytest.approx(hindcast.observed, rel=0.04)
