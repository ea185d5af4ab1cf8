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


def test_the_examples_own_rules_take_their_indicators(document, capsys):
    indices = ["--indicator", "fishery=0.793", "--indicator", "survey=17.04"]
    assert document("quota", "spanner-crab", "--current", 1923, *indices)["quota_t"] == 1631
    assert main(["quota", "spanner-crab", "--current", "1923", *indices]) == 0
    assert "kg a net lift" in capsys.readouterr().out
    found = document("quota", "stout-whiting", "--current", 1000, "--indicator", "survival=.3;.42")
    assert found["quota_t"] == pytest.approx(1000 * 0.36 / 0.45)


def snappers(region, *indicators):
    given = [part for one in indicators for part in ("--indicator", one)]
    return ["quota", "red-snapper", "--current", "500", "--region", region, *given]


def species(name, f, biomass, f_mey, catch):
    values = {"fishing_mortality": f, "biomass_over_msy": biomass, "f_mey": f_mey, "catch": catch}
    return [f"{key}:{name}={value}" for key, value in values.items()]


def test_species_are_weighted_by_catch_and_a_region_has_its_share_of_the_cap(document):
    two = species("Saddletail snapper", 0.2, 0.75, 0.1, 300) + species(
        "red emperor", 0.1, 2, 0.15, 100
    )
    found = document(*snappers("arafura", *two, "taken=400"))
    assert found["quota_t"] == pytest.approx(400 * (0.75 * 0.25 + 0.25 * 1.5))
    assert found["region"] == "Arafura"
    rising = [*species("Red emperor", 0.01, 2, 0.15, 1), "taken=400"]
    assert document(*snappers("Arafura", *rising))["quota_t"] == pytest.approx(0.4209 * 6664)
    assert document(*snappers("Kimberley", *rising))["effort_nights"] == pytest.approx(1090)
    halved = document(*snappers("Kimberley", *rising), "--set", "cap=3332")
    assert halved["effort_nights"] == pytest.approx(545)


@pytest.mark.parametrize(("rate", "quota_t"), [(45, 280), (46, 500)])
def test_the_midterm_check_cuts_the_last_catch(document, rate, quota_t):
    check = [*snappers("Timor", f"fishery={rate}", "taken=400"), "--midterm", "--reference", 100]
    assert document(*check)["quota_t"] == pytest.approx(quota_t)


ONE = species("Red emperor", 0.1, 2, 0.15, 1)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (snappers("", *ONE, "taken=1"), "--region: must be one of Queensland Gulf"),
        (snappers("Timor", *ONE[:3], "taken=1"), "--indicator catch:Red emperor: needs a value"),
        (snappers("Timor", *ONE, "taken=0"), "the last that was above zero"),
        (snappers("Timor", *ONE, "taken=1", "f_mey=0.1"), "both for the whole stock and by"),
        (snappers("Timor", *species("Red emperor", 1, 1, 1, 0), "taken=1"), "at least one species"),
        (snappers("Timor", "f_mey:Cod=0.1"), "for any of Crimson snapper"),
        ([*snappers("Timor", "fishery=1", "taken=1"), "--midterm"], "--reference: is needed"),
        (["quota", "spanner-crab", "--current", "1", "--midterm"], "has a midterm check"),
        (["quota", "spanner-crab", "--current", "1", "--region", "North"], "managed alone"),
    ],
)
def test_bad_input_by_region_and_species_names_its_cause(capsys, arguments, cause):
    assert main(arguments) == 2
    assert cause in capsys.readouterr().err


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
