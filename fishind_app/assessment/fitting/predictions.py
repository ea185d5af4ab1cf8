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
    years: Year  # of (years, S, R) arrays
    recruits: Array | None  # (years, R)
    deviations: Array  # (years, R)
    indices: tuple[Array, ...]  # (values, R), before catchability
    samples: tuple[Array, ...]  # (samples, K, R)


def expect(basis: Basis, model: Model, stock: StockData) -> Expected:
    population, years, recruits, deviations = model.start(), [], [], []
    present = [np.empty((len(s.year), *population.numbers.shape)) for s in stock.samples]
    sampled = {int(year) for samples in stock.samples for year in samples.year}
    census = np.empty((1 if model.is_annual else 12, *population.numbers.shape))
    for y, catch_kg in zip(stock.years, stock.catch_kg, strict=True):
        deviations.append(model.past_deviation(population, y - stock.first_year))
        year = model.take(population, catch_kg, deviations[-1], census if y in sampled else None)
        years.append(year)
        recruits.append(population.recruits)
        for samples, numbers in zip(stock.samples, present, strict=True) if y in sampled else ():
            for i in np.flatnonzero(samples.year == y):
                numbers[i] = _present(basis, samples, samples.month[i], year, census)
    history = Year.of(np.stack([year.totals for year in years], axis=1))
    return Expected(
        history,
        None if population.recruits is None else np.array(recruits),
        np.array(deviations),
        tuple(_index(basis, model, history, stock.first_year, index) for index in stock.indices),
        tuple(_shares(basis, model, *pair) for pair in zip(stock.samples, present, strict=True)),
    )


def _survey_shares(basis: Basis) -> Array:
    surveyed = np.isin(basis.months, basis.survey_months or basis.months)
    return surveyed / surveyed.sum()


def _index(basis: Basis, model: Model, history: Year, first_year: int, index: Index) -> Array:
    """Noell et al. (2015, equation 8). An annual index follows the biomass before the catch."""
    rows = index.year - first_year
    level = history.biomass_kg if index.by_fleet else history.survey_biomass_kg
    level = level / 1000 if index.measures == "biomass" else level
    if model.is_annual:
        return level[rows, 0]
    if index.by_fleet:
        level = model.dynamics.catchability * level * (1 - history.harvest_rate / 2)
    shares = shares_of(basis) if index.by_fleet else _survey_shares(basis)
    whole_year = np.einsum("s,ysr->yr", shares, level)
    return np.where(
        (index.month == WHOLE_YEAR)[:, None], whole_year[rows], level[rows, index.month]
    )


def _present(basis: Basis, samples: Samples, month: int, year: Year, census: Array) -> Array:
    """(G, C, R). A year's sample of the catch mixes the months as the catch does."""
    if len(census) == 1 or month != WHOLE_YEAR:
        return census[month % len(census)]
    if samples.by_fleet:
        return np.einsum("sr,sgcr->gcr", year.harvest_rate + 1e-12, census)
    return np.einsum("s,sgcr->gcr", _survey_shares(basis), census)


def _shares(basis: Basis, model: Model, samples: Samples, numbers: Array) -> Array:
    assert isinstance(model, StockModel)
    cohorts = model.cohorts
    groups, classes = cohorts.weight_kg.shape
    sex = samples.sex[:, None]
    counted = (sex == np.arange(groups)) | (sex == BOTH_SEXES) | (groups == 1)
    each = counted[..., None] * (cohorts.weight_kg if samples.kind == "grades" else 1.0)
    gear = cohorts.selectivity if samples.by_fleet else cohorts.survey_selectivity
    caught = np.einsum("ngc,ngcr->ncr", np.broadcast_to(each, numbers.shape[:3]), numbers) * gear
    edges = np.array(samples.edges)[:, None]
    if samples.kind == "lengths":  # a model class that straddles an edge is split
        width = basis.biology[0].lengths.width_mm
        below = np.clip((edges - cohorts.length_mm) / width + 0.5, 0, 1)
    else:
        below = 1.0 * (
            (np.arange(classes) if samples.kind == "ages" else cohorts.length_mm) < edges
        )
    binned = np.diff(below, axis=0, prepend=0, append=1) @ caught
    shares = binned / np.maximum(binned.sum(axis=1, keepdims=True), 1e-300) + _LEAST_SHARE
    return shares / (1 + _LEAST_SHARE * len(samples.labels))
