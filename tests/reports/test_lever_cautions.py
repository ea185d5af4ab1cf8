import pytest

from fishind_app import api
from fishind_app.reports.lever_cautions import cautions_by_scenario, cautions_for, other_caveats
from fishind_app.reports.sentences import vessel_sentence
from tests.support import bare


@pytest.mark.parametrize(
    ("levers", "expected"),
    [
        ({}, []),
        ({"effort_nights": 1500}, []),
        ({"vessels": 45}, []),
        ({"open_months": ["Dec"]}, ["closing November"]),
        ({"quota_t": 1950}, ["both of its quotas"]),
        ({"catch_cap": None}, ["catch cap"]),
        ({"vessels": 30}, ["that go. The vessels that stay"]),
        ({"vessels": 30, "open_months": "all"}, ["closing November", "buying out"]),
    ],
)
def test_a_caution_goes_with_the_levers_that_it_bears_on(spencer, levers, expected):
    found = cautions_for(spencer, api.make_procedure(spencer, "Mine", **levers))
    assert all(words in caution for words, caution in zip(expected, found, strict=True))


def test_a_power_that_was_typed_is_not_called_assumed(spencer):
    (caution,) = cautions_for(
        spencer, api.make_procedure(spencer, "x", vessels=30, fishing_power=2)
    )
    assert "powerful" not in caution


def test_each_caveat_is_said_once(spencer):
    quotas = [api.make_procedure(spencer, f"{t} t", quota_t=t) for t in (1000, 1200)]
    run = api.run_mse(spencer, quotas, replicates=9)
    first, *rest = spencer.caveats
    assert cautions_by_scenario(run) == {first: f"⚠ For “1000 t” and “1200 t”: {first}"}
    assert other_caveats(run) == rest


def test_a_vessel_has_its_share_of_the_fleets_nights(spencer):
    fleets = [api.make_procedure(spencer, str(n), vessels=n, catch_cap=None) for n in (25, 0)]
    run = api.run_mse(spencer, fleets, replicates=20)
    smaller, none = (vessel_sentence(run, outcome) for outcome in run.outcomes)
    assert "fishes 80 nights" in smaller and "better off" in smaller  # of 2,000
    assert none == ""
    assert "off than" not in vessel_sentence(run, run.status_quo)
    fishery = bare(spencer)
    run = api.run_mse(fishery, [api.make_procedure(fishery, "Usual")], replicates=9)
    assert vessel_sentence(run, run.status_quo) == ""


def test_nothing_is_said_of_one_vessel_where_their_number_only_follows_the_nights():
    prawn = api.load_fishery("eastern-king-prawn")
    fewer = api.make_procedure(prawn, "Fewer", vessels=337)
    run = api.run_mse(prawn, [fewer], replicates=2, years=1)
    assert vessel_sentence(run, run.outcomes[0]) == ""
