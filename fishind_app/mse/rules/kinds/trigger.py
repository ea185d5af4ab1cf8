"""A cut that follows a low catch rate (O'Neill et al. 2011, section 6.5)."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, FromPresent, Sketch, WithTargets


class Trigger(FromPresent, WithTargets):
    title: ClassVar[str] = "Catch-rate check"
    place_in_menu: ClassVar[int] = 9
    summary: ClassVar[str] = (
        "The limit is cut if the catch rate is below a share of its target, and otherwise stays."
    )

    kind: Literal["trigger"] = "trigger"
    fishery_target: Number | None = option(None, "Fishery target", blank="The baseline’s", gt=0)
    cut_below_pct: Number = option(70.0, "Cut below (% of the target)", gt=0, le=200)
    cut_pct: Number = option(30.0, "Cut by (%)", gt=0, le=100)

    @property
    def target_options(self) -> dict[str, str]:
        return {"fishery": "fishery_target"}

    @property
    def needs(self) -> tuple[str, ...]:
        return ("fishery", *self.also_needs)

    def advise(self, seen: Observed) -> Advice:
        is_low = np.round(100 * self.ratio(seen, "fishery"), 7) < self.cut_below_pct
        cut = np.minimum(self.present(seen) * (1 - self.cut_pct / 100), seen.limit)
        limit = np.where(is_low, cut, seen.limit)

        def steps() -> Iterator[str]:
            yield self.compared(seen, "fishery")
            level = f"{self.cut_below_pct / 100:g} of the target"
            if is_low[0]:
                yield (
                    f"That is below {level}, so {self.amount(self.present(seen))} is cut by "
                    f"{self.cut_pct:g}%, and the limit is {self.amount(limit)}."
                )
            else:
                yield f"That is not below {level}, so the limit stays."

        return Advice(limit, steps)

    def sketch(self, seen: Observed) -> Sketch:
        x = self.ratios_to_draw(seen)
        series: dict[str, Array] = {"fishery": x[None] * self.target(seen, "fishery")}
        return Sketch("Index ÷ its target", x, series, lambda real: self.ratio(real, "fishery")[0])
