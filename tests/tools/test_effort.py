import pytest

from fishind_app.cli.main import main
from scripts.acceptance import effort


def test_the_published_values():
    assert [row for row in effort.section().rows if not row.holds] == []


def test_yearly_creeps_and_catch_with_no_effort(document, tmp_path):
    (path := tmp_path / "c.csv").write_text(
        "year,area,catch_t,days\n2000,N,10,100\n2001,N,9,100\n2001,S,3,\n2003,N,8,200\n"
    )
    found = document("effort", path, "--creep", 10, "--creep-from", "2002,2", "--base-year", 2001)
    assert [year["effective_effort"] for year in found["years"]] == pytest.approx(
        [100 / 1.1, 100 * 12 / 9, 200 * 1.02**2]
    )
    assert "no effort in 2001" in found["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--creep", "1,5"], "--creep: must be a plain number"),
        (["--creep-from", "1995"], "--creep-from: needs a year and then a percentage"),
        (["--series", "Banana"], "--series: names “Banana”, which is not in the table"),
    ],
)
def test_a_fault_names_its_option(capsys, arguments, cause):
    assert main(["effort", "--example", *arguments]) == 2
    assert cause in capsys.readouterr().err


def yearly(found, *keys):
    return [year[key] for year in found["years"] for key in keys]


@pytest.mark.parametrize(
    ("text", "arguments", "catch"),
    [
        ("year,Jan,Feb,Mar,days\n2001,1,2,3,100\n2002,4,,5,200\n", [], [6, 9]),
        ("year,N,S,days\n2001,2,4,100\n2002,9,,200\n", ["--across", "area"], [6, 9]),
        ("year,N,S,days\n2001,2,4,100\n2002,9,,200\n", ["--series", "N,S"], [6, 9]),
        ("year,N,S,days\n2001,2,4,100\n2002,9,,200\n", ["--series", "S"], [4, None]),
        (
            "year,N,S,days\n2001,2,,50\n2001,,4,50\n2002,4,5,200\n",
            ["--series", "N,S", "--kind", "catches"], [6, 9],
        ),
    ],
)  # fmt: skip
def test_a_wide_row_has_its_effort_once(document, file, text, arguments, catch):
    found = document("effort", file(text), "--unit", "catch=t", *arguments)
    assert yearly(found, "nominal_effort") == [100, 200]
    assert yearly(found, "catch") == catch


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("year,N,S,days\n2001,2,4,9\n", ["--across", "area", "--areas", "N"], "all its areas"),
        ("year,Jan,Feb,Aug,days\n2001,1,2,3,9\n", ["--first-month", "Jul"], "two fishing years"),
        ("area,2001,2002,days\nN,1,2,9\n", [], "several years"),
    ],
)
def test_a_wide_rows_effort_is_not_divided_by_guess(capsys, file, text, arguments, cause):
    assert main(["effort", str(file(text)), "--unit", "catch=t", *arguments]) == 2
    assert cause in capsys.readouterr().err


def test_days_without_the_species_count(document, file):
    path = file(
        "date,vessel,species,catch_kg,hours\n2020-08-01,P,Tiger,60,4\n2020-08-01,P,Banana,10,4\n"
        "2020-08-02,P,Banana,30,6\n"
    )
    found = document("effort", path, "--series", "Tiger")
    assert yearly(found, "nominal_effort", "nominal_rate") == [10, 6]
    found = document("effort", path, "--series", "Tiger", "--days", "targeted")
    assert yearly(found, "nominal_effort", "nominal_rate") == [4, 15]


def test_a_catch_of_no_named_species_is_not_lost_silently(document, file):
    path = file("date,species,catch_kg,hours\n2020-08-01,Tiger,60,4\n2020-08-02,,30,6\n")
    assert "named in 1 row" in document("effort", path, "--series", "Tiger")["warnings"][0]


LONG = "year,month,grid,species,catch_t,days\n" + "".join(
    f"2001,{month},G,A,3,{{0}}\n2001,{month},G,B,1,{{{month}}}\n" for month in (1, 2, 3)
)


def test_effort_on_each_series_row_counts_once_unless_each_has_its_own(document, file):
    shared, both = file(LONG.format(10, 10, 10, 10) + "2001,4,G,A,3,7\n"), ["--series", "A,B"]
    assert yearly(document("concentration", shared, *both), "catch", "effort") == [15, 37]
    found = document("effort", shared, *both)
    assert yearly(found, "catch", "nominal_effort") == [15, 37]
    assert "counts once" in found["warnings"][0]
    assert yearly(document("effort", shared, "--series", "B"), "catch", "nominal_effort") == [3, 37]
    own = file(LONG.format(10, 10, 4, 5))  # alike in January only by chance
    assert yearly(document("effort", own, *both), "nominal_effort") == [49]


def test_effort_with_a_blank_catch_counts_but_not_in_the_rate(document, file):
    path = file("year,area,catch_t,days\n2000,N,10,100\n2000,S,,50\n2000,W,2,\n2001,N,,80\n")
    found = document("effort", path)
    assert yearly(found, "catch", "nominal_effort", "nominal_rate") == [
        12, 170, 100, None, 80, None,
    ]  # fmt: skip


def test_a_catch_in_animals(document, file, tmp_path):
    path, out = file("year,catch,traps\n2000,900,300\n"), tmp_path / "out.csv"
    found = document("effort", path, "--unit", "catch=animals", "--csv", out)
    assert [found["catch_unit"], *yearly(found, "catch", "nominal_rate")] == ["animals", 900, 3]
    assert document("effort", out)["catch_unit"] == "animals"


def test_weeks_are_not_silently_taken_for_fishing_weeks(document, file):
    def doubts(heading, *more):
        found = document("effort", file(f"year,{heading},catch_t,days\n2001,3,5,9\n"), *more)
        return ["Week 1 is taken to be the first of July" in w for w in found["warnings"]]

    july = ["--first-month", "Jul"]
    assert doubts("week", *july) == [True]
    assert doubts("week") == doubts("fishing_week", *july) == []
    assert doubts("week", *july, "--unit", "year=calendar year") == []
