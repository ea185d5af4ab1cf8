"""Age samples as fish with lengths, for `survival` and `age-length`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Whole
from fishind_app.indicators.ages.samples import Fish
from fishind_app.tables.ages import OLDEST
from fishind_app.tools.ages.lengths import sound_lengths
from fishind_app.tools.ages.reading import NO_YEAR, WHICH, Ages, Chosen, read_ages
from fishind_app.tools.tool import Given
from fishind_app.units import number, spans

_MOST_YEARS, _TOO_FEW_TO_BE_FISH = 150, 10


class Grouped(Chosen):
    plus_group: Whole | None = option(
        None, "Plus group", "Fish of this age and older are counted together.",
        blank="As the table marks it", section=WHICH, ge=1, le=OLDEST,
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


def read_sample(given: Given, chosen: Grouped) -> Sample:
    ages = read_ages(given, chosen, chosen.plus_group)
    rows = ages.rows.reindex(
        columns=["row", "year", "area", "sex", "age", "length", "otolith", "count"]
    )
    if np.ptp(rows["year"]) > _MOST_YEARS:
        first, last = rows["year"].min(), rows["year"].max()
        raise InputError(f"{ages.name} runs from {first} to {last}. Check its years.")
    rows["length"], on_lengths = sound_lengths(rows, ages.name)
    rows = rows.dropna(subset=["age", "length"], how="all")
    measures = (rows[role].to_numpy(float) for role in ("age", "length", "otolith", "count"))
    fish = Fish(rows["year"].to_numpy(int), *measures)
    cautions = [*on_lengths, *ages.cautions, *_as_numbers(ages, fish)]
    unit = given.tables["ages"].reading.units.get("length", "")
    return Sample(fish, rows["sex"], NO_YEAR not in fish.year, ages.plus_group, unit, cautions)


def _as_numbers(ages: Ages, fish: Fish) -> list[str]:
    totals = fish.at_age().sum(axis=1)
    usual = np.median(totals[totals > 0])
    if ages.shares == "proportions" or ((fish.count % 1).any() and usual < _TOO_FEW_TO_BE_FISH):
        raise InputError(
            f"The counts in {ages.name} look like proportions or catch rates: they are fractions, "
            f"and a year’s add up to about {number(usual, 2)}. Give numbers of fish, by scaling "
            "each year to the number that were aged."
        )
    return [
        "Each sample’s counts add up to 100, so they may be percentages. The intervals hold only "
        "if 100 fish were aged."
    ] * bool(ages.shares)
