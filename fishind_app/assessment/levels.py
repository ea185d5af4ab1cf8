"""A target and a limit for biomass, as people write them: 48%, MEY or 0.5 × MSY."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

from fishind_app.errors import InputError
from fishind_app.units import quoted

_WRITTEN = re.compile(
    r"(?P<number>\d+\.?\d*|\.\d+)? ?(?P<percent>%)? ?(?:[x×*]|times|of)? ?"
    r"(?P<of>unfished|b_?0|(?:b_?)?m[se]y)?"
)
_MOST_TIMES = 5


@dataclass(frozen=True)
class Level:
    times: float
    of: Literal["unfished", "MSY", "MEY"] = "unfished"
    is_assumed: bool = False

    def __str__(self) -> str:
        if self.of == "unfished":
            return f"{100 * self.times:g}%"
        return self.of if self.times == 1 else f"{self.times:g} × {self.of}"


@dataclass(frozen=True)
class Levels:
    """The defaults are the Australian Commonwealth's stand-ins for MEY and for half of MSY's."""

    target: Level = Level(0.48, is_assumed=True)
    limit: Level = Level(0.2, is_assumed=True)

    @property
    def named(self) -> dict[str, Level]:
        return {"target": self.target, "limit": self.limit}

    @property
    def optima(self) -> set[str]:
        """Those that must be found before the stock can be judged."""
        return {level.of for level in self.named.values() if level.of != "unfished"}


def read_levels(typed: Mapping[str, str]) -> Levels:
    """One that is blank keeps its assumed value."""
    levels, problems = Levels(), {}
    for name in levels.named:
        if text := " ".join(typed.get(name, "").split()):
            try:
                levels = replace(levels, **{name: _read(text)})
            except ValueError as error:
                problems[name] = str(error)
    target, limit = levels.target, levels.limit
    if not problems and target.of == limit.of and limit.times >= target.times:
        if limit.is_assumed:
            problems["target"] = f"must be above the limit of {limit}"
        else:
            problems["limit"] = f"must be below the target of {target}"
    if problems:
        raise InputError("The target and limit", problems)
    return levels


def _read(text: str) -> Level:
    found = _WRITTEN.fullmatch(text.casefold())
    optimum = (found["of"] or "")[-3:] if found else ""
    is_optimum = optimum in ("msy", "mey")
    if not (found and (found["number"] or (is_optimum and not found["percent"]))):
        raise ValueError(f"must be written like 48%, MEY or 1.2 × MSY, and not {quoted(text)}")
    number = float(found["number"] or 1)
    if is_optimum:
        times = number / 100 if found["percent"] else number
        if not 0 < times <= _MOST_TIMES:
            raise ValueError(f"must be above 0 and at most {_MOST_TIMES} × {optimum.upper()}")
        return Level(times, "MSY" if optimum == "msy" else "MEY")
    if found["of"] and not found["percent"]:  # as in 0.4 × B0
        number *= 100
    # A bare 0.48 surely means 48%, but a guess could put the limit at a hundredth of its level.
    if not (1 if found["percent"] else 2) <= number < 100:
        raise ValueError("must be a percentage of unfished from 1% to 99%, such as 48%")
    return Level(number / 100)
