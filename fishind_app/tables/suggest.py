"""A first guess at a table's kind, roles and units, for its user to confirm."""

import math
import re
from collections.abc import Collection, Mapping

import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables import dates, numbers
from fishind_app.tables.ages import with_plus_signs
from fishind_app.tables.headings import likeness, stated_units, words_of
from fishind_app.tables.kinds import KINDS, ROLES, Kind, Role
from fishind_app.tables.reading import Reading
from fishind_app.tables.sheet import Sheet
from fishind_app.tables.totals import is_total_heading
from fishind_app.tables.values import distinct, plain_width

_SAMPLE_ROWS = 2000
_SEX = r"(?:fe)?males?|[fm]"
_CLASS = re.compile(
    rf"(?i)(?:(?:{_SEX}) )?(?P<word>age|a|length|len|l|grade|x)?(?: ?\(\w+\))?[ _.]?"
    r"(?P<size>\d+)(?:[.,]\d*)?(?: ?\+| ?[-–] ?[\d.,]+)?"
)
_AGES_START_BY, _AGES_END_BY = 10, 40


def suggest(
    sheet: Sheet,
    kind: str | None = None,
    named: Mapping[str, str] | None = None,
    among: Collection[str] = (),
) -> Reading:
    """Of the kind given, or else of the best kind for the columns already `named` by role."""
    named = {role: heading for role, heading in (named or {}).items() if heading in sheet.headings}
    kinds = [one for one in KINDS.values() if not among or one.key in among]
    kinds = [one for one in kinds if set(named) <= set(one.roles)] or kinds
    sample = sheet.data.iloc[:: max(len(sheet.data) // _SAMPLE_ROWS, 1)]
    spellings = {
        heading: plain_width(distinct(cells)).head(60) for heading, cells in sample.items()
    }
    runs = _runs_of_headings(list(spellings))
    kinds = [KINDS[kind]] if kind else kinds
    matches = _matches(spellings, {key for one in kinds for key in one.roles})
    readings = [_as_kind(spellings, matches, runs, one, named) for one in kinds]
    best = max(readings, key=lambda reading: _merit(sheet, reading))
    return best.model_copy(update={"units": suggest_units(sheet, best)})


def suggest_units(sheet: Sheet, reading: Reading) -> dict[str, str]:
    """Only units that the file states. Kilograms taken for tonnes would ruin every result."""
    units = {}
    for key in reading.roles:
        headings = [reading.columns[key]] if key in reading.columns else reading.wide_columns
        if not (role := ROLES[key]).units:
            continue
        cells = sheet.data[headings[0]].head(_SAMPLE_ROWS)
        if key == "year":
            said = {"fishing", "fy", "season"} & set(words_of(headings[0]))
            is_split = dates.split_year_in(cells) or dates.year_of(headings[0])[1]
            by_month = "month" in reading.roles and not (said or is_split)
            units[key] = "calendar year" if by_month else "fishing year"
        else:
            beside = numbers.unit_beside(cells) or ""
            found = [stated_units(f"{heading} {beside}", role) for heading in headings]
            if len(found[0]) == 1 and all(stated == found[0] for stated in found):
                (units[key],) = found[0]
    return units


def _suits(spellings: pd.Series, role: Role) -> bool:
    if role.key == "series" and spellings.str.fullmatch(r"\d*[.,]\d+").mean() > 0.5:
        return False  # a column headed Survey may hold its catch rates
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


def _matches(spellings: dict[str, pd.Series], roles: set[str]) -> list[tuple[str, str]]:
    """Roles and the headings that may hold them, the likeliest first."""

    def suits(score: float, cells: pd.Series, role: Role) -> bool:
        """A column headed Date is one, to have its faults reported. Month may be 2004-01."""
        is_dated = score == 3 and role.holds in ("year", "month") and _suits(cells, ROLES["date"])
        return _suits(cells, role) or (score == 3 and not is_dated)

    scores = [
        (-score, position, key, heading)
        for key in roles
        for position, (heading, cells) in enumerate(spellings.items())
        if (score := likeness(heading, ROLES[key])) and suits(score, cells, ROLES[key])
    ]
    return [(key, heading) for *_, key, heading in sorted(scores)]


def _as_kind(
    spellings: dict[str, pd.Series],
    matches: list[tuple[str, str]],
    runs: dict[str, list[str]],
    kind: Kind,
    named: Mapping[str, str],
) -> Reading:
    columns = dict(named)
    for key, heading in matches:
        if key in kind.roles and key not in columns and heading not in columns.values():
            columns[key] = heading
    across, wide = _wide(spellings, runs, kind, columns)
    if {across, kind.cells} & set(named):
        across, wide = None, []
    wide = [heading for heading in wide if heading not in named.values()]
    if across:
        taken = (across, kind.cells, "weight")
        columns = {k: h for k, h in columns.items() if k not in taken and h not in wide}

    # Whatever its heading, a first column of years or of dates is one.
    first = next((h for h in spellings if h not in (*columns.values(), *wide)), None)
    for key in ("year", "date"):
        if first and key in kind.roles and not {"year", "date"} & {*columns, across}:
            cells = spellings[first]
            if len(cells) and not cells.str.fullmatch(r"\d{5}").any() and _suits(cells, ROLES[key]):
                columns[key] = first
    return Reading(kind=kind.key, columns=columns, across=across, wide_columns=tuple(wide))


def _runs_of_headings(names: list[str]) -> dict[str, list[str]]:
    """By role, the headings that are its values, if there are enough to make a wide layout."""
    headings = pd.Series(names, dtype="str")
    years = list(headings[dates.read_years(headings).values.notna()])
    is_month = dates.read_months(headings).values.notna() & ~headings.str.isdigit()
    plain = dict(zip(headings, with_plus_signs(headings), strict=True))
    classes = {h: m for h in headings if h not in years and (m := _CLASS.fullmatch(plain[h]))}
    words = {(match["word"] or "x").lower()[:3] for match in classes.values()} - {"x"}
    found = {
        "year": (years, 2),
        "month": (list(headings[is_month]), 3),
        "age": (list(classes) if words <= {"a", "age"} else [], 3),
        "length": (list(classes) if words <= {"l", "len"} else [], 3),
        "grade": (list(classes) if words == {"gra"} else [], 2),
        "sex": (list(headings[headings.str.fullmatch(f"(?i){_SEX}|unsexed|unknown")]), 2),
    }
    return {role: run for role, (run, least) in found.items() if len(run) >= least}


def _wide(
    spellings: dict[str, pd.Series], runs: dict[str, list[str]], kind: Kind, columns: dict[str, str]
) -> tuple[str | None, list[str]]:
    for role in kind.across:
        if role in runs:
            return role, runs[role]
    if "series" in kind.across and len(parts := _series(spellings, ROLES[kind.cells], columns)) > 1:
        return "series", parts
    return None, []


def _series(spellings: dict[str, pd.Series], role: Role, columns: dict[str, str]) -> list[str]:
    """Columns that each hold a part, where none holds the whole."""
    chosen = columns.get(role.key)
    others = [heading for key, heading in columns.items() if key != role.key]
    if (chosen and likeness(chosen, role) > 2) or (not chosen and "index" in columns):
        return []
    parts = [
        heading
        for heading, cells in spellings.items()
        if heading not in others
        and (likeness(heading, role) or not chosen)
        and not (is_total_heading(heading) or set(words_of(heading)) & set(role.unlike.split()))
        and _suits(cells, role)
        and not (heading == next(iter(spellings)) and _suits(cells, ROLES["year"]))
    ]
    return [part for part in parts if stated_units(part, role) == stated_units(parts[0], role)]


def _merit(sheet: Sheet, reading: Reading) -> tuple[bool, float]:
    kind = KINDS[reading.kind]
    matched = sum(1 if likeness(h, ROLES[key]) > 2 else 0.8 for key, h in reading.columns.items())
    # Columns that are only left over, unlike ages or years, are weak evidence.
    matched += {None: 0, "series": 0.9}.get(reading.across, 3)
    matched -= reading.kind == "prices" and "price" not in reading.columns
    if reading.across == "age" and not any("a" in h.lower() for h in reading.wide_columns):
        sizes = [int(found["size"]) for h in reading.wide_columns if (found := _CLASS.fullmatch(h))]
        matched -= min(sizes) > _AGES_START_BY or max(sizes) > _AGES_END_BY
    if keys := [reading.columns[role] for role in kind.unique_by if role in reading.columns]:
        matched -= 3 * (sheet.data[keys].head(_SAMPLE_ROWS).duplicated().mean() > 0.3)
    if reading.kind == "grids":
        # Almost any table has places, so this kind gives way to every other that is complete.
        return _is_of_grids(sheet, reading), -math.inf
    try:
        reading.check(sheet.headings)
    except InputError:
        return False, matched + (reading.kind == "catches") / 2  # the table that most people bring
    return True, matched


def _is_of_grids(sheet: Sheet, reading: Reading) -> bool:
    """It has no times or measurements, and any wide columns add up to a whole."""
    foreign = [r for r in ROLES.values() if r.holds != "name" and r.key not in KINDS["grids"].roles]
    others = [
        h for h in sheet.headings if h not in (*reading.columns.values(), *reading.wide_columns)
    ]
    if any(likeness(heading, role) for heading in others for role in foreign):
        return False
    try:
        reading.check(sheet.headings)
    except InputError:
        return False
    return not reading.across or _are_shares(sheet.data[list(reading.wide_columns)])


def _are_shares(cells: pd.DataFrame) -> bool:
    plain = cells.head(_SAMPLE_ROWS).apply(lambda c: c.str.rstrip(" %").str.replace(",", "."))
    totals = plain.apply(pd.to_numeric, errors="coerce").astype(float).sum(axis=1)
    return bool((totals.between(0.98, 1.02) | totals.between(98, 102)).mean() >= 0.5)
