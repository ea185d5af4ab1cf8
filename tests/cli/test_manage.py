import re
from pathlib import Path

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


def test_the_manuals_commands(capsys):
    manual = (Path(__file__).parents[2] / "docs" / "manage.md").read_text(encoding="utf-8")
    for line in re.findall("^fishind (.*)", manual, re.MULTILINE):
        assert main(line.split()) == 0
    out = capsys.readouterr().out
    assert "How many nights will you allow in 2014?" in out
    assert "this one is assumed" in out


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
