"""Two yardsticks that nobody could or would adopt, for judging the rest against."""

from typing import ClassVar, Literal

import numpy as np

from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Rule


class NoFishing(Rule):
    title: ClassVar[str] = "No fishing (a yardstick)"
    place_in_menu: ClassVar[int] = 10
    summary: ClassVar[str] = "It shows the most that the stock could recover."

    is_yardstick: ClassVar[bool] = True

    kind: Literal["no-fishing"] = "no-fishing"

    @property
    def needs(self) -> tuple[str, ...]:
        return ()

    def advise(self, seen: Observed) -> Advice:
        return Advice(np.zeros_like(seen.limit), lambda: ["Nothing is to be caught."])


class AtMsy(Rule):
    title: ClassVar[str] = "F at MSY (a yardstick)"
    summary: ClassVar[str] = (
        "Each future is fished with its own true effort at MSY, which no manager could know, and "
        "with no quota or cap."
    )

    is_yardstick: ClassVar[bool] = True

    kind: Literal["f-msy"] = "f-msy"
    sets: Literal["effort"] = "effort"

    @property
    def needs(self) -> tuple[str, ...]:
        return ("true_msy_effort",)

    def advise(self, seen: Observed) -> Advice:
        nights = seen.mean("true_msy_effort", 1)
        return Advice(nights, lambda: [f"The effort at MSY is {self.amount(nights)}."])
