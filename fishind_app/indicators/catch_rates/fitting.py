"""Fitting a catch-rate model's one or two parts."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.special import expit
from threadpoolctl import ThreadpoolController

from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.records import Records
from fishind_app.indicators.regression.design import Design, term_name
from fishind_app.indicators.regression.equations import Columns
from fishind_app.indicators.regression.families import Family, Logit, PowerVariance
from fishind_app.indicators.regression.fit import Fit
from fishind_app.indicators.regression.glm import fit_glm, fit_tweedie
from fishind_app.indicators.regression.laplace import fit_laplace
from fishind_app.indicators.regression.normal import fit_normal, fit_with_dispersion
from fishind_app.indicators.regression.variables import (
    Covariate,
    Factor,
    Variable,
    codes_of,
    levels_of,
)

Kind = Literal["logit", "lognormal", "cube-root", "quasi-poisson", "gamma", "tweedie"]
Mask = NDArray[np.bool_]

FEWEST_ZEROS = 10  # for random effects on the chance of a catch
_FAMILIES: dict[str, Family] = {
    "logit": Logit(),
    "quasi-poisson": PowerVariance(1),
    "gamma": PowerVariance(2),
    "tweedie": PowerVariance(1.5),  # where its search starts
}


@dataclass(frozen=True)
class Part:
    name: str
    kind: Kind
    rows: Mask  # of the records
    design: Design
    fit: Fit
    spread: tuple[Design, Array] | None = None  # a model of the log of the residual variance

    def residual_variance(self, cells: pd.DataFrame) -> Array | float:
        """For the levels that the cells have, and as a mean over the records for the rest."""
        if self.spread is None:
            return self.fit.dispersion
        design, coefficients = self.spread
        terms = [term for term in design.terms if term and term[0] in cells]
        at = design.columns(*terms)
        mean = np.exp(design.matrix[:, at] @ coefficients[at]).mean()
        return self.fit.dispersion * np.exp(design.rows(cells, terms) @ coefficients) / mean

    def mean(self, eta: Array, variance: Array | float | None = None) -> tuple[Array, Array]:
        """The expected response, corrected for the bias of transforming back, and its slope."""
        variance = self.fit.dispersion if variance is None else variance
        if self.kind == "logit":
            return expit(eta), expit(eta) * expit(-eta)
        if self.kind == "cube-root":
            return eta**3 + 3 * eta * variance, 3 * (eta**2 + variance)
        mean = np.exp(eta + (variance / 2 if self.kind == "lognormal" else 0))
        return mean, mean

    @property
    def typical(self) -> float:
        """η with every term averaged."""
        return float(self.design.typical @ self.fit.coefficients)


@dataclass(frozen=True)
class Fitted:
    model: Model
    time: str
    records: Records
    parts: tuple[Part, ...]  # the expected catch is the product of their means

    @cached_property
    def times(self) -> NDArray[np.int_]:
        return np.unique(self.records.data[self.time])

    @cached_property
    def time_codes(self) -> NDArray[np.intp]:
        """Each record's place in `times`."""
        return np.searchsorted(self.times, self.records.data[self.time].to_numpy())


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


def fit_model(records: Records, model: Model, time: str) -> Fitted:
    caught = records.data[model.catch].to_numpy() > 0
    every = np.ones(len(caught), dtype=bool)
    plans: list[tuple[str, Kind, Mask]]
    if model.family == "two-part" or model.family == "two-part-gamma":
        plans = [("Any catch", "logit", every)] * (not caught.all())
        plans.append(
            ("Size of catch", "lognormal" if model.family == "two-part" else "gamma", caught)
        )
    else:
        # A level that never caught anything has an effect of minus infinity, and tells nothing of
        # the others.
        if model.family != "cube-root" and not caught.all():
            for group in _cells(records.data, model, time):
                every &= np.bincount(group, caught)[group] > 0
        plans = [("Catch", model.family, every)]
    try:
        # NumPy and SciPy each bring a pool, and on matrices this small the two only fight.
        with _thread_pools().limit(limits=1, user_api="blas"):
            parts = tuple(_fit_part(records, model, time, *plan) for plan in plans)
    except np.linalg.LinAlgError:
        raise InputError(
            "The model cannot be fitted: some of its terms are too alike to tell apart, or one of "
            "them sorts the records perfectly. Take out a term, starting with the interactions."
        ) from None
    return Fitted(model, time, records, parts)


def group_codes(data: pd.DataFrame, names: Sequence[str]) -> NDArray[np.intp]:
    """Each record's combination of levels, numbered from 0 in their order."""
    codes = np.zeros(len(data), dtype=np.intp)
    for name in names:
        levels = levels_of(data[name])
        codes = codes * len(levels) + codes_of(data[name], levels)
    return pd.factorize(codes, sort=True)[0] if len(names) > 1 else codes


def _design(model: Model, time: str, fitted: pd.DataFrame, every: pd.DataFrame) -> Design:
    """Both parts of a model predict at the means of `every` record, so at the same conditions."""
    variables: list[Variable] = [
        Factor.of(name, fitted[name], every[name])
        if form == "factor"
        else Covariate.of(name, form, fitted[name], every[name], model.held_at.get(name))
        for name, form in {time: "factor", **model.terms}.items()
    ]
    return Design(variables, [(time,), *model.fixed_terms], fitted)


def _cells(data: pd.DataFrame, model: Model, time: str) -> Iterator[NDArray[np.intp]]:
    """The groups of records that have a fixed effect of their own."""
    factors = [time, *model.terms_as("factor")]
    for term in ((time,), *model.fixed_terms):
        if set(term) <= set(factors):
            yield group_codes(data, term)


def _presence(data: pd.DataFrame, model: Model, time: str) -> Array:
    """1 or 0. A cell in which all or none caught something is moved towards the overall share, by
    the weight of one record, which keeps its effect finite.
    """
    caught = (data[model.catch] > 0).to_numpy(float)
    weight = np.zeros(len(caught))
    for group in _cells(data, model, time):
        size, successes = np.bincount(group)[group], np.bincount(group, caught)[group]
        weight = np.maximum(weight, ((successes == 0) | (successes == size)) / (size + 1))
    return caught + weight * (caught.mean() - caught)


def _fit_part(records: Records, model: Model, time: str, name: str, kind: Kind, rows: Mask) -> Part:
    data, offset = (
        (records.data, records.offset) if rows.all() else (records.data[rows], records.offset[rows])
    )
    design = _design(model, time, data, records.data)
    if len(data) < len(design.labels) + 2:
        raise InputError(
            f"The model has {len(design.labels):,} coefficients, and only {len(data):,} records to "
            "estimate them from. It needs the records of single trips, or fewer terms."
        )
    groups = {term_name(names): group_codes(data, names) for names in model.random}
    # One level cannot show a variance, and a level for every record is the residual again.
    groups = {term: codes for term, codes in groups.items() if 0 < codes.max() < len(data) - 1}
    catch = data[model.catch].to_numpy(float)
    if kind == "logit" and np.sum(catch == 0) < FEWEST_ZEROS:
        groups = {}
    columns = Columns(groups, design.matrix, design.gram)

    if kind in ("lognormal", "cube-root"):
        y = np.log(catch) - offset if kind == "lognormal" else np.cbrt(catch / np.exp(offset))
        if not model.dispersion:
            return Part(name, kind, rows, design, fit_normal(columns, y))
        factors = [Factor.of(by, data[by], data[by]) for by in model.dispersion]
        spread = Design(factors, [(by,) for by in model.dispersion], data)
        fit, coefficients = fit_with_dispersion(columns, y, spread.matrix)
        return Part(name, kind, rows, design, fit, (spread, coefficients))
    y, offset = (_presence(data, model, time), 0 * offset) if kind == "logit" else (catch, offset)
    if groups:
        fit = fit_laplace(columns, _FAMILIES[kind], y, offset)
    elif kind == "tweedie":
        fit = fit_tweedie(columns, y, offset)
    else:
        fit = fit_glm(columns, _FAMILIES[kind], y, offset)
    return Part(name, kind, rows, design, fit)
