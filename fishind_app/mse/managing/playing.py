"""The player's years. They are projected as a rule's are, by a rule that repeats the decisions."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from pydantic import PrivateAttr

from fishind_app.assessment.fleet import most_nights
from fishind_app.assessment.history import last_catch_rate
from fishind_app.assessment.randomness import Draws, Sampling
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.futures import Futures, draw_futures
from fishind_app.mse.limits import last_harvest_t
from fishind_app.mse.managing.game import YEARS, Game
from fishind_app.mse.measures import measures_for
from fishind_app.mse.monitoring import simulated_indicators
from fishind_app.mse.procedure import Procedure, make_procedure, procedure_problems
from fishind_app.mse.projection import project
from fishind_app.mse.regions import without_quota
from fishind_app.mse.rules.observed import Observed
from fishind_app.mse.rules.rule import Advice, Rule

_SHOWN = ("biomass", "fishery", "survey")
_RECORDED = ("harvest_t", "effort", "relative_effort", "profit")


class _Player(Rule):
    title: ClassVar[str] = "Your decisions"
    summary: ClassVar[str] = "It repeats them, and notes what it was shown."

    kind: str = "player"
    decisions: tuple[float, ...]
    reads: tuple[str, ...]
    _shown: list[Observed] = PrivateAttr(default_factory=list)

    @property
    def needs(self) -> tuple[str, ...]:
        return self.reads

    def advise(self, seen: Observed) -> Advice:
        decision = self.decisions[len(self._shown)]
        self._shown.append(seen)
        return Advice(np.full_like(seen.limit, decision, dtype=float), list)


@dataclass(frozen=True)
class Known:
    """All that a manager could know before the next decision. It holds nothing of the stock."""

    fishery: Fishery
    game: Game
    levers: Procedure  # those that stay as they are, and the limit that the game starts from
    indicators: dict[str, Array]  # (years of history and of play,) for the whole fishery
    by_region: dict[str, Array]  # (those years, P), where each region is watched alone
    records: dict[str, Array]  # (years played,) the catch, nights and any profit and shortfall

    @property
    def years(self) -> range:
        """Those played. Its `stop` is the year to decide."""
        first = self.fishery.history.years.stop
        return range(first, first + len(self.game.decisions))

    @property
    def start(self) -> float:
        return (
            self.levers.quota_t if self.game.sets == "quota" else self.levers.effort_nights
        ) or 0

    @property
    def last_limit(self) -> float:
        return (self.start, *self.game.decisions)[-1]


@lru_cache(maxsize=64)
def _drawn(fishery: Fishery, number: int) -> Futures:
    return draw_futures(fishery, Draws(Sampling().seed, range(number - 1, number)), YEARS + 1)


def future_of(fishery: Fishery, number: int, years: int) -> Futures:
    """Game N is the Nth replicate of a run with the default seed."""
    whole = _drawn(fishery, number)
    return replace(whole, log_recruitment=whole.log_recruitment[:years], shared={})


def starting_levers(fishery: Fishery, game: Game) -> Procedure:
    """The status quo. A limit that it lacks replaces its other one, which would otherwise bind."""
    usual = fishery.status_quo
    changes: dict[str, Any] = {}
    if game.sets == "quota" and usual.quota_t is None:
        changes = {"quota_t": float(f"{last_harvest_t(fishery):.4g}")}
        changes |= {} if without_quota(fishery) else {"effort_nights": None}
    elif game.sets == "effort" and usual.effort_nights is None:
        changes = {"effort_nights": _last_nights(fishery, game.number), "quota_t": None}
    return make_procedure(fishery, "You", **changes)


def _last_nights(fishery: Fishery, number: int) -> float:
    """Roughly those that took the last harvest."""
    future = _drawn(fishery, number)
    rate_kg = max(last_catch_rate(fishery, future.model, future.past)[0], 1e-30)
    nights = float(f"{1000 * last_harvest_t(fishery) / rate_kg:.2g}")
    return min(nights, most_nights(fishery, fishery.status_quo))


def as_procedure(fishery: Fishery, game: Game) -> Procedure:
    """Good for one projection, of as many years as there are decisions."""
    reads = tuple(name for name in _SHOWN if name in simulated_indicators(fishery))
    rule = _Player(sets=game.sets, decisions=game.decisions, reads=reads)
    return starting_levers(fishery, game).model_copy(update={"rule": rule})


def play(fishery: Fishery, game: Game) -> Known:
    if problems := procedure_problems(fishery, as_procedure(fishery, game.then(0))):
        raise InputError("The game cannot start from this status quo", problems)
    # A rule is shown a year's data as the next year begins, so one more is run, and thrown away.
    played = len(game.decisions)
    future, procedure = (
        future_of(fishery, game.number, played + 1),
        as_procedure(fishery, game.then(0)),
    )
    series = project(future, procedure)
    assert isinstance(procedure.rule, _Player)
    seen = procedure.rule._shown[-1].series
    recorded = [*(key for key in _RECORDED if key in measures_for(fishery)), "quota_shortfall"]
    return Known(
        fishery,
        game,
        starting_levers(fishery, game),
        indicators={name: _for_the_whole(future, name, values) for name, values in seen.items()},
        by_region={n: v for n, v in seen.items() if v.shape[1] > 1 and n != "survey"},
        records={name: series[name][:played, 0].copy() for name in recorded if name in series},
    )


def _for_the_whole(future: Futures, name: str, values: Array) -> Array:
    """Biomass is weighted by each region's unfished size, and catch rates by its usual nights."""
    if values.shape[1] == 1 or name == "survey":
        return values[:, 0]
    nights = np.array([region.last_nights for region in future.fishery.regions])
    weights = future.model.unfished_by_region()[:, 0] if name == "biomass" else nights
    return values @ weights / weights.sum()
