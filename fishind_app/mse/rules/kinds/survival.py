"""The stout whiting rule (O'Neill 2015, Appendix III)."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, Whole
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, OnAges, Sketch, across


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
            yield (
                f"Recent survival is {survival[0]:.3f}, which is "
                f"{survival[0] / self.survival_target:.3f} of its target of "
                f"{self.survival_target:g}."
            )
            yield (
                f"With a root of {self.root:g}, that multiplies {self.amount(seen.standing)} by "
                f"{factor[0]:.3f}, which gives {self.amount(seen.standing * factor)}."
            )

        return Advice(seen.standing * factor, steps)

    def sketch(self, seen: Observed) -> Sketch:
        x, years = across(1), self.years_averaged
        return Sketch("Survival", x, {"survival": x[None]}, lambda r: r.mean("survival", years)[0])
