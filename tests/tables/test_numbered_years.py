import pandas as pd
import pytest

from fishind_app.tables.dates import read_years


def test_a_studys_years_may_be_numbered_from_one():
    cells = pd.Series(["1", "2", "", "10"], dtype="str", name="Year")
    assert read_years(cells, two_digits=True).values.dropna().tolist() == [1, 2, 10]


@pytest.mark.parametrize(("name", "cells"), [("Season", "1 2 3 4"), ("Year", "98 99 0 1")])
def test_other_small_numbers_are_not_taken_for_them(name, cells):
    cells = pd.Series(cells.split(), dtype="str", name=name)
    assert read_years(cells, two_digits=True).values.isna().all()
