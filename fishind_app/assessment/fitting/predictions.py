"""What a model expects each observation to be."""

from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.fitting.observations import (
    BOTH_SEXES,
    WHOLE_YEAR,
    Index,
    Samples,
    StockData,
)
from fishind_app.assessment.fleet import shares_of
from fishind_app.assessment.model import Model, StockModel
from fishind_app.engine.arrays import Array, Year
from fishind_app.fishery.basis import Basis

# Added to every expected share, so that one stray animal cannot rule out a fit.
_LEAST_SHARE = 1e-6


@dataclass(frozen=True)
class Expected:
    years: list[Year]
    harvest_rate: Array  # (years, S, R)
    harvest_kg: Array  # (years, R)
    recruits: Array | None  # (years, R)
    deviations: Array  # (years, R)
    indices: tuple[Array, ...]  # (values, R), before catchability
    samples: tuple[Array, ...]  # (samples, K, R)


def expect(basis: Basis, model: Model, stock: StockData) -> Expected:
    population, years, recruits, deviations = model.start(), [], [], []
    samplers = [_Sampler(basis, model, samples) for samples in stock.samples]
    census = np.empty((1 if model.is_annual else 12, *population.numbers.shape))
    for i, (y, catch_kg) in enumerate(zip(stock.years, stock.catch_kg, strict=True)):
        due = [sampler for sampler in samplers if y in sampler.rows]
        deviations.append(model.past_deviation(population, i))
        year = model.take(population, catch_kg, deviations[-1], census if due else None)
        years.append(year)
        recruits.append(population.recruits)
        for sampler in due:
            sampler.take(y, year, census)
    rate = np.array([year.harvest_rate for year in years])
    fleet_kg = np.array([year.biomass_kg for year in years])
    survey_kg = np.array([year.survey_biomass_kg for year in years])
    # Noell et al. (2015, equation 8). An annual index follows the biomass before the catch.
    fleet = fleet_kg if model.is_annual else model.dynamics.catchability * fleet_kg * (1 - rate / 2)
    return Expected(
        years,
        rate,
        np.einsum("ysr,ysr->yr", rate, fleet_kg),
        None if population.recruits is None else np.array(recruits),
        np.array(deviations),
        tuple(_index(basis, stock, i, fleet if i.by_fleet else survey_kg) for i in stock.indices),
        tuple(sampler.shares() for sampler in samplers),
    )


def _survey_shares(basis: Basis) -> Array:
    surveyed = np.isin(basis.months, basis.survey_months or basis.months)
    return surveyed / surveyed.sum()


def _index(basis: Basis, stock: StockData, index: Index, level: Array) -> Array:
    """(values, R) from its `level` (years, S, R) in every step."""
    rows, is_whole = index.year - stock.first_year, index.month == WHOLE_YEAR
    found = level[rows, index.month % level.shape[1]]
    if level.shape[1] > 1 and is_whole.any():
        shares = shares_of(basis) if index.by_fleet else _survey_shares(basis)
        found[is_whole] = shares @ level[rows[is_whole]]
    return found / 1000 if index.measures == "biomass" else found


class _Sampler:
    """Sorts each sample into its classes as its year passes, while the stock is in the cache."""

    def __init__(self, basis: Basis, model: Model, samples: Samples) -> None:
        assert isinstance(model, StockModel)
        self.basis, self.samples, cohorts = basis, samples, model.cohorts
        self.gear = cohorts.selectivity if samples.by_fleet else cohorts.survey_selectivity
        each = cohorts.weight_kg if samples.kind == "grades" else np.ones_like(cohorts.weight_kg)
        self.sorting = _classes(basis, samples, cohorts.length_mm) * each[:, None]  # (G, K, C)
        self.caught = np.empty((len(samples.year), len(samples.labels), self.gear.shape[1]))
        self.rows: dict[int, list[int]] = {}  # by year
        for row, year in enumerate(samples.year.tolist()):
            self.rows.setdefault(year, []).append(row)

    def take(self, y: int, year: Year, census: Array) -> None:
        for row in self.rows[y]:
            present, sex = (
                self._present(self.samples.month[row], year, census),
                self.samples.sex[row],
            )
            if sex == BOTH_SEXES or len(present) == 1:
                self.caught[row] = (self.sorting @ (present * self.gear)).sum(axis=0)
            else:
                self.caught[row] = self.sorting[sex] @ (present[sex] * self.gear)

    def shares(self) -> Array:
        """(samples, K, R), in place of the numbers caught."""
        whole = 1 + _LEAST_SHARE * len(self.samples.labels)
        shares = self.caught
        shares *= 1 / (whole * np.maximum(shares.sum(axis=1, keepdims=True), 1e-300))
        shares += _LEAST_SHARE / whole
        return shares

    def _present(self, month: int, year: Year, census: Array) -> Array:
        """(G, C, R). A year's sample of the catch mixes the months as the catch does."""
        if len(census) == 1 or month != WHOLE_YEAR:
            return census[month % len(census)]
        if self.samples.by_fleet:
            return np.einsum("sr,sgcr->gcr", year.harvest_rate + 1e-12, census)
        return np.einsum("s,sgcr->gcr", _survey_shares(self.basis), census)


def _classes(basis: Basis, samples: Samples, length_mm: Array) -> Array:
    """(K, C) the share of each of the model's classes that is in each of the samples'."""
    edges = np.array(samples.edges)[:, None]
    if samples.kind == "lengths":  # a model class that straddles an edge is split
        below = np.clip((edges - length_mm) / basis.biology[0].lengths.width_mm + 0.5, 0, 1)
    else:
        below = 1.0 * ((np.arange(len(length_mm)) if samples.kind == "ages" else length_mm) < edges)
    return np.diff(below, axis=0, prepend=0, append=1)
