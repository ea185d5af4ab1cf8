"""An objective, and how well one procedure's futures meet it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from fishind_app.assessment.intervals import Interval
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.monte_carlo import chance_interval, mean_interval
from fishind_app.mse.msy import F_ROUNDING
from fishind_app.mse.objectives.quantities import Counting, Quantity
from fishind_app.mse.procedure import Procedure
from fishind_app.units import quoted

Side = Literal["above", "at least", "under"]
# So that a change which a brake holds to exactly 15% is under 15%.
_ROUNDING = 1e-6
_FIRST_TRY = 100  # replicates, where one gave no error to go by


@dataclass(frozen=True)
class Objective:
    text: str  # as it was typed
    quantity: Quantity
    side: Side
    threshold: float  # a percentage is held as a share
    counting: Counting
    chance: float = 0.9  # that is required, unless a mean is judged
    first_year: int | None = None
    last_year: int | None = None

    @property
    def bar(self) -> float:
        """What a score's value is held against."""
        return self.threshold if self.counting == "mean" else self.chance

    def is_met_by(self, values: Array) -> NDArray[np.bool_]:
        rounding = F_ROUNDING if self.quantity.key == "fishing_over_msy" else _ROUNDING
        slack = rounding * abs(self.threshold)
        if self.side == "at least":
            return values >= self.threshold - slack
        return (values > self.threshold + slack) == (self.side == "above")

    def years(self, projected: range, usual: range | None = None) -> range:
        """Its own years, or if it names none, the `usual` ones."""
        if self.first_year is None and self.last_year is None:
            return usual or projected
        own = range(self.first_year or projected[0], (self.last_year or projected[-1]) + 1)
        if not own or own[0] not in projected or own[-1] not in projected:
            raise InputError(
                f"The objective {quoted(self.text, 90)} names years outside the projection, which "
                f"runs from {projected[0]} to {projected[-1]}."
            )
        return own


@dataclass(frozen=True)
class Score:
    """`value` is a chance or a mean, with its 95% Monte Carlo interval."""

    value: Interval
    passes: bool
    margin: float  # by which it clears the bar, in the value's units
    replicates_needed: int | None = None  # about, if the interval spans the bar
    applies: bool = True  # if not, as where there is no quota to change, it passes

    @property
    def is_sure(self) -> bool:
        return self.replicates_needed is None


_DOES_NOT_APPLY = Score(Interval(1, 1, 1), passes=True, margin=0, applies=False)


def score(
    objective: Objective,
    fishery: Fishery,
    procedure: Procedure,
    series: Mapping[str, Array],
    window: range | None = None,
    cases: int = 1,
) -> Score:
    """`series` are (years, cases × R), and include those against MSY if the quantity needs them."""
    first = fishery.history.years.stop
    projected = range(first, first + len(series["harvest_t"]))
    years = objective.years(projected, window)
    if (values := objective.quantity.yearly(fishery, procedure, series)) is None:
        return _DOES_NOT_APPLY
    start = projected.stop - len(values)  # a year's change may need the year before
    values = values[max(years.start - start, 0) : years.stop - start]
    if not len(values):
        raise InputError(f"The objective {quoted(objective.text, 90)} needs at least two years.")

    if objective.counting == "mean":
        value = mean_interval(values.mean(axis=0), cases)
        passes = bool(objective.is_met_by(np.array(value.estimate)))
        margin = (value.estimate - objective.bar) * (-1 if objective.side == "under" else 1)
    else:
        value = chance_interval(_by_future(objective.is_met_by(values), objective.counting), cases)
        margin = value.estimate - objective.bar
        passes = margin >= -1e-12
    needed = _replicates_needed(objective, value, values.shape[1] // cases)
    return Score(value, passes, margin, needed)


def _by_future(met: NDArray[np.bool_], counting: Counting) -> Array:
    if counting == "years":
        return met.mean(axis=0)
    if counting == "throughout":
        return 1.0 * met.min(axis=0)
    return 1.0 * met[-1 if counting == "last year" else met.mean(axis=1).argmin()]


def _replicates_needed(objective: Objective, value: Interval, replicates: int) -> int | None:
    """An interval narrows as the square root of their number."""
    if replicates == 1 and objective.counting == "mean":
        return _FIRST_TRY
    bar, slack = objective.bar, _ROUNDING * abs(objective.bar)
    if not value.lower + slack < bar < value.upper - slack:
        return None
    half = value.estimate - value.lower if bar < value.estimate else value.upper - value.estimate
    return math.ceil(replicates * (half / max(abs(value.estimate - bar), 1e-3 * half)) ** 2)
