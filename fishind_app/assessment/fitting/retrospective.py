"""Fitting again without the last years: how far the estimates move, and how well they forecast."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fishind_app.assessment.fitting import search
from fishind_app.assessment.fitting.observations import Index, StockData
from fishind_app.assessment.fitting.predictions import expect
from fishind_app.assessment.fitting.problem import Problem
from fishind_app.assessment.fitting.quantities import histories
from fishind_app.assessment.fitting.residuals import source_fits
from fishind_app.assessment.fitting.search import Report
from fishind_app.assessment.history import run_catches
from fishind_app.engine.arrays import Array, simple_controls

_MOST_PEELS, _LEAST_YEARS_LEFT = 5, 8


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
        for year in observed[_LEAST_YEARS_LEFT - 1 : -1][::-1][:_MOST_PEELS]
        if all(stock.sources for stock in problem.up_to(year).stocks)
    ]
    if not last_years:
        return None
    biomass: dict[str, list[Array]] = {stock.name: [] for stock in problem.stocks}
    forecasts: dict[str, list[Array]] = {}
    values, unsettled = problem.space.values_at(x), 0
    for done, year in enumerate(last_years):
        report(done / len(last_years))
        peeled = problem.up_to(year)
        best = search.refitted(peeled, values)
        unsettled += not best.is_settled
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
