"""Stepwise removal of terms, as in Noell et al. (2015, section 4.1.3)."""

from dataclasses import dataclass

from fishind_app.indicators.catch_rates.diagnostics import MOST_INFLATION, term_tests
from fishind_app.indicators.catch_rates.fitting import Fitted, fit_model
from fishind_app.indicators.catch_rates.model import Model
from fishind_app.indicators.catch_rates.records import select_records
from fishind_app.indicators.logbook import Logbook
from fishind_app.indicators.regression.design import Term, term_name

SIGNIFICANCE = 0.05


@dataclass(frozen=True)
class Selection:
    model: Model
    removed: dict[str, str]  # each term, in order, with its reason


def select_terms(logbook: Logbook, model: Model) -> Selection:
    """Every step uses the same records, so that its tests can be compared."""
    records, removed = select_records(logbook, model), {}
    while weakest := _weakest(fit_model(records, model, logbook.time)):
        term, removed[term_name(weakest[0])] = weakest
        model = model.without(term)
    return Selection(model, removed)


def _weakest(fitted: Fitted) -> tuple[Term, str] | None:
    """Time stays, as do a weighted area and any term that an interaction contains."""
    model = fitted.model
    held = {*sum(model.interactions, ()), model.area if model.area_weights else None}
    free: list[Term] = [*((name,) for name in model.terms if name not in held), *model.interactions]
    tests = [test for part in fitted.parts for test in term_tests(part)]
    own = {term: [test for test in tests if test.term == term] for term in free}
    if empty := [term for term in free if not own[term]]:
        return empty[-1], "the other terms determine it"
    # In a two-part model a term stays if either part needs it.
    p = {term: min(test.p for test in own[term]) for term in free}
    inflation = {term: max(test.inflation or 0 for test in own[term]) for term in free}
    weakest_first = sorted(free, key=lambda term: (-p[term], -inflation[term]))
    # Of terms that are too alike, the one that adds least goes.
    for term in weakest_first:
        if inflation[term] > MOST_INFLATION:
            return term, f"it is too like the other terms (GVIF^(1/2df) = {inflation[term]:.1f})"
    if free and p[term := weakest_first[0]] > SIGNIFICANCE:
        return term, f"it is not significant (p = {p[term]:.2g})"
    return None
