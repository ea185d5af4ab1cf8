import io

import pandas as pd
import pytest

from fishind_app.cli.main import main
from fishind_app.workspace.fisheries import add_fishery
from tests.assessment.fitting.stocks import answers, as_csv, schaefer_stock
from tests.support import typed_fish


@pytest.fixture
def series(tmp_path):
    (path := tmp_path / "series.csv").write_text(as_csv(schaefer_stock()))
    return path


def test_a_file_has_its_starting_biomass_estimated(document, realdata):
    expected = answers(realdata, "abalone_catch_cpue")["fox"]
    found = document("fit", realdata / "abalone_catch_cpue.csv", "--model", "fox")
    assert found["converged"] is True
    assert found["msy_t"]["estimate"] == pytest.approx(expected["MSY"], rel=1e-3)
    assert found["parameters"]["start_ratio"]["estimate"] == pytest.approx(
        expected["Binit"] / expected["K"], rel=1e-3
    )
    assert all({"name", "passed", "advice"} <= {*check} for check in found["checks"])


def test_one_stock_of_several_from_an_unfished_start(document, realdata):
    expected = answers(realdata, "polacheck_three_stocks")["hake_schaefer"]
    columns = ["--year", "timeC", "--catch", "obsC", "--index", "obsI", "--stock", "stock"]
    found = document(
        "fit", realdata / "polacheck_three_stocks.csv", "--model", "schaefer", *columns,
        "--only", "hake", "--unfished-start",
    )  # fmt: skip
    assert [*found["parameters"]] == ["r", "k_t"]
    assert found["parameters"]["k_t"]["estimate"] == pytest.approx(expected["K"], rel=1e-3)


def test_settings_a_profile_and_the_history(document, series, tmp_path):
    found = document(
        "fit", series, "--model", "schaefer", "--fix", "r=0.4", "--unfished-start",
        "--profile", "k_t", "--csv", tmp_path / "history.csv",
    )  # fmt: skip
    profile, history = found["profiles"]["k_t"], pd.read_csv(tmp_path / "history.csv")
    assert found["fixed"]["r"] == 0.4
    catches = [year["catch_t"] for year in found["stocks"][0]["history"]]
    assert catches == pytest.approx(pd.read_csv(series)["catch_t"].tolist())
    assert profile["lower"] < found["parameters"]["k_t"]["estimate"] < profile["upper"]
    assert history.query("quantity == 'biomass_t'")["estimate"].iloc[0] == pytest.approx(
        4000, rel=0.02
    )


def test_a_fit_that_is_used_gives_the_reference_points(document, store, series):
    id_ = add_fishery(store, typed_fish(harvests=""))
    document("table", series, "--add-to", id_)
    fitted = document("fit", id_, "--use")
    assert document("refpoints", id_)["msy_t"] == pytest.approx(fitted["msy_t"], rel=0.005)


def test_an_example_says_that_its_observations_are_simulated(document):
    found = document("fit", "gulf-st-vincent", "--model", "fox", "--off", "survey biomass")
    assert found["observations"] == "simulated" and "simulated" in found["warnings"][0]
    assert "Survey biomass" not in [source["name"] for source in found["sources"]]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "needs --model"),
        (["--model", "fox", "--index", "nothing"], "nothing"),
        (["--model", "fox", "--fix", "m=1"], "It has: r, k_t"),
        (["--model", "fox", "--bounds", "r=1"], "is written like r=0.1,0.8"),
        (["--model", "fox", "--profile", "q"], "Only an estimated parameter"),
        (["--model", "age"], "natural_mortality: needs a value"),
        (["--model", "fox", "--fix", "r=0.3", "--estimate", "r"], "both fixed and estimated"),
        (["--model", "length"], "needs the biology"),
    ],
)
def test_bad_input_names_its_cause(capsys, series, arguments, cause):
    assert main(["fit", str(series), *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_what_is_not_read_is_said(document, tmp_path):
    table = pd.read_csv(io.StringIO(as_csv(schaefer_stock()))).astype({"cpue": object})
    table.loc[0, "cpue"] = "about 1"
    table = table.assign(survey=table["catch_t"] / 7, cv=0.2, timeI=table["year"] + 5)
    table.to_csv(path := tmp_path / "s.csv", index=False)
    found = document("fit", path, "--model", "fox", "--starts", 2)
    assert found["columns"] == {"year": "year", "catch": "catch_t", "index": "cpue", "cv": "cv"}
    assert found["sources"][0]["sdnr"] < 0.7  # the stated errors are twice the true ones
    assert "in 1 row, first in row 2" in found["warnings"][0]
    assert "“timeI” has other years" in found["warnings"][1]
