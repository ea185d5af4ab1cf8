"""What the models with regions, closures and no known errors give, in files and in words."""

import csv
import io

import pytest

from fishind_app import api
from fishind_app.figures.evaluation import closures, limits
from fishind_app.figures.theme import STATUS_QUO
from fishind_app.mse import fields
from fishind_app.mse.outcome import Settings
from fishind_app.mse.robustness import Standard, run_grid
from fishind_app.reports import exports, sentences
from fishind_app.reports.reference_points import (
    mey_forms_table,
    reference_sentence,
    spread_sentence,
)
from fishind_app.reports.robustness import low_start_note
from fishind_app.tables.writing import rows_csv


@pytest.fixture(scope="module")
def prawn():
    return api.load_fishery("eastern-king-prawn")


def run_of(fishery, **procedures):
    made = [api.make_procedure(fishery, name, **levers) for name, levers in procedures.items()]
    return api.run_mse(fishery, made, replicates=1, years=3)  # one, so that medians add up


def test_regions_add_up_to_the_fishery_in_json_and_csv(prawn):
    shut = {"NSW South": prawn.months}
    run = run_of(prawn, A={"close_below": "mey", "always_open": 3, "closed_areas": shut})
    (entry,) = exports.evaluation_json(run)["procedures"]
    for part in ("measures", "difference_from_status_quo"):
        harvests = [region[part]["harvest_t"]["estimate"] for region in entry["regions"]]
        assert sum(harvests) == pytest.approx(entry[part]["harvest_t"]["estimate"], rel=1e-4)
    south, central, *_ = entry["regions"]
    assert (south["name"], south["measures"]["effort"]["upper"]) == ("NSW South", 0)
    assert (central["closed_by_month"]["Jan"], central["closed_by_month"]["Oct"]) == (0, 1)
    assert closures(prawn, run.outcomes[0])["data"][0]["z"][0] == [None] * 12

    text = rows_csv(exports.evaluation_rows(run)).decode("utf-8-sig")
    rows = [row for row in csv.DictReader(io.StringIO(text)) if row["measure"] == "effort"]
    assert [row["region"] for row in rows] == ["", *(region.name for region in prawn.regions)]
    whole, *parts = (float(row["estimate"]) for row in rows)
    assert sum(parts) == pytest.approx(whole, rel=1e-4)


def test_without_regions_closures_belong_to_the_procedure(spencer):
    run = run_of(spencer, A={"close_below": "msy"}, B={})
    closing, plain = exports.evaluation_json(run)["procedures"]
    assert (closing["regions"], tuple(closing["closed_by_month"])) == ([], spencer.months)
    assert "closed_by_month" not in plain


def test_reference_points_by_region_and_form(prawn, spencer):
    points = api.reference_points(prawn, replicates=1)
    content = exports.reference_points_json(prawn, points)
    keys = ("mey_t", "mey_double_days_t", "mey_variable_t", "msy_t")
    harvests = [content[key]["estimate"] for key in keys]
    assert harvests == sorted(set(harvests))
    parts = [sum(region[key]["estimate"] for region in content["regions"]) for key in keys]
    assert parts == pytest.approx(harvests)
    assert tuple(content["regions"][0]["catch_rates"]["fishery_mey_variable"]) == prawn.months
    assert len(mey_forms_table(prawn, points).head) == 4
    assert mey_forms_table(spencer, api.reference_points(spencer, replicates=1)) is None


def test_no_interval_is_claimed_where_no_errors_are_known():
    fishery = api.load_fishery("brown-tiger-prawn")
    points = api.reference_points(fishery, replicates=5)
    assert exports.reference_points_json(fishery, points)["has_intervals"] is False
    assert "95%" not in spread_sentence(points)


def test_a_better_future_is_not_taken_for_better_management(spencer):
    lucky = {"recruitment_pct": 50, "price_trend_pct": 10}
    both = sentences.comparison_sentence(run_of(spencer, Lucky=lucky, Fewer={"vessels": 30}))
    assert both.startswith("“Fewer” gives the most") and "leaving aside 1 that assumes" in both
    alone = sentences.comparison_sentence(run_of(spencer, Usual={}, Lucky=lucky))
    assert "different future: it assumes a price trend of 10% a year and a change in" in alone


def test_a_case_that_starts_below_the_limit_is_pointed_out(spencer):
    worlds = [api.World(), api.World(recruitment_pct=-10)]
    procedures = [api.make_procedure(spencer, "A")]
    grid = run_grid(spencer, procedures, worlds, Settings(replicates=2, years=2))
    assert "cases 1 and 2" in low_start_note(grid, Standard(limit_pct=95))[0]
    assert low_start_note(grid, Standard(limit_pct=95, from_year=2)) == []
    assert low_start_note(grid, Standard()) == []


def test_quotas_and_nights_are_charted_apart(spencer):
    rule = {"kind": "hockey-stick", "base": 700, "trigger_pct": 2, "closure_pct": 1}
    run = run_of(spencer, T={"rule": rule}, N={"rule": rule | {"sets": "effort", "base": 900}})
    drawn = limits(run, [(run.status_quo, STATUS_QUO), *((o, "#000000") for o in run.outcomes)])
    medians = {
        sets: {trace["name"]: trace["y"][-1] for trace in chart["data"] if "name" in trace}
        for sets, chart in drawn.items()
    }
    assert medians == {"quota": {"T": 700}, "effort": {"Status quo": 2000, "N": 900}}


def test_only_what_a_fishery_can_simulate_is_offered(prawn, spencer):
    whiting, snapper = map(api.load_fishery, ("stout-whiting", "red-snapper"))
    offered = [
        {"matrix", "tier", "survival"} & {*fields.rules_for(f)} for f in (prawn, snapper, whiting)
    ]
    assert offered == [{"matrix"}, {"matrix", "tier"}, {"matrix", "tier", "survival"}]
    assert [len(fields.triggers_for(f)) for f in (snapper, spencer, prawn)] == [1, 2, 3]


def test_a_gain_over_a_loss_is_not_passed_off_as_profit(prawn):
    sentence = sentences.comparison_sentence(run_of(prawn, Less={"effort_nights": 20_000}))
    assert "It still loses A$" in sentence and "where the status quo loses A$" in sentence


def test_msy_of_several_species_and_regions_says_so():
    snappers = api.load_fishery("red-snapper")
    sentence = reference_sentence(snappers, api.reference_points(snappers, replicates=2))
    assert sentence.startswith("With effort shared between regions as now, the most these species")
    assert "their total biomass was" in sentence


def test_a_cycle_in_every_future_is_stated(prawn):
    (note,) = sentences.cycle_note(api.load_fishery("spanner-crab"))
    assert "±10% over 14 years (published)" in note
    assert not sentences.cycle_note(prawn)
