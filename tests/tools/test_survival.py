import json

import numpy as np
import pandas as pd
import pytest

from fishind_app.cli.main import main
from fishind_app.paths import bundled
from scripts.acceptance.survival import CONVERGED

WORKED = bundled("data") / "published" / "whiting_worked_example.csv"
HALVING = [(year, age, 640 >> age) for year in range(2001, 2007) for age in range(6)]


@pytest.fixture
def written(tmp_path):
    def write(rows, head="year,age,count", name="ages.csv"):
        (path := tmp_path / name).write_text(
            "\n".join([head, *(",".join(map(str, r)) for r in rows)])
        )
        return path

    return write


def by_year(records):
    return {one["year"]: one["estimate"] for one in records}


def warns(found, text):
    return any(text in warning for warning in found["warnings"])


def expected(realdata, name):
    return json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"]


def test_the_worked_example_with_its_years_and_its_export(document, tmp_path):
    found = document("survival", WORKED, "--full-age", 0, "--csv", tmp_path / "s.csv")
    wanted = dict(zip(range(-3, 10), CONVERGED, strict=True))
    assert by_year(found["earlier"] + found["survival"]) == pytest.approx(wanted, abs=1e-4)
    assert [*found["survival"][0]] == ["year", "estimate", "lower", "upper"]
    saved = pd.read_csv(tmp_path / "s.csv").drop(columns="method")
    pd.testing.assert_frame_equal(saved, pd.DataFrame(found["survival"]))


@pytest.mark.parametrize("method", ["mixture", "mixture-lengths", "mixture-index"])
def test_the_example_recovers_what_its_catch_curve_misses(document, method):
    found = document("survival", "--example", "--method", method, "--resamples", 100)
    assert np.mean([*by_year(found["survival"]).values()][:6]) == pytest.approx(0.35, abs=0.02)
    assert found["catch_curves"]["chapman_robson"]["years"][0]["lower"] > 0.45
    assert warns(found, "the two catch curves beside it are biased")
    assert len(found["warnings"]) == 2 + (method == "mixture-index")


def test_a_missing_year_is_bridged_by_its_cohorts(document, written):
    found = document("survival", written(row for row in HALVING if row[0] != 2003))
    assert by_year(found["survival"]) == pytest.approx(dict.fromkeys(range(2001, 2006), 0.5))
    assert found["full_age"] == 1
    assert warns(found, "no sample for 2003")


def test_an_empty_cohort_has_no_estimate(document, written):
    found = document("survival", written(row for row in HALVING if row[0] - row[1] != 2002))
    assert by_year(found["survival"]) == pytest.approx({2001: 0.5, 2004: 0.5, 2005: 0.5})
    assert warns(found, "no estimate in 2002 to 2003")


@pytest.mark.parametrize("method", ["mixture", "mixture-lengths", "chapman-robson", "regression"])
def test_a_plus_group_is_read_from_the_table(document, written, method):
    rows = [(y, "5+", 2 * n) if age == 5 else (y, age, n) for y, age, n in HALVING]
    found = document("survival", written(rows), "--method", method)
    assert [*by_year(found["survival"]).values()][:5] == pytest.approx([0.5] * 5)
    assert warns(found, "5+ is taken as a plus group")


def test_an_index_with_named_columns_a_gap_and_a_cv(document, written):
    ages = written(HALVING, "when,rings,how many")
    named = ("--year", "when", "--age", "rings", "--count", "how many", "--method", "mixture-index")
    widths = []
    for cv in (0.001, 0.3):
        rows = [(2001, 10, cv), (2002, 8, cv), (2003, 12, cv), (2005, 4, cv), (2006, 10, cv)]
        found = document(
            "survival", ages, *named, "--index-file", written(rows, "year,index,cv", "i.csv")
        )
        assert by_year(found["survival"]) == pytest.approx({2001: 0.4, 2002: 0.75, 2005: 1.25})
        assert warns(found, "no index above zero for 2004") and warns(found, "above 1 in 2005")
        widths.append(np.log(found["survival"][0]["upper"] / found["survival"][0]["lower"]))
    assert widths[0] < 0.2
    assert widths[1] == pytest.approx(2 * 1.96 * np.sqrt(2 * np.log(1.09)), rel=0.15)


def test_percentages_warn(document, written):
    found = document("survival", written((y, a, round(n / 12.6, 1)) for y, a, n in HALVING))
    assert warns(found, "may be percentages")


@pytest.mark.parametrize(
    ("rows", "arguments", "cause"),
    [
        (HALVING[:6], [], "has a single year of ages"),
        ([(y, a, n / 1260) for y, a, n in HALVING], [], "look like proportions or catch rates"),
        (HALVING, ["--full-age", "5"], "--full-age: leaves fewer than two ages"),
        (HALVING, ["--full-age", "4", "--method", "regression"], "needs three age groups"),
        (HALVING, ["--method", "mixture-index"], "needs a table with an index"),
        (HALVING, ["--growth", "20,0.3,-2"], "--growth: needs four numbers"),
        ([*HALVING, (2001, 999, 1)], [], "has an age of 999"),
    ],
)
def test_a_fault_names_its_cause(capsys, written, rows, arguments, cause):
    assert main(["survival", str(written(rows)), *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_growth_in_the_wrong_unit_is_refused(capsys):
    assert main(["survival", "--example", "--growth", "205.79,0.321,-2.668,164.7"]) == 2
    assert "Check the unit" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "key", "full_age"),
    [
        ("rockbass_ages", "catch_curve", 6),
        ("lingcod_length_age", "catch_curve_aged_fish_pooled", 3),
    ],
)
def test_catch_curves_match_r(document, realdata, name, key, full_age):
    wanted = expected(realdata, name)[key]
    arguments = ("--method", "chapman-robson", "--full-age", full_age)
    found = document("survival", realdata / f"{name}.csv", *arguments)
    one, line = (curve["pooled"] for curve in found["catch_curves"].values())
    # R was given only the lingcod with lengths, which leaves out two aged fish.
    assert [
        one["estimate"],
        one["se"],
        -np.log(line["estimate"]),
        line["se"] / line["estimate"],
    ] == pytest.approx(
        [
            wanted["chapman_robson"]["S"],
            wanted["chapman_robson"]["se_S"],
            *wanted["regression"].values(),
        ],
        rel=1e-3,
    )


def test_garfish_in_a_wide_table_with_split_years_and_fractions(document, realdata):
    path = realdata / "garfish_age_catch_effort.csv"
    found = document("survival", path, "--method", "chapman-robson", "--full-age", 1)
    wanted = expected(realdata, path.stem)["chapman_robson_by_year"]["S"]
    assert by_year(found["survival"]) == pytest.approx({int(y[:4]): s for y, s in wanted.items()})
    assert warns(found, "not whole numbers")


@pytest.mark.parametrize("method", ["mixture", "mixture-lengths", "mixture-index"])
def test_the_mixtures_run_on_lingcod(document, realdata, written, method):
    arguments = ["--method", method, "--full-age", 3, "--resamples", 100]
    if method == "mixture-index":
        hauls = pd.read_csv(realdata / "lingcod_survey_hauls.csv")
        numbers = hauls.groupby("Year")["total_catch_numbers"].mean()
        arguments += ["--index-file", written(numbers.items(), "year,index")]
    found = document("survival", realdata / "lingcod_length_age.csv", *arguments)
    assert [*by_year(found["survival"])] == list(range(2003, 2019))
    assert all(0 < one["lower"] < one["estimate"] < one["upper"] for one in found["survival"])
    assert not warns(found, "did not settle")
    assert warns(found, "No growth curve was given") == (method == "mixture")
    assert warns(found, "Model 2 falls outside") == (method == "mixture")
