import pytest

from fishind_app import api
from fishind_app.cli.main import main
from fishind_app.fishery.draft import Draft
from fishind_app.paths import bundled
from fishind_app.workspace.fisheries import add_fishery
from tests.support import typed_fish, workbook


@pytest.fixture
def refusal(capsys):
    def run(*arguments):
        assert main(list(map(str, arguments))) == 2
        return capsys.readouterr().err

    return run


def test_a_table_is_reported_and_its_rows_written_out(document, tmp_path):
    path, kept, dropped = (tmp_path / name for name in ("logs.csv", "kept.csv", "dropped.csv"))
    path.write_text("Tag;Boot;Fang\n23.04.2010;Möwe;1.234,5\n24.04.2010;möwe;-\n", "cp1252")
    roles = ["--column", "vessel= boot", "--column", "catch=FANG", "--unit", "catch=kg"]
    content = document("table", path, *roles, "--out", kept, "--dropped", dropped)
    assert content["columns"] == {"date": "Tag", "vessel": "Boot", "catch": "Fang"}
    assert (content["kind"], content["rows_used"], content["rows_dropped"]) == ("records", 1, 1)
    assert kept.read_text("utf-8-sig").splitlines()[1] == '2,2010-04-23,"Möwe",1234.5'
    assert dropped.read_text("utf-8-sig").splitlines()[1].startswith('3,"catch is missing"')


def test_an_ambiguous_file_names_the_option_that_settles_it(document, refusal, tmp_path):
    path = tmp_path / "logs.xlsx"
    path.write_bytes(workbook(Notes=[["x"]], Logs=[["date", "catch"], ["03/04/2010", 5]]))
    assert "--sheet Logs" in refusal("table", path)
    assert "--dates mdy: Month first: 4 March 2010" in refusal("table", path, "--sheet", "Logs")
    assert document("table", path, "--sheet", "Logs", "--dates", "dmy")["records_by_year"] == {
        "2010": 1
    }
    assert "no column “kg”" in refusal("table", path, "--sheet", "Logs", "--column", "catch=kg")


def test_a_saved_fishery_runs_by_name_and_moves_to_another_workspace(
    document, refusal, store, tmp_path
):
    id_ = add_fishery(store, typed_fish())
    assert document("fisheries")["fisheries"][-1] == {"id": id_, "name": "Invented fish"}
    (tmp_path / "c.csv").write_text("year,catch\n2004,5\n")
    assert "catch: needs its unit" in refusal("table", tmp_path / "c.csv", "--add-to", id_)
    document("table", tmp_path / "c.csv", "--unit", "catch=t", "--add-to", "invented FISH")
    here = document("mse", "Invented fish", "--replicates", 20)
    assert any("No model has been fitted" in warning for warning in here["warnings"])

    document("export", id_, "--out", tmp_path / "fish.fishind")
    elsewhere = ["--workspace", tmp_path / "elsewhere"]
    assert document("import", tmp_path / "fish.fishind", *elsewhere)["id"] == id_
    assert document("mse", id_, "--replicates", 20, *elsewhere) == here
    assert api.load_fishery(id_, tmp_path / "elsewhere") == api.load_fishery(id_)
    assert "not an earlier export" in refusal("export", id_, "--out", store.path)
    assert "Cannot write" in refusal("export", id_, "--out", tmp_path / "no" / "folder.fishind")


def test_a_fishery_file_can_be_imported_with_its_procedures(document):
    id_ = document("import", bundled("data") / "fisheries" / "gulf-st-vincent")["id"]
    ours, theirs = (
        document("mse", name, "--replicates", 20)["procedures"] for name in (id_, "gulf-st-vincent")
    )
    for our, their in zip(ours, theirs, strict=True):
        assert our["measures"]["harvest_t"] == pytest.approx(
            their["measures"]["harvest_t"], rel=1e-4
        )


def test_an_unfinished_fishery_says_what_it_lacks(refusal, store):
    add_fishery(store, Draft.blank("New"))
    assert "Natural mortality: M (a year): is required" in refusal("refpoints", "New")
