"""The rows that a tool takes from a table of age samples, and what is doubtful about them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd
from pydantic import model_validator

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Spec, Whole, fault
from fishind_app.tables.ages import plus_group_of
from fishind_app.tools.series import in_years, menus_by_role, one_series, only
from fishind_app.tools.tool import Given
from fishind_app.units import quoted, spans

NO_YEAR = 0
WHICH = "Which fish"
_TOO_MANY_TO_BE_AGED = 20_000


class Chosen(Spec):
    """A tool's options list this base first, which puts these fields after its own."""

    series: str | None = option(None, "Species or series", blank="The only one", section=WHICH)
    areas: tuple[str, ...] = option((), "Areas", blank="All", section=WHICH)
    sex: str | None = option(None, "Sex", blank="All", section=WHICH)
    from_year: Whole | None = option(None, "First year", blank="The earliest", section=WHICH)
    to_year: Whole | None = option(None, "Last year", blank="The latest", section=WHICH)

    @model_validator(mode="after")
    def _years_rise(self) -> Self:
        if self.from_year and self.to_year and self.to_year < self.from_year:
            raise fault("to_year", "must not be before the first year")
        return self


@dataclass(frozen=True)
class Ages:
    rows: pd.DataFrame  # by role, with the unaged. Each has a year, and a count above 0
    name: str  # the table's, in quotes
    plus_group: int | None
    shares: str | None  # "proportions" or "percentages", if that is what the counts are
    cautions: list[str]


def menus(given: Given) -> Mapping[str, Sequence[str]]:
    return menus_by_role(given.tables.get("ages"), series="series", areas="area", sex="sex")


def read_ages(given: Given, chosen: Chosen, plus_group: int | None = None) -> Ages:
    table = given.tables["ages"]
    name = quoted(table.title, 80)
    rows, cautions = _chosen(given, chosen, name)
    plus_group, doubts = plus_group_of(rows, table.reading, name, plus_group)
    rows = rows[rows["count"] > 0]
    if (aged := rows.dropna(subset="age")).empty:
        raise InputError(f"None of the chosen fish in {name} has an age.")
    shares, on_counts = _shares(aged) if len(aged) == len(rows) else (None, [])
    cautions += [*doubts, *on_counts, *_about_counts(aged, shares), *_about_ages(aged, plus_group)]
    return Ages(rows, name, plus_group, shares, cautions)


def fish_in_words(count: float) -> str:
    return f"{count:,.0f} fish"


def _chosen(given: Given, chosen: Chosen, name: str) -> tuple[pd.DataFrame, list[str]]:
    table = given.tables["ages"]
    rows, cautions = table.by_role.assign(year=NO_YEAR), list[str]()
    if {"year", "date"} & {*table.reading.roles}:
        rows, cautions = in_years(table, given.basis)
        if rows.empty:
            raise InputError(f"No row of {name} has a year that can be read, such as 2004.")
    rows = one_series(rows.assign(count=rows.get("count", 1.0)), chosen.series)
    wanted = rows["year"].between(chosen.from_year or -np.inf, chosen.to_year or np.inf)
    if (chosen.from_year or chosen.to_year) and not (wanted & (rows["year"] != NO_YEAR)).any():
        years = sorted({*rows["year"]} - {NO_YEAR})
        cause = f"leaves no fish: the table has {spans(years) if years else 'no years'}"
        raise InputError("The settings", {"from_year" if chosen.from_year else "to_year": cause})
    rows = rows[wanted]
    for role, names, key in (("area", chosen.areas, "areas"), ("sex", [chosen.sex], "sex")):
        rows, before = only(rows, role, names, key), rows
        if any(names) and not (blank := before[before[role].isna()]).empty:
            cautions.append(f"Left out, with no {role}: {fish_in_words(blank['count'].sum())}.")
            if blank["age"].isna().any():
                cautions[-1] += (
                    " Some were only measured. Without them, nothing undoes any picking of the "
                    "aged fish by length."
                )
    return rows, cautions


def _shares(aged: pd.DataFrame) -> tuple[str | None, list[str]]:
    """Shares add up to 1 or 100 in every sample, whichever columns make a sample."""
    finer = [role for role in ("area", "sex", "trip", "date") if role in aged]
    is_whole = (aged["count"] % 1 == 0).all()
    for keys in (["year"], *(["year", role] for role in finer), ["year", *finer]):
        totals = aged.groupby(keys, observed=True, dropna=False)["count"].sum()
        if not is_whole:
            for name, whole in (("proportions", 1), ("percentages", 100)):
                if np.allclose(totals, whole, rtol=0.02):
                    return name, []
        elif aged["count"].max() > 1 and np.allclose(totals, 100, atol=1.5):
            return None, [
                "Each sample adds up to about 100. That is taken for the number of fish, so the "
                "intervals are wrong if the counts are percentages."
            ]
    return None, []


def _about_counts(aged: pd.DataFrame, shares: str | None) -> Iterator[str]:
    if not shares and (aged["count"] % 1).any():
        yield (
            "Some counts are not whole numbers. That is as it should be from an age–length key, if "
            "they add up to the fish aged. If they are rates, or were raised to the catch, the "
            "intervals are wrong."
        )
    if (most := aged.groupby("year")["count"].sum().max()) > _TOO_MANY_TO_BE_AGED:
        yield (
            f"One year has {fish_in_words(most)} with ages. If these are numbers caught, and not "
            "numbers aged, intervals that rest on them are far too narrow."
        )


def _about_ages(aged: pd.DataFrame, plus_group: int | None) -> Iterator[str]:
    if (aged["age"] % 1).any():
        yield "Some ages are not whole years. For age groups, they are rounded down."
    numbers = aged["count"].groupby(np.floor(aged["age"]).clip(upper=plus_group)).sum()
    ages, fish = numbers.index, numbers.to_numpy()
    if len(ages) > 1 and ages[-1] > 2 * ages[-2] + 5:
        yield (
            f"The oldest age is {ages[-1]:g}, and the next is {ages[-2]:g}. Check that it is not "
            "a code for an unknown age."
        )
    elif not plus_group and len(ages) > 3:
        expected = fish[-2] * min(fish[-2] / fish[-3], 1)
        if fish[-1] > max(20, 1.5 * expected, expected + 3 * expected**0.5):
            yield (
                f"Age {ages[-1]:g} has far more fish than the ages before it suggest. If it holds "
                "all older fish too, set it as the plus group."
            )
