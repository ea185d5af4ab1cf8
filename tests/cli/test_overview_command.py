from pathlib import Path

from fishind_app.cli.main import main

FOLDER = Path(__file__).parents[2] / "data" / "fisheries" / "brown-tiger-prawn"


def test_a_target_is_assumed_until_it_is_saved(document, capsys):
    first = document("overview", FOLDER.name)
    assert first["target"] == {"times": 0.48, "of": "unfished", "assumed": True}
    assert first["answer"].endswith("This is not a stock assessment.")
    assert first["status"]["chance_below_limit"] is None  # no errors are printed for it
    over_msy = first["status"]["biomass_over_msy"]["estimate"]
    assert f"only {over_msy:.2f} times its own MSY level, so this target may" in first["answer"]

    assert document("overview", FOLDER.name, "--target", "MSY")["target"]["of"] == "MSY"
    assert document("overview", FOLDER.name)["target"]["assumed"]
    document("overview", FOLDER.name, "--target", "60%", "--save")
    assert main(["overview", FOLDER.name, "--limit", "70", "--save"]) == 2
    assert "must be below the target of 60%" in capsys.readouterr().err
    assert main(["overview", FOLDER.name]) == 0
    text = capsys.readouterr().out
    assert "its target of 60%" in text
    assert "20% (assumed)" in text
    assert "Next: try a scenario." in text


def test_a_fishery_file_has_a_status_but_no_saved_work(document):
    found = document("overview", FOLDER / "fishery.toml")
    assert found["status"] == document("overview", FOLDER.name)["status"]
    assert found["next_step"]["action"] == "Import this fishery"
