import pytest

from fishind_app.cli.main import main
from fishind_app.workspace.fisheries import add_fishery, open_case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Edit
from fishind_app.workspace.tables import add_table
from fishind_app.workspace.tool_settings import ToolSettings, save_settings
from tests.support import table_from, typed_fish

MATRIX = [
    "--rule",
    "matrix",
    "--set",
    "base=1,631",
    "--set",
    "fishery_target=1",
    "--set",
    "survey_target=1",
]


def test_the_2015_crab_decision(document):
    indices = ["--indicator", "fishery=0.76", "--indicator", "survey=1.22"]
    found = document("quota", "spencer-gulf", "--current", 1923, *MATRIX, *indices)
    assert (found["quota_t"], found["cell"]) == (1631, {"fishery": "low", "survey": "high"})
    assert "1,631 t" in found["steps"][-1]


def test_a_scenarios_rule_is_the_one_that_is_applied(document, store):
    library = Library(store, open_case(store, id_ := add_fishery(store, typed_fish())))
    library.add("a", "Follow", Edit(), library.scenarios["first"].fields | {"rule": "index-target"})
    typed = ["--current", 300, "--year", 2021, "--indicator", "fishery=8,12,10,10,10,9,7"]
    assert document("quota", id_, *typed)["quota_t"] == pytest.approx(240)
    assert document("quota", id_, *typed, "--set", "most_fall_pct=10")["quota_t"] == 270
    found = document(
        "what-if", id_, "--vary", "depletion_pct=15,60", "--replicates", 50, "--years", 1
    )
    assert [[p["holds"] for p in case["procedures"]] for case in found["cases"]] == [
        [False] * 2,
        [True] * 2,
    ]


def test_zeros_in_a_table_close_the_fishery_and_settings_go_with_an_export(
    document, store, tmp_path
):
    id_, text = add_fishery(store, typed_fish()), "year,index\n2012,2\n2013,2.2\n2014,0\n2015,0\n"
    table = add_table(store, id_, "i.csv", text.encode(), table_from(text, kind="index"))
    values = {"rule": "index-target", "rule.index_target": "2", "table.fishery": table}
    save_settings(store, id_, "quota", ToolSettings(values=values), Edit())
    document("export", id_, "--out", tmp_path / "a.fishind")
    found = document("quota", document("import", tmp_path / "a.fishind")["id"], "--current", 400)
    assert found["quota_t"] == 0 and "in 2014 to 2015" in found["steps"][0]
    assert "The data end in 2015" in found["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "--rule: must be chosen"),
        (["--rule", "matrix"], "--set base: is required"),
        ([*MATRIX, "--indicator", "fishery=1"], "--indicator survey: needs a value"),
        ([*MATRIX, "--indicator", "fishery=low"], "“low”, which is no number"),
        ([*MATRIX, "--indicator", "fishery=12,5"], "a comma could be inside a number"),
        ([*MATRIX, "--indicator", "fishery=990,1,020"], "a comma could be inside a number"),
        ([*MATRIX, "--indicator", "survival=1"], "Its indicators are: fishery, survey"),
    ],
)
def test_bad_input_names_its_cause(capsys, arguments, cause):
    assert main(["quota", "spencer-gulf", "--current", "100", *arguments]) == 2
    assert cause in capsys.readouterr().err
