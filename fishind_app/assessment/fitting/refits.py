"""Fitting again with something changed: the last years, one parameter, or an assumption."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from fishind_app.assessment.fitting import search
from fishind_app.assessment.fitting.observations import Index, StockData
from fishind_app.assessment.fitting.predictions import expect
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.quantities import histories, implied
from fishind_app.assessment.fitting.residuals import source_fits
from fishind_app.assessment.fitting.space import Slot
from fishind_app.assessment.history import run_catches
from fishind_app.engine.arrays import Array, simple_controls
from fishind_app.errors import InputError

Report = Callable[[float], None]

MOST_PEELS, _LEAST_YEARS_LEFT = 5, 8
_PROFILE_POINTS, _PROFILE_SES = 8, 4
PROFILE_LIMIT = 1.92  # half the 95% point of chi-squared with one degree of freedom
_FOLLOWED = np.linspace(1, 0, 11)
_SETTLED = 0.05
SCALES = ("r0", "k_t")


def point_values(problem: Problem, x: Array) -> dict[str, float]:
    return {key: float(row[0]) for key, row in problem.space.values(x[:, None]).items()}


def _refitted(problem: Problem, values: dict[str, float]) -> search.Optimum:
    start = search.scanned(problem, problem.space.point(values))
    return search.minimise(problem, start, search.CLOSE)


@dataclass(frozen=True)
class Hindcast:
    """One index, forecast a year ahead by fits that had not seen that year."""

    source: Index
    time: Array
    observed: Array
    forecast: Array
    naive: Array  # the last value seen in the same month

    @property
    def mase(self) -> float:
        error, naive = (
            np.abs(np.log(f / self.observed)).mean() for f in (self.forecast, self.naive)
        )
        return float(error / max(naive, 1e-9))


@dataclass(frozen=True)
class Retrospective:
    last_years: tuple[int, ...]  # of each peel
    biomass_t: dict[str, tuple[Array, ...]]  # by stock: each peel's history
    rho: dict[str, float]  # Mohn's, by stock
    hindcasts: tuple[Hindcast, ...]
    unsettled: int  # peels whose search did not converge


def mohns_rho(full: Array, peels: list[Array]) -> float:
    """The mean relative error of each peel's last year, against the full fit in that same year."""
    return float(np.mean([peel[-1] / full[len(peel) - 1] - 1 for peel in peels]))


def retrospective(problem: Problem, x: Array, report: Report) -> Retrospective | None:
    """None if too few years have observations."""
    observed = sorted({int(y) for s in problem.stocks for one in s.sources for y in one.year})
    last_years = [
        year
        for year in observed[_LEAST_YEARS_LEFT - 1 : -1][::-1][:MOST_PEELS]
        if all(stock.sources for stock in problem.up_to(year).stocks)
    ]
    if not last_years:
        return None
    biomass: dict[str, list[Array]] = {stock.name: [] for stock in problem.stocks}
    forecasts: dict[str, list[Array]] = {}
    values, unsettled = point_values(problem, x), 0
    for done, year in enumerate(last_years):
        report(done / len(last_years))
        peeled = problem.up_to(year)
        best = _refitted(peeled, values)
        unsettled += best.still_to_gain > _SETTLED
        for whole, cut in zip(problem.stocks, peeled.stocks, strict=True):
            biomass[cut.name].append(histories(peeled, cut, best.x[:, None])["biomass_t"][:, 0])
            following = observed[observed.index(year) + 1]
            for key, rows in _forecasts(peeled, best.x, whole.up_to(following), following):
                forecasts.setdefault(key, []).append(rows)

    full = {s.name: histories(problem, s, x[:, None])["biomass_t"][:, 0] for s in problem.stocks}
    indices = {index.key: index for stock in problem.stocks for index in stock.indices}
    return Retrospective(
        tuple(last_years),
        {name: tuple(peels) for name, peels in biomass.items()},
        {name: mohns_rho(full[name], peels) for name, peels in biomass.items()},
        tuple(Hindcast(indices[key], *np.array(rows).T) for key, rows in forecasts.items()),
        unsettled,
    )


def _forecasts(
    peeled: Problem, x: Array, stock: StockData, year: int
) -> Iterator[tuple[str, Array]]:
    """With that year's recruitment on the curve."""
    model = peeled.model(stock, peeled.space.values(x[:, None]))
    if not model.is_annual:
        # At last year's effort. A good year's real catch, taken from average recruits, would
        # forecast a bad year. An annual index comes before the catch, so is spared this.
        past = run_catches(model, stock.catch_kg[:-1])
        ahead = model.advance(past.population, simple_controls(past.last_year.nights), np.zeros(1))
        stock = replace(stock, catch_kg=np.vstack([stock.catch_kg[:-1], ahead.harvest_kg.T]))
    levels = expect(peeled.basis, model, replace(stock, samples=())).indices
    catchability = {fit.source.key: fit.catchability for fit in source_fits(peeled, x)}
    for index, level in zip(stock.indices, levels, strict=True):
        for i in np.flatnonzero(index.year == year):
            earlier = index.value[(index.year < year) & (index.month == index.month[i])]
            if len(earlier) and (q := catchability.get(index.key)):
                forecast = max(q * level[i, 0], 1e-100)
                yield index.key, np.array([index.time[i], index.value[i], forecast, earlier[-1]])


@dataclass(frozen=True)
class Profile:
    slot: Slot
    values: Array
    parts: dict[str, Array]  # negative log-likelihoods, each less its own least
    total: Array  # less that of the fit
    limits: tuple[float | None, float | None]  # 95%; None where the grid does not reach one


def profile(problem: Problem, x: Array, covariance: Array, key: str, report: Report) -> Profile:
    """Outwards from the estimate, each point starting from the last."""
    keys = [slot.key for slot in problem.space.free]
    if key not in keys:
        raise InputError(f"Only an estimated parameter has a profile: {', '.join(keys)}.")
    i = keys.index(key)
    slot, least = problem.space.free[i], problem.nll(x[:, None])[0]
    points = [x]
    for side, bound in zip((-1, 1), problem.space.bounds, strict=True):
        room = abs(bound[i] - x[i])
        step, last = min(_PROFILE_SES * np.sqrt(covariance[i, i]), room) / _PROFILE_POINTS, x
        for n in range(2 * _PROFILE_POINTS):
            report((side + 1) / 4 + n / _PROFILE_POINTS / 4)
            # Steps lengthen where the profile is flatter than the Hessian suggests.
            move = min(step * 1.5 ** max(n + 1 - _PROFILE_POINTS, 0), abs(bound[i] - last[i]))
            if move < 1e-9:
                break
            best = _holding(problem, last, covariance, i, side * move)
            points.append(last := best.x)
            if best.nll - least > 4 * PROFILE_LIMIT:
                break

    grid = np.column_stack(sorted(points, key=lambda point: point[i]))
    parts = problem.parts(grid)
    total, middle = np.sum(list(parts.values()), axis=0) - least, int(np.sum(grid[i] < x[i]))
    low, high = (_limit(slot, grid[i, middle::way], total[middle::way]) for way in (-1, 1))
    moving = {name: part - part.min() for name, part in parts.items() if np.ptp(part) > 1e-3}
    return Profile(slot, slot.natural(grid[i]), moving, total, (low, high))


def _holding(problem: Problem, x: Array, covariance: Array, i: int, move: float) -> search.Optimum:
    """The best fit with parameter `i` held at `move` from x."""
    # The others follow it as the covariance says, but only as far as helps: all the way, they can
    # reach a stock that has crashed, from which the search is slow and may never recover.
    held, (lower, upper) = np.arange(len(x)) == i, problem.space.bounds
    starts = x + move * np.where(held, 1, _FOLLOWED[:, None] * covariance[i] / covariance[i, i])
    starts = np.clip(starts, lower, upper)
    start = search.scanned(problem, starts[np.argmin(problem.nll(starts.T))], held)
    return search.minimise(problem, start, search.CLOSE, held)


def rise_for_a_larger_stock(problem: Problem, best: search.Optimum, covariance: Array) -> float:
    """In the negative log-likelihood, with the scale twice as far up as its 95% limit.

    The Hessian expects 4 × 1.92. Data often rule out large stocks far less firmly than that. A
    stock that is not half as large again would change no advice, so it is made at least that.
    """
    rises = [np.inf]
    for i, slot in enumerate(problem.space.free):
        if slot.parameter.key in SCALES:
            move = 2 * 1.96 * np.sqrt(covariance[i, i])
            move = max(move, slot.searched(1.5 * slot.natural(best.x[i])) - best.x[i])
            rises.append(_holding(problem, best.x, covariance, i, move).nll - best.nll)
    return float(min(rises))


def _limit(slot: Slot, outwards: Array, rise: Array) -> float | None:
    if not (beyond := np.flatnonzero(rise > PROFILE_LIMIT)).size:
        return None
    pair = slice(beyond[0] - 1, beyond[0] + 1)
    root = np.sqrt(np.maximum(rise[pair], 0))  # which is nearly straight
    return float(slot.natural(np.interp(np.sqrt(PROFILE_LIMIT), root, outwards[pair])))


@dataclass(frozen=True)
class Variant:
    name: str
    settled: bool
    nll_change: float  # of the observations alone, since fixing a parameter removes its prior
    totals: dict[str, dict[str, float]]  # by stock
    biomass_ratio: dict[str, Array]


def sensitivities(problem: Problem, x: Array, report: Report) -> tuple[Variant, ...]:
    """The fit itself, and then with M and steepness each held lower and higher."""
    values, cases = point_values(problem, x), {"As fitted": dict[str, float]()}
    changes: dict[str, tuple[str, Callable[[float, int], float]]] = {
        "natural_mortality": ("M", lambda m, side: m * (1 + 0.25 * side)),
        "steepness": ("Steepness", lambda h, side: min(max(h + 0.1 * side, 0.21), 0.99)),
    }
    for key, (name, change) in changes.items():
        keys = [slot.key for slot in problem.space.slots if slot.parameter.key == key]
        for side in (-1, 1) if keys else ():
            fixed = {k: change(values[k], side) for k in keys}
            cases[f"{name} {' and '.join(f'{v:.3g}' for v in fixed.values())}"] = fixed

    sources = [source.name for stock in problem.stocks for source in stock.sources]
    found: list[Variant] = []
    first = 0.0
    for name, fixed in cases.items():
        report(len(found) / len(cases))
        varied = replace(problem, space=problem.space.fixing(fixed))
        best = _refitted(varied, values) if fixed else search.Optimum(x, 0, 0)
        parts = varied.parts(best.x[:, None])
        nll = float(sum(parts[source][0] for source in sources))
        first = first if fixed else nll
        results = {s.name: implied(varied, s, best.x[:, None]) for s in varied.stocks}
        totals = {s: {k: float(v[0]) for k, v in r.totals.items()} for s, r in results.items()}
        ratios = {s: r.series["biomass_ratio"][:, 0] for s, r in results.items()}
        found.append(Variant(name, best.still_to_gain < _SETTLED, nll - first, totals, ratios))
    return tuple(found)
