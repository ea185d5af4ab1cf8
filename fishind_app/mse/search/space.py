"""The levers that a search may move, and the procedure that each setting of them makes."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import NamedTuple

from fishind_app.assessment.fitted_stock import has_seasons
from fishind_app.assessment.fleet import most_nights
from fishind_app.assessment.profit import charges_by_the_night
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.stand_in import has_stand_in
from fishind_app.months import MONTHS
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.search.ranges import Range, exact, rounded
from fishind_app.units import listed

VESSELS, NIGHTS, QUOTA = "vessels", "effort_nights", "quota_t"
LEVERS = {VESSELS: "Vessels", NIGHTS: "Total nights", QUOTA: "Quota (t)"}
_WRITTEN = {VESSELS: "{} vessels", NIGHTS: "{} nights", QUOTA: "quota {} t"}
_MOST_LEVELS = 100


class Point(NamedTuple):
    steps: tuple[int, ...]  # each lever's place among its levels
    switched: tuple[str, ...] = ()  # months that are opened if closed, and closed if open


def written_lever(name: str, value: float) -> str:
    return "1 vessel" if (name, value) == (VESSELS, 1) else _WRITTEN[name].format(exact(value))


def levers_for(fishery: Fishery, start: Procedure) -> dict[str, Range]:
    """Those that matter here, with ranges to start from. A rule overwrites the one that it sets."""
    found, sizes = {}, [size.vessels for size in fishery.fleet.sizes]
    if len(sizes) > 1:
        found[VESSELS] = Range(sizes[0], sizes[-1], is_whole=True)
    elif fishery.economics and not charges_by_the_night(fishery):
        found[VESSELS] = Range(max(start.vessels // 2, 1), max(start.vessels, 2), is_whole=True)
    sets = start.rule and start.rule.sets
    if sets != "effort" and not has_stand_in(fishery):
        most = max(most_nights(fishery, start), most_nights(fishery, fishery.status_quo), 10)
        high = min(rounded(2 * (start.effort_nights or most)), most)
        found[NIGHTS] = Range(rounded(high / 40, 1), high)
    if sets != "quota":
        high = rounded(2 * (start.quota_t or max(fishery.history.harvest_t[-10:]) or 50))
        found[QUOTA] = Range(rounded(high / 40, 1), high)
    return found


def usual_levers(fishery: Fishery, start: Procedure) -> dict[str, Range]:
    """Those by which it is managed now, so that a search brings in no new kind of limit unasked."""
    offered = levers_for(fishery, start)
    used = {name: span for name, span in offered.items() if getattr(start, name) is not None}
    return used if used.keys() - {VESSELS} else used | dict([*offered.items()][len(used) :][:1])


def months_for(fishery: Fishery) -> tuple[str, ...]:
    return fishery.months if has_seasons(fishery) else ()


@dataclass(frozen=True)
class Space:
    fishery: Fishery
    start: Procedure
    ranges: Mapping[str, Range]
    months: tuple[str, ...] = ()  # that may be switched
    most_switched: int = 0

    @cached_property
    def levels(self) -> dict[str, tuple[float, ...]]:
        return {
            name: span.levels(_MOST_LEVELS, getattr(self.start, name))
            for name, span in self.ranges.items()
        }

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.levels.values()))

    @property
    def size(self) -> int:
        seasons = sum(math.comb(len(self.months), n) for n in range(self.most_switched + 1))
        return math.prod(self.shape) * seasons

    @cached_property
    def home(self) -> Point:
        """The nearest to the start. Having no limit is nearest to the highest."""
        steps = []
        for name, levels in self.levels.items():
            now = levels[-1] if (own := getattr(self.start, name)) is None else own
            steps.append(min((abs(level - now), n) for n, level in enumerate(levels))[1])
        return Point(tuple(steps))

    def every_point(self) -> Iterator[Point]:
        for count in range(self.most_switched + 1):
            for switched in combinations(self.months, count):
                for steps in product(*map(range, self.shape)):
                    yield Point(steps, switched)

    def distance(self, point: Point) -> float:
        """From the start. Among equals, the smallest change is preferred."""
        moves = zip(point.steps, self.home.steps, self.shape, strict=True)
        return len(point.switched) + sum(abs(step - home) / size for step, home, size in moves)

    def same_as(self, point: Point) -> Point:
        """Nights that the fleet cannot fish change nothing, so they get no second trial."""
        if NIGHTS not in self.levels or self.start.ramp_years:
            return point
        most = most_nights(self.fishery, self._unnamed(point))
        enough = sum(level < most for level in self.levels[NIGHTS])
        steps = zip(self.levels, point.steps, strict=True)
        return point._replace(steps=tuple(min(n, enough) if k == NIGHTS else n for k, n in steps))

    def procedure(self, point: Point) -> Procedure:
        made = self._unnamed(point)
        if NIGHTS in self.levels and not made.ramp_years:
            nights = min(made.effort_nights or 0, most_nights(self.fishery, made))
            made = made.model_copy(update={NIGHTS: nights})
        values = {name: getattr(made, name) for name in self.levels}
        words = [written_lever(k, v) for k, v in values.items() if v != getattr(self.start, k)]
        for verb, was_open in (("open", False), ("close", True)):
            months = [m for m in point.switched if (m in self.start.open_months) == was_open]
            words += [f"{verb} {listed(months)}"] if months else []
        return renamed(made, self.fishery, self.start, ", ".join(words))

    def _unnamed(self, point: Point) -> Procedure:
        steps = zip(self.levels.items(), point.steps, strict=True)
        values = {name: int(v[n]) if name == VESSELS else v[n] for (name, v), n in steps}
        is_open = {*self.start.open_months} ^ {*point.switched}
        months = tuple(month for month in MONTHS if month in is_open)
        return self.start.model_copy(update=values | {"open_months": months})


def renamed(made: Procedure, fishery: Fishery, start: Procedure, changes: str) -> Procedure:
    """After its `changes`, and its start if that is not the status quo and there is room."""
    if not changes:
        return start
    room = 73 - len(changes)
    if start.is_status_quo(fishery) or room < 8:
        name = changes[0].upper() + changes[1:]
    else:
        stem = start.name if len(start.name) <= room else f"{start.name[: room - 1].rstrip()}…"
        name = f"{stem}; {changes}"
    name = name if len(name) <= 80 else f"{name[:79]}…"
    return made.model_copy(update={"name": name, "note": ""})
