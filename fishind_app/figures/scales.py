"""How a quantity is scaled and labelled on an axis."""

from dataclasses import dataclass

from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import Measure

# Times its level at MSY. Fishing grows without bound as a quota takes the last of a stock.
MOST_FISHING = 5


@dataclass(frozen=True)
class Scale:
    factor: float
    title: str
    hoverformat: str = ",.3r"
    top: float | None = None  # of the axis, if it cuts some values off


def scale_for(measure: Measure, fishery: Fishery, largest: float) -> Scale:
    """`largest` is the size of the largest value shown, which picks thousands or millions."""
    if measure.kind in ("ratio", "chance"):
        return Scale(100, f"% {measure.unit}", ".0f")
    if measure.kind == "money" and fishery.economics:
        size, word = (1e6, "million") if largest >= 1e6 else (1e3, "thousand")
        return Scale(1 / size, f"{fishery.economics.currency} {word} {measure.unit}".strip())
    return Scale(1, measure.unit)
