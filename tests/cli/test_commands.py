import socket

import pytest

from fishind_app import api
from fishind_app.cli.main import main
from fishind_app.workspace.folder import Workspace
from tests.support import bare


def assert_interval(value):
    assert list(value) == ["estimate", "lower", "upper"]
    assert value["lower"] <= value["estimate"] <= value["upper"]


def test_fisheries(document):
    listed = document("fisheries")["fisheries"]
    assert listed[0] == {"id": "spencer-gulf", "name": "Spencer Gulf prawn"}
    assert listed[1]["id"] == "gulf-st-vincent"


def test_refpoints(document):
    usual, fewer = (document("refpoints", "spencer-gulf", *v) for v in ([], ["--vessels", 12]))
    for key in ("msy_t", "effort_msy", "mey_t", "effort_mey", "effort_mey_variable", "profit_mey"):
        assert_interval(usual[key])
    assert (usual["vessels"], fewer["vessels"], fewer["fishing_power"]) == (39, 12, 1.2)
    assert fewer["effort_msy"]["estimate"] == pytest.approx(usual["effort_msy"]["estimate"] / 1.2)
    assert any("not a stock assessment" in warning for warning in usual["warnings"])


def test_mse_gives_what_python_gives_in_published_order(document, vincent):
    content = document("mse", "gulf-st-vincent", "--replicates", 50, "--years", 4, "--seed", 9)
    presets = api.preset_procedures("gulf-st-vincent")
    run = api.run_mse(vincent, presets, replicates=50, years=4, seed=9)
    assert [entry["name"] for entry in content["procedures"]] == [p.name for p in presets]
    for key in ("harvest_t", "effort", "catch_rate", "biomass_ratio", "profit", "npv"):
        value = content["procedures"][2]["measures"][key]
        assert_interval(value)
        assert value["estimate"] == run.outcomes[2].measures[key].estimate


def test_mse_takes_a_fishery_file_and_a_procedures_file(document, spencer, tmp_path):
    (tmp_path / "mine.json").write_text(bare(spencer).model_dump_json(), encoding="utf-8")
    (tmp_path / "p.toml").write_bytes('[[procedures]]\nname = "Café"\nvessels = 0'.encode("cp1252"))
    content = document("mse", tmp_path / "mine.json", "--procedures", tmp_path / "p.toml")
    (entry,) = content["procedures"]
    assert (entry["name"], entry["measures"]["harvest_t"]["upper"]) == ("Café", 0)
    assert "profit" not in entry["measures"]
    assert "Windows-1252" in content["warnings"][0]


def test_the_cache_goes_where_it_is_told_or_nowhere(document, tmp_path):
    command = ("mse", "gulf-st-vincent", "--replicates", 5)
    fresh = document(*command, "--no-cache")
    assert not Workspace.at().root.exists()
    assert document("--workspace", tmp_path / "a", *command) == fresh
    assert document(*command, "--workspace", tmp_path / "a") == fresh
    assert (tmp_path / "a" / "cache").is_dir() and not Workspace.at().root.exists()


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("fisheries", "Gulf St Vincent"),
        ("refpoints gulf-st-vincent --replicates 20", "At MEY"),
        ("mse spencer-gulf --replicates 20", "P14: Quota"),
    ],
)
def test_output_is_a_table_by_default(capsys, arguments, words):
    assert main(arguments.split()) == 0
    assert words in capsys.readouterr().out


@pytest.mark.parametrize(
    "arguments, cause",
    [
        ("mse atlantis", "neither a file nor a fishery"),
        ("mse ~nobody-here/x", "neither a file nor a fishery"),
        ("mse spencer-gulf --replicates 0", "replicates: must be at least 1"),
        ("mse spencer-gulf --years 101", "years: must be at most 100"),
        ("mse spencer-gulf --seed -1", "seed: must be at least 0"),
        ("mse spencer-gulf --threads 0", "threads: must be from 1"),
        ("mse spencer-gulf --procedures missing.toml", "Cannot read missing.toml"),
        ("refpoints spencer-gulf --vessels 0", "vessels: must be a whole number from 1"),
        ("serve --port 70000", "port must be"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(capsys, arguments, cause):
    assert main([*arguments.split(), "--json"]) == 2
    out, err = capsys.readouterr()
    assert out == "" and cause in err


def test_a_workspace_that_cannot_be_used_is_named(capsys, tmp_path):
    (tmp_path / "file").touch()
    assert main(["serve", "--workspace", str(tmp_path / "file")]) == 2
    assert "as the workspace" in capsys.readouterr().err


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "Cannot listen on 127.0.0.1" in capsys.readouterr().err
