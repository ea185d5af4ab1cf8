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
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.monte_carlo import mean_interval
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.world import AS_BELIEVED, World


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
    cases: int = 1  # operating models, whose replicates lie side by side along R

    @property
    def name(self) -> str:
        return self.procedure.name

    @cached_property
    def measures(self) -> dict[str, Interval]:
        return {
            key: MEASURES[key].summary(values, self.cases) for key, values in self.values.items()
        }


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
    worlds: tuple[World, ...] = (AS_BELIEVED,)
    window: range | None = None  # the years that are measured, if not all

    @property
    def years(self) -> range:
        first = self.fishery.history.years.stop
        return range(first, first + self.settings.years)

    @property
    def judged_years(self) -> range:
        return self.window or self.years

    @property
    def warnings(self) -> tuple[str, ...]:
        own = (f"{o.name}. {warning}" for o in self.outcomes for warning in o.warnings)
        return (*self.fishery.caveats, *self.run_warnings, *own)

    @property
    def ranking_measure(self) -> str:
        """Profit, or harvest for a fishery without economics."""
        return "profit" if "profit" in self.status_quo.values else "harvest_t"

    def is_status_quo(self, outcome: Outcome) -> bool:
        return outcome.procedure.is_status_quo(self.fishery)

    def difference(self, outcome: Outcome, measure: str) -> Interval:
        """From the status quo, future by future, which cancels the luck that both share."""
        change = outcome.values[measure] - self.status_quo.values[measure]
        is_chance = MEASURES[measure].kind == "chance"
        return mean_interval(change, outcome.cases) if is_chance else interval(change)

    def better_and_worse(self, outcome: Outcome, measure: str) -> tuple[float, float]:
        """The shares of futures in which it is so, against the status quo. The rest are ties."""
        own, usual = outcome.values[measure], self.status_quo.values[measure]
        return MEASURES[measure].better_and_worse(own, usual)
