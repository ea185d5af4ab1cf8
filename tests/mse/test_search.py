"""Searching and tuning, against a Schaefer stock's closed forms and against enumeration."""

import math
from dataclasses import replace

import numpy as np
import pytest

from fishind_app import api
from fishind_app.fishery.fitted import Fitted
from fishind_app.mse.fields import to_fields, to_levers
from fishind_app.mse.procedure import parse_procedure
from fishind_app.mse.search import reading
from fishind_app.mse.search.dials import dials_for
from fishind_app.mse.search.exploring import explore, ranked
from fishind_app.mse.search.ranges import Range, read_range
from fishind_app.mse.search.rechecking import median_interval
from fishind_app.mse.search.space import Space
from fishind_app.mse.search.trials import Trial
from fishind_app.reports import search as words
from fishind_app.reports import search_doubts
from fishind_app.reports.search_exports import result_json
from tests.support import ECONOMICS, HARVESTS_T, altered, typed_fish

R, K_T, Q = 0.8, 5000, 2e-4
ONE_FUTURE = {"search_replicates": "1", "replicates": "1", "years": "20"}
FEW = {"search_replicates": "30", "replicates": "40", "years": "4"}


def at_the_end(pct):
    return f"biomass above {pct}% of unfished at the end in 90% of futures"


def nights_that_leave(ratio):
    """B' = B + rB(1 - B/K) - uB rests where u = r(1 - B/K), and u = 1 - exp(-q nights)."""
    return -math.log(1 - R * (1 - ratio)) / Q


def schaefer(production_cv=0.0):
    fishery = typed_fish(**ECONOMICS).check().fishery
    fit = Fitted(
        name="Known", model="schaefer", basis=fishery.basis, first_year=2008,
        catch_t=[[tonnes / 12] * 12 for tonnes in HARVESTS_T.values()], catch_origin="simulated",
        simulated=True, varying=["r"], draws=Fitted.packed(np.array([[R]])), sampled=False,
        estimates={"r": R, "k_t": K_T, "start_ratio": 1, "production_cv": production_cv},
        trust="sound", doubts=(),
    )  # fmt: skip
    known = {"fleet.catchability.per_night": Q, "status_quo.max_nights_per_vessel": 200}
    certain = {"economics.variable_cost_cv": 0, "scale": {}, "fit": fit.model_dump()}
    return altered(fishery, known | certain)


@pytest.fixture(scope="module")
def stock():
    return schaefer()


def search(fishery, start=None, **typed):
    start = start or api.make_procedure(fishery, "Status quo")
    return reading.read_search(fishery, start, typed).run(threads=1)


def tune(fishery, start=None, **typed):
    start = start or api.make_procedure(fishery, "Status quo")
    return reading.read_tuning(fishery, start, typed).run(threads=1)


def test_it_finds_the_constrained_optimum_of_a_schaefer_stock(stock):
    """Profit still rises at the limit, so the best is the limit's nights on the fewest vessels."""
    nights = 50 * math.floor(nights_that_leave(0.72) / 50)
    result = search(
        stock, vessels="2 to 30", effort_nights="100 to 5,000 by 50", candidates="120",
        objectives=at_the_end(72), **ONE_FUTURE,
    )  # fmt: skip
    found = result.findings
    assert (len(found.trials), result.search.grid_size) == (120, None)
    best = found.winner.trial.procedure
    assert (best.effort_nights, best.vessels) == (nights, math.ceil(nights / 200))
    assert found.winner.trial.against == pytest.approx(1 - (1 - math.exp(-Q * nights)) / R, 1e-4)
    assert search_doubts.edges(result) == []


def test_with_no_objective_it_finds_msy_and_says_when_the_range_stops_short(stock):
    typed = {"goal": "long_term_yield", **ONE_FUTURE, "years": "40"}
    result = search(stock, effort_nights="2,250 to 2,750 by 50", **typed)
    winner = result.findings.winner
    assert winner.trial.procedure.effort_nights == 50 * round(nights_that_leave(0.5) / 50)
    assert winner.goal.estimate == pytest.approx(1, 1e-3)
    assert len(result.findings.ties) == 4

    short = search(stock, effort_nights="500 to 1,000 by 500", **typed)
    assert "(“Total nights” at 1,000)" in " ".join(search_doubts.doubts(short))
    assert short.findings.ties == []


def test_it_says_when_nothing_passes(stock):
    result = search(stock, effort_nights="2000:2400:200", objectives=at_the_end(90), **ONE_FUTURE)
    assert words.answer(result) == "None of the 3 candidates meets the objective."
    assert "The nearest, “2,000 nights”" in search_doubts.doubts(result)[0]
    assert result_json(result)["winner"] is None


def test_a_whole_grid_is_what_separate_runs_give_and_the_recheck_is_on_other_draws(vincent):
    result = search(vincent, vessels="6 to 7", effort_nights="250:350:100", months="Mar", **FEW)
    found, usual = result.findings, {*vincent.status_quo.open_months}
    every = [
        api.make_procedure(vincent, f"{v} {n} {len(m)}", vessels=v, effort_nights=n, open_months=m)
        for v in (6, 7)
        for n in (250, 350)
        for m in ([*usual], [*usual - {"Mar"}])
    ]
    seed = found.question.budget.searching.seed
    run = api.run_mse(vincent, every, replicates=30, years=4, seed=seed)
    profits = {o.procedure.strategy: o.measures["profit"].estimate for o in run.outcomes}
    assert {t.procedure.strategy: t.goal for t in found.trials} == profits
    best = found.winner.trial.procedure
    assert best.strategy == max(profits, key=profits.get)

    fresh = api.run_mse(vincent, [best], replicates=40, years=4, seed=1)
    assert found.winner.goal.estimate == fresh.outcomes[0].measures["profit"].estimate
    assert found.winner.change.estimate == fresh.difference(fresh.outcomes[0], "profit").estimate
    searched = next(o for o in run.outcomes if o.procedure.strategy == best.strategy)
    assert not np.isin(found.winner.values, searched.values["profit"]).any()
    assert abs(np.corrcoef(found.winner.values[:30], searched.values["profit"])[0, 1]) < 0.5


def test_a_lucky_leader_fails_its_recheck_and_the_next_to_pass_is_the_answer():
    fishery, objective = schaefer(production_cv=0.5), at_the_end(60)
    # The one future that this seed gives the search is a rich one.
    typed = {"search_replicates": "1", "replicates": "300", "years": "5", "seed": "6"}
    typed["goal"] = "harvest_t"
    result = search(fishery, effort_nights="1000:3000:100", objectives=objective, **typed)
    found = result.findings
    assert found.trials[0].passes and words.verdict(result, 0) == "Fails its recheck"
    assert "failed its recheck" in search_doubts.doubts(result)[0]
    assert found.winner.name in words.answer(result)

    leaders = [leader.trial.procedure for leader in found.leaders.values()]
    run = api.run_mse(fishery, leaders, replicates=300, years=5, seed=6)
    safe = [o for o in run.outcomes if np.mean(o.series["biomass_ratio"][-1] > 0.6) >= 0.9]
    assert found.winner.trial.procedure == safe[0].procedure
    assert len(leaders) > 5


@pytest.mark.parametrize("seed", range(2))
def test_a_small_budget_finds_the_best_of_a_large_grid_the_same_way_each_time(spencer, seed):
    ranges = {"vessels": Range(12, 39, is_whole=True), "quota_t": Range(200, 4000)}
    space = Space(spencer, api.make_procedure(spencer, "Now"), ranges, spencer.months, 2)
    worth = dict(zip(spencer.months, (1, -4, 2, 9, -1, 3, 0, -7, 7, 4, -2, 5), strict=True))

    def run(points):
        goals = [
            1000
            - (p.steps[0] - 9) ** 2
            - (p.steps[1] - 50) ** 2 / 9
            + sum(map(worth.get, p.switched))
            for p in points
        ]
        return [
            Trial(None, goal, -p.steps[1], (), 0) for goal, p in zip(goals, points, strict=True)
        ]

    tried = explore(space, 1, 500, seed, run)
    assert space.size > 300 * len(tried) == 150_000
    assert ranked(space, 1, tried)[0] == ((9, 50), ("Jan", "Jun"))
    assert max(len(point.switched) for point in tried) == 2
    assert [*explore(space, 1, 100, seed, run)] == [*explore(space, 1, 100, seed, run)]


def test_tuned_nights_and_a_tuned_rule_match_their_closed_forms(stock):
    nights = tune(stock, range="500 to 2,500", objectives=at_the_end(65), **ONE_FUTURE)
    assert 0 <= nights_that_leave(0.65) - result_json(nights)["value"] < 2
    assert "is just met with “Total nights” at 1,642" in words.answer(nights)

    # Far above its trigger the rule is a constant catch, which rests at r K b (1 - b).
    rule = {"kind": "hockey-stick", "base": 500, "trigger_pct": 2, "closure_pct": 1}
    start = api.make_procedure(stock, "Rule", rule=rule, effort_nights=None)
    tuned = tune(stock, start, objectives=at_the_end(80), **ONE_FUTURE)
    assert tuned.findings.winner.trial.procedure.rule.base == pytest.approx(R * K_T * 0.16, abs=1)


def test_tuning_finds_both_crossings_of_a_dome_and_says_when_there_is_none(stock):
    """Yield is K u (1 - u/r), which is 90% of MSY at u = r (1 ± √0.1) / 2."""
    start = api.make_procedure(stock, "Many", vessels=30)
    typed = ONE_FUTURE | {"years": "30", "goal": "biomass_ratio"}
    dome = tune(
        stock, start, range="1000:5000:20", objectives="harvest above 900 t in 2049", **typed
    )
    roots = [nights_that_leave((1 + side * 0.1**0.5) / 2) for side in (1, -1)]
    assert dome.crossings == pytest.approx(roots, abs=20)
    assert dome.values[dome.findings.winner_at] == dome.crossings[0]

    never, always = (
        tune(stock, range="1000:2000:500", objectives=at_the_end(pct), **ONE_FUTURE)
        for pct in (95, 10)
    )
    assert words.answer(never).startswith("No value of “Total nights” from 1,000 to 2,000")
    assert "met at every value" in words.answer(always)
    idle = tune(stock, range="1000:2000:1000", objectives="quota changes under 15%", **ONE_FUTURE)
    assert "only because there is no quota" in search_doubts.doubts(idle)[0]


def test_a_medians_monte_carlo_interval_covers_the_truth():
    samples = np.random.default_rng(1).lognormal(size=(1000, 400))
    covered = np.mean([one.lower < 1 < one.upper for one in map(median_interval, samples)])
    assert covered == pytest.approx(0.95, abs=0.02)


def test_every_example_opens_ready_and_a_candidate_survives_being_saved(example):
    fishery = api.load_fishery(example)
    starts = (api.make_procedure(fishery, "Status quo"), api.preset_procedures(example)[-4])
    for start in starts:
        space = reading.read_search(fishery, start, reading.usual_search(fishery, start)).space
        point = space.home._replace(steps=(1,) * len(space.shape), switched=space.months[:2])
        tuning = reading.read_tuning(fishery, start, reading.usual_tuning(fishery, start))
        for made in (space.procedure(point), tuning.procedure(tuning.scan[1])):
            typed = to_levers(to_fields(made.name, made, fishery)) | {"name": made.name}
            assert parse_procedure(fishery, typed, "").strategy == made.strategy != start.strategy
        for dial in dials_for(fishery, start).values():
            if dial.usual:
                assert read_range(str(dial.usual), dial.is_whole) == dial.usual


@pytest.mark.parametrize("text", ["1,000 to 2,500 by 50", "1000:2500:50", " 1 000-2 500 BY 50"])
def test_ranges_as_people_type_them(text):
    assert read_range(text) == Range(1000, 2500, 50)


def test_levels_are_round_and_include_the_ends_and_the_value_in_force():
    assert Range(130, 990).levels(5, now=555) == (130, 200, 400, 555, 600, 800, 990)
    assert replace(Range(0.1, 0.45), step=0.1).levels(100) == (0.1, 0.2, 0.3, 0.4, 0.45)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"vessels": "30 to 10"}, "must rise"),
        ({"vessels": "1,5 to 10"}, "write a range"),
        ({"vessels": "2.5 to 10"}, "whole numbers"),
        ({"quota_t": "-5 to 10"}, "within 0"),
        ({"quota_t": "0 to nan"}, "write a range"),
        ({"quota_t": "0 to 10 by 0"}, "larger step"),
        ({"effort_nights": ""}, "Nothing may vary"),
        ({"months": "Nov"}, "yearly"),
        ({"most_months": "many"}, "0 to 12"),
        ({"goal": "egg_ratio"}, "must be one of"),
        ({"objectives": "spawning above 20%"}, "does not have"),
        ({"objectives": "biomass above 20% from 2090"}, "outside the projection"),
        ({"candidates": "2001"}, "at most 2,000"),
        ({"replicates": "10000", "years": "100"}, "MB of memory"),
        ({"search_replicates": "10000", "years": "100"}, "MB of memory"),
        ({"quota_t": "1:99", "search_replicates": "8000", "years": "100"}, "too much"),
    ],
)
def test_bad_settings_are_refused_before_any_work(stock, typed, cause):
    start = api.make_procedure(stock, "Status quo")
    with pytest.raises(api.InputError, match=cause):
        reading.read_search(stock, start, {"effort_nights": "100 to 900"} | typed)
