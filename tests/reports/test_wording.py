import csv
import io

import pytest

from fishind_app import api, units
from fishind_app.assessment.history import run_history
from fishind_app.assessment.randomness import POINT_ESTIMATES
from fishind_app.assessment.scale import build_model
from fishind_app.reports import sentences
from fishind_app.reports.exports import evaluation_rows
from fishind_app.reports.reference_points import fleet_size_table, reference_sentence
from fishind_app.reports.values import written_change
from fishind_app.tables.writing import rows_csv
from tests.support import bare, typed_fish


@pytest.mark.parametrize(
    "value, text",
    [(1754.9, "1,750"), (0.64249, "0.642"), (99.96, "100"), (-41.196, "−41.2"), (-1e-9, "0")],
)
def test_numbers_are_rounded_to_three_figures(value, text):
    assert units.number(value) == text


@pytest.mark.parametrize(
    "value, text",
    [
        (4_135_100, "$4.14M"),
        (-384_200, "−$384k"),
        (999_960, "$1.00M"),
        (12.34, "$12.3"),
        (-0.0, "$0"),
    ],
)
def test_money(value, text):
    assert units.money(value, "$") == text


def test_a_small_risk_is_never_rounded_to_none():
    assert [units.share(p) for p in (0, 0.002, 0.5, 0.998)] == ["0%", "under 1%", "50%", "over 99%"]


def test_the_scenario_sentence_gets_losses_and_directions_right(vincent):
    pair = [api.make_procedure(vincent, str(n), effort_nights=n) for n in (100, 260)]
    run = api.run_mse(vincent, pair, replicates=200)
    less, same = (sentences.scenario_sentence(run, outcome) for outcome in run.outcomes)
    assert "t less) and loses A$" in less and "worse off" in less
    assert same.startswith("As things stand") and "(" not in same
    assert sentences.comparison_sentence(run).startswith("No scenario gives more profit")


def test_without_economics_sentences_speak_of_harvest(spencer):
    fishery = bare(spencer)
    run = api.run_mse(
        fishery, [api.make_procedure(fishery, "More", effort_nights=2500)], replicates=9
    )
    assert sentences.comparison_sentence(run).startswith("“More” gives the most harvest")
    assert "$" not in sentences.scenario_sentence(run, run.outcomes[0])


def test_the_csv_holds_every_measure_and_no_formula(spencer):
    names = ["=1+1", '@x, "y"', "Nov–Dec"]
    procedures = [api.make_procedure(spencer, name, vessels=30) for name in names]
    run = api.run_mse(spencer, procedures, replicates=20)
    rows = list(csv.DictReader(io.StringIO(rows_csv(evaluation_rows(run)).decode("utf-8-sig"))))
    assert [row["procedure"] for row in rows[::16]] == ["'=1+1", '\'@x, "y"', "Nov–Dec"]
    profit = next(row for row in rows if row["measure"] == "profit")
    assert float(profit["lower"]) == pytest.approx(run.outcomes[0].measures["profit"].lower)
    assert float(profit["difference_lower"]) > 0
    assert (profit["unit"], profit["origin"], profit["seed"]) == ("A$ a year", "simulated", "1")


def test_an_optimum_that_a_fleet_cannot_reach_is_not_offered_as_its_best(spencer):
    points = api.reference_points(spencer, 12, replicates=20)
    sentence = reference_sentence(spencer, points)
    assert "can fish only 1,200" in sentence and "does best" not in sentence
    reach = {row[0]: row[-1][:2] for row in fleet_size_table(spencer, points).rows}
    assert reach == {"39": "Ye", "33": "Ye", "30": "Ye", "20": "No", "12": "No"}


def test_a_change_in_a_share_is_in_percentage_points(spencer):
    assert written_change(-0.034, "ratio", spencer) == "−3.4 points"


def test_the_unfished_stock_is_given_in_tonnes():
    fishery = typed_fish().check().fishery
    model = build_model(fishery, POINT_ESTIMATES)
    said = sentences.size_sentence(fishery, model, run_history(fishery, model).series)
    at_msy = api.reference_points(fishery, replicates=1).fleet.quantities
    unfished_t = at_msy["biomass_msy_t"].estimate / at_msy["biomass_ratio_msy"].estimate
    assert (
        f"about {units.number(unfished_t, 2)} t of catchable stock before fishing, and 42%" in said
    )
