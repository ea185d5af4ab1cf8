"""What each procedure led to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from pydantic import Field

from fishind_app.assessment.intervals import Interval, interval
from fishind_app.assessment.randomness import Sampling
from fishind_app.engine.arrays import Array
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.spec import Whole
from fishind_app.mse.procedure import Procedure


class Settings(Sampling):
    years: Whole = Field(10, ge=1, le=100, title="Years")

    @classmethod
    def of(cls, fishery: Fishery, given: Mapping[str, Any] | None = None) -> Self:
        return cls.parse({"years": fishery.outlook.years, **(given or {})}, "The run")


@dataclass(frozen=True)
class Outcome:
    procedure: Procedure
    series: dict[str, Array]  # (years, R)
    values: dict[str, Array]  # (R,) by measure
    nights_by_month: Array  # (S,) mean over years and replicates
    warnings: tuple[str, ...]
    closed_by_month: Array | None = None  # (S, P) the chance that low catch rates have closed it
    by_region: dict[str, Array] = field(default_factory=dict)  # (P, R) by measure

    @property
    def name(self) -> str:
        return self.procedure.name

    @cached_property
    def measures(self) -> dict[str, Interval]:
        return {key: interval(values) for key, values in self.values.items()}


@dataclass(frozen=True)
class Evaluation:
    """Procedures run through the same futures. `status_quo` is there even if it was not listed."""

    fishery: Fishery
    settings: Settings
    history: dict[str, Array]  # (years of history, R)
    status_quo: Outcome
    outcomes: tuple[Outcome, ...]
    run_warnings: tuple[str, ...]
    unmet: str | None = None  # why the world that was asked for could not be built

    @property
    def years(self) -> range:
        first = self.fishery.history.years.stop
        return range(first, first + self.settings.years)

    @property
    def warnings(self) -> tuple[str, ...]:
        own = (f"{o.name}. {warning}" for o in self.outcomes for warning in o.warnings)
        return (*self.fishery.caveats, *self.run_warnings, *own)

    @property
    def ranking_measure(self) -> str:
        """Profit, or harvest for a fishery without economics."""
        return "profit" if "profit" in self.status_quo.values else "harvest_t"

    def difference(self, outcome: Outcome, measure: str) -> Interval:
        """From the status quo, future by future, which cancels the luck that both share."""
        return interval(outcome.values[measure] - self.status_quo.values[measure])
