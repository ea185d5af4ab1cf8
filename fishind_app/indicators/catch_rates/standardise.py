"""From a logbook and a model to everything that is shown of them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.indicators.catch_rates import diagnostics, influence
from fishind_app.indicators.catch_rates.cautions import cautions
from fishind_app.indicators.catch_rates.fitting import Fitted, Part, fit_model
from fishind_app.indicators.catch_rates.index import Indices, indices
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.power import fishing_power
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.logbook import Logbook
from fishind_app.months import MONTHS


@dataclass(frozen=True)
class PartSummary:
    name: str
    kind: str
    records: int
    coefficients: pd.DataFrame  # name, estimate, se
    variances: dict[str, float]  # by random term
    dispersion: float | None  # for a normal model, the residual variance
    power: float | None
    explained: float
    log_likelihood: float | None


@dataclass(frozen=True)
class Standardisation:
    """It holds no record, so it is small enough to cache whatever the size of the logbook."""

    model: Model
    origin: str  # of the records
    species: str | None
    converged: bool
    raw_per: str  # what the raw rate is for each one of
    labels: tuple[str, ...]  # of the times
    unit: str  # of a catch rate in real units
    indices: Indices  # `by_time` also has `raw`, relative to its own mean
    power: pd.DataFrame | None
    known_power: Array | None
    parts: tuple[PartSummary, ...]
    tests: tuple[diagnostics.TermTest, ...]
    influences: tuple[influence.Influence, ...]
    box_cox: diagnostics.BoxCox
    residuals: diagnostics.Residuals
    steps: dict[str, Array]  # empty unless asked for, because each is another fit
    mid_month: int  # of the records, counted from the start of the fishing year
    rows_used: int
    dropped: dict[str, int]
    warnings: tuple[str, ...]


def standardise(logbook: Logbook, model: Model, with_steps: bool = False) -> Standardisation:
    records = select_records(logbook, model)
    fitted = fit_model(records, model, logbook.time)
    found = indices(fitted)
    raw = records.raw[fitted.times].to_numpy()
    found.by_time["raw"] = raw / raw.mean()
    tests = tuple(test for part in fitted.parts for test in diagnostics.term_tests(part))
    estimates = found.by_time["estimate"].to_numpy()
    return Standardisation(
        model=model,
        origin=logbook.origin,
        species=logbook.species,
        converged=all(part.fit.converged for part in fitted.parts),
        raw_per=f"unit of {records.effort}" if records.effort else "record",
        labels=tuple(map(logbook.time_label, fitted.times.tolist())),
        unit=_unit(logbook, model),
        indices=found,
        power=fishing_power(fitted),
        known_power=None if records.known_power is None else records.known_power.to_numpy(),
        parts=tuple(map(_summary, fitted.parts)),
        tests=tests,
        influences=tuple(influence.influences(fitted)),
        box_cox=diagnostics.box_cox(fitted),
        residuals=diagnostics.residual_summary(fitted),
        steps=influence.steps(fitted, estimates) if with_steps else {},
        mid_month=_mid_month(logbook, fitted),
        rows_used=len(records.data),
        dropped=records.dropped,
        warnings=tuple(cautions(logbook, fitted, found, tests)),
    )


def _summary(part: Part) -> PartSummary:
    fit = part.fit
    errors = np.sqrt(np.diag(fit.covariance))
    return PartSummary(
        name=part.name,
        kind=part.kind,
        records=int(part.rows.sum()),
        coefficients=pd.DataFrame(
            {"name": part.design.labels, "estimate": fit.coefficients, "se": errors}
        ),
        variances={name: float(variance) for name, variance in fit.variances.items()},
        dispersion=None if part.kind == "logit" else float(fit.dispersion),
        power=fit.power,
        explained=fit.explained,
        log_likelihood=fit.log_likelihood,
    )


def _unit(logbook: Logbook, model: Model) -> str:
    def unit_of(column: str) -> str:
        unit = logbook.units.get(column, "other")
        return column if unit == "other" else unit

    effort = model.log_offset or logbook.roles.get("effort") or ""
    if effort in model.held_at:
        return f"{unit_of(model.catch)} in {model.held_at[effort]:g} {unit_of(effort)}"
    per = unit_of(effort).removesuffix("s") if model.log_offset else "record"
    return f"{unit_of(model.catch)} per {per}"


def _mid_month(logbook: Logbook, fitted: Fitted) -> int:
    if "month" not in logbook.roles:
        return 7
    months = logbook.frame[logbook.roles["month"]][fitted.records.data.index].dropna()
    into_year = (months - 1 - MONTHS.index(logbook.first_month)) % 12
    return int(into_year.median()) + 1 if len(months) else 7
