"""Which row holds the headings, and what each of them says."""

import re
from itertools import count

import pandas as pd

from fishind_app.tables.kinds import ROLES, Role
from fishind_app.tables.names import tidy
from fishind_app.tables.values import is_missing

_TOP_ROWS = 100
_VALUE = r"[-+−$€£]?[.,]?\d[-\d.,:/'+eETZ \u00a0\u202f]*( ?[A-Za-z%]{1,3})?"

# How units are written, and the name that each has in `kinds`.
UNIT_WORDS = {
    word: unit
    for unit, words in {
        "kg": "kg kgs kilograms kilos",
        "t": "t mt tonnes tonne",
        "g": "g grams",
        "lb": "lb lbs pounds",
        "animals": "numbers number animals",
        "mm": "mm",
        "cm": "cm",
        "m": "m",
        "inches": "inches inch",
        "nights": "nights",
        "days": "days boatday boatdays",
        "hours": "hours hrs hr h",
        "weeks": "weeks",
        "months": "months",
        "years": "years yrs",
        "shots": "shots tows",
        "traps": "traps pots",
        "hooks": "hooks",
        "ha": "ha",
        "km²": "km2",
        "%": "% pct percent",
    }.items()
    for word in words.split()
}
_FILLERS = {"in", "at", "of", "per", "name", "id", "code", "no", "dd"}


def words_of(heading: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).replace("²", "2")
    return re.findall(r"[^\W_]+|%", spaced.lower())


def likeness(heading: str, role: Role) -> float:
    """From 0, for no sign that a heading names the role, to 3 for its first name exactly."""
    words = words_of(heading)
    core = "".join(word for word in words if word not in UNIT_WORDS and word not in _FILLERS)
    has_unit = any(role.units.get(UNIT_WORDS.get(word, "")) for word in words)
    best = 0.0
    for rank, name in enumerate(role.headings.split()):
        if name in (core, "".join(words)):
            best = max(best, 3 - rank / 20)
        # Days are effort, but "days at liberty" and "soak days" are not.
        elif name in UNIT_WORDS or len(name) < 3:
            continue
        elif name in words or (len(name) > 4 and name in core):
            best = max(best, 1 - rank / 20 + has_unit / 2)
    return best


def is_units_row(cells: pd.Series) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    bare = [cell.lower().strip("()[]") for cell in filled]
    known = [word in UNIT_WORDS or cell[0] in "([" for word, cell in zip(bare, filled, strict=True)]
    has_values = any(re.fullmatch(_VALUE, word) for word in bare)
    return bool(filled) and not has_values and sum(known) >= len(filled) / 2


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
    run = is_data & is_data.shift(-1, fill_value=True) & is_data.shift(-2, fill_value=True)
    end = run.idxmax() if run.any() else top.index[-1]

    def merit(row: int) -> tuple[float, int, int, int]:
        cells = [cell for cell in top.loc[row, words.loc[row]] if len(cell) < 60]
        named = sum(any(likeness(cell, role) > 2 for role in ROLES.values()) for cell in cells)
        over_numbers = int(words.loc[row, numeric].sum())
        return over_numbers + named / 2, filled[row], row if over_numbers else -row, row

    candidates = [
        row
        for row in top.index[(full | is_data.shift(-1, fill_value=False)) & ~top.duplicated()]
        if (row < end or not run.any()) and not (row > top.index[0] and is_units_row(top.loc[row]))
    ]
    if full_ones := [row for row in candidates if full[row] or filled[row] > 1]:
        return int(max(full_ones, key=merit))
    # A wide table's corner may be blank, and its other headings numbers.
    first = top.loc[end]
    return int(end) if first.iloc[int((top != "").any().argmax())] == "" else 0


def unique_headings(titles: list[str]) -> list[str]:
    headings: list[str] = []
    for position, title in enumerate(titles, start=1):
        stem = tidy(title).removeprefix("# ") or f"Column {position}"
        taken = {heading.casefold() for heading in headings}
        names = (stem if n == 1 else f"{stem} ({n})" for n in count(1))
        headings.append(next(name for name in names if name.casefold() not in taken))
    return headings


def matching(wanted: str, headings: list[str]) -> str:
    """The heading that a person means, whatever its spaces and letter case."""
    key = tidy(wanted).casefold()
    return next((heading for heading in headings if heading.casefold() == key), wanted)
