import numpy as np
import pytest

from fishind_app.tables.kinds import LENGTH, MASS, conversion
from tests.support import table_from


def test_units_are_converted_the_right_way():
    assert conversion(LENGTH, "inches", "cm") == pytest.approx(2.54)
    assert conversion(MASS, "kg", "lb") == pytest.approx(2.20462, rel=1e-5)


def test_a_class_is_read_as_its_midpoint():
    assert table_from("length,count\n20-22,4\n22-25,7\n").records["length"].tolist() == [21, 23.5]


def test_a_value_is_extreme_beyond_three_interquartile_ranges_of_its_logarithm():
    logs = [2] * 4 + [3] * 5 + [5.9, 6.1]
    rows = "".join(f"2004,V{n},{np.exp(log):.2f}\n" for n, log in enumerate(logs))
    table = table_from("year,vessel,catch\n" + rows, kind="records")
    assert table.doubtful["vessel"].tolist() == ["V10"]
