import json

import numpy as np
import pandas as pd
import pytest

from fishind_app.cli.main import main
from fishind_app.fishery.draft import Draft
from fishind_app.tools.catch_curve import TOOL
from fishind_app.tools.running import run_tool
from fishind_app.tools.tool import Given, table_of
from scripts.acceptance import catch_curve

# Every age is fully vulnerable, so that F + M is the slope of a plain catch curve.
PLAIN = [
    *("--natural-mortality=0.2", "--vulnerable-a50=-5", "--vulnerable-a95=-4.9"),
    *("--compensation=20", "--mature-a50=1", "--mature-a95=2", "--growth-k=0.6"),
]
HALVING = "0,512\n1,256\n2,128\n3,64\n"
F = np.log(2) - 0.2


@pytest.fixture
def ages(tmp_path):
    def write(text):
        (path := tmp_path / "ages.csv").write_text(text)
        return path

    return write


def warned(found, words):
    return any(words in warning for warning in found["warnings"])


def test_the_derived_values():
    rows = catch_curve.section().rows
    assert [row for row in rows if not row.holds or "derived" not in row.published] == []


def test_the_example_finds_its_truth(document):
    found, truth = document("catch-curve", "--example"), TOOL.example().truth
    for key, true in (("f", truth.f), ("biomass_ratio", truth.biomass), ("egg_ratio", truth.eggs)):
        covered = [one[f"{key}_lower"] < true < one[f"{key}_upper"] for one in found["samples"]]
        assert sum(covered) >= 4  # of five: all would hold only 77% of the time
    (pooled,) = document("catch-curve", "--example", "--pool")["samples"]
    assert pooled["f_lower"] < truth.f < pooled["f_upper"] < pooled["f_lower"] + 0.07
    assert pooled["days"] == 100


def test_a_changed_assumption_is_what_typing_it_would_give(document):
    case = document("catch-curve", "--example")["sensitivity"][1]
    typed = document("catch-curve", "--example", "--natural-mortality", 0.8 * 0.161)
    assert (case["biomass_ratio"], case["f_mey"]) == pytest.approx(
        (typed["samples"][-1]["biomass_ratio"], typed["reference_points"]["f_mey"])
    )


@pytest.mark.parametrize(
    ("text", "arguments"),
    [
        (f"age,count\n{HALVING}4+,64\n", []),
        ("year,age 0,age 1,age 2,age 3+\n2020,400,200,100,100\n", []),
        (f"age,count\n{HALVING}4,64\n", ["--plus-group=4"]),
        (f"age,count\n{HALVING}4,0\n9,64\n", ["--plus-group=4"]),
        (f"age,count\n{HALVING}4+,999\n", ["--last-age=3"]),
        ("age,count\n1,9\n2,128\n3,64\n4+,64\n", ["--first-age=2"]),
        ("age,count\n0,0.5\n1,0.25\n2+,0.25\n", ["--sample-size=200"]),
        ("age,count\n0.5,40\n1.2,20\n2.9,10\n", ["--last-age=2"]),
        ("age,count,species\n0,40,A\n1+,40,A\n0,3,B\n", ["--series=a"]),
        ("age,count,species\n9+,3,B\n0,40,A\n1+,40,A\n", ["--series=A"]),
        ("age,count,area\n0,40,N\n1+,40,N\n0,3,S\n", ["--areas=N"]),
    ],
)
def test_fish_that_halve_each_year(document, ages, text, arguments):
    (sample,) = document("catch-curve", ages(text), *PLAIN, *arguments)["samples"]
    assert sample["f"] == pytest.approx(F)


def test_missing_years_thin_years_and_empty_ages(document, ages):
    text = "year,age,count\n2001,0,30\n2001,3,10\n2004,1,3\n2004,2,1\n2009,0,10\n2009,2,10\n"
    found = document("catch-curve", ages(text), *PLAIN)
    by_year = {sample["year"]: sample["f"] + 0.2 for sample in found["samples"]}
    assert by_year == pytest.approx({2001: np.log(1 + 40 / 30), 2009: np.log(2)})
    assert warned(found, "too few ages to slope: 2004")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"age,count\n{HALVING}4,64\n", "If that age is a plus group"),
        ("age,count\n3,400\n4,200\n5+,200\n", "set the youngest age fitted"),
        ("age,count\n0,10\n9,30\n20,30\n", "older than even an unfished stock"),
        ("age,count\n0,900\n1,4\n", "No stock with this biology could last"),
        (f"age,count\n{HALVING}99,1\n", "a code for an unknown age"),
        ("age,count\n0,50\n1,30\n2,20\n", "if the counts are percentages"),
        ("age,count\n0,31.5\n1,12.25\n", "If they are rates"),
        ("age,count\n0+,50\n1+,30\n2+,12\n", "only 2 as a plus group"),
        ("age,length_cm\n" + "0,10\n1,20\n,45\n" * 9, "9 of 27 fish were not aged"),
    ],
)
def test_a_doubt_names_its_cause(document, ages, text, words):
    assert warned(document("catch-curve", ages(text), *PLAIN), words)


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("age,count\n0,50.5\n1,30.2\n2,19.3\n", [], "counts are percentages"),
        ("age,count\n0,2.5\n1,1.2\n", [], "If the counts are rates"),
        ("age,count\n4,80\n", [], "too few ages"),
        ("age,count\n1-2,50\n3-4,30\n", [], "ages in classes"),
        ("age,count\n1,50\n999,3\n", [], "an age of 999, in row 3"),
        ("age,count,species\n0,40,A\n1,30,B\n", [], "--series: is needed"),
        (f"age,count\n{HALVING}", ["--max-age=2"], "--max-age: is below the oldest"),
        (f"age,count\n{HALVING}4+,9\n", ["--plus-group=6"], "above the table’s own, 4+"),
        (f"age,count\n{HALVING}", ["--from-year=2001"], "the table has no years"),
        (f"age,count\n{HALVING}", ["--mature-a95=1"], "--mature-a95: must be above"),
        (f"age,count\n{HALVING}", ["--target=3"], "which is an unfished stock"),
    ],
)
def test_a_fault_names_its_cause(capsys, ages, text, arguments, cause):
    assert main(["catch-curve", str(ages(text)), *PLAIN, *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_fish_where_the_curve_expects_none_widen_the_interval(document, ages):
    late = ["--natural-mortality=1.2", "--vulnerable-a50=1.16", "--vulnerable-a95=1.29"]
    found = document("catch-curve", ages("age,count\n0,5\n1,200\n2,40\n3+,9\n"), *PLAIN, *late)
    (sample,) = found["samples"]
    assert sample["f_upper"] - sample["f_lower"] > sample["f"]
    assert warned(found, "stray far from the curve") and warned(found, "Yearly steps are coarse")


def test_the_fishery_page_gives_the_biology(spencer):
    frame = pd.DataFrame({"age": [0, 1, 2, 3], "count": [3, 300, 40, 6]})
    basis = Draft.of(spencer).basis()
    found = run_tool(TOOL, Given({"ages": table_of(frame, "Ages", "ages")}, basis), {})
    known, stock = TOOL.from_fishery(basis), basis.stock
    r, a50 = float(known["compensation"]), float(known["mature_a50"])
    growth = stock.female.growth
    assert r / (4 + r) == pytest.approx(stock.recruitment.steepness, rel=1e-3)
    assert growth.max_length_mm * (1 - np.exp(-365 * growth.k_per_day * a50)) == pytest.approx(
        stock.maturity.l50_mm, rel=1e-3
    )
    assert any("from the Fishery page" in warning for warning in found.warnings)


@pytest.mark.parametrize(
    ("name", "fit"),
    [("lingcod_length_age", "catch_curve_aged_fish_pooled"), ("rockbass_ages", "catch_curve")],
)
def test_total_mortality_against_r(document, realdata, ages, name, fit):
    expected = json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"][fit]
    first, last = expected["ages_used"]
    window = ["--pool", "--first-age", first, "--last-age", last]
    fish = pd.read_csv(realdata / f"{name}.csv")
    fish = fish.dropna(subset=fish.columns.intersection(["Length_cm", "Age_years"]))  # as in R
    (sample,) = document("catch-curve", ages(fish.to_csv(index=False)), *PLAIN, *window)["samples"]
    assert sample["f"] + 0.2 == pytest.approx(expected["quasipoisson_regression"]["Z"], abs=1e-6)


def test_the_garfish_follow_chapman_and_robson(document, realdata):
    name = "garfish_age_catch_effort"
    fits = json.loads((realdata / "expected" / f"{name}.json").read_text())["fits"]
    found = document("catch-curve", realdata / f"{name}.csv", *PLAIN, "--first-age=1")
    for sample, s in zip(
        found["samples"], fits["chapman_robson_by_year"]["S"].values(), strict=True
    ):
        # Theirs is T / (n + T − 1), and the likelihood's is T / (n + T).
        total = s * (sample["fish"] - 1) / (1 - s)
        assert sample["f"] + 0.2 == pytest.approx(np.log1p(sample["fish"] / total), abs=1e-6)
    assert warned(found, "not whole numbers")
