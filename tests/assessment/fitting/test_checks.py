"""Data that cannot support a number must get a warning that names the cause."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.accuracy.known_stocks import FISH, by_age
from fishind_app import api
from fishind_app.assessment.fitting.checks import checklist, trust_in
from fishind_app.assessment.fitting.examples import observations_of
from fishind_app.assessment.fitting.fit import fit_model
from fishind_app.errors import InputError
from fishind_app.reports.fits import fit_sentence
from tests.assessment.fitting.stocks import annual_stock, problem_of, schaefer_stock


def judged(stock, **setup):
    """The headline, and what each failed check found."""
    fit = fit_model(problem_of("schaefer", stock, **setup))
    checks = checklist(fit)
    assert all(check.advice for check in checks if not check.passed)
    return fit_sentence(fit, checks), {c.name: c.finding for c in checks if not c.passed}


def test_good_data_pass():
    fit = fit_model(problem_of("schaefer", schaefer_stock()))
    assert trust_in(checklist(fit)) == "sound"
    assert fit.msy_t.lower < 400 < fit.msy_t.upper


@pytest.mark.parametrize("sd", [0, 0.1])
def test_a_flat_index(sd):
    index = np.random.default_rng(1).lognormal(0, sd, 25)
    headline, _ = judged(annual_stock(range(1990, 2015), np.full(25, 100), index))
    assert headline.startswith("This fit cannot be trusted. The index “CPUE” is flat")
    assert "MSY" not in headline


def test_a_one_way_trip():
    headline, _ = judged(schaefer_stock(rates=(0.02, 0.35)))
    assert headline.startswith(
        "This fit cannot be trusted. The index “CPUE” goes one way, only down"
    )


def test_catches_that_the_stock_cannot_supply():
    stock = schaefer_stock()
    stock.catch_kg[12] *= 1000  # typed in kg
    headline, failed = judged(stock, parameters={"k_t": {"upper": 20_000, "lower": 100}})
    assert "cannot be trusted" in headline
    assert "cannot supply the catch of 2002" in failed["Catches can be supplied"]


def test_a_gap_in_the_index():
    stock = schaefer_stock()
    (index,) = stock.indices
    seen = ((index.year < 2001) | (index.year > 2004)) & (index.year < 2016)
    headline, failed = judged(replace(stock, indices=(index.where(seen),)))
    assert "passes" not in headline
    assert "no value for 2001 to 2004" in failed["No gaps"]
    assert "the status in 2019 is a forecast" in failed["No gaps"]


def test_an_estimate_at_a_bound():
    headline, _ = judged(schaefer_stock(), parameters={"r": {"upper": 0.25}})
    assert headline == (
        "This fit cannot be trusted. “Rate of increase, r (a year)” is at its upper bound, 0.25."
    )


def test_a_step_in_fishing_power_shows_in_the_residuals():
    stock = schaefer_stock(sd=0.05)
    (index,) = stock.indices
    stepped = replace(index, value=index.value * np.where(index.year > 2011, 1.6, 1))
    assert "Residuals" in judged(replace(stock, indices=(stepped,)))[1]


def test_a_history_that_starts_late():
    late = schaefer_stock(rates=(0.15, 0.3, 0.35, 0.08, 0.1))
    assert "Unfished start" not in judged(late)[1]  # it is estimated
    assert "unfished before 1990" in judged(late, fixed={"start_ratio": 1})[1]["Unfished start"]


def test_too_few_years():
    headline, _ = judged(schaefer_stock().up_to(1994))
    assert "cannot be trusted. There are 5 observations for" in headline


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"lower": 0.5, "upper": 0.2}, "must rise"),
        ({"prior": "normal"}, "needs a shape, a centre and an SD"),
        ({"prior": "lognormal", "prior_centre": -1, "prior_sd": 1}, "above 0"),
        ({"estimate": False, "upper": 0.5}, "a prior or bound does nothing"),
        ({"estimate": False, "value": 7}, "must be from"),
    ],
)
def test_a_faulty_setting_names_its_parameter(setting, cause):
    with pytest.raises(InputError, match=f"Rate of increase.*{cause}"):
        problem_of("schaefer", schaefer_stock(), parameters={"r": setting})


@pytest.mark.parametrize("seed", [2, 12])
def test_three_survey_values_do_not_outweigh_thirty_catch_rates(seed):
    stock = schaefer_stock(sd=0.2)
    exact = schaefer_stock(sd=0).indices[0]
    few = exact.where(np.isin(exact.year, (2009, 2014, 2019)))
    noisy = few.value * np.random.default_rng(seed).lognormal(0, 0.2, 3)
    survey = replace(few, key="s", name="Survey", measures="survey", value=noisy)
    msy_t = fit_model(
        problem_of("schaefer", replace(stock, indices=(*stock.indices, survey)))
    ).msy_t
    assert msy_t.lower < 400 < msy_t.upper > 1.1 * msy_t.lower


def test_an_estimate_near_the_end_of_a_vast_range_is_not_at_its_bound():
    prior = {"prior": "normal", "prior_centre": 4000, "prior_sd": 800, "upper": 1e8}
    assert "Bounds" not in judged(schaefer_stock(), parameters={"k_t": prior})[1]


def test_recruitment_that_must_stay_above_its_curve():
    known = by_age(1).problem
    wrong = FISH | {"steepness": 0.25}
    fit = fit_model(
        problem_of("age", *known.stocks, fixed=wrong, parameters={"r0": {"upper": 6e5}}), peel=False
    )
    assert any("recruitment must average" in c.finding for c in checklist(fit))


def test_a_search_that_did_not_converge_claims_no_best_fit_and_no_precision():
    stock, _ = observations_of(api.load_fishery("grooved-tiger-prawn"))
    fit = fit_model(problem_of("schaefer", stock, starts=2))
    checks = {check.name: check for check in checklist(fit)}
    assert not checks["Convergence"].passed
    assert "best fit" not in checks["Starting values"].finding
    passed = {name for name, check in checks.items() if check.passed}
    assert not passed & {"Parameters are determined", "Intervals", "Precision"}
