"""Spending a budget of candidates: on the whole grid, or else widely and then near the best."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice, product

import numpy as np
from numpy.typing import NDArray

from fishind_app.mse.ranking import dominated
from fishind_app.mse.search.ranges import rounded
from fishind_app.mse.search.space import Point, Space
from fishind_app.mse.search.trials import Trial

_SPREAD_SHARE = 0.3  # of the budget, for the start
_ROUND = (6, 9, 5)  # next to the best, near the leaders, and along the frontier
_PARENTS = 8
_ATTEMPTS = 200  # to find points that are new


def ranked(space: Space, sign: int, tried: dict[Point, Trial]) -> list[Point]:
    """Those that pass by their goal, and then the rest by how nearly they pass."""

    def standing(point: Point) -> tuple[float, ...]:
        trial = tried[point]
        if trial.passes:
            return 0, -sign * rounded(trial.goal, 6), space.distance(point)
        return 1, -trial.safety, -trial.against

    return sorted(tried, key=standing)


def unbeaten(gains: Sequence[float], others: Sequence[float]) -> NDArray[np.intp]:
    """The places of those that nothing beats on both."""
    if not len(gains):
        return np.zeros(0, np.intp)
    return np.flatnonzero(~dominated(np.column_stack([gains, others])))


def whole_grid(space: Space, budget: int) -> list[Point] | None:
    """If it fits. Many points can be the same procedure, so a somewhat larger one still may."""
    if space.size > 4 * budget:
        return None
    points = list(dict.fromkeys(map(space.same_as, space.every_point())))
    return points if len(points) <= budget else None


def explore(
    space: Space, sign: int, budget: int, seed: int, run: Callable[[list[Point]], list[Trial]]
) -> dict[Point, Trial]:
    """In the order in which they were tried."""
    if grid := whole_grid(space, budget):
        return dict(zip(grid, run(grid), strict=True))
    rng, tried = np.random.default_rng(seed), dict[Point, Trial]()
    points = [space.home, *_spread(space, int(_SPREAD_SHARE * budget), rng)]
    points = list(dict.fromkeys(map(space.same_as, points)))
    while points := points[: budget - len(tried)]:
        tried |= dict(zip(points, run(points), strict=True))
        points = _next_round(space, sign, tried, rng)
    return tried


def _next_round(
    space: Space, sign: int, tried: dict[Point, Trial], rng: np.random.Generator
) -> list[Point]:
    order, taken = ranked(space, sign, tried), set(tried)

    def new(offers: Iterable[Point]) -> Iterator[Point]:
        for point in map(space.same_as, islice(offers, _ATTEMPTS)):
            if point not in taken:
                taken.add(point)
                yield point

    def near(parents: Sequence[Point]) -> Iterator[Point]:
        while True:
            yield _moved(space, parents[int(rng.integers(len(parents)))], rng)

    passing = [point for point in order if tried[point].passes] or order
    gains = [sign * tried[point].goal for point in passing]
    frontier = [passing[n] for n in unbeaten(gains, [tried[point].against for point in passing])]
    sources = (_neighbours(space, order[0], rng), near(order[:_PARENTS]), near(frontier))
    found = [p for offers, n in zip(sources, _ROUND, strict=True) for p in islice(new(offers), n)]
    return found or list(islice(new(_spread(space, _ATTEMPTS, rng)), sum(_ROUND)))


def _spread(space: Space, count: int, rng: np.random.Generator) -> Iterator[Point]:
    """A Latin hypercube of the levers and of the number of months switched."""
    sizes = (*space.shape, space.most_switched + 1)
    columns = [(rng.permutation(count) + rng.random(count)) * size // count for size in sizes]
    for *steps, switches in np.column_stack(columns).astype(int).tolist():
        chosen = rng.permutation(len(space.months))[:switches]
        yield Point(tuple(steps), tuple(space.months[n] for n in sorted(chosen)))


def _neighbours(space: Space, point: Point, rng: np.random.Generator) -> Iterator[Point]:
    """A step away on the levers, or with one month switched, or switched in place of another."""
    found = [_stepped(space, point, move) for move in product((-1, 0, 1), repeat=len(point.steps))]
    for month in space.months:
        for dropped in (None, *point.switched):
            if len(switched := ({*point.switched} - {dropped}) ^ {month}) <= space.most_switched:
                found.append(
                    point._replace(switched=tuple(m for m in space.months if m in switched))
                )
    return (found[n] for n in rng.permutation(len(found)))


def _moved(space: Space, point: Point, rng: np.random.Generator) -> Point:
    """By anything from one step to a third of each range, evenly on a log scale."""
    reach = np.maximum(np.array(space.shape) / 3, 1) ** rng.random()
    moves = np.rint(reach * rng.standard_normal(len(reach))) * (rng.random(len(reach)) < 0.7)
    point = _stepped(space, point, moves.astype(int).tolist())
    if space.most_switched and rng.random() < 0.5:
        switched = {*point.switched} ^ {space.months[rng.integers(len(space.months))]}
        if len(switched) > space.most_switched:
            switched.remove(point.switched[rng.integers(len(point.switched))])
        point = point._replace(switched=tuple(m for m in space.months if m in switched))
    return point


def _stepped(space: Space, point: Point, moves: Sequence[int]) -> Point:
    steps = zip(point.steps, moves, space.shape, strict=True)
    return point._replace(steps=tuple(min(max(n + move, 0), size - 1) for n, move, size in steps))
