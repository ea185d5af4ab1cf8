"""The parts of the objective and its slopes, against cases that can be worked by hand."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special, stats
from statsmodels.tools.numdiff import approx_hess3

from benchmarks.accuracy.known_stocks import FISH
from fishind_app.assessment.fitting import likelihood, search
from fishind_app.assessment.fitting.curvature import bounds_prior, curvature
from fishind_app.assessment.fitting.problem import CATCHES, PRIORS, make_problem
from fishind_app.assessment.fitting.profiles import rise_for_a_larger_stock
from fishind_app.assessment.fitting.quantities import closed_forms
from fishind_app.assessment.fitting.recruitment_sd import with_unseen_variance
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.simulation import planned_samples, simulate_example
from tests.assessment.fitting.stocks import annual_stock, problem_of, schaefer_stock

SHARES = np.array([0.2, 0.5, 0.3])
NEAR_THE_TRUTH = np.log([0.35, 4400])


def one_sample(most_size):
    classes = {"edges": (0.5, 1.5), "labels": ("0", "1", "2"), "kind": "ages"}
    planned = planned_samples("S", [2000], most_size, measures="fleet", **classes)
    return replace(planned, shares=SHARES[None])


def test_a_samples_likelihood_is_the_best_over_its_effective_size():
    expected = np.array([0.25, 0.42, 0.33])
    best = optimize.minimize_scalar(
        lambda size: size * stats.entropy(SHARES, expected) - np.log(size), bounds=(2, 1000)
    )
    term, size = likelihood.samples_fit(one_sample(1000), expected[None, :, None])
    assert (term.nll[0], size[0, 0]) == pytest.approx((best.fun, best.x), rel=1e-5)


def test_a_samples_information_is_that_of_a_binomial_in_one_classs_log_odds():
    expected = special.softmax(np.log(SHARES)[:, None] + [[0, 1e-6], [0, 0], [0, 0]], axis=0)
    term = likelihood.samples_fit(one_sample(80), expected[None]).term
    information = np.sum(term.precision * (np.diff(term.signal) / 1e-6) ** 2)
    assert information == pytest.approx(80 * 0.2 * 0.8, rel=1e-4)


def test_unseen_variance_counts_as_deviations_either_side_of_their_estimates():
    estimates = np.array([0.3, -0.1, 0.25, -0.4])
    either_side = np.r_[estimates - 0.2, estimates + 0.2]
    sd = np.sqrt(np.mean(either_side**2))
    assert likelihood.deviations_sd(estimates[:, None], (0.1, 1), 0.04) == pytest.approx([sd])
    nll = likelihood.deviations_term(estimates[:, None], (0.1, 1), 0.04).nll
    assert nll == pytest.approx([-stats.norm.logpdf(either_side, 0, sd).sum() / 2])


def test_recruitment_that_no_data_show_keeps_all_its_variance():
    stock = schaefer_stock().up_to(1997)
    stock = replace(stock, indices=(replace(stock.indices[0], weight=1e-9),))
    pinned = {"least_recruitment_sd": 0.3, "most_recruitment_sd": 0.3, "deviations": True}
    fixed = FISH | {"r0": 1e7, "fleet_a50": 3.6, "fleet_spread": 1.4}
    problem = problem_of("age", stock, fixed=fixed, **pinned)
    allowed, _ = with_unseen_variance(problem, problem.space.point({}))
    assert allowed.unseen_variance == pytest.approx(0.09, rel=0.01)


def test_a_prior_and_a_catch_that_cannot_be_supplied():
    prior = {"r": {"prior": "lognormal", "prior_centre": 0.3, "prior_sd": 0.4}}
    stock = annual_stock(range(2000, 2003), [0, 0, 1000], [3, 2, 1])
    parts = problem_of("schaefer", stock, parameters=prior).parts(np.log([[0.45], [1040]]))
    assert parts[PRIORS] == pytest.approx([(np.log(1.5) / 0.4) ** 2 / 2])
    assert parts[CATCHES] == pytest.approx([(np.log(1000 / (0.95 * 1040)) / 0.0005) ** 2 / 2])


def test_the_gradient_is_the_slope_of_the_objective():
    problem = problem_of("schaefer", schaefer_stock())
    slope = optimize.approx_fprime(NEAR_THE_TRUTH, lambda x: problem.nll(x[:, None])[0])
    assert search.slopes(problem, NEAR_THE_TRUTH)[0] == pytest.approx(slope, rel=1e-4)


def test_the_covariance_inverts_the_hessian_that_statsmodels_finds():
    """Noisy, so that the Hessian is not the expected information."""
    problem = problem_of("schaefer", schaefer_stock(sd=0.3))
    best = search.minimise(problem, NEAR_THE_TRUTH, search.EXACT)
    hessian = approx_hess3(best.x, lambda x: problem.nll(x[:, None])[0], 2e-5)
    expected = np.linalg.inv(hessian + bounds_prior(problem))
    assert curvature(problem, best).covariance == pytest.approx(expected, rel=1e-3)


def test_drawn_catchability_has_the_standard_error_of_a_mean():
    stock = schaefer_stock()
    index = replace(stock.indices[0], measures="fleet-rate", log_se=np.full(30, 0.9))
    problem = problem_of("schaefer", stock := replace(stock, indices=(index,)))
    drawn = closed_forms(problem, stock, np.repeat(NEAR_THE_TRUTH[:, None], 2000, axis=1))
    assert np.log(drawn["catchability"]).std() == pytest.approx(0.9 / np.sqrt(30), rel=0.05)


def test_a_much_larger_stock_fits_as_well_as_it_does_when_reached_by_small_steps(spencer):
    """In one step along the covariance, steepness falls so far that this stock crashes."""
    problem = make_problem(Setup(model="length"), spencer.basis, [simulate_example(spencer).stock])
    start = search.scanned(problem, problem.space.point({}))
    far = best = search.minimise(problem, start, search.CLOSE)
    is_r0 = np.arange(len(start)) == 0
    for _ in range(3):
        far = search.minimise(problem, far.x + is_r0 * np.log(1.5) / 3, search.ROUGH, is_r0)
    rise = rise_for_a_larger_stock(problem, best, curvature(problem, best).covariance)
    assert rise == pytest.approx(far.nll - best.nll, abs=0.05)
