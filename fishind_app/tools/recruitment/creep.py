"""The options of every tool that turns recorded effort into effective effort."""

from typing import Annotated, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pydantic import Field, model_validator

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.indicators.recruitment.effort import fishing_power
from fishind_app.tables.kept import Kept

_MORE = "More about creep"
_LEAST_PCT, _MOST_PCT = -20, 50
CreepPct = Annotated[Number, Field(ge=_LEAST_PCT, le=_MOST_PCT)]

# They travel with a table, so that the creep is not applied twice, even to a downloaded copy.
POWER, BASE_YEAR = "power_applied", "base_year"


def is_effective(table: Kept) -> bool:
    """Whether its effort already has a creep in it."""
    heading = table.reading.columns.get("effort")
    return heading is not None and (POWER in table.records or "effective" in heading.casefold())


def noted(rows: pd.DataFrame, name: str) -> float | None:
    """A value that a tool wrote in every row."""
    is_one = (
        name in rows and pd.api.types.is_numeric_dtype(rows[name]) and rows[name].nunique() == 1
    )
    return float(rows[name].max()) if is_one and rows[name].max() > 0 else None


class Creep(Spec):
    creep: Number = option(
        0.0, "Creep (% a year)", "The assumed gain in fishing power.", ge=_LEAST_PCT, le=_MOST_PCT
    )
    creep_from: tuple[Number, ...] = option(
        (), "Later creeps", "A year, then the % from that year on, such as 1993 5; 1994 1.5.",
        blank="None", section=_MORE,
    )  # fmt: skip
    base_year: Whole | None = option(
        None,
        "Base year",
        "Effort is counted in its days.",
        blank="The first",
        ge=1700,
        le=2200,
        section=_MORE,
    )

    @model_validator(mode="after")
    def _come_in_pairs(self) -> Self:
        years, rates = self.creep_from[::2], self.creep_from[1::2]
        if len(years) != len(rates) or not all(y % 1 == 0 and 1700 <= y <= 2200 for y in years):
            raise fault("creep_from", "needs a year and then a percentage, for each change")
        if not all(_LEAST_PCT <= rate <= _MOST_PCT for rate in rates):
            raise fault("creep_from", f"needs percentages from {_LEAST_PCT} to {_MOST_PCT}")
        return self

    @property
    def has_creep(self) -> bool:
        return bool(self.creep or self.creep_from)

    def base(self, years: ArrayLike) -> int:
        return self.base_year or int(np.min(years))

    def power(self, years: ArrayLike) -> Array:
        pairs = zip(self.creep_from[::2], self.creep_from[1::2], strict=True)
        later = {int(year): pct / 100 for year, pct in pairs}
        return fishing_power(years, self.base(years), self.creep / 100, later)

    def base_of(self, table: Kept, years: ArrayLike) -> int | None:
        """Effort that came already effective has its own base year, which may be unknown."""
        if not is_effective(table):
            return self.base(years)
        return int(noted(table.records, BASE_YEAR) or 0) or self.base_year

    def once_only(self, table: Kept) -> list[str]:
        """Refuses a second creep, and otherwise says if the table has one."""
        if not is_effective(table):
            return []
        twice = {
            "creep": self.creep,
            "creep_from": self.creep_from,
            "base_year": self.base_year not in (None, self.base_of(table, ())),
        }
        if faults := [name for name, is_given in twice.items() if is_given]:
            cause = (
                "must be left out: the table’s effort is already effective, with its creep in it"
            )
            raise InputError("The settings", dict.fromkeys(faults, cause))
        return ["The table’s effort is already effective, so it keeps its own creep and base year."]

    def in_words(self, table: Kept | None = None) -> str:
        if table and is_effective(table):
            return "the creep that is in the table"
        if self.creep_from:
            return "the assumed creeps"
        return f"an assumed creep of {self.creep:g}% a year" if self.creep else "no creep"
