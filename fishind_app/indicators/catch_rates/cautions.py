"""What a reader must be told about a fitted model, in plain words."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np
import pandas as pd
from scipy.special import fdtrc

from fishind_app.indicators.catch_rates.diagnostics import MOST_INFLATION, TermTest
from fishind_app.indicators.catch_rates.fitting import FEWEST_ZEROS, Fitted, Part, group_codes
from fishind_app.indicators.catch_rates.index import Indices
from fishind_app.indicators.logbook import Logbook
from fishind_app.indicators.regression.design import term_name
from fishind_app.indicators.regression.families import TWEEDIE_POWERS
from fishind_app.units import counted, quoted

_FEW_LEVELS = 5
_FEW_RECORDS = 20
_MOST_NAMED = 6
_MOST_CLUSTERING = 2
_MOST_OVERDISPERSION = 1.5


def cautions(
    logbook: Logbook, fitted: Fitted, found: Indices, tests: Sequence[TermTest]
) -> list[str]:
    own = (
        w for part in fitted.parts for w in (*_of_fit(fitted, part), *_of_aliasing(fitted, part))
    )
    others = (
        *_of_vessels(logbook, fitted),
        *_of_years(logbook, fitted),
        *_of_cells(logbook, fitted, found),
    )
    wider = (*_of_likeness(tests), *_of_clusters(fitted), *_of_level(fitted, found))
    return list(dict.fromkeys([*own, *wider, *others, *logbook.notes, *fitted.records.warnings]))


def _listed(names: Iterable[str]) -> str:
    every = list(names)
    more = f" and {len(every) - _MOST_NAMED:,} more" if len(every) > _MOST_NAMED else ""
    return ", ".join(every[:_MOST_NAMED]) + more


def _of_fit(fitted: Fitted, part: Part) -> Iterator[str]:
    fit, columns = part.fit, part.fit.equations.columns
    where = f" in the model of {part.name.lower()}" if len(fitted.parts) > 1 else ""
    if not fit.converged:
        yield f"The fit did not settle{where}, so do not rely on it. Try fewer terms."
    if part.kind == "logit" and (np.abs(fit.predictor).max() > 20 or fit.explained > 0.98):
        yield (
            "Some term sorts empty from other catches almost perfectly, so the intervals are "
            "unreliable."
        )
    if part.kind != "logit" and fit.overdispersion > _MOST_OVERDISPERSION:
        yield (
            f"Some catches are far larger than this family expects{where}, so the intervals may "
            f"need to be {np.sqrt(fit.overdispersion):.1f} times as wide. Try a lognormal one."
        )
    if fit.power and min(abs(fit.power - limit) for limit in TWEEDIE_POWERS) < 1e-3:
        other = "quasi-Poisson" if fit.power < 1.5 else "Gamma or two-part"
        yield (
            f"Tweedie's power is at its limit of {fit.power:.2f}. A {other} model may suit better."
        )
    if not part.rows.all() and len(fitted.parts) == 1:
        yield (
            f"{counted(int((~part.rows).sum()), 'record')} of levels that never caught anything "
            "tell nothing of the other terms, and are not in the fit."
        )
    zeros = int((fitted.records.data[fitted.model.catch] == 0).sum())
    if part.kind == "logit" and zeros < FEWEST_ZEROS:
        yield (
            f"There {'is' if zeros == 1 else 'are'} only {counted(zeros, 'zero')}, too few to "
            "model well. A one-part family is simpler."
        )
        return
    for names in fitted.model.random:
        name = term_name(names)
        if name not in fit.variances:
            if names != (fitted.model.vessel,) or fitted.records.data[names[0]].nunique() > 1:
                yield (
                    f"{quoted(name)} has one level, or a level for every record{where}, so it is "
                    "left out."
                )
        elif fit.variances[name] == 0:
            yield (
                f"The variance of {quoted(name)} is zero{where}: its levels differ no more than "
                "chance would make them. The index is as it would be without it."
            )
        elif (levels := columns.sizes[columns.names.index(name)]) < _FEW_LEVELS:
            yield (
                f"{quoted(name)} has only {levels} levels, too few for a variance. Make it a "
                "factor."
            )


def _of_aliasing(fitted: Fitted, part: Part) -> Iterator[str]:
    for term, group in groupby(part.design.aliased, lambda aliased: aliased.term):
        lost, name = list(group), quoted(term_name(term), 80)
        others = {t for aliased in lost for t in aliased.with_terms if t and t != term}
        labels = _listed(aliased.label for aliased in lost)
        if len(term) > 1:
            power = " Nor can fishing power." * bool(set(term) & set(fitted.model.power_terms))
            yield (
                f"{name} has empty cells, so {counted(len(lost), 'coefficient')} cannot be "
                f"estimated.{power} Left out: {labels}."
            )
        elif (fitted.time,) in others:
            yield (
                f"{name} is confounded with the year, as when a whole fleet changes at once. These "
                f"cannot be estimated: {labels}. Any effect that they have is counted as a change "
                "in the stock, and is missing from fishing power."
            )
        elif others:
            causes = _listed(quoted(term_name(other)) for other in sorted(others))
            yield (
                f"{name} is aliased with {causes}, which already account for it. Left out: "
                f"{labels}."
            )
        else:
            yield f"{name} is the same in every record, so it is left out."
    for name in fitted.model.terms_as("factor"):
        if name != fitted.model.vessel and fitted.records.data[name].nunique() == 1:
            yield f"{quoted(name)} is the same in every record, so it is left out."


def _of_likeness(tests: Sequence[TermTest]) -> Iterator[str]:
    alike = {t.term[0]: t.inflation for t in tests if t.inflation and t.inflation > MOST_INFLATION}
    if alike:
        names = _listed(f"{quoted(name)} ({times:.1f} times)" for name, times in alike.items())
        yield (
            "Some terms vary so nearly in step with others that their intervals are much wider: "
            f"{names}."
        )


def _of_clusters(fitted: Fitted) -> Iterator[str]:
    """Records that share a vessel's or an area's good year are not the independent evidence that
    the intervals take them for. An analysis of variance of the residuals shows it.
    """
    model, part = fitted.model, fitted.parts[-1]
    crossed = [set(names) for names in (*model.random, *model.interactions)]
    data, residuals = fitted.records.data[part.rows], part.fit.residuals
    for name in (model.vessel, model.area):
        if name in data and {name, fitted.time} not in crossed:
            group = group_codes(data, [str(name), fitted.time])
            means = np.bincount(group, residuals - residuals.mean()) / np.bincount(group)
            between = len(means) - data[name].nunique() - len(fitted.times) + 1
            if between > 0 and (within := len(data) - len(means)) > 0:
                explained = float(np.sum(means[group] ** 2))
                left = max((residuals.var() * len(data) - explained) / within, 1e-12)
                ratio = explained / between / left
                if ratio > _MOST_CLUSTERING and fdtrc(between, within, ratio) < 0.001:
                    yield (
                        f"Each {quoted(str(name))} has good and bad years of its own, so the "
                        "intervals are too narrow. Add the random effect "
                        f"{term_name((str(name), fitted.time))}."
                    )


def _of_level(fitted: Fitted, found: Indices) -> Iterator[str]:
    model, by_time = fitted.model, found.by_time
    if fitted.records.known_power is not None:
        if model.power_terms or model.vessel in fitted.records.data:
            yield (
                "The model allows for vessels or gear, and fishing power is divided out as well. "
                "Unless that power is further to theirs, it is counted twice."
            )
    elif not model.held_at and not model.area_weights:
        ratio = np.average(by_time["rate"], weights=by_time["records"]) / fitted.records.mean_catch
        if not 0.5 < ratio < 2:
            yield (
                f"At average conditions the model predicts {ratio:.2g} times the records' mean "
                "catch, so those conditions are not typical. Do not read the rate in real units "
                "as the fishery's "
                "mean"
                + (", and compare a Tweedie index with this one." if len(fitted.parts) > 1 else ".")
            )


def _of_vessels(logbook: Logbook, fitted: Fitted) -> Iterator[str]:
    vessel, data = fitted.model.vessel or logbook.roles.get("vessel"), fitted.records.data
    if vessel not in logbook.frame:
        return
    vessels = logbook.frame[vessel][data.index]
    if vessels.nunique() == 1:
        yield (
            "The records are from a single vessel, so there is no vessel effect to estimate, and "
            "any change in how it fishes is counted as a change in the stock."
        )
    elif vessel in data:
        spans = data[fitted.time].groupby(vessels, observed=True).agg(["min", "max"])
        breaks = [
            t for t in fitted.times[1:] if not ((spans["min"] < t) & (spans["max"] >= t)).any()
        ]
        if breaks:
            yield (
                "No vessel fished both before and from "
                f"{_listed(map(logbook.time_label, breaks))}, so a change in the fleet there "
                "cannot be told from a change in the stock."
            )


def _of_years(logbook: Logbook, fitted: Fitted) -> Iterator[str]:
    data, model, times = fitted.records.data, fitted.model, fitted.times
    caught = (data[model.catch] > 0).groupby(data[fitted.time]).agg(["size", "sum"])

    def years(chosen: pd.Index) -> str:
        return _listed(map(logbook.time_label, chosen))

    if len(lost := fitted.records.raw.index.difference(times)):
        yield (
            f"Every catch in {years(lost)} was zero, so this family has no index there. Try the "
            "two-part model."
        )
    if times[-1] - times[0] < 1000 and len(
        gaps := pd.RangeIndex(times[0], times[-1]).difference(fitted.records.raw.index)
    ):
        yield (
            f"There are no usable records for {years(gaps)}. That is a gap in the index, not a "
            "zero."
        )
    if len(barren := caught.index[caught["sum"] == 0]):
        yield (
            f"Every catch in {years(barren)} was zero. The index there is near 0, and its upper "
            "limit is rough."
        )
    if model.family.startswith("two-part"):
        full = caught.index[caught["sum"] == caught["size"]]
        if len(full) == len(caught):
            yield "No catch was zero, so the two-part model is just its second part."
        elif len(full):
            yield (
                f"No catch in {years(full)} was zero. The chance of a catch there is set just "
                "under 1. Check that empty catches were recorded in those years."
            )
    if len(thin := caught.index[caught["size"] < _FEW_RECORDS]):
        yield f"There are fewer than {_FEW_RECORDS} records for {years(thin)}."


def _of_cells(logbook: Logbook, fitted: Fitted, found: Indices) -> Iterator[str]:
    model, by_time = fitted.model, found.by_time
    if len(filled := by_time[by_time["filled"] > 1e-9]):
        worst = filled.loc[filled["filled"].idxmax()]
        yield (
            f"In {counted(len(filled), 'year')}, cells with fewer than {model.least_records} "
            f"records are filled in from neighbouring years: at most {worst['filled']:.0%} of the "
            "index, "
            f"in {logbook.time_label(int(worst['time']))}."
        )
    if model.area in found.by_factor and not model.area_weights:
        yield (
            "Areas count by their share of the records. Give area weights to count them by their "
            "size."
        )
    if model.family == "cube-root" and (by_time["rate"] == 0).any():
        yield "The cube-root model predicts no catch at all in some years. Try the two-part model."
