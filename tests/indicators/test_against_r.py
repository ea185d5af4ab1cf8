import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from fishind_app.indicators.catch_rates.diagnostics import box_cox, term_tests
from fishind_app.indicators.catch_rates.index import indices
from fishind_app.indicators.logbook import Logbook
from tests.indicators import r_answers
from tests.indicators.support import fitted

PEERS = Path(__file__).with_name("peers")
ANSWERS = json.loads((PEERS / "answers.json").read_text())
BOOK = Logbook(pd.read_csv(PEERS / "simulated.csv"), {"time": "year"})
MIXED = {"terms": {"zone": "factor"}, "random": [["vessel"], ["vessel", "year"]]}
PLAIN = {"terms": {"zone": "factor", "depth": "number", "hours": "log"}}


@pytest.mark.parametrize("name, fit", r_answers.CASES)
def test_real_data(realdata, name, fit):
    found = r_answers.differences(realdata, name, fit)
    assert found.pop("estimate") < (1e-3 if fit == "tweedie" else 1e-4)
    assert max(found.values()) < 1e-3


def test_every_answer_for_a_family_that_is_built_is_compared(realdata):
    for name in {name for name, _ in r_answers.CASES}:
        fits = json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"]
        compared = {fit for file, fit in r_answers.CASES if file == name}
        assert set(fits) - compared <= {"delta_index", "negative_binomial"}


@pytest.mark.parametrize(
    "name, fit", [case for case in r_answers.CASES if case[0] in (r_answers.KENYA, r_answers.SPS)]
)
def test_the_index_is_rs_year_effects_over_their_mean(realdata, name, fit):
    found = indices(fitted(r_answers.logbook(realdata, name), **r_answers.CASES[name, fit][0]))
    theirs = [
        row["scaled_to_mean_1"] for row in r_answers.expected(realdata, name, fit)["year_index"]
    ]
    assert found.by_time["estimate"].tolist() == pytest.approx(theirs, rel=1e-4)


@pytest.mark.parametrize("name", [r_answers.LINGCOD, r_answers.PCOD])
@pytest.mark.parametrize(
    "family, column", [("two-part", "delta_lognormal"), ("two-part-gamma", "delta_gamma")]
)
def test_the_two_part_index_in_real_units(realdata, name, family, column):
    settings = r_answers.CASES[name, "binomial"][0]
    at_zero = {"family": family, "held_at": dict.fromkeys(settings["terms"], 0)}
    found = indices(fitted(r_answers.logbook(realdata, name), **settings | at_zero))
    theirs = [row[column] for row in r_answers.expected(realdata, name, "delta_index")["index"]]
    assert found.by_time["rate"].tolist() == pytest.approx(theirs, rel=1e-4)


@pytest.mark.parametrize(
    "answer, settings, part",
    [
        ("logit", {"family": "two-part-gamma"}, 0),
        ("gamma", {"family": "two-part-gamma", "log_offset": "hours"}, 1),
        ("tweedie", {"family": "tweedie", "log_offset": "hours"}, 0),
        ("dispersion", {"family": "cube-root", "catch": "steady", "dispersion": ["zone"]}, 0),
    ],
)
def test_crossed_random_effects_that_are_not_zero_match_glmmtmb(answer, settings, part):
    fit, theirs = fitted(BOOK, **MIXED | settings).parts[part].fit, ANSWERS[answer]
    assert fit.coefficients == pytest.approx(theirs["estimate"], abs=1e-4)
    assert [fit.variances[name] for name in ("vessel", "vessel × year")] == pytest.approx(
        theirs["variances"], rel=1e-3
    )
    assert fit.log_likelihood == pytest.approx(theirs["log_likelihood"], abs=1e-3)
    # Ours, like lme4's for a linear model, take the variances as known; glmmTMB's do not.
    assert np.sqrt(np.diag(fit.covariance)) == pytest.approx(theirs["se"], rel=0.03)
    assert fit.converged


def test_quasi_poisson_matches_r_and_statsmodels():
    part = fitted(BOOK, family="quasi-poisson", terms={"zone": "factor"}, log_offset="hours").parts[
        0
    ]
    frame, errors = BOOK.frame, np.sqrt(np.diag(part.fit.covariance))
    other = sm.GLM(
        frame["catch"], part.design.matrix.toarray(), sm.families.Poisson(), exposure=frame["hours"]
    ).fit(scale="X2")
    for estimate, se in (
        ANSWERS["quasi_poisson"].values(),
        (other.params.tolist(), other.bse.tolist()),
    ):
        assert part.fit.coefficients == pytest.approx(estimate, abs=1e-6)
        assert errors == pytest.approx(se, rel=1e-5)


def test_splines_gvif_type_2_tests_and_box_cox_match_r():
    curved = fitted(BOOK, terms={"depth": "spline"}).parts[0]
    assert curved.fit.coefficients[1:6] == pytest.approx(ANSWERS["spline_years"], abs=1e-7)
    plain, crossed = fitted(BOOK, **PLAIN), fitted(BOOK, **PLAIN, interactions=[["year", "zone"]])
    assert [test.gvif for test in term_tests(plain.parts[0])] == pytest.approx(ANSWERS["gvif"])
    assert [test.statistic for test in term_tests(crossed.parts[0])] == pytest.approx(ANSWERS["f"])
    assert box_cox(plain).log_likelihood == pytest.approx(ANSWERS["box_cox"], abs=1e-5)
