"""Fits to real data, against R's answers for the same models and likelihoods."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fishind_app.assessment.fitting.checks import checklist
from fishind_app.assessment.fitting.fit import fit_model
from fishind_app.assessment.fitting.gathering import from_tables, prepared
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.tables.kept import Kept
from tests.assessment.fitting.stocks import NO_BIOLOGY, PINK_LING, answers, problem_of, real_stock
from tests.support import table_from

CLOSE = 1e-3  # a fifth of the 0.5% that is asked for


@pytest.mark.parametrize("model", ["schaefer", "fox"])
@pytest.mark.parametrize("name", ["abalone", "pink_ling", "albacore", "hake", "lobster"])
def test_surplus_production(realdata, name, model):
    own_file = name in ("abalone", "pink_ling")
    expected = (
        answers(realdata, f"{name}_catch_cpue")[model]
        if own_file
        else answers(realdata, "polacheck_three_stocks")[f"{name}_{model}"]
    )
    start = {"start_ratio": {"estimate": own_file}}
    fit = fit_model(problem_of(model, real_stock(realdata, name), parameters=start), peel=False)
    found = {
        "r": fit.values["r"][0],
        "K": fit.values["k_t"][0],
        "Binit": fit.values["k_t"][0] * fit.values["start_ratio"][0],
        "q": 1000 * fit.sources[0].catchability,
        "sigma": fit.sources[0].extra_sd,
        "MSY": fit.msy_t.estimate,
    }
    assert fit.converged
    assert found == pytest.approx({key: expected[key] for key in found}, rel=CLOSE)
    assert fit.best.nll == pytest.approx(expected["neg_loglik"], abs=1e-5)
    biomass_t = fit.stocks[0].implied.series["biomass_t"][:, 0]
    assert biomass_t == pytest.approx(expected["biomass"][: len(biomass_t)], rel=CLOSE)


def test_the_age_structured_model_on_pink_ling(realdata):
    expected = answers(realdata, "pink_ling_catch_cpue")["age_structured"]
    problem = problem_of("age", real_stock(realdata, "pink_ling"), fixed=PINK_LING)
    fit = fit_model(problem, peel=False)
    model = problem.model(problem.stocks[0], problem.space.values(fit.best.x[:, None]))
    at_age, series = pd.DataFrame(expected["biology"]["at_age"]), fit.stocks[0].implied.series

    assert model.cohorts.weight_kg[0] == pytest.approx(at_age["waa"].to_numpy(), rel=1e-6)
    assert model.cohorts.selectivity[:, 0] == pytest.approx(at_age["sela"].to_numpy(), rel=1e-6)
    assert fit.values["r0"][0] == pytest.approx(np.exp(expected["log_R0"]), rel=CLOSE)
    assert fit.best.nll == pytest.approx(expected["neg_loglik"], abs=1e-5)
    assert fit.sources[0].extra_sd == pytest.approx(expected["sigma"], rel=CLOSE)
    assert series["harvest_rate"][:, 0].max() == pytest.approx(
        expected["max_harvest_rate"], rel=CLOSE
    )
    years = len(problem.stocks[0].years)
    assert series["biomass_t"][:, 0] == pytest.approx(
        expected["exploitable_biomass"][:years], rel=CLOSE
    )
    assert series["egg_ratio"][:, 0] * expected["B0"] == pytest.approx(
        expected["spawning_biomass"][:years], rel=CLOSE
    )


def test_the_delay_difference_model_on_moreton_bay_prawns(realdata):
    """The stored answer is weekly, driven by effort, and has no stock-recruit curve: a guide."""
    guide = answers(realdata, "moreton_tiger_prawn_weekly")["delay_difference"]
    weeks = pd.read_csv(realdata / "moreton_tiger_prawn_weekly.csv")
    effort = weeks["Targeted_Effort"] + guide["q2"] / guide["q1"] * weeks["Nontargeted_Effort"]
    columns = {"year": "Year", "week": "Week", "catch_kg": "FishCatch"}
    rows = pd.DataFrame({new: weeks[old] for new, old in columns.items()} | {"effort": effort})
    table = table_from(rows.to_csv(index=False), kind="catches")
    given, rho = guide["fixed"], guide["fixed"]["rho"]
    biology = {
        "natural_mortality": 52 * given["M"],
        "recruit_weight_g": 1000 * given["w_recruit"],
        "max_weight_g": 1000 * (given["w_recruit"] - rho * given["w_before"]) / (1 - rho),
        "weight_k": -52 * np.log(rho),
        "steepness": 0.6,  # assumed
    }
    parameters = {key: {"value": value, "estimate": False} for key, value in biology.items()}
    parameters["initial_f"] = {"estimate": True}
    setup = Setup(model="delay-difference", catches="bay", parameters=parameters)
    kept = Kept("bay", "Bay", table.records, table.reading, table.report)
    problem = prepared(from_tables(NO_BIOLOGY, [kept], setup, None), setup)
    fit = fit_model(replace(problem, setup=setup.model_copy(update={"starts": 2})), peel=False)

    assert fit.converged
    assert problem.stocks[0].catch_kg.sum() == pytest.approx(weeks["FishCatch"].sum())
    recruits = fit.stocks[0].implied.series["recruits"][:, 0]
    theirs = [year["recruits"] for year in guide["by_year"]]
    assert np.corrcoef(np.log(recruits), np.log(theirs))[0, 1] > 0.9
    their_peak = 0.5 + 12 * (guide["mu"] + np.pi) / (2 * np.pi)
    assert fit.values["recruitment_peak"][0] == pytest.approx(their_peak, abs=0.5)
    # Raw catch rates double over these years, and the checks must not let that pass.
    assert {"Recruitment", "Residuals"} <= {c.name for c in checklist(fit) if not c.passed}
