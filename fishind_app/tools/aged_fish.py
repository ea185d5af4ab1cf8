"""Reading a table of age samples into fish, for the tools that estimate survival and growth."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Spec, Whole
from fishind_app.indicators.ages.samples import Fish
from fishind_app.tables.kept import Kept
from fishind_app.tools.series import in_years, one_series, only, values_of
from fishind_app.tools.tool import Given
from fishind_app.units import number, quoted, spans

OLDEST_AGE, _MOST_YEARS = 200, 150
_TOO_FEW_TO_BE_FISH, _TOO_MANY_TO_BE_AGED = 10, 20_000
_WHICH = "Which fish"


class Chosen(Spec):
    """A tool's options list this base first, which puts these fields after its own."""

    series: str | None = option(None, "Species or series", blank="The only one", section=_WHICH)
    areas: tuple[str, ...] = option((), "Areas", blank="All", section=_WHICH)
    sex: str | None = option(None, "Sex", blank="All", section=_WHICH)
    plus_age: Whole | None = option(
        None, "Plus group", "Fish of this age and older are one group.",
        blank="As the table has it", section=_WHICH, ge=1, le=OLDEST_AGE,
    )  # fmt: skip


@dataclass(frozen=True)
class Sample:
    fish: Fish
    sex: pd.Series  # of each entry
    is_dated: bool  # if not, all the fish are in year 0
    plus_age: int | None
    length_unit: str
    cautions: list[str]

    def year_key(self, year: int) -> int | None:
        return int(year) if self.is_dated else None

    def year_name(self, year: int) -> str:
        return str(year) if self.is_dated else "All fish"

    def age_name(self, age: int) -> str:
        return f"{age}{'+' * int(age == self.plus_age)}"

    def titled(self, quantity: str) -> str:
        return f"{quantity} ({self.length_unit or 'table’s unit'})"

    def in_years(self, years: Sequence[int]) -> str:
        return f" in {spans(years)}" * self.is_dated


def menus(given: Given) -> Mapping[str, Sequence[str]]:
    roles = {"series": "series", "areas": "area", "sex": "sex"}
    return {name: values_of(given.tables["ages"], role) for name, role in roles.items()}


def read_sample(given: Given, chosen: Chosen) -> Sample:
    table = given.tables["ages"]
    name, is_dated = quoted(table.title, 80), bool({"year", "date"} & {*table.reading.roles})
    rows, cautions = table.records[table.reading.roles].assign(year=0), list[str]()
    if is_dated:
        rows, cautions = in_years(table, given.basis)
        if rows.empty:
            raise InputError(f"No row of {name} has a year that can be read, such as 2004.")
    rows = only(one_series(rows, chosen.series), "area", chosen.areas, "areas")
    rows = only(rows, "sex", [chosen.sex], "sex")
    rows = rows.assign(count=rows.get("count", 1.0))
    rows = rows.reindex(columns=["year", "age", "length", "otolith", "count", "sex"])
    if (unusable := (rows["length"] == 0) | np.isinf(rows["length"])).any():
        rows["length"] = rows["length"].mask(unusable)
        cautions.append(
            f"{fish_in_words(rows['count'][unusable].sum())} with a length of zero or with no "
            "upper edge count as not measured."
        )
    rows = rows[rows["count"] > 0].dropna(subset=["age", "length"], how="all")
    if rows["age"].isna().all():
        raise InputError(f"None of the chosen fish in {name} has an age.")
    if (oldest := rows["age"].max()) > OLDEST_AGE:
        raise InputError(
            f"{name} has an age of {oldest:g}. Ages must be in years, and blank if unknown."
        )
    if np.ptp(rows["year"]) > _MOST_YEARS:
        first, last = rows["year"].min(), rows["year"].max()
        raise InputError(f"{name} runs from {first} to {last}. Check its years.")

    measures = (rows[role].to_numpy(float) for role in ("age", "length", "otolith", "count"))
    fish = Fish(rows["year"].to_numpy(int), *measures)
    plus_age, doubts = _plus_age(table, chosen)
    cautions += [*doubts, *_about_counts(fish, name), *_about_ages(fish, plus_age)]
    unit = table.reading.units.get("length", "")
    return Sample(fish, rows["sex"], is_dated, plus_age, unit, cautions)


def fish_in_words(count: float) -> str:
    return f"{count:,.0f} fish"


def _plus_age(table: Kept, chosen: Chosen) -> tuple[int | None, list[str]]:
    if chosen.plus_age:
        return chosen.plus_age, []
    # The reader keeps 5+ as 5, and only its note tells of the sign.
    heading = re.escape(quoted(table.reading.columns.get("age", "the headings")))
    for note in table.report.notes:
        if found := re.match(rf"{heading} has a plus group, “(\d+)", note):
            if (age := int(found[1])) and age == int(table.records["age"].max()):
                return age, [f"Age {age}+ is taken as a plus group."]
            return None, [
                f"{age}+ is read as age {age}, because there are older fish. If it does hold "
                "older fish too, set the plus group."
            ]
    return None, []


def _about_counts(fish: Fish, name: str) -> Iterator[str]:
    totals = fish.at_age().sum(axis=1)
    totals, is_whole = totals[totals > 0], not (fish.count % 1).any()
    if not is_whole and np.median(totals) < _TOO_FEW_TO_BE_FISH:
        raise InputError(
            f"The counts in {name} look like proportions or catch rates: they are fractions, and "
            f"a year’s add up to about {number(np.median(totals), 2)}. Give numbers of fish, by "
            "scaling each year to the number that were aged."
        )
    if not is_whole:
        yield (
            "Some counts are not whole numbers. They are taken as numbers of fish. If they are "
            "catch rates or were scaled up, the intervals are wrong."
        )
    if np.allclose(totals, 100, atol=1.5) and (fish.count != 1).any() and fish.is_aged.all():
        yield (
            "Each year’s counts add up to 100, so they may be percentages. The intervals hold "
            "only if 100 fish were aged."
        )
    if totals.max() > _TOO_MANY_TO_BE_AGED:
        yield (
            f"One year has {fish_in_words(totals.max())} with ages. If these are numbers caught, "
            "and not numbers aged, the intervals are far too narrow."
        )


def _about_ages(fish: Fish, plus_age: int | None) -> Iterator[str]:
    ages = np.unique(fish.in_age_groups(plus_age).age[fish.is_aged])
    if (fish.age[fish.is_aged] % 1).any():
        yield "Some ages are not whole years. For age groups, they are rounded down."
    if len(ages) > 1 and ages[-1] > 2 * ages[-2] + 5:
        yield (
            f"The oldest age is {ages[-1]:g}, and the next is {ages[-2]:g}. Check that it is not "
            "a code for an unknown age."
        )
    numbers = fish.at_age().sum(axis=0)
    if not plus_age and len(numbers) > 3 and numbers[-1] > max(20, 2 * numbers[-2]):
        yield (
            f"Age {ages[-1]:g} has far more fish than the age before. If it holds all older fish "
            "too, set it as the plus group."
        )
