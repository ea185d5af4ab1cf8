"""A fit to catches and an index, for which nobody has described a fleet."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest

from fishind_app import api
from fishind_app.assessment.models.kinds import STRUCTURES
from fishind_app.cli.main import main
from fishind_app.errors import InputError
from fishind_app.figures.evaluation import trajectory
from fishind_app.figures.options import Option, kobe
from fishind_app.fishery.outlook import Outlook
from fishind_app.months import MONTHS
from fishind_app.mse.comparison import with_msy
from fishind_app.mse.msy import msy_levels
from fishind_app.mse.objectives.reading import read_objective
from fishind_app.mse.outcome import Settings
from fishind_app.mse.robustness import run_grid
from fishind_app.mse.search.starting import simple_rule
from fishind_app.reports.assumptions import assumptions
from fishind_app.reports.lever_cautions import cautions_for
from fishind_app.workspace.confidential import why_withheld
from fishind_app.workspace.fisheries import add_fishery, open_case, save_draft
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.searches import keep_as_scenario
from fishind_app.workspace.store import Edit
from tests.assessment.fitting.stocks import as_csv, schaefer_stock
from tests.support import outcome_of, typed_fish
from tests.workspace.test_fits import chosen, upload

STOCK = schaefer_stock(sd=0.02)
LAST_T = STOCK.catch_kg[-1].sum() / 1000


@pytest.fixture
def case(fitted_to):
    return fitted_to(as_csv(STOCK))


def typed(store, case, **fields):
    case = open_case(store, case.id)
    save_draft(store, case.id, case.draft.with_fields(fields), Edit(case.revision))
    return open_case(store, case.id)


def test_harvest_and_biomass_are_those_of_a_real_fleet(store, case):
    fishery = case.fishery
    assert fishery.status_quo.quota_t == round(LAST_T, 1)
    assert "no fleet is described" in fishery.caveats[0]
    assert cautions_for(fishery, simple_rule(fishery)) == []  # it holds for every scenario
    assert any("stand-in" in one.source.note for one in assumptions(fishery))
    assert "not known" in why_withheld(store, case.id)

    real = typed(store, case, vessels="70", catch_rate="900", quota_t=f"{LAST_T:.1f}").fishery
    assert not real.caveats
    ours, theirs = (outcome_of(f, rule=simple_rule(f).rule).series for f in (fishery, real))
    for name in ("harvest_t", "biomass_ratio", "limit"):
        np.testing.assert_allclose(ours[name], theirs[name], rtol=1e-3)


def test_so_are_those_of_a_monthly_model_with_a_closure(store):
    id_ = add_fishery(store, typed_fish(harvests="", vessels="", nights="", catch_rate=""))
    table = upload(store, id_, "cpue.csv", as_csv(STOCK), "catches")
    _, fishery = chosen(store, id_, model="length", catches=table, recruitment_sd=0, starts=2)
    assert "no fleet is described" in fishery.caveats[0]

    real = typed(store, open_case(store, id_), vessels="70", catch_rate="900", quota_t="300")
    levers = {"quota_t": 350, "open_months": MONTHS[3:]}
    ours, theirs = (outcome_of(f, **levers).series for f in (fishery, real.fishery))
    for name in ("harvest_t", "biomass_ratio"):
        np.testing.assert_allclose(ours[name], theirs[name], rtol=1e-3)


def test_effort_and_catch_rate_are_shares_of_the_last_years(case):
    """The true stock has r = 0.4 and K = 4,000 t, and lost a tenth of itself in its last year."""
    last_t, fishery = LAST_T / 0.1, case.fishery
    next_t = last_t * (1 + 0.4 * (1 - last_t / 4000) - 0.1)
    effort = np.log(1 - 600 / next_t) / np.log(1 - 0.1)
    outcome = outcome_of(fishery, 200, quota_t=600)
    first = {name: np.median(values[0]) for name, values in outcome.series.items()}
    assert first["relative_effort"] == pytest.approx(effort, rel=0.01)
    assert first["relative_catch_rate"] == pytest.approx(600 / LAST_T / effort, rel=0.01)
    assert not {"effort", "catch_rate"} & {*outcome.measures}

    at_msy = api.reference_points(fishery, replicates=200).fleet.quantities["relative_effort_msy"]
    assert at_msy.estimate == pytest.approx(np.log(1 - 0.2) / np.log(1 - 0.1), rel=0.03)
    assert read_objective(fishery, "catch rate above 80% of today's").threshold == 0.8
    with pytest.raises(InputError, match="40% of today’s"):
        read_objective(fishery, "effort under 900 nights")


def test_a_run_is_long_enough_to_show_that_a_quota_above_msy_fails(case):
    run = api.run_mse(case.fishery, [api.make_procedure(case.fishery, "Big", quota_t=460)])
    biomass = np.median(run.outcomes[0].series["biomass_ratio"], axis=1)
    assert biomass[9] > 0.4 and biomass[-1] < 0.1
    assert run.outcomes[0].series["relative_effort"].max() == 10
    assert any("over 10 times today’s" in said for said in run.outcomes[0].warnings)


def test_a_collapse_does_not_flatten_the_figures_of_fishing_mortality(case):
    run = api.run_mse(case.fishery, [api.make_procedure(case.fishery, "Big", quota_t=600)])
    (big,) = (run := with_msy(run, msy_levels(case.fishery, run.settings))).outcomes
    assert np.median(big.series["fishing_over_msy"][-1]) > 50
    axis = trajectory(run, "fishing_over_msy", [(big, "#000000")])["layout"]["yaxis"]
    assert axis["range"] == [0, 5] and "cut off" in str(axis["title"])
    spread = np.array([[[1.2, 0.4], [1.4, 0.5], [1.6, 0.6]], [[0, 90], [0, 150], [0, 200]]])
    chart = kobe([Option(1, "Safe", "#000000"), Option(2, "Big", "#000000")], spread)
    assert chart["layout"]["yaxis"]["range"][1] < 7
    assert chart["data"][-1]["marker"]["symbol"] == ["circle", "triangle-up"]


def test_misleading_catch_rates_are_said_not_to_test_a_rule_on_biomass(case):
    rule = api.make_procedure(case.fishery, "Stick", rule={"kind": "hockey-stick", "base": 300})
    settings = Settings(replicates=4, years=2)
    for world, count in ((api.World(hyperstability=0.5), 1), (api.World(recruitment_pct=-30), 0)):
        said = run_grid(case.fishery, [rule], [world], settings).warnings
        assert sum("do not test “Stick”" in one for one in said) == count
        assert any("can also be biased" in one for one in said)


def test_an_objective_in_shares_of_today_says_why_it_fails_with_a_fleet(spencer):
    with pytest.raises(InputError, match="only while no fleet is described"):
        read_objective(spencer, "catch rate above 80% of today's")


def test_the_years_are_the_fisherys_own_and_stated_ones_stand(case):
    assert ("Years projected", "30") in [(a.label, a.value) for a in assumptions(case.fishery)]
    stated = case.draft.model_copy(update={"outlook": Outlook(years=10)})
    assert stated.check(case.fit).fishery.outlook.years == 10
    for name, structure in STRUCTURES.items():
        assert case.fit.model_copy(update={"model": name}).is_annual == structure.is_annual


def test_a_target_cannot_be_typed_if_no_index_of_the_fleets_was_fitted(case):
    fishery = case.draft.check(case.fit.model_copy(update={"index_means": None})).fishery
    with pytest.raises(InputError, match="has no unit"):
        api.make_procedure(fishery, "Mine", rule={"kind": "index-target", "index_target": 1})
    assert simple_rule(fishery).rule.baseline_from == 2015


def test_no_result_is_in_nights_or_vessels(store, case, capsys, tmp_path):
    yardstick = api.make_procedure(case.fishery, "Yardstick", rule={"kind": "f-msy"})
    big = api.make_procedure(case.fishery, "Big", quota_t=5000)
    for procedure in (simple_rule(case.fishery), yardstick, big):
        keep_as_scenario(Library(store, case), procedure, Edit())
    few = "--replicates 20"
    for command in (
        f"refpoints {few}",
        f"mse {few}",
        f"compare {few} --measure all",
        f"search {few} --search-replicates 5 --candidates 10",
        "manage --decisions 300 9000 --reveal",
        "manage --decisions 300 --reveal --scenario Yardstick",
        f"report {few} --out {tmp_path / 'r.xlsx'}",
    ):
        name, *options = command.split()
        assert main([name, case.id, *options]) == 0
        assert not re.findall(r".*\b(?:night|vessel).*", "".join(capsys.readouterr()), re.I), (
            command
        )
    sheets = pd.read_excel(tmp_path / "r.xlsx", sheet_name=None, engine="calamine")
    assert "night" not in sheets["By year"].to_csv()
    assert main(["refpoints", case.id, *few.split(), "--json"]) == 0
    assert not {"vessels", "effort_msy"} & {*json.loads(capsys.readouterr().out)}
    for command in ("manage --sets effort", "search --nights 1:9", "refpoints --vessels 7"):
        name, *options = command.split()
        assert main([name, case.id, *options]) == 2
        assert "no fleet is described" in capsys.readouterr().err


@pytest.mark.parametrize(
    "levers",
    [
        {"rule": {"kind": "slope", "sets": "effort"}},
        {"quota_t": None},
        {"effort_nights": 90},
        {"vessels": 30},
        {"close_below": "msy"},
    ],
)
def test_only_a_quota_can_limit_the_catch(case, levers):
    with pytest.raises(InputError, match="no fleet is described"):
        api.make_procedure(case.fishery, "Mine", **levers)


@pytest.mark.parametrize("field", [{"vessels": "7"}, {"nights": "900"}, {"economics": True}])
def test_a_fleet_that_is_partly_described_is_never_completed(store, case, field):
    assert "catch_rate" in typed(store, case, **field).problems


def test_a_quota_can_be_typed(store, case):
    fishery = typed(store, case, quota_t="250").fishery
    assert fishery.status_quo.quota_t == 250
    assert "last catch" not in fishery.caveats[0]
    assert "quota_t" in typed(store, case, quota_t="lots").problems


def test_after_a_closed_year_the_quota_is_the_last_catch_above_zero(fitted_to):
    table = pd.read_csv(io.StringIO(as_csv(STOCK)))
    table.loc[29, "catch_t"] = 0
    fishery = fitted_to(table.to_csv(index=False)).fishery
    assert fishery.status_quo.quota_t == round(table["catch_t"][28], 1)
    assert "last catch above zero" in fishery.caveats[0]
