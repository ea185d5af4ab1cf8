"""What all kinds of value share: missing cells, and reading each spelling only once."""

import unicodedata
from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_MISSING = frozenset(
    [
        "",
        "na",
        "n/a",
        "n.a.",
        "n.a",
        "#n/a",
        "<na>",
        "nan",
        "null",
        "\\n",
        "?",
        '"',
        ".",
        "..",
        "...",
    ]
    + [dash * count for dash in "-–—−" for count in (1, 2, 3)]
)
_SPELLINGS = pa.array(
    ["NaN", *(form for word in _MISSING for form in (word, word.upper(), word.title()))],
    pa.large_string(),
)


@dataclass(frozen=True)
class Parsed:
    """A column's values, which are null where a cell is missing or cannot be read."""

    values: pd.Series
    notes: tuple[str, ...] = ()
    upper: pd.Series | None = None  # if any cell is a class: 22 for 20-22, and infinite for 5+


def is_missing(cells: pd.Series) -> pd.Series:
    # Pandas' `isin` would convert the spellings again for every column.
    found = pc.is_in(pa.array(cells, _SPELLINGS.type), _SPELLINGS)
    return pd.Series(found.to_numpy(zero_copy_only=False), cells.index, name=cells.name)


def by_spelling(cells: pd.Series, read: Callable[[pd.Series], pd.Series]) -> pd.Series:
    """A million rows seldom hold a thousand different dates."""
    codes, spellings = cells.factorize()
    return read(pd.Series(spellings, dtype="str")).take(codes).set_axis(cells.index)


def distinct(cells: pd.Series) -> pd.Series:
    """Each spelling that is not missing, under the number of the first row that has it."""
    found = cells.drop_duplicates()
    return found[~is_missing(found)]


def plain_width(cells: pd.Series) -> pd.Series:
    """With full-width digits, no-break spaces and long dashes as their plain forms."""
    odd = ~cells.str.isascii()
    if not odd.any():
        return cells
    plain = cells[odd].str.normalize("NFKC").str.replace("[−–—\u2010]", "-", regex=True)
    return cells.mask(odd, plain.str.replace("’", "'").map(_western_digits))


def _western_digits(text: str) -> str:
    return "".join(str(unicodedata.decimal(letter, letter)) for letter in text).replace(
        "\u066b", "."
    )
