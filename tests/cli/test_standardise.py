import json

import pandas as pd
import pytest

from benchmarks.accuracy.catch_rates import DECLINE
from fishind_app.cli.main import main
from fishind_app.indicators.simulation import simulate_logbook
from fishind_app.tables.writing import csv_bytes

BASIC = ["--catch", "catch (kg)", "--time", "Date", "--factor", "Area", "--log-covariate", "Hours"]


@pytest.fixture(scope="module")
def truth():
    return simulate_logbook(DECLINE, records=6000, fleet=20, first_month="Jul")


@pytest.fixture
def logbook(truth, tmp_path):
    (tmp_path / "logbook.csv").write_bytes(csv_bytes(truth.records))
    return tmp_path / "logbook.csv"


def estimates(rows):
    return [row["estimate"] for row in rows]


def test_the_index_power_and_files(document, logbook, truth, tmp_path):
    csv, rows, power = (tmp_path / name for name in ("index.csv", "index.ss", "power.csv"))
    gear = [
        "--power-term",
        "Sonar",
        "--power-term",
        "Nets",
        "--log-covariate",
        "Engine (hp)",
        "--power-term",
        "Engine (hp)",
    ]
    season = ["--first-month", "jul", "--derived", "moon", "--derived", "season"]
    files = ["--csv", csv, "--ss3", rows, "--fleet", 3, "--power-csv", power]
    found = document("standardise", logbook, *BASIC, *season, *gear, "--random", "Vessel", *files)
    assert [row["time"] for row in found["index"]] == list(DECLINE)
    assert estimates(found["index"]) == pytest.approx(list(truth.index.values()), rel=0.08)
    assert estimates(found["fishing_power"]) == pytest.approx(list(truth.power.values()), rel=0.08)
    assert (sum(estimates(found["index"])), found["fishing_power"][0]["estimate"]) == pytest.approx(
        (10, 1)
    )
    assert found["variance_components"] == pytest.approx(
        {"Vessel": 0.08, "residual": 0.306}, abs=0.025
    )
    assert (found["rows_used"], found["rows_dropped"]) == (6000, 0)

    first = found["index"][0]
    assert pd.read_csv(csv).iloc[0][["year", "index", "log_se"]].tolist() == [
        "2005/06",
        pytest.approx(first["estimate"]),
        pytest.approx(first["log_se"]),
    ]
    year, _month, fleet, value, se = map(float, rows.read_text().splitlines()[2].split())
    assert (year, fleet, value, se) == pytest.approx(
        (2005, 3, first["estimate"], first["log_se"]), rel=1e-5
    )
    assert document("table", csv)["kind"] == "index"

    without_vessels = document("standardise", logbook, *BASIC, *season, "--power-file", power)
    assert estimates(without_vessels["index"]) == pytest.approx(estimates(found["index"]), rel=0.05)
    assert without_vessels["fishing_power"] == []


def test_it_prints_tables_and_selects_terms(logbook, capsys):
    more = ["--derived", "experience", "--interaction", "Date:Area", "--random", "Vessel:Date"]
    assert main(["standardise", str(logbook), *BASIC, *more, "--stepwise"]) == 0
    out = " ".join(capsys.readouterr())
    assert (
        "Removed “Fishing year × Area”: it is not significant" in out
        and "Variance of Vessel × Fishing year" in out
    )


def test_the_kenyan_trips_straight_from_their_file_match_r(document, realdata):
    terms = ["--derived", "month", "--factor", "TrapType", "--log-offset", "TrapsFished"]
    random = ["--random", "Fisher", "--random", "Site", "--random", "Date:Site"]
    found = document(
        "standardise",
        realdata / "kenya_trap_trips.csv",
        "--catch",
        "TotalCatch_g",
        "--time",
        "Date",
        *terms,
        *random,
    )
    theirs = json.loads((realdata / "expected" / "kenya_trap_trips.json").read_text())["fits"][
        "reml_with_year_by_site"
    ]
    assert (found["rows_used"], found["rows_dropped"]) == (2018, 716)
    assert estimates(found["index"]) == pytest.approx(
        [row["scaled_to_mean_1"] for row in theirs["year_index"]], rel=1e-4
    )
    assert found["variance_components"]["Date:Site"] == pytest.approx(
        theirs["variance_components_reml"]["Year:Site"], rel=1e-3
    )


def test_time_may_be_any_whole_numbers(document, tmp_path):
    (tmp_path / "t.csv").write_text("step;kg\n-;(kg)\n1;4\n1;9\n3;1\n3;4\n")
    found = document("standardise", tmp_path / "t.csv", "--catch", "kg", "--time", "step")
    assert [(row["time"], row["estimate"]) for row in found["index"]] == [
        (1, pytest.approx(1.5)),
        (3, pytest.approx(0.5)),
    ]


@pytest.mark.parametrize(
    "more, cause",
    [
        (["--factor", "Port"], "no column “Port”"),
        (["--family", "normal"], "family: must be"),
        (["--random", "Area"], "is a fixed term too"),
        (["--covariate", "Hours"], "two forms"),
        (["--interaction", "Area"], "takes two columns"),
        (["--covariate", "__import__('os')"], "no column"),
        (["--time", "Vessel"], "does not hold numbers"),
    ],
)
def test_bad_input_exits_with_2_and_its_cause(truth, tmp_path, capsys, more, cause):
    (logbook := tmp_path / "logbook.csv").write_bytes(csv_bytes(truth.records[::20]))
    assert main(["standardise", str(logbook), *BASIC, *more]) == 2
    assert cause in capsys.readouterr().err


def test_an_assumed_creep_is_stated_as_its_whole_change(capsys, tmp_path):
    rows = [f"{year},{catch}" for year in (2001, 2002, 2003) for catch in range(10, 40)]
    (path := tmp_path / "log.csv").write_text("\n".join(["year,kg", *rows]))
    assert main(["standardise", str(path), "--catch", "kg", "--time", "year", "--creep", "10"]) == 0
    assert "A change of +21% in power is assumed." in capsys.readouterr().out
