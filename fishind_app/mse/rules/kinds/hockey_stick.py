"""A limit that falls in a straight line from a trigger biomass to none at a lower one."""

from collections.abc import Iterator
from typing import ClassVar, Literal, Self

import numpy as np
from pydantic import model_validator

from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number, fault
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Rule, Sketch, across


class HockeyStick(Rule):
    title: ClassVar[str] = "Hockey stick"
    place_in_menu: ClassVar[int] = 3
    summary: ClassVar[str] = (
        "The limit is its base while estimated biomass is above a trigger, and falls in a "
        "straight line to nothing at a lower level."
    )

    kind: Literal["hockey-stick"] = "hockey-stick"
    base: Number = option(..., "Base (t or nights)", "The limit when on target.", gt=0, le=1e9)
    trigger_pct: Number = option(40.0, "Trigger (% of unfished)", gt=0, le=100)
    closure_pct: Number = option(20.0, "Closure (% of unfished)", ge=0, lt=100)

    @property
    def needs(self) -> tuple[str, ...]:
        return ("biomass",)

    @model_validator(mode="after")
    def _closes_below_its_trigger(self) -> Self:
        if self.closure_pct >= self.trigger_pct:
            raise fault("closure_pct", "must be below the trigger")
        return self

    def advise(self, seen: Observed) -> Advice:
        pct = 100 * seen.mean("biomass", 1)
        share = np.interp(pct, (self.closure_pct, self.trigger_pct), (0, 1))

        def steps() -> Iterator[str]:
            yield (
                f"Biomass is estimated at {pct[0]:.3g}% of unfished, against a trigger of "
                f"{self.trigger_pct:g}% and closure at {self.closure_pct:g}%."
            )
            yield (
                f"That allows {share[0]:.1%} of the base of {self.amount(self.base)}, which is "
                f"{self.amount(self.base * share)}."
            )

        return Advice(self.base * share, steps)

    def sketch(self, seen: Observed) -> Sketch:
        x = across(100)
        axis = "Estimated biomass (% of unfished)"
        return Sketch(axis, x, {"biomass": x[None] / 100}, lambda r: 100 * r.mean("biomass", 1)[0])
