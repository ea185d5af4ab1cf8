"""Rules in simulated futures, and worlds in which our beliefs are wrong."""

from dataclasses import fields
from typing import ClassVar

import numpy as np
import pytest

from fishind_app import api
from fishind_app.assessment.randomness import POINT_ESTIMATES, Draws
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.loop.kinds import closed_loop
from fishind_app.mse.outcome import Settings
from fishind_app.mse.robustness import Standard, crossed, run_grid
from fishind_app.mse.rules.applying import apply_rule
from fishind_app.mse.rules.kinds.matrix import Matrix
from tests.support import ECONOMICS, typed_fish

EXACT = api.World(index_cv_pct=0, recruitment_sd=0)


@pytest.fixture(scope="module")
def fish():
    return typed_fish(**ECONOMICS, most_nights="365").check().fishery


def run(fishery, world=None, years=10, replicates=30, **levers):
    procedure = api.make_procedure(fishery, "Trial", **levers)
    found = api.run_mse(
        fishery, [procedure], years=years, replicates=replicates, world=world or api.World()
    )
    return found, found.outcomes[0].series


def spy(**settings):
    """It changes nothing, and keeps what it is shown."""

    class Spy(api.Rule):
        shown: ClassVar[list] = []

        @property
        def needs(self):
            return ("fishery", "nominal", "biomass")

        def advise(self, seen):
            self.shown.append(seen)
            return api.Advice(seen.limit, list)

    return Spy(kind="spy", **settings)


def shown_to(rule):
    return [seen for seen in rule.shown if len(seen.limit) > 1]


def test_a_rule_is_shown_neither_the_true_stock_nor_the_future(fish):
    _, series = run(fish, rule=(rule := spy(lag_years=1, interval_years=3)), replicates=400)
    assert [seen.last_year for seen in shown_to(rule)] == [2018, 2021, 2024, 2027]
    last = shown_to(rule)[-1]
    assert {field.name for field in fields(last)} == {"series", "last_year", "limit", "standing"}
    assert {name: v.shape for name, v in last.series.items()} == dict.fromkeys(
        rule.needs, (20, 400)
    )
    errors = np.log(last.series["biomass"][-1] / series["biomass_ratio"][7])
    assert errors.std() == pytest.approx(0.2, abs=0.03)

    # What comes later changes no earlier decision.
    feedback = {"kind": "index-target", "baseline_from": 2015, "baseline_to": 2019}
    usual, failed = (
        run(fish, api.World(recruitment_pct=pct), rule=feedback)[1] for pct in (0, -80)
    )
    assert usual["limit"][0].tolist() == failed["limit"][0].tolist()
    assert (failed["limit"][-1] < usual["limit"][-1]).all()
    assert run(fish, years=4, rule=feedback)[1]["limit"].tolist() == usual["limit"][:4].tolist()


def test_the_loop_and_the_quota_page_make_the_same_decisions(spencer, monkeypatch):
    shown, advise = [], Matrix.advise
    monkeypatch.setattr(
        Matrix, "advise", lambda rule, seen: shown.append(seen) or advise(rule, seen)
    )
    rule = {"kind": "matrix", "base": 1800, "baseline_from": 2005, "dead_band_pct": 5}
    found, series = run(spencer, rule=rule)
    for y, seen in enumerate([seen for seen in shown if len(seen.limit) > 1]):
        yearly = {name: dict(enumerate(v[:, 3], 1969)) for name, v in seen.series.items()}
        decision = apply_rule(
            found.outcomes[0].procedure.rule, yearly, seen.limit[3], seen.standing[3]
        )
        assert decision.limit == pytest.approx(series["limit"][y, 3])
    assert y == 9 and np.ptp(series["limit"][:, 3]) > 0


def test_a_rule_that_changes_nothing_is_its_lever(fish):
    for rule, lever in ((spy(), {"quota_t": 250}), (spy(sets="effort"), {"effort_nights": 4500})):
        with_rule, without = run(fish, rule=rule, **lever)[1], run(fish, **lever)[1]
        assert with_rule["harvest_t"].tolist() == without["harvest_t"].tolist()


def test_an_index_target_is_reached_and_the_references_are_what_they_say(fish):
    rule = {"kind": "index-target", "sets": "effort", "index_target": 230, "response": 0.3}
    assert run(fish, EXACT, 80, 2, rule=rule)[1]["catch_rate"][-1] == pytest.approx(230, rel=0.01)
    assert run(fish, EXACT, 60, 2, rule={"kind": "no-fishing"})[1]["biomass_ratio"][
        -1
    ] == pytest.approx(1, abs=1e-3)
    msy_t = api.reference_points(fish, replicates=2).fleet.quantities["msy_t"].estimate
    at_msy = run(fish, EXACT, 60, 2, rule={"kind": "f-msy"}, vessels=100, creep_pct=1)[1]
    assert at_msy["harvest_t"][-1] == pytest.approx(msy_t, rel=0.005)


def test_hyperstability_and_creep_bias_what_is_seen(fish):
    world = EXACT.model_copy(update={"hyperstability": 0.5, "unseen_creep_pct": 3})
    _, series = run(fish, world, 6, 2, rule=(rule := spy(sets="effort")), creep_pct=2)
    seen = shown_to(rule)[-1].series
    power = (1.03 * 1.02) ** 5
    true_rate, then = series["catch_rate"][4] / power, seen["fishery"][11]
    assert seen["fishery"][-1] == pytest.approx(1.03**5 * np.sqrt(true_rate * then), rel=2e-3)
    assert seen["nominal"][-1] == pytest.approx(1.02**5 * seen["fishery"][-1])


@pytest.mark.parametrize(
    ("changes", "depletion"),
    [({"depletion_pct": 25}, 0.25), ({"steepness": 0.4, "mortality_pct": -30}, 0.42)],
)
def test_another_stock_still_agrees_with_the_harvests_and_the_catch_rate(fish, changes, depletion):
    found, series = run(fish, EXACT.model_copy(update=changes), replicates=2, rule=(rule := spy()))
    assert found.history["biomass_ratio"][-1] == pytest.approx(depletion, abs=1e-3)
    assert found.history["harvest_t"][:, 0] == pytest.approx(fish.history.harvest_t, rel=1e-3)
    assert shown_to(rule)[0].series["fishery"][-1] == pytest.approx(170, rel=0.01)
    assert (
        series["biomass_ratio"][-1, 0]
        < run(fish, EXACT, replicates=2, quota_t=330)[1]["biomass_ratio"][-1, 0]
    )


def test_recruitment_overruns_and_money(fish):
    def series(**changes):
        return run(fish, EXACT.model_copy(update=changes), 40, 2, quota_t=200)[1]

    usual = series()
    assert series(overrun_pct=10)["harvest_t"] == pytest.approx(1.1 * usual["harvest_t"])
    assert series(failure_pct=100)["egg_ratio"] == pytest.approx(
        series(recruitment_pct=-80)["egg_ratio"], rel=1e-4
    )
    cycling = series(cycle_pct=30, cycle_years=10)["biomass_ratio"][:, 0]
    assert (
        cycling[-10:] == pytest.approx(cycling[-20:-10], rel=0.03) and np.ptp(cycling[-10:]) > 0.1
    )
    gain = series(price_pct=20)["profit"] - usual["profit"]
    assert gain.mean() == pytest.approx(0.2 * 0.65 * usual["landed_value"].mean(), rel=0.1)
    loss = usual["profit"] - series(fuel_pct=50)["profit"]
    assert loss.mean() == pytest.approx(0.5 * 310 * usual["effort"].mean(), rel=0.15)


def test_feedback_holds_up_where_a_fixed_quota_does_not(fish):
    worlds = crossed({"recruitment_pct": "believed, -40", "steepness": "0.6; 0.8"})
    levers = {"quota_t": 330, "effort_nights": None, "vessels": 60}
    rule = {"kind": "hockey-stick", "base": 330, "trigger_pct": 50, "closure_pct": 25}
    procedures = [
        api.make_procedure(fish, "Fixed", **levers),
        api.make_procedure(fish, "Rule", rule=rule, **levers),
    ]
    grid = run_grid(fish, procedures, worlds, Settings(replicates=100, years=20))
    assert [(w.steepness, w.recruitment_pct) for w in worlds] == [
        (0.6, 0),
        (0.6, -40),
        (0.8, 0),
        (0.8, -40),
    ]
    assert [[t.holds(Standard(limit_pct=15)) for t in trials] for trials in grid.trials[1::2]] == [
        [False, True]
    ] * 2


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        (
            {"kind": "matrix", "base": 1, "baseline_from": 2010},
            "rule.kind: needs “Survey catch rate”",
        ),
        ({"kind": "index-target"}, "rule.baseline_from: is needed"),
        ({"kind": "slope", "lag_years": 10}, "rule.trend_in: needs values"),
        ({"kind": "hockey", "base": 1}, "rule.kind: must be one of"),
        ({"kind": "hockey-stick", "base": 1, "triger_pct": 3}, 'did you mean "trigger_pct"'),
    ],
)
def test_a_faulty_rule_is_refused_before_the_run(fish, rule, cause):
    with pytest.raises(api.InputError, match=cause):
        api.make_procedure(fish, "Trial", rule=rule)


def test_more_variable_recruitment_is_no_windfall(spencer):
    usual, wild = (
        run(spencer, api.World(recruitment_sd=sd), 15, 300, vessels=0)[1]["biomass_ratio"][
            5:
        ].mean()
        for sd in (None, 0.8)
    )
    assert wild == pytest.approx(usual, rel=0.05)


def test_a_grid_is_not_flattered(fish, vincent):
    swings = {
        "kind": "index-target",
        "baseline_from": 2015,
        "baseline_to": 2019,
        "target_factor": 0.7,
    }
    procedures = [
        api.make_procedure(fish, "Boom", rule=swings, vessels=100, effort_nights=None),
        api.make_procedure(fish, "Held", rule=swings),
        api.make_procedure(fish, "Rest", rule={"kind": "no-fishing", "most_fall_pct": 10}),
    ]
    grid = run_grid(
        fish, procedures, crossed({"cycle_years": "5, 9"}), Settings(replicates=100, years=15)
    )
    boom, _, rest = grid.trials[0]
    assert boom.risk(Standard(from_year=15)) < 0.15 < 0.4 < boom.risk(Standard())
    assert rest.measures["harvest_t"].upper == 0
    said = " ".join(grid.warnings)
    assert "Held, in case 1. The rule’s quota ends at" in said and "its cases are repeats" in said

    worlds, usual = crossed({"depletion_pct": "10, 70"}), [api.make_procedure(vincent, "Usual")]
    grid = run_grid(vincent, usual, worlds, Settings(replicates=20, years=1))
    assert grid.worlds == worlds[1:] and any(w.startswith("Left out") for w in grid.warnings)


def test_a_recruitment_cycle_falls_first_and_has_its_stated_size(fish):
    world = api.World(recruitment_sd=0, cycle_pct=30, cycle_years=4)
    futures = draw_futures(fish, POINT_ESTIMATES, 5, world=world)
    assert np.exp(futures.log_recruitment[:, 0]) == pytest.approx([0.7, 1, 1.3, 1, 0.7])


def test_errors_in_estimated_biomass_last_from_year_to_year(fish):
    seen = {}
    for cv in (0, 30):
        futures = draw_futures(fish, Draws(1, range(2000)), 1, world=api.World(index_cv_pct=cv))
        procedure = api.make_procedure(fish, "Trial", rule={"kind": "hockey-stick", "base": 300})
        seen[cv] = closed_loop(futures, procedure).manager.seen().series["biomass"]
    errors = seen[30] / seen[0]
    assert (errors.mean(), errors.std()) == pytest.approx((1, 0.3), abs=0.015)
    assert np.corrcoef(np.log(errors[-2:]))[0, 1] == pytest.approx(0.7, abs=0.04)
