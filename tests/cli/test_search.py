from fishind_app import api
from fishind_app.cli.main import main

SMALL = ("--search-replicates", 20, "--replicates", 30, "--years", 3)


def test_search_varies_only_what_is_given_and_quotes_the_recheck(document, vincent):
    found = document("search", "gulf-st-vincent", "--vessels", "5:9:2", *SMALL)
    assert sorted(one["levers"]["vessels"] for one in found["candidates"]) == [5, 7, 9]
    assert found["winner"]["procedure"]["effort_nights"] == vincent.status_quo.effort_nights
    best = api.make_procedure(vincent, **found["winner"]["procedure"])
    profit = api.run_mse(vincent, [best], replicates=30, years=3).outcomes[0].measures["profit"]
    assert found["winner"]["goal"]["estimate"] == profit.estimate
    assert {*vincent.caveats} <= {*found["warnings"]}


def test_tune_starts_from_a_scenario_with_a_rule(document):
    found = document("tune", "brown-tiger-prawn", "--range", "0.5:2:0.5", *SMALL)
    assert found["option"] == "target_factor"
    assert [one["value"] for one in found["candidates"]] == [0.5, 1, 1.5, 2]


def test_a_refusal_names_the_flag(capsys):
    assert main(["search", "spencer-gulf", "--nights", "lots"]) == 2
    assert "--nights: is “lots”" in capsys.readouterr().err
    assert main(["tune", "stout-whiting", "--range", "2:3"]) == 2
    assert "survival_target must be less than 1" in capsys.readouterr().err
