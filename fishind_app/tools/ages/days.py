"""The aged fish by year and sampling day, for `catch-curve` and `age-sampling`."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.tools.ages.reading import WHICH, Chosen, read_ages
from fishind_app.tools.tool import Given
from fishind_app.units import counted, number

NO_DAY = -1


class ByDay(Chosen):
    days_by: Literal["trip", "date"] | None = option(
        None, "Tell sampling days apart by", blank="Trip, or else date", section=WHICH,
        choices={"trip": "Sampling day or trip", "date": "Date"},
    )  # fmt: skip


@dataclass(frozen=True)
class Aged:
    rows: pd.DataFrame  # year, day, age and count, none of them missing and no count 0
    plus_group: int | None  # which older fish have joined
    shares: str | None  # "proportions" or "percentages", if that is what the counts are
    trips: str | None  # the heading of the column of trips, if that tells the days apart
    cautions: list[str]


def aged_by_day(given: Given, chosen: ByDay, plus_group: int | None = None) -> Aged:
    ages = read_ages(given, chosen, plus_group)
    rows = ages.rows.dropna(subset="age")
    day, on_days = _days(rows, chosen.days_by)
    age = rows["age"].clip(upper=ages.plus_group).astype(int)
    trips = None if chosen.days_by == "date" else given.tables["ages"].reading.columns.get("trip")
    cautions = [*_on_unaged(ages.rows), *ages.cautions, *on_days]
    kept = rows[["year", "count"]].assign(day=day, age=age)
    return Aged(kept, ages.plus_group, ages.shares, trips, cautions)


def _on_unaged(rows: pd.DataFrame) -> list[str]:
    unaged = rows["age"].isna()
    if not unaged.any():
        return []
    caution = (
        f"{rows['count'][unaged].sum():,.0f} of {rows['count'].sum():,.0f} fish were not aged. The "
        "aged ones are taken for a random sample, which is wrong if they were picked by length."
    )
    if "length" in rows:
        measured = rows[np.isfinite(rows["length"])]
        means = [
            np.average(own["length"], weights=own["count"])
            for _, own in measured.groupby(measured["age"].isna())
        ]
        if len(means) == 2:
            caution += (
                f" Their mean length is {number(means[0])}, and the others’ {number(means[1])}."
            )
    return [caution]


def _days(rows: pd.DataFrame, role: str | None) -> tuple[pd.Series, list[str]]:
    """A number for each sampling day. A trip's name may be used again in another year."""
    if role and role not in rows:
        raise InputError("The settings", {"days_by": f"is {role}, but no column has that role"})
    if not (by := role or next((name for name in ("trip", "date") if name in rows), None)):
        return pd.Series(NO_DAY, rows.index), []
    label = rows[by].dt.normalize() if by == "date" else rows[by]
    day = rows.groupby(["year", label], observed=True).ngroup().fillna(NO_DAY).astype(int)
    if not role and by == "trip" and "date" in rows:
        dates = rows["date"].dt.normalize()[day != NO_DAY].groupby(day).nunique()
        if longer := int((dates > 1).sum()):
            return day, [
                f"A trip counts as one sampling day, though there are several dates in "
                f"{counted(longer, 'trip')}. Days can be told apart by date instead."
            ]
    return day, []
