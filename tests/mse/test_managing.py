"""A game is one replicate of an ordinary run, and its player is treated as any rule is."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from fishind_app import api
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.fishery.draft import Draft
from fishind_app.mse.managing.game import Game, read_game
from fishind_app.mse.managing.playing import play
from fishind_app.mse.managing.revealing import RULE, STATUS_QUO, YOU, reveal
from fishind_app.mse.managing.rivals import PLAIN, with_rules
from fishind_app.reports import manage, manage_reveal
from fishind_app.workspace.fisheries import add_fishery, open_case
from fishind_app.workspace.fits import FitCase, saved_fit
from fishind_app.workspace.tables import add_table
from tests.assessment.fitting.stocks import as_csv, schaefer_stock
from tests.support import altered, table_from

SERIES = ("harvest_t", "effort", "biomass_ratio", "egg_ratio")


def first_rule(example):
    return next(iter(with_rules({p.name: p for p in api.preset_procedures(example)}).values()))


def assert_is_replicate(course, outcome, number):
    """A block of one replicate rounds as a larger block does only to single precision."""
    for key in (*SERIES, *({"profit_variable"} & outcome.series.keys())):
        assert_allclose(course.series[key][:, 0], outcome.series[key][:, number - 1], rtol=2e-5)


@pytest.mark.parametrize("name", ["spanner-crab", "stout-whiting", "spencer-gulf"])
def test_replaying_a_rules_decisions_gives_its_result(name):
    fishery = api.load_fishery(name)
    rule = first_rule(name) or api.make_procedure(
        fishery, "Rule", rule={"kind": "index-target", "sets": "effort", "baseline_from": 2000}
    )
    moved = False
    for number in (1, 2):
        run = api.run_mse(fishery, [rule], replicates=number, years=6)
        limits = run.outcomes[0].series["limit"][:, -1]
        moved |= np.ptp(limits) > 0
        shown = reveal(play(fishery, Game(number, rule.rule.sets, tuple(limits))), rule)
        for who, outcome in (
            (YOU, *run.outcomes),
            (RULE, *run.outcomes),
            (STATUS_QUO, run.status_quo),
        ):
            assert_is_replicate(shown.courses[who], outcome, number)
            for key in SERIES if number == 1 else ():
                assert_array_equal(shown.courses[who].series[key], outcome.series[key])
    assert moved


@pytest.mark.parametrize(
    ("name", "sets", "limit", "levers"),
    [
        ("spencer-gulf", "effort", 1500, {"effort_nights": 1500}),
        ("spencer-gulf", "quota", 2100, {"quota_t": 2100, "effort_nights": None}),
        ("spanner-crab", "effort", 9000, {"effort_nights": 9000, "quota_t": None}),
        ("eastern-king-prawn", "effort", 20_000, {"effort_nights": 20_000}),
        ("red-snapper", "effort", 4000, {"effort_nights": 4000}),
        ("brown-tiger-prawn", "quota", 600, {"quota_t": 600, "effort_nights": None}),
    ],
)
def test_a_constant_decision_is_the_fixed_lever(name, sets, limit, levers):
    fishery = api.load_fishery(name)
    run = api.run_mse(
        fishery, [api.make_procedure(fishery, "Fixed", **levers)], replicates=2, years=3
    )
    known = play(fishery, Game(2, sets, (limit,) * 3))
    shown = reveal(known, None)
    assert_is_replicate(shown.courses[YOU], run.outcomes[0], 2)
    for key, values in known.records.items():
        assert_array_equal(values, shown.courses[YOU].series[key][:, 0])


@pytest.mark.parametrize(("name", "nights"), [("spencer-gulf", 2600), ("red-snapper", 4000)])
def test_the_player_is_shown_what_a_rule_is_given(name, nights):
    fishery, given = api.load_fishery(name), []

    class Spy(api.Rule):
        kind: str = "spy"

        @property
        def needs(self):
            return ("biomass", "fishery", *["survey"] * bool(fishery.survey))

        def advise(self, seen):
            given.append(seen)
            return api.Advice(np.full_like(seen.limit, nights), list)

    spy = api.make_procedure(fishery, "Spy", rule=Spy(sets="effort"))
    api.run_mse(fishery, [spy], replicates=1, years=4)
    for played, seen in enumerate(given[-4:]):
        known = play(fishery, Game(1, "effort", (nights,) * played))
        assert (seen.last_year, set(seen.series)) == (known.years.stop - 1, set(known.indicators))
        for key, values in seen.series.items():
            assert_array_equal(known.by_region.get(key, known.indicators[key][:, None]), values)


def test_what_is_shown_does_not_depend_on_later_decisions(spencer):
    early = play(spencer, Game(7, "quota", (1200, 2400)))
    closed, heavy = (play(spencer, early.game.then(limit).then(900)) for limit in (0, 5000))
    for later in (closed, heavy):
        for key, values in early.indicators.items():
            assert_array_equal(later.indicators[key][:-2], values)
        for key, values in early.records.items():
            assert_array_equal(later.records[key][:-2], values)
    assert heavy.indicators["biomass"][-2] < 0.9 * closed.indicators["biomass"][-2]


def test_without_error_the_regions_estimates_add_up_to_the_truth():
    fishery = altered(api.load_fishery("red-snapper"), {"outlook.index_cv_pct": 0})
    shown = reveal(play(fishery, Game(1, "effort", (9000, 500))), None)
    assert_allclose(shown.known.indicators["biomass"], shown.true_biomass_ratio, rtol=1e-5)


def test_nights_cannot_follow_a_quota_that_starts_from_nothing():
    closed = altered(api.load_fishery("red-snapper"), {"status_quo.quota_t": 0})
    with pytest.raises(api.InputError, match="nights in Kimberley follow it"):
        play(closed, Game(1, "quota"))


def test_a_rival_meets_the_players_future_and_not_its_own():
    fishery, rule = api.load_fishery("brown-tiger-prawn"), first_rule("brown-tiger-prawn")
    assert rule.creep_pct == 5
    shown = reveal(play(fishery, Game(1, "effort", (5000,) * 3)), rule)
    run = api.run_mse(fishery, [rule.model_copy(update={"creep_pct": 0})], replicates=1, years=3)
    assert_is_replicate(shown.courses[RULE], run.outcomes[0], 1)
    assert "runs without its “Fishing-power creep" in manage_reveal.rule_sentences(shown)[-1]


def test_yardsticks_alone_do_not_displace_the_plain_rule(spencer):
    nothing = api.make_procedure(spencer, "Shut", rule={"kind": "no-fishing"})
    assert list(with_rules({"shut": nothing, "same": api.make_procedure(spencer, "Same")})) == [
        PLAIN,
        "shut",
    ]


def test_objectives_are_judged_over_the_years_played(spencer):
    objectives = [
        "effort above 0 in 3 years out of 4",
        "effort above 0 in each year with a 90% chance",
        "effort above 0 from 2016 to 2040 throughout in 90% of futures",
        "effort under 800 on average",
        "effort above 0 from 2030 in 9 years out of 10",
        "fishing under its MSY level in 9 years out of 10",
        "quota changes under 15%",
        "happiness above 3",
    ]
    shown = reveal(play(spencer, Game(1, "effort", (1000, 0, 1000, 1000))), None, objectives)
    met = [one["met"] for one in manage_reveal.reveal_json(shown)["reveal"]["objectives"]]
    assert [one[YOU] for one in met] == [True, False, True, True, None, True, None]
    assert [one[STATUS_QUO] for one in met[:4]] == [True, True, True, False]
    assert [row[1] for row in manage_reveal.objectives_table(shown).rows[1:5]] == [
        "✗ Missed (held in 75% of years)",
        "✓ Met (held in 100% of years)",
        "✓ Met (mean 750)",
        "Not due (held in 75% of years)",
    ]
    assert "you met 4 of 5" in manage_reveal.objectives_sentence(shown)
    assert "happiness" in shown.warnings[-1]


def test_a_fitted_surplus_model_is_played_by_its_own_equation(store):
    fleet = {"vessels": "50", "nights": "5000", "catch_rate": "300"}
    id_ = add_fishery(store, Draft.blank("Bare").with_fields(fleet))
    text = as_csv(schaefer_stock())
    table = add_table(store, id_, "cpue.csv", text.encode(), table_from(text, kind="catches"))
    setup = Setup(model="schaefer", catches=table, parameters={"production_cv": {"value": 0}})
    fitting = FitCase(store, open_case(store, id_), "a", saved_fit("Mine", setup)).save()
    fitting.choose()
    fishery, quotas = open_case(store, id_).fishery, (350, 0, 420, 100)

    r, k = (fitting.result().values[key][5] for key in ("r", "k_t"))
    ratios = [1]
    for catch in (*fishery.history.harvest_t, *quotas[:-1]):
        ratios.append(ratios[-1] * (1 + r * (1 - ratios[-1])) - catch / k)
    objectives = ["biomass above its MSY level", "spawning above 20%"]
    shown = reveal(play(fishery, Game(5, "quota", quotas)), None, objectives)
    assert_allclose(shown.true_biomass_ratio, ratios, rtol=2e-3)
    assert shown.verdicts[0].shares[YOU] == np.mean(np.array(ratios[-4:]) > 0.5)
    assert "surplus-production model does not have" in shown.warnings[-1]


def test_the_opening_sentence_names_winners_and_ties(spencer):
    def sentence(nights, rule):
        rival = api.make_procedure(spencer, "Rule", rule=rule)
        return manage_reveal.opening_sentence(
            reveal(play(spencer, Game(4, "effort", (nights,))), rival)
        )

    same = {
        "kind": "hockey-stick",
        "sets": "effort",
        "base": 2000,
        "trigger_pct": 2,
        "closure_pct": 1,
    }
    assert sentence(2000, same).startswith("In game 4, all three caught the same (")
    assert "; you left the most stock" in sentence(0, same)
    assert "the rule and the status quo caught the most" in sentence(0, same)
    assert "; the rule left the most stock" in sentence(3000, {"kind": "no-fishing"})


def test_a_limit_that_the_fleet_cannot_use_is_noted(vincent):
    nights = play(vincent, Game(1, "effort", (100, 5000, 0)))
    assert [bool(manage.shortfall_note(nights, y)) for y in range(3)] == [False, True, False]
    assert "at most 1,000" in manage.shortfall_note(nights, 1)
    quota = play(vincent, Game(1, "quota", (50, 9000, 0)))
    assert [bool(manage.shortfall_note(quota, y)) for y in range(3)] == [False, True, False]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        (("0",), "from 1 to 10,000"),
        (("1.5",), "whole number"),
        (("nan",), "whole number"),
        (("1", "days"), "“quota” or “effort”"),
        (("1", "quota", ["5", "1,5"]), "quota for 2015 must be a plain number"),
        (("1", "quota", ["inf"]), "plain number"),
        (("1", "effort", ["-3"]), "nights for 2014 cannot be negative"),
        (("1", "effort", ["1e12"]), "at most 1,000,000,000"),
        (("1", "effort", ["1"] * 11), "lasts 10 years"),
    ],
)
def test_a_bad_game_is_refused(spencer, typed, message):
    with pytest.raises(api.InputError, match=message):
        read_game(spencer, *typed)
