"""Ages that stand for several years, from the file to each analysis. Numbers halve each year."""

import numpy as np
import pytest

from fishind_app.assessment.fitting.gathering import from_tables, prepared
from fishind_app.assessment.fitting.observations import StockData
from fishind_app.assessment.fitting.setup import Setup, Use
from fishind_app.cli.main import main
from fishind_app.errors import InputError
from fishind_app.figures.survival import age_axis
from fishind_app.tables.kept import Kept
from fishind_app.tables.table import for_spreadsheet
from tests.assessment.fitting.stocks import NO_BIOLOGY
from tests.support import table_from
from tests.tools.test_catch_curve import PLAIN, F, ages, warned

__all__ = ["ages"]

CURVE = ("--method", "chapman-robson", "--full-age", 0)
EARLY = [("0", 512), ("1", 256), ("2+", 256)]
LATE = [("0", 512), ("1", 256), ("2", 128), ("3", 64), ("4+", 64)]
WIDE = "year,0,1,2,2+,3,4+\n2001,512,256,,256,,\n2002,512,256,128,,64,64\n"


def long(role, **parts):
    rows = [f"{name.strip('_')},{age},{n}" for name, own in parts.items() for age, n in own]
    return "\n".join([f"{role},age,count", *rows])


@pytest.mark.parametrize(
    ("text", "arguments", "plus"),
    [
        (long("year", _2001=EARLY, _2002=LATE), [], 2),
        (long("year", _2001=LATE, _2002=EARLY), [], 2),
        (long("year", _2001=EARLY, _2002=LATE), ["--from-year=2002"], 4),
        (long("area", N=EARLY, S=LATE), [], 2),
        (long("area", N=EARLY, S=LATE), ["--areas=N"], 2),
        (long("area", N=EARLY, S=LATE), ["--areas=S"], 4),
        (long("sex", F=LATE, M=EARLY), ["--sex=F"], 4),
        (WIDE, [], 2),
        (WIDE, ["--from-year=2002"], 4),
        ("age,2001,2002\n0,512,512\n1,256,256\n2,,128\n2+,256,\n3+,,128\n", [], 2),
        ("age,count\n0,512\n1,256\n2-4,224\n5+,32\n", ["--plus-group=2"], 2),
        ("age,count\n0+,512\n1+,256\n2+,128\n3+,128\n", [], 3),
    ],
)
def test_the_lowest_plus_group_of_the_chosen_rows_holds(document, ages, text, arguments, plus):
    found = document("catch-curve", ages(text), *PLAIN, *arguments)
    assert found["plus_group"] == plus
    assert [one["f"] for one in found["samples"]] == pytest.approx([F] * len(found["samples"]))
    found = document("survival", ages(text), *CURVE, *arguments)["survival"]
    assert [one["estimate"] for one in found] == pytest.approx([0.5] * len(found))


@pytest.mark.parametrize("last", ["3+", "3 +", ">=3", "≥3", ">2", ">3", "3plus", "3 and over"])
def test_spellings_in_cells_and_headings(last):
    for text in (f"age,n\n0,8\n1,4\n2,2\n{last},2\n", f"year,0,1,2,{last}\n2001,8,4,2,2\n"):
        records = table_from(text, kind="ages").records
        assert records["age"].tolist() == [0, 1, 2, 3]
        assert records["age_to"].fillna(0).tolist() == [0, 0, 0, np.inf]


def test_a_download_keeps_its_marks_and_a_column_of_the_same_name():
    table = table_from("age,length,age_to\n1,9,a\n,9,b\n2-3,9,c\n4+,9,d\n", kind="ages")
    written = for_spreadsheet(table.records, table.reading, table.report)
    assert written["age"].tolist() == ["1", "", "2-3", "4+"]
    assert written["age_to (other)"].tolist() == [*"abcd"]
    assert "age_to" not in table_from("age\n1\n2\n", kind="ages").records


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("age,count\n0-1,500\n2-3,125\n4-5,31\n", [], "ages in classes, such as 0-1"),
        ("year,1,2,3,4-9\n2001,64,32,16,15\n", [], "ages in classes, such as 4-9"),
        ("age (months),count\n12,64\n24,32\n36,16\n", [], "must be in years"),
        (WIDE, ["--plus-group=4"], "--plus-group: is above the table’s own, 2+"),
        ("age,count\n0,9\n1,5\n2,40\n", [], "If age 2 holds all older fish too"),
    ],
)
def test_ages_that_cannot_be_used(capsys, ages, text, arguments, cause):
    assert main(["survival", str(ages(text)), "--method=chapman-robson", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_an_unmarked_plus_group_or_a_table_cut_short_warns(document, ages):
    found = document("survival", ages("age,count\n0,1000\n1,600\n2,360\n3,540\n"), *CURVE)
    assert warned(found, "set it as the plus group")
    found = document("survival", ages("age,count\n0,1000\n1,700\n2,490\n3,343\n"), *CURVE)
    assert warned(found, "No fish is older than 3") and not warned(found, "far more fish")


def test_a_plus_group_is_not_the_commonest_age(document, ages):
    path = ages("age,count\n0,10\n1,100\n2,80\n3,64\n4+,256\n")
    found = document("survival", path, "--method=chapman-robson")
    assert (found["full_age"], found["survival"][0]["estimate"]) == (2, pytest.approx(0.8))


def test_an_axis_names_the_plus_group():
    drawn = age_axis(np.arange(14), 13, ticks=5)
    assert (drawn["labelalias"], drawn["tick0"], drawn["dtick"]) == ({"13": "13+"}, 13, 5)
    assert "labelalias" not in age_axis(np.arange(13), 13)


def fitted(*texts, **settings):
    tables = [table_from(text, kind="ages") for text in texts]
    kept = [
        Kept(str(n), f"T{n}", one.records, one.reading, one.report, made_here=n > 0)
        for n, one in enumerate(tables)
    ]
    setup, history = Setup(model="age", **settings), StockData("", 2001, np.ones((2, 12)))
    return from_tables(NO_BIOLOGY, kept, setup, history), setup


@pytest.mark.parametrize("text", [WIDE, long("year", _2001=LATE, _2002=EARLY)])
def test_a_stock_model_pools_to_the_lowest_plus_group(text):
    materials, _ = fitted(text)
    samples, cautions = materials.offers[0].make(Use())
    assert samples.edges == (0.5, 1.5)
    assert samples.shares == pytest.approx(np.array([[0.5, 0.25, 0.25]] * 2))
    assert "plus groups of 2+ and 4+" in cautions[-1]


@pytest.mark.parametrize(("last", "cause"), [("2-5", "in classes"), ("Inf", "an age of inf")])
def test_a_stock_model_refuses_other_groups(last, cause):
    with pytest.raises(InputError, match=cause):
        prepared(*fitted(f"year,age,count\n2001,1,50\n2001,{last},50\n"))


def test_a_stock_model_warns_of_fish_that_may_count_twice():
    assert "count twice" in fitted(WIDE, WIDE)[0].cautions[0]
    assert fitted(WIDE, WIDE, sources={"0": Use(on=False)})[0].cautions == ()
