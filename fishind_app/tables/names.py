"""Names and identifiers, which stay text: vessel 007 is not vessel 7."""

import re
import unicodedata

import pandas as pd

from fishind_app.tables.values import Parsed, is_missing
from fishind_app.units import counted, quoted

# The apostrophe is the one that our own exports put before text that looks like a formula.
_LEFT_BY_PROGRAMS = re.compile(r"\x1b\[[\d;]*m|[\0\u200b\ufeff]|^'(?=[-=+@])")
_MOST_SPELLINGS = 100_000


def tidy(name: str) -> str:
    name = " ".join(_LEFT_BY_PROGRAMS.sub("", name).split())
    return unicodedata.normalize("NFC", re.sub(r"^(\d+)\.0$", r"\1", name))


def read_names(cells: pd.Series) -> Parsed:
    """Spellings that differ only in spaces or letter case become the commonest of them."""
    codes, found = cells.mask(is_missing(cells)).factorize()
    if not 0 < len(found) <= _MOST_SPELLINGS:  # none, or a serial number for each row
        return Parsed(pd.Series(pd.Categorical.from_codes(codes, found), cells.index))

    spellings = pd.DataFrame({"name": pd.Series(map(tidy, found), dtype="str")})
    spellings["rows"] = pd.Series(codes).value_counts()
    spellings["key"] = spellings["name"].map(str.casefold)
    # In a tie, Sea Queen is better than SEA QUEEN or sea queen.
    spellings["plain"] = spellings["name"].str.isupper() | spellings["name"].str.islower()
    ranked = spellings.sort_values(["rows", "plain", "name"], ascending=[False, True, True])
    chosen = spellings["key"].map(ranked.groupby("key")["name"].first()).astype("str")
    names = pd.Categorical(chosen).take(codes, allow_fill=True)

    heading, notes = quoted(str(cells.name)), []
    if len(merged := spellings[spellings["name"] != chosen]):
        first = merged.index[0]
        notes.append(
            f"In {heading}, {counted(len(merged), 'spelling')} differed from another only in "
            f"letter case: {quoted(merged['name'][first])} is read as {quoted(chosen[first])}."
        )
    digits = pd.Series(names.categories[names.categories.str.fullmatch(r"\d+")])
    if len(alike := digits[digits.str.lstrip("0").duplicated(keep=False)]):
        twin = alike[alike.str.lstrip("0") == alike.iloc[0].lstrip("0")]
        notes.append(
            f"{heading} has both {' and '.join(map(quoted, twin[:2]))}, which are kept apart. If "
            "they are one, a spreadsheet has dropped some leading zeros."
        )
    return Parsed(pd.Series(names, cells.index), tuple(notes))
