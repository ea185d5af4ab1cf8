"""A limit that follows a catch rate towards its target."""

from collections.abc import Iterator
from typing import ClassVar, Literal

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Sketch, WithTargets


class IndexTarget(WithTargets):
    title: ClassVar[str] = "Index target"
    place_in_menu: ClassVar[int] = 2
    summary: ClassVar[str] = (
        "The present limit is multiplied by the index over its target, to a power. It goes on "
        "changing until the index is on target."
    )

    kind: Literal["index-target"] = "index-target"
    index: Literal["fishery", "survey"] = option(
        "fishery", "Index", choices={"fishery": "The fishery’s", "survey": "A survey’s"}
    )
    index_target: Number | None = option(None, "Its target", blank="The baseline’s", gt=0)
    response: Number = option(1.0, "Response", "The power. Under 1 is gentler.", gt=0, le=3)

    @property
    def target_options(self) -> dict[str, str]:
        return {self.index: "index_target"}

    def advise(self, seen: Observed) -> Advice:
        factor = self.ratio(seen, self.index) ** self.response

        def steps() -> Iterator[str]:
            yield self.compared(seen, self.index)
            yield (
                f"With a response of {self.response:g}, that multiplies "
                f"{self.amount(seen.standing)} by {factor[0]:.3f}, which gives "
                f"{self.amount(seen.standing * factor)}."
            )

        return Advice(seen.standing * factor, steps)

    def sketch(self, seen: Observed) -> Sketch:
        x = self.ratios_to_draw(seen)
        series: dict[str, Array] = {self.index: x[None] * self.target(seen, self.index)}
        return Sketch("Index ÷ its target", x, series, lambda real: self.ratio(real, self.index)[0])
