"""The aged fish of a table, by year and sampling day, for `catch-curve` and `age-sampling`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Spec, Whole, fault
from fishind_app.tables.kept import Kept
from fishind_app.tools.series import in_years, one_series, only, values_of
from fishind_app.tools.tool import Given
from fishind_app.units import counted, number, quoted, spans

OLDEST = 200
NO_YEAR, NO_DAY = 0, -1
_WHICH = "Which fish"


class Choice(Spec):
    series: str | None = option(None, "Species or series", blank="The only one", section=_WHICH)
    areas: tuple[str, ...] = option((), "Areas", blank="All", section=_WHICH)
    from_year: Whole | None = option(None, "First year", blank="The earliest", section=_WHICH)
    to_year: Whole | None = option(None, "Last year", blank="The latest", section=_WHICH)
    days_by: Literal["trip", "date"] | None = option(
        None, "Tell sampling days apart by", blank="Trip, or else date", section=_WHICH,
        choices={"trip": "Sampling day or trip", "date": "Date"},
    )  # fmt: skip

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        if self.from_year and self.to_year and self.to_year < self.from_year:
            raise fault("to_year", "must not be before the first year")
        return self


@dataclass(frozen=True)
class Aged:
    rows: pd.DataFrame  # year, day, age and count, none of them missing and no count 0
    plus_group: int | None  # the oldest age, if the table marks one with a +
    shares: str | None  # "proportions" or "percentages", if that is what the counts are
    trips: str | None  # the heading of the column of trips, if that tells the days apart
    cautions: list[str]


def menus(given: Given) -> Mapping[str, Sequence[str]]:
    if not (table := given.tables.get("ages")):
        return {"series": [], "areas": []}
    return {"series": values_of(table, "series"), "areas": values_of(table, "area")}


def aged_fish(given: Given, choice: Choice) -> Aged:
    table = given.tables["ages"]
    rows, cautions = _chosen(table, given, choice)
    rows = rows.assign(count=rows.get("count", 1.0))
    if (rows := rows[rows["count"] > 0])["age"].isna().all():
        raise InputError(f"{quoted(table.title, 80)} has no aged fish among the rows chosen.")
    cautions += _on_unaged(rows)
    rows = rows.dropna(subset="age")
    plus_group, doubts = _plus_group(table, rows["age"])
    if (rows["age"] % 1 != 0).any():
        doubts.append("Some ages have fractions, and are rounded down to whole years.")
    day, on_days = _days(rows, choice.days_by)
    shares, on_counts = _shares(rows.assign(day=day))
    kept = rows[["year", "count"]].assign(day=day, age=rows["age"].astype(int))
    trips = None if choice.days_by == "date" else table.reading.columns.get("trip")
    return Aged(kept, plus_group, shares, trips, [*cautions, *doubts, *on_days, *on_counts])


def _chosen(table: Kept, given: Given, choice: Choice) -> tuple[pd.DataFrame, list[str]]:
    if {"year", "date"} & {*table.reading.roles}:
        rows, cautions = in_years(table, given.basis)
    else:
        rows, cautions = table.records[table.reading.roles].assign(year=NO_YEAR), []
    rows = only(one_series(rows, choice.series), "area", choice.areas, "areas")
    wanted = rows["year"].between(choice.from_year or -np.inf, choice.to_year or np.inf)
    if (choice.from_year or choice.to_year) and not (wanted & (rows["year"] != NO_YEAR)).any():
        years = sorted({*rows["year"]} - {NO_YEAR})
        cause = f"leaves no fish: the table has {spans(years) if years else 'no years'}"
        raise InputError("The settings", {"from_year" if choice.from_year else "to_year": cause})
    return rows[wanted], cautions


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


def _plus_group(table: Kept, ages: pd.Series) -> tuple[int | None, list[str]]:
    """The reader has made numbers of such ages as 5+ and 3-4, and only its notes tell of them."""
    headings = (table.reading.columns.get("age", "the headings"), "the headings")
    notes = " ".join(n for n in table.report.notes if n.startswith(tuple(map(quoted, headings))))
    if "has classes such as" in notes or np.isinf(ages).any():
        raise InputError(
            f"{quoted(table.title, 80)} has ages in classes, such as 3-4 or Inf. This needs single "
            "years, though the oldest may be a plus group such as 10+."
        )
    if ages.max() > OLDEST:
        raise InputError(
            f"{quoted(table.title, 80)} has an age of {ages.max():,.0f}, in row "
            f"{table.records['row'][table.records['age'].idxmax()]:,}. Ages must be in years, and "
            "blank if they are not known."
        )
    if not (marked := re.search(r"has a plus group, “(\d+)", notes)):
        return None, []
    # Each species may have its own, and counting the oldest fish together is never wrong.
    oldest = int((ages if "series" in table.part_roles else table.records["age"]).max())
    if int(marked[1]) >= oldest:
        return oldest, []
    return oldest, [
        f"Age {marked[1]} is written with a +, but there are older fish. It is read as a single "
        f"age, and only {oldest} as a plus group."
    ]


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


def _shares(rows: pd.DataFrame) -> tuple[str | None, list[str]]:
    """Shares add up to 1 or 100 in every sample, whichever columns make a sample."""
    finer = [role for role in ("area", "sex", "day") if role in rows]
    is_whole = (rows["count"] % 1 == 0).all()
    for keys in (["year"], *(["year", role] for role in finer), ["year", *finer]):
        totals = rows.groupby(keys, observed=True, dropna=False)["count"].sum()
        if not is_whole:
            for name, whole in (("proportions", 1), ("percentages", 100)):
                if np.allclose(totals, whole, rtol=0.02):
                    return name, []
        elif rows["count"].max() > 1 and np.allclose(totals, 100, atol=1):
            return None, [
                "Each sample adds up to about 100. That is taken for the number of fish, so the "
                "precision is wrong if the counts are percentages."
            ]
    fractional = (
        "The counts have fractions, and are taken for numbers of fish. If they are rates, or were "
        "raised to the catch, the precision is wrong."
    )
    return None, [] if is_whole else [fractional]
