"""The regression rule that the spanner crab matrix replaced (O'Neill 2015, Appendix V)."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Whole
from fishind_app.mse.rules.observed import INDICATORS, Observed
from fishind_app.mse.rules.rule import Advice, Rule, Sketch, across

_LEAST_YEARS = 3
_MOST_CHANGE = 10  # a fitted line can start at or below zero


class Slope(Rule):
    title: ClassVar[str] = "Regression slope"
    place_in_menu: ClassVar[int] = 4
    summary: ClassVar[str] = (
        "The limit changes by as much as a straight line through recent catch rates does. It "
        "overreacts to a trend, and mistakes fishing power for stock."
    )

    kind: Literal["slope"] = "slope"
    trend_in: Literal["nominal", "fishery", "survey"] = option(
        "nominal", "Trend in", choices={n: INDICATORS[n] for n in ("nominal", "fishery", "survey")}
    )
    trend_years: Whole = option(6, "Years in the line", ge=_LEAST_YEARS, le=30)

    @property
    def needs(self) -> tuple[str, ...]:
        return (self.trend_in,)

    def ends(self, seen: Observed) -> tuple[Array, Array, int]:
        """The line's first and last values, and how many years have a value."""
        values = seen.series[self.trend_in][-self.trend_years :]
        years = np.flatnonzero(~np.isnan(values[:, 0]))
        if len(years) < _LEAST_YEARS:
            cause = f"needs values for {_LEAST_YEARS} of the last {self.trend_years} years"
            raise InputError("The rule", {"trend_in": cause})
        slope, first = np.polyfit(years - years[0], values[years], 1)
        return first, first + slope * np.ptp(years), len(years)

    def change(self, seen: Observed) -> Array:
        first, last, _ = self.ends(seen)
        return np.clip(last / np.maximum(first, 1e-30), 0, 1 + _MOST_CHANGE) - 1

    def advise(self, seen: Observed) -> Advice:
        change = self.change(seen)
        limit = seen.standing * (1 + change)

        def steps() -> Iterator[str]:
            first, last, years = self.ends(seen)
            yield (
                f"A line through {years} years of the {INDICATORS[self.trend_in].lower()} goes "
                f"from {first[0]:.4g} to {last[0]:.4g}, a change of {change[0]:+.1%}."
            )
            yield f"That turns {self.amount(seen.standing)} into {self.amount(limit)}."

        return Advice(limit, steps)

    def doubts(self, seen: Observed) -> list[str]:
        if self.ends(seen)[0][0] > 0:
            return []
        return ["The line starts at or below zero, so its change, and this result, mean nothing."]

    def sketch(self, seen: Observed) -> Sketch:
        x = across(100, -100)
        series: dict[str, Array] = {
            self.trend_in: 1 + np.outer(np.linspace(0, 1, self.trend_years), x / 100)
        }
        return Sketch(
            "Change along the line (%)", x, series, lambda real: 100 * self.change(real)[0]
        )
