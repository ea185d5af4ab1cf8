"""How much a logbook's records vary, by the usual catch-rate model."""

from dataclasses import dataclass

from fishind_app.errors import InputError
from fishind_app.indicators.catch_rates.fitting import fit_model
from fishind_app.indicators.catch_rates.model import Model, suggested_model
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.logbook import Logbook


@dataclass(frozen=True)
class Scatter:
    variance: float  # on the log scale
    zeros: float  # the share of records that the variance leaves out
    records: int
    model: Model
    converged: bool
    warnings: tuple[str, ...]


def scatter_of(logbook: Logbook, quasi_poisson: bool = False) -> Scatter:
    """A quasi-Poisson model keeps the zeros, and its variance is the squared CV at the mean."""
    model = suggested_model(logbook).model_copy(update={"family": "quasi-poisson"})
    used = every = select_records(logbook, model, needs_two_years=False)
    if not quasi_poisson:  # of the two parts, only the size of a catch has a residual variance
        model = model.model_copy(update={"family": "lognormal"})
        used = select_records(logbook, model, needs_two_years=False)
    if used.data[model.catch].nunique() < 2:
        raise InputError("Every catch is the same, so the records do not show how catches vary.")
    (part,) = fit_model(used, model, logbook.time).parts
    return Scatter(
        variance=float(part.fit.dispersion / (every.mean_catch if quasi_poisson else 1)),
        zeros=1 - len(used.data) / len(every.data),
        records=len(every.data),
        model=model,
        converged=part.fit.converged,
        warnings=every.warnings,
    )
