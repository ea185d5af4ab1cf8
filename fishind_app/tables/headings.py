"""Which row holds the headings, and what each of them says."""

import re
from collections.abc import Iterable
from itertools import count, pairwise

import pandas as pd

from fishind_app.tables.dates import year_of
from fishind_app.tables.kinds import ROLES, UNIT_WORDS, Role
from fishind_app.tables.names import tidy
from fishind_app.tables.values import is_missing

_TOP_ROWS = 100
_VALUE = r"[-+−$€£]?[.,]?\d[-\d.,:/'+eETZ \u00a0\u202f]*( ?[A-Za-z%]{1,3})?"

_FILLERS = {"in", "at", "of", "per", "name", "id", "code", "no", "dd"}


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).replace("²", "2")
    return re.findall(r"[^\W_]+|[%$]", spaced.lower())


def likeness(heading: str, role: Role) -> float:
    """From 0, for no sign that a heading names the role, to 3 for its first name exactly."""
    words = words_of(heading)
    if set(words) & set(role.unlike.split()):
        return 0
    core = "".join(word for word in words if word not in UNIT_WORDS and word not in _FILLERS)
    has_unit = any(role.units.get(UNIT_WORDS.get(word, "")) for word in words)
    best = 0.0
    for rank, name in enumerate(role.headings.split()):
        if name in (core, "".join(words)):
            best = max(best, 3 - rank / 20)
        elif name == re.sub("^total|(wt|weight)$", "", core):
            best = max(best, 2.3 - rank / 100 + has_unit / 10)
        # Days are effort, but "days at liberty" and "soak days" are not.
        elif name in (*UNIT_WORDS, "total", "fish") or len(name) < 3:
            continue
        elif name in words or (len(name) > 4 and name in core):
            best = max(best, 1 - rank / 20 + has_unit / 2)
    return best


def stated_units(heading: str, role: Role) -> set[str]:
    """The role's units that a heading names. None of them counts in hundreds or thousands."""
    if re.search(r"(?i)[x×*'’( ]1?00+\b|10\^|hundred|thousand|million", heading):
        return set()
    found = {UNIT_WORDS.get(word, "") for word in words_of(heading)}
    if role.key == "price":
        found = {"a tonne" if unit == "t" else f"a {unit}" for unit in found}
    return found & set(role.units)


def is_units_row(cells: pd.Series) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    bare = [cell.strip("()[]") for cell in filled]
    # A capital M is a male, and not a metre.
    known = [
        (word.lower() if len(word) > 1 else word) in UNIT_WORDS or cell[0] in "(["
        for word, cell in zip(bare, filled, strict=True)
    ]
    has_values = any(re.fullmatch(_VALUE, word) for word in bare)
    return bool(filled) and not has_values and sum(known) >= len(filled) / 2


def _roles_named(cells: Iterable[str]) -> int:
    short = [cell for cell in cells if len(cell) < 60]
    return sum(any(likeness(cell, role) > 2 for role in ROLES.values()) for cell in short)


def find_header(text: pd.DataFrame) -> int:
    """The number of the row, or 0 if the data start at once.

    Of the rows before the first run of data, it is the fullest that names the most roles. Titles,
    export details and group names have gaps or name fewer.
    """
    top = text.head(10 * _TOP_ROWS)
    top = top[(top != "").any(axis=1)].head(_TOP_ROWS)
    if top.empty:
        return 0
    filled = (top != "").sum(axis=1)
    values = top.apply(lambda cells: cells.str.fullmatch(_VALUE))
    words = ~values & ~top.apply(is_missing)
    lower = slice(len(top) // 2, None)
    numeric = values.iloc[lower].sum() > words.iloc[lower].sum()
    full = filled >= 0.6 * filled.iloc[lower].quantile(0.75)
    is_data = full & values.any(axis=1) & ~words.loc[:, numeric].any(axis=1)
    if is_data.any() and _heads_wide_columns(top.loc[first := is_data.idxmax()], values.loc[first]):
        is_data[first] = False
    run = is_data & is_data.shift(-1, fill_value=True) & is_data.shift(-2, fill_value=True)
    end = run.idxmax() if run.any() else top.index[-1]

    def merit(row: int) -> tuple[float, int, int]:
        over_numbers = int(words.loc[row, numeric].sum())
        named = _roles_named(top.loc[row, words.loc[row]])
        return over_numbers + named / 2, filled[row], row if over_numbers else -row

    def is_candidate(row: int) -> bool:
        is_first = row == top.index[0]
        # In a file without headings, a row of data may have a word where a number should be.
        is_amid_data = is_data.loc[:row].any() and values.loc[row].any()
        return (
            (row < end or not run.any())
            and (full[row] or filled[row] > 1)
            and (is_first or not is_units_row(top.loc[row]))
            and not (is_amid_data and not _roles_named(top.loc[row, words.loc[row]]))
        )

    before_data = is_data.shift(-1, fill_value=False)
    if found := list(filter(is_candidate, top.index[(full | before_data) & ~top.duplicated()])):
        return int(max(found, key=merit))
    # A wide table's corner may be blank, and its other headings numbers.
    return int(end) if top.loc[end].iloc[int((top != "").any().argmax())] == "" else 0


def _heads_wide_columns(cells: pd.Series, is_value: pd.Series) -> bool:
    """Area, 2004, 2005, 2006 looks like a row of data, but for its run of years or its corner."""
    years = [year_of(cell)[0] for cell in cells[is_value]]
    in_a_run = len(years) > 1 and all(a and b and abs(b - a) == 1 for a, b in pairwise(years))
    names = [cell for cell in cells[~is_value] if cell]
    return in_a_run or (len(years) > 1 and 0 < len(names) == _roles_named(names))


def joined_headings(text: pd.DataFrame, header: int) -> tuple[int, list[str]]:
    """The last row of headings, and the headings, with any names of groups put before them."""
    titles = text.loc[header]
    below, data = text.loc[header + 1], (text.loc[header + 2 : header + 20] != "").mean() > 0.5
    fills_gaps = ((titles == "") & (below != "") & data).any()
    if fills_gaps and ((titles != "") & (below == "") & data).any():
        header, groups, titles = header + 1, titles, below
    elif (
        header > 1
        and (text.loc[header - 1] != "").any()
        and (
            titles[titles != ""].duplicated().any()
            or ((titles == "") & (text.loc[header - 1] != "") & data).any()
        )
    ):
        groups = text.loc[header - 1]
    else:
        return header, titles.tolist()
    spread = groups.mask((groups == "") & (titles != "")).ffill().fillna("")
    return header, (spread + " " + titles).str.strip().tolist()


def unique_headings(titles: list[str]) -> list[str]:
    headings: list[str] = []
    for position, title in enumerate(titles, start=1):
        stem = tidy(title).removeprefix("# ") or f"Column {position}"
        taken = {heading.casefold() for heading in headings}
        names = (stem if n == 1 else f"{stem} ({n})" for n in count(1))
        headings.append(next(name for name in names if name.casefold() not in taken))
    return headings


def matching(wanted: str, headings: list[str]) -> str:
    """The heading that a person means, whatever its spaces and letter case, or a unit after it."""
    key = tidy(wanted).casefold()
    exact = [heading for heading in headings if heading.casefold() == key]
    bare = [heading for heading in headings if heading.casefold().rpartition(" (")[0] == key]
    return exact[0] if exact else bare[0] if key and len(bare) == 1 else wanted
