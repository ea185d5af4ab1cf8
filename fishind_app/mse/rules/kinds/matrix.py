"""The two-index decision matrix for spanner crab (O'Neill 2015, Appendix V, Table 1)."""

from collections.abc import Iterator
from typing import ClassVar, Literal

import numpy as np
from numpy.typing import NDArray

from fishind_app.engine.arrays import Array
from fishind_app.fishery.options import option
from fishind_app.fishery.spec import Number
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Sketch, WithTargets

LEVELS = ("low", "middle", "high")
LOW, MIDDLE, HIGH = range(3)
# By the survey's level and then the fishery's. θ is the mean of the two ratios, f and s.
CELLS = (
    ("θ, or 0 if θ ≤ 0.5", "θ if f < 1, or else 1", "1"),
    ("θ if s < 1, or else 1", "1", "1"),
    ("1", "1", "1 + (θ − 1) / 2"),
)
_CLOSES_AT = 0.5
_DIGITS = 9  # so that a ratio typed at a boundary counts as on it


class Matrix(WithTargets):
    title: ClassVar[str] = "Two-index matrix"
    place_in_menu: ClassVar[int] = 1
    summary: ClassVar[str] = (
        "The limit leaves its base only when fishery and survey catch rates agree: in full "
        "downwards, and by half upwards."
    )

    kind: Literal["matrix"] = "matrix"
    base: Number = option(..., "Base (t or nights)", "The limit when on target.", gt=0, le=1e9)
    uses: Literal["both", "fishery", "survey"] = option(
        "both",
        "Indices",
        choices={"both": "Both", "fishery": "Fishery only", "survey": "Survey only"},
    )
    fishery_target: Number | None = option(None, "Fishery target", blank="The baseline’s", gt=0)
    survey_target: Number | None = option(None, "Survey target", blank="The baseline’s", gt=0)
    band_pct: Number = option(10.0, "Band round the targets (%)", gt=0, lt=50)

    @property
    def target_options(self) -> dict[str, str]:
        return {n: f"{n}_target" for n in ("fishery", "survey") if self.uses in (n, "both")}

    def ratios(self, seen: Observed) -> tuple[Array, Array]:
        """The fishery's and the survey's. One index stands for both."""
        found = [np.round(self.ratio(seen, name), _DIGITS) for name in self.needs]
        return found[0], found[-1]

    def level(self, ratio: Array) -> NDArray[np.int64]:
        distance = np.round(100 * (ratio - 1), _DIGITS - 2)
        return MIDDLE + (distance >= self.band_pct).astype(int) - (distance <= -self.band_pct)

    def advise(self, seen: Observed) -> Advice:
        f, s = self.ratios(seen)
        theta, fishery, survey = np.round((f + s) / 2, _DIGITS), self.level(f), self.level(s)
        factor = np.select(
            [
                (fishery == HIGH) & (survey == HIGH),
                (fishery == LOW) & (survey == LOW) & (theta <= _CLOSES_AT),
                ((fishery == LOW) | (survey == LOW)) & (np.maximum(f, s) < 1),
            ],
            [1 + (theta - 1) / 2, 0, theta],
            1,
        )

        def steps() -> Iterator[str]:
            yield from (self.compared(seen, name) for name in self.needs)
            yield (
                f"With a band of {self.band_pct:g}%, the fishery index is {LEVELS[fishery[0]]} and "
                f"the survey index {LEVELS[survey[0]]}. Their mean, θ, is {theta[0]:.3f}."
            )
            yield (
                f"That cell multiplies the base of {self.amount(self.base)} by {factor[0]:.3f}, "
                f"which gives {self.amount(self.base * factor)}."
            )

        return Advice(self.base * factor, steps)

    def sketch(self, seen: Observed) -> Sketch:
        x = self.ratios_to_draw(seen)
        series = {name: x[None] * self.target(seen, name) for name in self.needs}
        axis = "Both indices ÷ their targets" if self.uses == "both" else "Index ÷ its target"
        return Sketch(axis, x, series, lambda real: float(np.mean(self.ratios(real))))
