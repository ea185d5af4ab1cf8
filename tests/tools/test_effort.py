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
