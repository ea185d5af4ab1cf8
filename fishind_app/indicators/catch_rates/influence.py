"""Why the index differs from the raw catch rate (Bentley et al. 2012)."""

from dataclasses import dataclass, replace
from itertools import product

import numpy as np
import pandas as pd

from fishind_app.engine.arrays import Array
from fishind_app.indicators.catch_rates.fitting import Fitted, Part, fit_model, group_codes
from fishind_app.indicators.catch_rates.index import indices
from fishind_app.indicators.regression.design import Term, term_name
from fishind_app.indicators.regression.equations import indicators
from fishind_app.indicators.regression.variables import level_name, levels_of

_MOST_LEVELS = 24
_BINS = 10


@dataclass(frozen=True)
class Influence:
    """Effects are multipliers of the catch, against the term's average."""

    term: str
    by_time: Array  # above 1, the term raised that year's raw catch rate
    overall: float  # exp(mean |log influence|) − 1
    # Its levels, or bins of its values or of its effect, and each one's share of each year's
    # records.
    levels: tuple[str, ...]
    effects: Array
    effect_log_se: Array | None
    shares: Array  # (times, levels)


def influences(fitted: Fitted) -> list[Influence]:
    """Of every term but those of time, which are the index. The largest comes first."""
    model, found = fitted.model, []
    for term, is_random in [*product(model.fixed_terms, [False]), *product(model.random, [True])]:
        if fitted.time not in term:
            shifts = [_centred(fitted, part, term, is_random) for part in fitted.parts]
            if any(np.ptp(shift) > 1e-12 for shift in shifts):
                found.append(_influence(fitted, term, is_random, shifts))
    return sorted(found, key=lambda influence: -influence.overall)


def _centred(fitted: Fitted, part: Part, term: Term, is_random: bool) -> Array:
    """(n,) the term's contribution to η in every record, less its mean."""
    data = fitted.records.data
    if not is_random:
        shift = part.design.rows(data, [term]) @ part.fit.coefficients
    elif term_name(term) in part.fit.variances:
        group = group_codes(data, term)
        by_group = np.zeros(group.max() + 1)
        by_group[np.unique(group[part.rows])] = part.fit.random_effects()[term_name(term)]
        shift = by_group[group]
    else:
        shift = np.zeros(len(data))
    return shift - shift.mean()


def _multiplier(fitted: Fitted, shifts: list[Array]) -> Array:
    ratios = [
        np.maximum(part.mean(part.typical + shift)[0] / part.mean(np.array(part.typical))[0], 1e-6)
        for part, shift in zip(fitted.parts, shifts, strict=True)
    ]
    return np.prod(ratios, axis=0)


def _influence(fitted: Fitted, term: Term, is_random: bool, shifts: list[Array]) -> Influence:
    year = fitted.time_codes
    level, labels = _levels(fitted, term, is_random, np.log(_multiplier(fitted, shifts)))

    def by(group: np.ndarray) -> Array:
        return _multiplier(fitted, [np.bincount(group, s) / np.bincount(group) for s in shifts])

    by_time = by(year)
    if term == (fitted.records.effort,) and (log_effort := _log_effort(fitted)) is not None:
        # The raw rate already takes catch to be in proportion to effort.
        by_time = by_time / np.exp(
            np.bincount(year, log_effort - log_effort.mean()) / np.bincount(year)
        )
    counts = np.bincount(year * len(labels) + level, minlength=len(fitted.times) * len(labels))
    counts = counts.reshape(-1, len(labels))
    return Influence(
        term=term_name(term),
        by_time=by_time,
        overall=float(np.expm1(np.abs(np.log(by_time)).mean())),
        levels=tuple(labels),
        effects=by(level),
        effect_log_se=None if is_random else _effect_errors(fitted, term, level),
        shares=counts / counts.sum(axis=1, keepdims=True),
    )


def _log_effort(fitted: Fitted) -> Array | None:
    """If effort is one of the terms, and not already the offset."""
    name, data = fitted.records.effort, fitted.records.data
    if name in fitted.model.terms and name != fitted.model.log_offset and (data[name] > 0).all():
        return np.log(data[name].to_numpy(float))
    return None


def _levels(
    fitted: Fitted, term: Term, is_random: bool, effect: Array
) -> tuple[np.ndarray, list[str]]:
    values = fitted.records.data[term[0]]
    is_factor = is_random or fitted.model.terms[term[0]] == "factor"
    if len(term) == 1 and values.nunique() <= (_MOST_LEVELS if is_factor else _BINS):
        return group_codes(fitted.records.data, term), list(map(level_name, levels_of(values)))
    by_value = len(term) == 1 and not is_factor
    binned = pd.Series(values.to_numpy(float) if by_value else np.exp(effect))
    edges = np.unique(np.quantile(binned, np.linspace(0, 1, _BINS + 1)[1:-1]))
    level = pd.factorize(np.searchsorted(edges, binned), sort=True)[0]
    ends = binned.groupby(level).agg(["min", "max"]).to_numpy()
    return level, [
        f"{low:,.4g} to {high:,.4g}" if by_value else f"×{low:.2f} to {high:.2f}"
        for low, high in ends
    ]


def _effect_errors(fitted: Fitted, term: Term, level: np.ndarray) -> Array:
    variance, member = 0.0, indicators(level)
    for part in fitted.parts:
        rows = part.design.rows(fitted.records.data, [term])
        centred = (member.T @ rows).toarray() / np.bincount(level)[:, None] - rows.mean(axis=0)
        mean, slope = part.mean(np.array(part.typical))
        variance += (slope / mean) ** 2 * np.einsum(
            "ij,ij->i", centred @ part.fit.covariance, centred
        )
    return np.sqrt(np.maximum(variance, 0))


def steps(fitted: Fitted, final: Array) -> dict[str, Array]:
    """The relative index as each term enters, on the same records. `final` is the whole model's.

    Until effort enters, it is an offset, as it is in the raw rate.
    """
    model, fixed = fitted.model, fitted.model.fixed_terms
    log_effort, effort = _log_effort(fitted), fitted.records.effort
    per_unit = model.log_offset or (effort if log_effort is not None else None)
    start = fitted.time + (f", for each unit of {per_unit}" if per_unit else "")
    labels = [start, *(f"+ {term_name(term)}" for term in (*fixed, *model.random))]
    found = {}
    for count, label in enumerate(labels[:-1]):
        random = model.random[: max(count - len(fixed), 0)]
        simpler = model.without(*fixed[count:]).model_copy(
            update={"random": random, "dispersion": ()}
        )
        records = fitted.records
        if log_effort is not None and effort not in simpler.terms:
            records = replace(records, offset=records.offset + log_effort)
        found[label] = (
            indices(fit_model(records, simpler, fitted.time)).by_time["estimate"].to_numpy()
        )
    return found | {labels[-1]: final}
