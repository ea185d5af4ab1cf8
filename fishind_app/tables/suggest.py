"""A first guess at a table's kind, roles and units, for its user to confirm."""

import re
from collections.abc import Mapping

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables import dates, numbers
from fishind_app.tables.headings import UNIT_WORDS, likeness, words_of
from fishind_app.tables.kinds import KINDS, ROLES, Kind, Role
from fishind_app.tables.reading import Reading
from fishind_app.tables.sheet import TOTAL, Sheet
from fishind_app.tables.values import distinct, plain_width

_SAMPLE_ROWS = 2000
_CLASS = re.compile(r"(?i)(age|a|length|len|l|grade|x)?[ _.]?\d+([.,]\d+)?( ?\+| ?[-–] ?[\d.,]+)?")
_MOST_AGE = 40


def suggest(
    sheet: Sheet, kind: str | None = None, named: Mapping[str, str] | None = None
) -> Reading:
    """Of the kind given, or else of the best kind for the columns already `named` by role."""
    named = {role: heading for role, heading in (named or {}).items() if heading in sheet.headings}
    kinds = [one for one in KINDS.values() if set(named) <= set(one.roles)] or KINDS.values()
    sample = sheet.data.iloc[:: max(len(sheet.data) // _SAMPLE_ROWS, 1)]
    spellings = {
        heading: plain_width(distinct(cells)).head(60) for heading, cells in sample.items()
    }
    readings = [
        _as_kind(sheet, spellings, one, named) for one in ([KINDS[kind]] if kind else kinds)
    ]
    best = max(readings, key=lambda reading: _merit(sheet, reading))
    return best.model_copy(update={"units": suggest_units(sheet, best)})


def suggest_units(sheet: Sheet, reading: Reading) -> dict[str, str]:
    """Only units that the file states. Kilograms taken for tonnes would ruin every result."""
    units = {}
    for key in reading.roles:
        headings = [reading.columns[key]] if key in reading.columns else reading.wide_columns
        headings = [heading for heading in headings if heading in sheet.data]
        if not headings or not (role := ROLES[key]).units:
            continue
        cells, words = sheet.data[headings[0]].head(_SAMPLE_ROWS), words_of(headings[0])
        if key == "year":
            is_fishing = dates.split_year_in(cells) or {"fishing", "fy", "season"} & set(words)
            by_month = "month" in reading.roles and not is_fishing
            units[key] = "calendar year" if by_month else "fishing year"
            continue
        stated = {UNIT_WORDS.get(word) for word in (*words, numbers.unit_beside(cells) or "")}
        if key == "price":
            stated = {"a tonne" if unit == "t" else f"a {unit}" for unit in stated}
        scaled = re.search(r"000|10\^|(?i:thousand|million)", headings[0])
        if len(found := stated & set(role.units)) == 1 and not scaled:
            units[key] = str(found.pop())
    return units


def _suits(spellings: pd.Series, role: Role) -> bool:
    if role.holds == "name" or spellings.empty:
        return True
    if role.holds == "date":
        readable = dates.is_date(spellings)
    elif role.holds == "number":
        readable = spellings.str.match(r"\D{0,4}\d") & ~spellings.str.contains(r"\d[A-Za-z]+\d\D")
    else:
        read = dates.read_years if role.holds == "year" else dates.read_months
        readable = read(spellings).values.notna()
    return bool(readable.mean() >= 0.5)


def _as_kind(
    sheet: Sheet, spellings: dict[str, pd.Series], kind: Kind, named: Mapping[str, str]
) -> Reading:
    scores = [
        (-score, position, key, heading)
        for key in kind.roles
        for position, heading in enumerate(sheet.headings)
        if (score := likeness(heading, ROLES[key])) and _suits(spellings[heading], ROLES[key])
    ]
    columns = dict(named)
    for *_, key, heading in sorted(scores):
        if key not in columns and heading not in columns.values():
            columns[key] = heading
    free = [heading for heading in sheet.headings if heading not in columns.values()]
    # Whatever its heading, a first column of years or of dates is one.
    for key in ("year", "date"):
        if key in kind.roles and not {"year", "date"} & set(columns) and free:
            cells = spellings[free[0]]
            if len(cells) and not cells.str.fullmatch(r"\d{5}").any() and _suits(cells, ROLES[key]):
                columns[key] = free.pop(0)

    across, wide = _wide(sheet, spellings, kind, columns)
    if {across, kind.cells} & set(named):
        across, wide = None, []
    wide = [heading for heading in wide if heading not in named.values()]
    if across:
        taken = (across, kind.cells, "weight")
        columns = {k: h for k, h in columns.items() if k not in taken and h not in wide}
    return Reading(kind=kind.key, columns=columns, across=across, wide_columns=tuple(wide))


def _wide(
    sheet: Sheet, spellings: dict[str, pd.Series], kind: Kind, columns: dict[str, str]
) -> tuple[str | None, list[str]]:
    headings = pd.Series(sheet.headings, dtype="str")
    years = headings[dates.read_years(headings).values.notna()]
    months = headings[dates.read_months(headings).values.notna() & headings.str.isalpha()]
    classes = headings[[bool(_CLASS.fullmatch(h)) for h in headings]].drop(
        years.index, errors="ignore"
    )
    sizes = classes.str.extract(r"(\d+)")[0].astype(float)
    words = {word[:3] for h in classes for word in re.findall("[a-z]+", h.lower())} - {"x"}
    are_ages = words <= {"a", "age"} and (bool(words) or sizes.max() <= _MOST_AGE)
    found = {
        "year": years,
        "month": months,
        "age": classes if are_ages else [],
        "length": classes if words <= {"l", "len"} and not are_ages else [],
        "grade": classes if words == {"gra"} else [],
    }
    for role in kind.across:
        if len(found.get(role, ())) > 2 or (role == "year" and len(years) == 2):
            return role, list(found[role])
    if "series" in kind.across and kind.cells not in columns and "index" not in columns:
        others = [
            heading
            for heading in sheet.headings
            if heading not in columns.values()
            and not re.fullmatch(TOTAL, heading)
            and _suits(spellings[heading], ROLES[kind.cells])
        ]
        if len(others) > 1:
            return "series", others
    return None, []


def _merit(sheet: Sheet, reading: Reading) -> tuple[bool, float]:
    kind = KINDS[reading.kind]
    matched = sum(1 if likeness(h, ROLES[key]) > 2 else 0.8 for key, h in reading.columns.items())
    # Columns that are only left over, unlike ages or years, are weak evidence.
    matched += {None: 0, "series": 0.5}.get(reading.across, 3)
    if keys := [reading.columns[role] for role in kind.unique_by if role in reading.columns]:
        matched -= 3 * (sheet.data[keys].head(_SAMPLE_ROWS).duplicated().mean() > 0.3)
    try:
        reading.check(sheet.headings)
    except InputError:
        return False, matched - len(kind.needs) / 10
    return True, matched
