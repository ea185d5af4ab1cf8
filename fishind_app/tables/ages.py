"""Ages that stand for more than one year: plus groups such as 8+, and classes such as 3-4."""

import re

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.tables.headings import words_of
from fishind_app.tables.reading import Reading
from fishind_app.units import listed, quoted

# A column of the records, if any age needs it: infinite for 8+, 4 for 3-4, and otherwise null.
AGE_TO = "age_to"
OLDEST = 200

_AT_LEAST = r"(?:>=|=>|≥) ?(\d+)$"
_AND_OLDER = r"(?i)(\d+)[ _.-]?(?:plus|(?:and|or|&)[ _](?:over|older|above|more|up))$"
_OVER = r"> ?(\d+)$"
_NOT_YEARS = {"month", "months", "mo", "weeks", "days"}
_SAMPLE = ("year", "month", "date", "trip", "area", "sex")


def with_plus_signs(spellings: pd.Series) -> pd.Series:
    """≥8, 8plus and 8 and over, as 8+. So is >7, and so is >8 unless there is an age of 8."""
    singles = {*spellings.str.extract(r"^[^\d>]*(\d+)$")[0].dropna()}

    def respelt(text: str) -> str:
        text = re.sub(_AND_OLDER, r"\1+", re.sub(_AT_LEAST, r"\1+", text))
        return re.sub(_OVER, lambda age: f"{int(age[1]) + (age[1] in singles)}+", text)

    return spellings.map(respelt).astype("str")


def as_written(records: pd.DataFrame) -> pd.DataFrame:
    """With 8+ and 3-4 back in the column of ages."""
    if AGE_TO not in records:
        return records

    def written(age: float, to: float) -> str:
        if np.isnan(to):
            return "" if np.isnan(age) else f"{age:.10g}"
        return f"{age:g}+" if np.isinf(to) else f"{2 * age - to:g}-{to:g}"

    ages = list(map(written, records["age"], records[AGE_TO]))
    return records.assign(age=ages).drop(columns=AGE_TO)


def plus_group_of(
    rows: pd.DataFrame, reading: Reading, name: str, asked: int | None = None
) -> tuple[int | None, list[str]]:
    """The age from which these rows must be pooled. Refuses ages that are not single years."""
    _check_years(rows, reading, name)
    to = rows.get(AGE_TO, pd.Series(np.nan, rows.index))
    marked, cautions = _lowest_marked(rows, np.isinf(to))
    if marked and asked and asked > marked:
        raise InputError("The settings", {"plus_group": f"is above the table’s own, {marked}+"})
    plus = asked or marked
    starts = (2 * rows["age"] - to)[np.isfinite(to) & (to > rows["age"])]
    if (starts < (plus or np.inf)).any():
        example = as_written(rows.loc[[starts.idxmin()]])["age"].iloc[0]
        raise InputError(
            f"{name} has ages in classes, such as {example}. This needs single years up to any "
            "plus group, which is written like 10+."
        )
    return plus, [] if asked else cautions


def _check_years(rows: pd.DataFrame, reading: Reading, name: str) -> None:
    heading = reading.columns.get("age", "")
    if (words := {*words_of(heading)}) & _NOT_YEARS and not words & {"years", "yr", "yrs"}:
        raise InputError(f"{name} has its ages in {quoted(heading)}. They must be in years.")
    if (oldest := rows["age"].max()) > OLDEST:
        row = rows["row"].iloc[rows["age"].argmax()]
        raise InputError(
            f"{name} has an age of {oldest:g}, in row {row:,}. Ages must be in years, and blank if "
            "they are not known. A plus group is written like 10+."
        )


def _lowest_marked(rows: pd.DataFrame, is_marked: pd.Series) -> tuple[int | None, list[str]]:
    if not is_marked.any():
        return None, []
    marked, oldest = rows[is_marked], int(rows["age"].max())
    ages = sorted({*marked["age"].astype(int)})
    # Many labs write 2+ for a fish in its third summer. One sample has only one true plus group.
    keys = [marked[role] for role in _SAMPLE if role in marked] or np.zeros(len(marked))
    by_sample = marked["age"].groupby(keys, observed=True, dropna=False)
    if by_sample.nunique().max() > 2 or ages[0] <= rows["age"].min() < oldest:
        plus = oldest if ages[-1] == oldest else None
        but = f", and only {plus} as a plus group" if plus else ""
        return plus, [
            f"Ages from {ages[0]} up are written with a +, which is taken for growth since the "
            f"last birthday. They are read as single ages{but}."
        ]
    if len(ages) > 1:
        return ages[0], [
            f"The table has plus groups of {listed(f'{age}+' for age in ages)}, so all fish aged "
            f"{ages[0]} and over are counted together."
        ]
    older = " Fish with older ages of their own join it." * (oldest > ages[0])
    return ages[0], [f"Age {ages[0]}+ is taken as a plus group.{older}"]
