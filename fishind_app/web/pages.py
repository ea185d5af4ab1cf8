"""Every page of a fishery, and what stands above each."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import dcc, html

from fishind_app.assessment.fitted_stock import fit_statement
from fishind_app.engine.year import is_compiled
from fishind_app.fishery.stand_in import NO_FLEET, stands_in
from fishind_app.reports.fits import VERDICTS
from fishind_app.reports.sentences import readiness_sentence
from fishind_app.web import assumptions, reference_points, what_if
from fishind_app.web.compare import page as compare
from fishind_app.web.compare import saved
from fishind_app.web.components import notices
from fishind_app.web.data import page as data
from fishind_app.web.editor import page as editor
from fishind_app.web.editor.callbacks import problem_list
from fishind_app.web.fit import page as fit
from fishind_app.web.growth import page as growth
from fishind_app.web.indicators import page as indicators
from fishind_app.web.manage import page as manage
from fishind_app.web.overview import page as overview
from fishind_app.web.quota import page as quota
from fishind_app.web.scenarios import page as scenarios
from fishind_app.web.search import page as search
from fishind_app.web.tools import page as tools
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.store import Store


@dataclass(frozen=True)
class Page:
    title: str
    layout: Callable[..., Any]  # of the store, the case, and up to `parts` more parts of the path
    parts: int = 0
    runs_the_model: bool = True
    labels_itself: bool = False  # says what it shows of an example
    under: str = ""  # the page that links to it, if it is not in the menu
    for_participants: bool = False


PAGES = {
    "overview": Page(
        "Overview", overview.layout, labels_itself=True, runs_the_model=False, for_participants=True
    ),
    "fishery": Page("Fishery", editor.layout, parts=1, runs_the_model=False),
    "data": Page("Data", data.layout, parts=2, runs_the_model=False),
    "indicators": Page("Indicators", indicators.layout, parts=1, runs_the_model=False),
    "tools": Page(
        "Indicators",
        tools.layout,
        parts=1,
        labels_itself=True,
        runs_the_model=False,
        under="indicators",
    ),
    "fit": Page("Model fit", fit.layout, parts=1, labels_itself=True, runs_the_model=False),
    "growth": Page("Growth", growth.layout, parts=1, runs_the_model=False, under="fit"),
    "reference-points": Page("Reference points", reference_points.layout, for_participants=True),
    "scenarios": Page("Scenarios", scenarios.layout, for_participants=True),
    "compare": Page("Compare", compare.layout, parts=1, for_participants=True),
    "manage": Page("Manage it yourself", manage.layout, under="scenarios", for_participants=True),
    "what-if": Page("What if", what_if.layout, under="compare", for_participants=True),
    "search": Page("Search", search.layout, parts=1, under="compare", for_participants=True),
    "quota": Page("Quota", quota.layout, runs_the_model=False),
    "assumptions": Page("Assumptions", assumptions.layout, for_participants=True),
}
FIRST_PAGE = "overview"
_COMPILING = (
    "Preparing the model. The first start on a computer compiles it, which can take half a "
    "minute; later starts are quick."
)


def pages_for(store: Store) -> dict[str, Page]:
    return {slug: p for slug, p in PAGES.items() if p.for_participants or not store.is_restricted}


def draw(store: Store, case: Case, slug: str, parts: list[str]) -> html.Div:
    page = PAGES[slug]
    above: list[Any] = [dcc.Store(id="fishery-id", data=case.id)]
    if page.runs_the_model and not is_compiled():
        above.append(html.P(_COMPILING, id="compiling", className="notice busy", role="status"))
    if page.runs_the_model or (case.example and not page.labels_itself):
        above.insert(1, _caveat(case, page.runs_the_model))
    if page.runs_the_model:
        changed = "This fishery has been changed since the page was drawn. Reload it."
        above += [
            html.P(changed, id="outdated", className="notice warning", role="alert", hidden=True),
            *notices(case.warnings),
        ]
    if page.runs_the_model and case.problems:
        earlier = saved.layout(store, case.id) if slug == "compare" else []
        body = [html.H1(readiness_sentence(case.name, case.problems)), *problem_list(case)]
        content = html.Div(body + earlier, className="stack")
    else:
        content = page.layout(store, case, *parts)
    if slug == "indicators":
        above.insert(1, tools.sections(case))
    # A new key makes the browser start the page afresh, even if it is the same page.
    return html.Div([*above, content], key=str(time.time()), className="page")


def _caveat(case: Case, uses_the_fit: bool) -> html.P:
    label, text = "Not fitted", "Simulated from the values on the Fishery page."
    if case.example:
        label, text = "Example", "Simulated from published, assumed and tuned values."
    kind, text = "assumed", f"{text} Not a stock assessment."
    links: list[Any] = [dcc.Link("See what is assumed", href=f"/{case.id}/assumptions")]
    if uses_the_fit and (fitted := case.fit):
        label, kind = ("Example", "simulated") if fitted.simulated else ("Fitted", "estimated")
        if fitted.trust != "sound":
            label, kind = (
                VERDICTS[fitted.trust],
                "serious" if fitted.trust == "unsound" else "failed",
            )
        text = fit_statement(fitted)
        text += f" {NO_FLEET.capitalize()}." * stands_in(case.draft.fields, fitted)
        links += [" · ", dcc.Link("See its checks", href=f"/{case.id}/fit")]
    badge = html.Span(label, className=f"badge {kind}")
    return html.P([badge, f" {text} ", *links], className="caveat")
