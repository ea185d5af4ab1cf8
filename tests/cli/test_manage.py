import pytest

from fishind_app.cli.main import main


def test_the_truth_comes_only_with_the_reveal(document):
    words = ("manage", "spanner-crab", "--game", 7, "--decisions", "1631,1400;1200", 0)
    playing = document(*words)
    assert (playing["sets"], playing["next_year"]) == ("quota", 2012)
    assert playing["played"]["limit"] == [1631, 1400, 1200, 0]
    revealed = document(*words, "--reveal", "--scenario", "average, fixed targets, ±20%")
    truth = revealed.pop("reveal")
    assert revealed | {"warnings": []} == playing | {"warnings": []}
    assert truth["managers"]["rule"]["name"] == "Average, fixed targets, ±20%"
    assert truth["managers"]["you"]["series"]["harvest_t"] == playing["played"]["harvest_t"]
    assert len(truth["true_biomass_ratio"]) == len(playing["indicators"]["years"])
    assert not {*truth["true_biomass_ratio"]} & {*playing["indicators"]["biomass"]}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--decisions", "1,800"], "could be one year’s or several"),
        (["--decisions", "2000,,1800"], "nights for 2015 must be a plain number"),
        (["--reveal"], "nothing to reveal"),
        (["--scenario", "Status quo"], "Choose from “A plain rule (assumed)”"),
    ],
)
def test_bad_input_names_its_cause(capsys, words, message):
    assert main(["manage", "spencer-gulf", *words]) == 2
    assert message in capsys.readouterr().err
