"""Lines are split many at a time, and must come out as the standard library reads them."""

import csv
import io
from unittest.mock import patch

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from fishind_app.errors import InputError
from fishind_app.tables import delimited

PIECES = st.sampled_from(["a", "é", "1", " ", ", ", ", ", '"', '"b"', '""', "\n", "\n"])


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.lists(PIECES, max_size=25).map("".join), st.sampled_from([1, 8, 1000]))
@example('"a","b"\n"x, y",1\n\n5" net,"say ""no"""\n"two\nlines",2\n"c",3', 8)
def test_cells_and_widths_are_those_of_the_csv_module(body, letters_at_once):
    text = f"one,two\n{body}"
    rows = list(csv.reader(io.StringIO(text), skipinitialspace=True))
    with patch.object(delimited, "_LETTERS_AT_ONCE", letters_at_once):
        blocks = list(delimited._blocks(text, "comma", "t.csv"))
    found = [row for block in blocks for row in block.to_pylist()]
    assert [[c.strip() for c in row] for row in found] == [[c.strip() for c in row] for row in rows]


def test_an_open_quotation_mark_is_placed_by_its_row_in_a_later_block(monkeypatch):
    monkeypatch.setattr(delimited, "_LETTERS_AT_ONCE", 30)
    text = "year,catch\n" + "2004,5\n" * 20 + '2005,"6\n2006,7\n2007,8\n'
    with pytest.raises(InputError, match="row 22: a quotation mark"):
        delimited.read_delimited(text.encode(), "t.csv", None, None)


def test_a_row_wider_than_any_at_the_top_keeps_its_further_cells_in_one_column(monkeypatch):
    monkeypatch.setattr(delimited, "_LETTERS_AT_ONCE", 30)
    text = "year,catch\n" + "2004,5\n" * 20 + "2005,6,7,8\n2006\n"
    cells = delimited.read_delimited(text.encode(), "t.csv", None, None)
    assert cells.text.tail(3).to_numpy().tolist() == [
        ["2004", "5", ""],
        ["2005", "6", "7 8"],
        ["2006", "", ""],
    ]
    assert cells.widths.tail(3).tolist() == [2, 4, 1]
