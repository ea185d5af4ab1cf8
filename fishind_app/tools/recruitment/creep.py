"""The options of every tool that turns recorded effort into effective effort."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Spec, Whole, fault
from fishind_app.indicators.recruitment.effort import fishing_power

_MORE = "More about creep"
_LEAST_PCT, _MOST_PCT = -20, 50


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

    def base(self, years: ArrayLike) -> int:
        return self.base_year or int(np.min(years))

    def power(self, years: ArrayLike) -> Array:
        pairs = zip(self.creep_from[::2], self.creep_from[1::2], strict=True)
        later = {int(year): pct / 100 for year, pct in pairs}
        return fishing_power(years, self.base(years), self.creep / 100, later)

    def in_words(self) -> str:
        if self.creep_from:
            return "the assumed creeps"
        return f"an assumed creep of {self.creep:g}% a year" if self.creep else "no creep"
