"""Stepwise removal of terms, as in Noell et al. (2015, section 4.1.3)."""

from dataclasses import dataclass

from fishind_app.indicators.catch_rates.diagnostics import MOST_INFLATION, gvifs_of, term_tests
from fishind_app.indicators.catch_rates.fitting import Fitted, fit_model
from fishind_app.indicators.catch_rates.index import indices
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.logbook import Logbook
from fishind_app.indicators.regression.design import Term, term_name

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Selection:
    model: Model
    removed: dict[str, str]  # each term, in order, with its reason
    largest_change: float  # that removing them makes to any year of the relative index


def select_terms(logbook: Logbook, model: Model) -> Selection:
    """Every step uses the same records, so that its tests can be compared."""
    records, removed = select_records(logbook, model), {}
    full = fitted = fit_model(records, model, logbook.time)
    while weakest := _weakest(fitted):
        term, removed[term_name(weakest[0])] = weakest
        fitted = fit_model(records, fitted.model.without(term), logbook.time)
    before, after = (indices(one).by_time["estimate"] for one in (full, fitted))
    return Selection(fitted.model, removed, float((after / before - 1).abs().max()))


def _weakest(fitted: Fitted) -> tuple[Term, str] | None:
    """Time stays, as do a weighted area and any term that an interaction contains.

    So does a term that goes with time. Removing it would hand its effect to the index, and hide the
    doubt.
    """
    model, time = fitted.model, (fitted.time,)
    tests = [test for part in fitted.parts for test in term_tests(part)]
    apart = [gvifs_of(part.design, without=time) for part in fitted.parts]
    inflation = {
        test.term: max(gvifs.get(test.term, 1) for gvifs in apart) ** (0.5 / test.df)
        for test in tests
    }
    held = {*sum(model.interactions, ()), model.area if model.area_weights else None}
    held |= {t.term[0] for t in tests if (t.inflation or 0) > MOST_INFLATION >= inflation[t.term]}
    held |= {
        a.term[0]
        for p in fitted.parts
        for a in p.design.aliased
        if time in a.with_terms and len(a.term) == 1
    }
    free: list[Term] = [*((name,) for name in model.terms if name not in held), *model.interactions]
    own = {term: [test for test in tests if test.term == term] for term in free}
    if empty := [term for term in free if not own[term]]:
        return empty[-1], "the other terms determine it"
    # In a two-part model a term stays if either part needs it.
    p = {term: min(test.p for test in own[term]) for term in free}
    weakest_first = sorted(free, key=lambda term: (-p[term], -inflation[term]))
    # Of terms that are too alike, the one that adds least goes.
    for term in weakest_first:
        if inflation[term] > MOST_INFLATION:
            return term, f"it is too like the other terms (GVIF^(1/2df) = {inflation[term]:.1f})"
    if free and p[term := weakest_first[0]] > SIGNIFICANCE:
        return term, f"it is not significant (p = {p[term]:.2g})"
    return None
