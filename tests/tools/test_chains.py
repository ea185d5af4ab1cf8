"""One tool's table as the next one's input."""

import pandas as pd
import pytest

from fishind_app.cli.main import main
from fishind_app.tables.sheet import read_sheet
from fishind_app.tables.suggest import suggest
from fishind_app.tables.table import read_table
from fishind_app.tools.catalogue import TOOLS
from fishind_app.tools.recruitment.creep import Creep
from fishind_app.tools.saved import NO_TABLE, ToolCase
from fishind_app.workspace.fisheries import add_fishery, open_case
from fishind_app.workspace.indices import is_out_of_date
from fishind_app.workspace.store import Edit
from fishind_app.workspace.tables import add_table, tables_of
from fishind_app.workspace.tool_settings import ToolSettings, save_settings, settings_of
from tests.support import typed_fish

CATCHES = "year,week,grid,catch_t,days\n" + "".join(
    f"{year},{week},A,{5 + year % 7 + week % 3},{20 + year % 5}\n"
    for year in range(2001, 2011)
    for week in range(1, 53, 3)
)
EFFECTIVE = CATCHES.replace("days", "effective_effort")
SHARES = "grid,Brown (%),Grooved (%)\nA,80,20\n"
STOCK = ["--catchability", "0.001", "--mortality", "0.045", "--unit", "catch=animals"]


@pytest.mark.parametrize(
    "command", [name for name, one in TOOLS.items() if issubclass(one.load().options, Creep)]
)
def test_no_tool_applies_a_second_creep(capsys, file, command):
    yearly = "year,spawners,recruits,catch,effective_effort\n2001,1,2,3,4\n"
    path = file(yearly if command == "annual-model" else EFFECTIVE)
    more = {"cohorts": STOCK, "species-split": ["--grids-file", str(file(SHARES, "grids.csv"))]}
    assert main([command, str(path), "--creep", "5", *more.get(command, [])]) == 2
    assert "--creep: must be left out: the table’s effort is already" in capsys.readouterr().err


@pytest.mark.parametrize("command", ["effort", "cohorts", "concentration", "species-split"])
def test_effective_effort_is_still_known_for_it_after_a_tool(document, capsys, file, command):
    more = {"cohorts": STOCK, "species-split": ["--grids-file", file(SHARES, "grids.csv")]}
    out = file("", "out.csv")
    found = document(command, file(EFFECTIVE), *more.get(command, []), "--csv", out)
    assert any("already effective" in warning for warning in found["warnings"])
    assert main(["effort", str(out), "--creep", "5"]) == 2
    assert "already effective" in capsys.readouterr().err
    if command == "cohorts":
        assert found["base_year"] is document("annual-model", out)["base_year"] is None


def test_the_recorded_effort_of_an_export_takes_a_creep(document, capsys, file):
    first = document("effort", file(CATCHES), "--creep", 5, "--csv", out := file("", "out.csv"))
    again = document("effort", out, "--creep", 5)
    pd.testing.assert_frame_equal(pd.DataFrame(again["years"]), pd.DataFrame(first["years"]))
    assert main(["effort", str(out), "--creep", "5", "--effort", "effective_effort"]) == 2
    assert "already effective" in capsys.readouterr().err


def test_an_examples_label_follows_its_figures(document, file):
    pairs, fitted = file("", "pairs.csv"), file("", "fitted.csv")
    document("proxies", "--example", "--csv", pairs)
    found = document("stock-recruit", pairs, "--csv", fitted)
    assert "“pairs.csv” is labelled “simulated example”" in found["warnings"][0]
    assert {*pd.read_csv(fitted)["origin"]} == {"simulated example"}
    found = document(
        "stock-recruit", file(pd.read_csv(pairs).assign(origin="wild")), "--csv", fitted
    )
    assert "labelled" not in " ".join(found["warnings"])
    assert "origin" not in pd.read_csv(fitted)


@pytest.fixture
def case(store):
    return open_case(store, add_fishery(store, typed_fish()))


def upload(store, case, text):
    sheet = read_sheet(text.encode(), "t.csv")
    return add_table(store, case.id, "t.csv", text.encode(), read_table(sheet, suggest(sheet)))


def opened(store, case, command, tables, **values):
    settings = ToolSettings(tables=tables, values=values)
    save_settings(store, case.id, command, settings, Edit(settings_of(store, case.id, command)[1]))
    return ToolCase(store, case, command, settings)


def test_a_table_made_from_one_that_is_out_of_date_is_too(store, case):
    inputs = {"catches": upload(store, case, CATCHES), "grids": upload(store, case, SHARES)}
    split = opened(store, case, "species-split", inputs).keep("csv")
    pairs = opened(store, case, "proxies", {"catches": split, "grids": NO_TABLE}, series="Brown")
    id_ = pairs.keep("csv")
    last = tables_of(store, case.id)[id_]
    assert not is_out_of_date(store, case, last.saved)
    opened(store, case, "species-split", inputs, areas="A")
    assert is_out_of_date(store, case, last.saved)


def test_a_needed_table_is_taken_once_there_is_one(store, case):
    chosen = {"catches": upload(store, case, CATCHES), "grids": NO_TABLE}
    grids = upload(store, case, SHARES)
    assert opened(store, case, "species-split", chosen).settings.tables["grids"] == grids
