"""The stout whiting rule (O'Neill 2015, Appendix III)."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Whole
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, OnAges, Sketch, across
from fishind_app.units import spans


class Survival(OnAges):
    title: ClassVar[str] = "Survival"
    place_in_menu: ClassVar[int] = 5
    summary: ClassVar[str] = (
        "The present limit is multiplied by recent survival over its target, or by a root of that."
    )

    kind: Literal["survival"] = "survival"
    survival_target: Number = option(..., "Target survival", "A share, such as 0.45.", gt=0, lt=1)
    root: Number = option(1.0, "Root", "2 or 3 makes changes gentler.", ge=1, le=10)
    years_averaged: Whole = option(2, "Years averaged", ge=1, le=20)

    @property
    def needs(self) -> tuple[str, ...]:
        return ("survival",)

    def advise(self, seen: Observed) -> Advice:
        survival = seen.mean("survival", self.years_averaged)
        factor = (survival / self.survival_target) ** (1 / self.root)

        def steps() -> Iterator[str]:
            years = seen.latest_years("survival", self.years_averaged)
            yield (
                f"Survival {'averages' if len(years) > 1 else 'is'} {survival[0]:.3f} in "
                f"{spans(years)}, which is "
                f"{survival[0] / self.survival_target:.3f} of its target of "
                f"{self.survival_target:g}."
            )
            yield (
                f"With a root of {self.root:g}, that multiplies {self.amount(seen.standing)} by "
                f"{factor[0]:.3f}, which gives {self.amount(seen.standing * factor)}."
            )

        return Advice(seen.standing * factor, steps)

    def doubts(self, seen: Observed) -> list[str]:
        years = seen.latest_years("survival", self.years_averaged)
        values = seen.latest("survival", self.years_averaged)
        if not (high := [year for year, value in zip(years, values, strict=True) if value[0] > 1]):
            return []
        return [
            f"Survival is above 1 in {spans(high)}, which no stock can manage. A strong cohort "
            "may be taken for light fishing, so do not raise the limit on this alone."
        ]

    def sketch(self, seen: Observed) -> Sketch:
        years = self.years_averaged
        x = across(max(1, seen.mean("survival", years)[0]))
        return Sketch("Survival", x, {"survival": x[None]}, lambda r: r.mean("survival", years)[0])
