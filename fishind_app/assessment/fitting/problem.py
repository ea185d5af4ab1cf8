"""A model, its observations and its set-up, as one function to minimise over a block of vectors."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import DTypeLike

from fishind_app.assessment.fitting import likelihood
from fishind_app.assessment.fitting.likelihood import Term, penalty
from fishind_app.assessment.fitting.observations import WHOLE_YEAR, Index, StockData
from fishind_app.assessment.fitting.predictions import Expected, expect
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.assessment.fitting.space import Slot, Space, default_slots, with_settings
from fishind_app.assessment.model import Model
from fishind_app.assessment.models.kinds import STRUCTURES, model_from
from fishind_app.assessment.models.structure import Structure, Support
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.basis import Basis

# Vectors are evaluated this many at a time, which keeps their working arrays in the cache.
BLOCK = 192
CATCHES, RECRUITMENT, PRIORS = "Catches", "Recruitment", "Priors and penalties"
# The published weights of the penalties.
_CATCH_SD, _PENALTY_SD = 0.0005, 0.005
# Free yearly deviations can follow an index exactly, and its likelihood then has no maximum.
_LEAST_SD_WITH_DEVIATIONS, LEAST_SD = 0.05, 0.001
# Any model can pass through a few values, which would then outweigh all the other data.
_SHORT, _LEAST_SD_IF_SHORT = 10, 0.15
_ASSUMED_RECRUITMENT_SD = 0.4

# glibc keeps freed memory up to twice the largest array that it has seen freed. Without this it
# hands each block's working arrays back to the system, and a fifth of a fit goes on page faults.
np.empty(30_000_000, np.uint8)


@dataclass(frozen=True)
class Problem:
    setup: Setup
    basis: Basis
    stocks: tuple[StockData, ...]
    space: Space
    unseen_variance: float = 0.0  # see `recruitment_sd`
    cautions: tuple[str, ...] = ()  # what was left out or assumed in gathering the data

    @property
    def structure(self) -> Structure:
        return STRUCTURES[self.setup.model]

    @property
    def recruitment_sd_bounds(self) -> tuple[float, float]:
        return recruitment_sd_bounds(self.setup, self.basis)

    def least_sd(self, index: Index) -> float:
        if index.least_sd or index.log_se.all():
            return index.least_sd or LEAST_SD
        if len(index.year) < _SHORT:
            return _LEAST_SD_IF_SHORT
        return _LEAST_SD_WITH_DEVIATIONS if len(self.space.deviation_years) else LEAST_SD

    def model(
        self, stock: StockData, values: Mapping[str, Array], precision: DTypeLike = np.float64
    ) -> Model:
        own = self.space.of_stock(values, stock.name)
        return model_from(self.setup.model, self.basis, stock.years, own, None, precision)

    def terms(self, x: Array) -> Iterator[tuple[str, Term]]:
        """For x (d, R). Several terms may have one name."""
        values = self.space.values(x)
        for stock in self.stocks:
            expected = expect(self.basis, self.model(stock, values), stock)
            for index, level in zip(stock.indices, expected.indices, strict=True):
                term = likelihood.index_fit(index, level, self.least_sd(index)).term
                yield index.name, term.times(index.weight)
            for samples, shares in zip(stock.samples, expected.samples, strict=True):
                term = likelihood.samples_fit(samples, shares).term
                yield samples.name, term.times(samples.weight)
            yield CATCHES, penalty(_shortfall(stock, expected) / _CATCH_SD)
            for scores in self._penalties(self.space.of_stock(values, stock.name), expected):
                yield PRIORS, penalty(scores[None])
        if len(self.space.deviation_years):
            by_levels = self.space.form == "levels"
            deviations = self._from_levels(expected) if by_levels else self.deviations(x)
            bounds = self.recruitment_sd_bounds
            term = likelihood.deviations_term(deviations, bounds, self.unseen_variance)
            yield RECRUITMENT, term
        for slot, row in zip(self.space.free, x, strict=False):
            if prior := slot.parameter.prior:
                yield PRIORS, penalty((row[None] - slot.searched(prior.centre)) / prior.sd)

    def deviations(self, x: Array) -> Array:
        """(years, R) of recruitment from its curve."""
        if self.space.form != "levels":
            return self.space.log_recruitment(x)
        stock = replace(self.stocks[0], indices=(), samples=())
        model = self.model(stock, self.space.values(x))
        return self._from_levels(expect(self.basis, model, stock))

    def _from_levels(self, expected: Expected) -> Array:
        (stock,) = self.stocks
        return expected.deviations[np.array(self.space.deviation_years) - stock.first_year]

    def parts(self, x: Array) -> dict[str, Array]:
        """(R,) negative log-likelihoods by name."""
        totals: dict[str, Array] = {}
        with np.errstate(all="ignore"):  # a wild vector gets an infinite value, and loses
            for start in range(0, x.shape[1], BLOCK):
                for name, term in self.terms(x[:, start : start + BLOCK]):
                    total = totals.setdefault(name, np.zeros(x.shape[1]))
                    total[start : start + BLOCK] += np.where(np.isnan(term.nll), np.inf, term.nll)
        return totals

    def nll(self, x: Array) -> Array:
        return np.sum(list(self.parts(x).values()), axis=0)

    def up_to(self, last_year: int) -> "Problem":
        years = self.space.deviation_years
        years = range(years.start, min(years.stop, last_year + 1))
        return replace(
            self,
            stocks=tuple(stock.up_to(last_year) for stock in self.stocks),
            space=replace(self.space, deviation_years=years if len(years) > 1 else range(0)),
        )

    def _penalties(self, values: Mapping[str, Array], expected: Expected) -> Iterator[Array]:
        setup = self.setup
        if setup.least_harvest and expected.recruits is not None:
            caught = np.sum([year.harvest_rate * year.animals for year in expected.years], axis=1)
            most = np.max(caught / expected.recruits, axis=0)
            yield np.maximum(setup.least_harvest - most, 0) / _PENALTY_SD
        if setup.peak_harvest and setup.peak_harvest_sd:
            peak = np.max(1 - np.prod(1 - expected.harvest_rate, axis=1), axis=0)
            yield (peak - setup.peak_harvest) / setup.peak_harvest_sd
        if setup.survey_keeps_smaller and "survey_l50_mm" in values:
            yield np.maximum(values["survey_l50_mm"] - values["fleet_l50_mm"], 0) / _PENALTY_SD


def _shortfall(stock: StockData, expected: Expected) -> Array:
    """(years, R) the log of the recorded catch over what the model could supply."""
    recorded = stock.catch_kg.sum(axis=1, keepdims=True) + 1e-9
    return np.log(recorded / (expected.harvest_kg + 1e-9))


def recruitment_sd_bounds(setup: Setup, basis: Basis) -> tuple[float, float]:
    """The published bounds, stretched to hold the fishery's own value."""
    low, high = STRUCTURES[setup.model].recruitment_sd or (0, 0)
    high = max(high, basis.stock.recruitment.log_sd if basis.stock else 0)
    least, most = setup.least_recruitment_sd, setup.most_recruitment_sd
    return least or min(low, most or low), most or max(high, least or high)


def stated_recruitment_sd(setup: Setup, basis: Basis) -> float:
    if setup.recruitment_sd is not None:
        return setup.recruitment_sd
    return basis.stock.recruitment.log_sd if basis.stock else _ASSUMED_RECRUITMENT_SD


def support_of(stocks: Sequence[StockData], stock: StockData) -> Support:
    """The sources of all the stocks decide what is estimated, and one stock's catch its scale."""

    def months(indices: Sequence[Index]) -> int:
        return max((len({*i.month} - {WHOLE_YEAR}) for i in indices), default=0)

    indices = [index for one in stocks for index in one.indices]
    samples = [samples for one in stocks for samples in one.samples]
    yearly_kg = stock.catch_kg.sum(axis=1)
    return Support(
        largest_catch_kg=max(float(yearly_kg.max()), 1),
        months_indexed=months(indices),
        fleet_months=months([index for index in indices if index.by_fleet]),
        fleet_sizes=any(one.by_fleet for one in samples),
        survey_sizes=any(not one.by_fleet for one in samples),
        starts_fished=bool(yearly_kg[0] > np.median(yearly_kg) / 3),
    )


def usual_slots(setup: Setup, basis: Basis, stocks: Sequence[StockData]) -> list[Slot]:
    """The parameters as they are before the user's settings."""
    structure = STRUCTURES[setup.model]
    if structure.needs_biology and basis.stock is None:
        raise InputError(
            "The length-based model needs the biology and selectivity on the Fishery page. Finish "
            "them, or choose another model."
        )
    by_stock = {s.name: structure.parameters(basis, support_of(stocks, s)) for s in stocks}
    return default_slots(by_stock, setup.parameters)


def usual_deviation_years(setup: Setup, stocks: Sequence[StockData]) -> tuple[bool, int, int]:
    """Whether the observations can tell one year's recruitment from another's, and which years'."""
    sources = [source for stock in stocks for source in stock.sources]
    is_telling = any(stock.samples for stock in stocks) or (
        not STRUCTURES[setup.model].is_annual and any((s.month >= 0).any() for s in sources)
    )
    start, stop = min(s.years.start for s in stocks), max(s.years.stop for s in stocks)
    first = min((int(source.year.min()) for source in sources), default=start)
    last = max((int(source.year.max()) for source in sources), default=stop - 1)
    # Ages show year classes from long before, and what is not known of them must count as such.
    is_aged = any(samples.kind == "ages" for stock in stocks for samples in stock.samples)
    return is_telling, start if is_aged else first, last


def sums_to_zero(setup: Setup) -> bool:
    return setup.model == "length" if setup.sum_to_zero is None else setup.sum_to_zero


def make_problem(setup: Setup, basis: Basis, stocks: Sequence[StockData]) -> Problem:
    for stock in stocks:
        where = f" for {stock.name}" if len(stocks) > 1 else ""
        if not stock.catch_kg.any():
            raise InputError(f"Nothing was caught{where}, so nothing tells how large the stock is.")
        if not stock.sources:
            raise InputError(f"There is no index or sample{where} to fit the model to.")
    slots = with_settings(usual_slots(setup, basis, stocks), setup.parameters)
    space = Space(slots, _deviation_years(setup, stocks), "simplex")
    if not sums_to_zero(setup):
        space = replace(space, form="levels" if len(stocks) == 1 else "deviations")
    low, high = recruitment_sd_bounds(setup, basis)
    if low > high:
        raise InputError("The least SD of recruitment must not be above the most.")
    if not len(space.bounds[0]):
        raise InputError("Every parameter is fixed, so there is nothing to estimate.")
    fixed = space.values_at(space.point({}))
    pooled = (
        _within_ages(stock, space.of_stock(fixed, stock.name).get("max_age")) for stock in stocks
    )
    return Problem(setup, basis, tuple(pooled), space)


def _within_ages(stock: StockData, max_age: float | None) -> StockData:
    """Animals older than the model's plus group join it."""
    samples = list(stock.samples)
    for i, aged in enumerate(samples if max_age else ()):
        if not (last := sum(edge < round(max_age or 0) for edge in aged.edges)):
            raise InputError(f"Every animal in “{aged.name}” is in the plus group. Raise its age.")
        shares = np.column_stack([aged.shares[:, :last], aged.shares[:, last:].sum(axis=1)])
        samples[i] = replace(
            aged, edges=aged.edges[:last], labels=aged.labels[: last + 1], shares=shares
        )
    return replace(stock, samples=tuple(samples))


def _deviation_years(setup: Setup, stocks: Sequence[StockData]) -> range:
    is_telling, first, last = usual_deviation_years(setup, stocks)
    wanted = is_telling if setup.deviations is None else setup.deviations
    if not (wanted and STRUCTURES[setup.model].recruitment_sd):
        return range(0)
    first, last = setup.first_deviation or first, setup.last_deviation or last
    start, stop = min(s.years.start for s in stocks), max(s.years.stop for s in stocks)
    if first == last and not (setup.first_deviation or setup.last_deviation):
        return range(0)
    if not start <= first < last < stop:
        raise InputError(
            f"Recruitment deviations run from {first} to {last}. They need two years or more, "
            f"within the catches' {start} to {stop - 1}."
        )
    return range(first, last + 1)
