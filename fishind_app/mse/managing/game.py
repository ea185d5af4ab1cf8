"""A game: which future, which limit, and what has been decided."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, Self

from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import NO_FLEET, has_stand_in
from fishind_app.units import quoted, read_number

Sets = Literal["quota", "effort"]

YEARS = 10
LAST_GAME = 10_000  # the most replicates that a run can have
LIMITS: dict[Sets, str] = {"quota": "quota", "effort": "nights"}
UNITS: dict[Sets, str] = {"quota": "t", "effort": "nights"}
_LARGEST_LIMIT = 1e9


@dataclass(frozen=True)
class Game:
    number: int
    sets: Sets
    decisions: tuple[float, ...] = ()

    @property
    def is_over(self) -> bool:
        return len(self.decisions) >= YEARS

    def then(self, decision: float) -> Self:
        return replace(self, decisions=(*self.decisions, decision))


def usual_limit(fishery: Fishery) -> Sets:
    levers = fishery.status_quo
    return "quota" if levers.effort_nights is None and levers.quota_t is not None else "effort"


def limits_for(fishery: Fishery) -> list[Sets]:
    return ["quota"] if has_stand_in(fishery) else [*LIMITS]


def read_game(
    fishery: Fishery, number: str = "1", sets: str | None = None, decisions: Sequence[str] = ()
) -> Game:
    """From text, as it is typed or stands in an address."""
    value = read_number(number)
    if isinstance(value, str) or not (value.is_integer() and 1 <= value <= LAST_GAME):
        raise InputError(f"The game’s number must be a whole number from 1 to {LAST_GAME:,}.")
    limit = next((name for name in LIMITS if name == (sets or usual_limit(fishery))), None)
    if limit is None:
        raise InputError(f"What you set must be “quota” or “effort”, not {quoted(sets or '')}.")
    if limit not in limits_for(fishery):
        raise InputError(f"Only the quota can be set, since {NO_FLEET}.")
    if len(decisions) > YEARS:
        raise InputError(f"A game lasts {YEARS} years, but there are {len(decisions)} decisions.")
    years = enumerate(decisions, start=fishery.history.years.stop)
    return Game(int(value), limit, tuple(read_decision(text, limit, y) for y, text in years))


def read_decision(text: str, sets: Sets, year: int) -> float:
    value = read_number(text)
    if isinstance(value, str) or not math.isfinite(value):
        cause = "must be a plain number, such as 1950.5"
        cause += f", not {quoted(text.strip())}" if text.strip() else ""
    elif value < 0:
        cause = "cannot be negative. With 0, the fishery is closed"
    elif value > _LARGEST_LIMIT:
        cause = f"must be at most {_LARGEST_LIMIT:,.0f}"
    else:
        return abs(value)  # −0 would be written with its sign
    raise InputError(f"The {LIMITS[sets]} for {year} {cause}.")
