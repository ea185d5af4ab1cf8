"""The frame round every page, and the routes: /FISHERY/PAGE."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from fishind_app.assessment.fitted_stock import fit_statement
from fishind_app.engine.year import is_compiled
from fishind_app.errors import InputError
from fishind_app.mse.run import preview
from fishind_app.reports.fits import VERDICTS
from fishind_app.reports.sentences import readiness_sentence
from fishind_app.web import assumptions, fisheries, reference_points, what_if
from fishind_app.web.compare import page as compare
from fishind_app.web.compare import saved
from fishind_app.web.components import notices
from fishind_app.web.data import page as data
from fishind_app.web.editor import page as editor
from fishind_app.web.editor.callbacks import problem_list
from fishind_app.web.fit import page as fit
from fishind_app.web.fit.running import JOB as FIT_JOB
from fishind_app.web.growth import page as growth
from fishind_app.web.indicators import page as indicators
from fishind_app.web.quota import page as quota
from fishind_app.web.scenarios import page as scenarios
from fishind_app.web.tools import page as tools
from fishind_app.workspace.fisheries import Case, examples, open_case
from fishind_app.workspace.store import Store


@dataclass(frozen=True)
class Page:
    title: str
    layout: Callable[..., Any]  # of the store, the case, and up to `parts` more parts of the path
    parts: int = 0
    runs_the_model: bool = True
    labels_itself: bool = False  # says what it shows of an example
    under: str = ""  # the page that links to it, if it is not in the menu


PAGES = {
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
    "reference-points": Page("Reference points", reference_points.layout),
    "scenarios": Page("Scenarios", scenarios.layout),
    "compare": Page("Compare", compare.layout, parts=1),
    "what-if": Page("What if", what_if.layout, under="compare"),
    "quota": Page("Quota", quota.layout, runs_the_model=False),
    "assumptions": Page("Assumptions", assumptions.layout),
}
FIRST_PAGE = "scenarios"

_THEME = {
    "primaryColor": "sea",
    "colors": {
        "sea": ["#e7f3f8", "#cfe5f0", "#a3cde2", "#72b2d3", "#4498c3",
                "#1c82b6", "#0b6a9c", "#095983", "#07496b", "#053953"],
    },
    "fontFamily": "system-ui, 'Segoe UI', sans-serif",
    "defaultRadius": "sm",
}  # fmt: skip


def layout() -> dmc.MantineProvider:
    header = html.Header(
        [
            html.Span("fishind", className="brand"),
            dmc.Select(
                id="fishery",
                placeholder="Choose a fishery",
                allowDeselect=False,
                **{"aria-label": "Fishery"},
            ),
            html.Nav(id="nav"),
            dcc.Link("All fisheries, or add yours", href=fisheries.PATH, className="all"),
            html.Button(
                [
                    html.Span("Present", className="start"),
                    html.Span("Stop presenting", className="stop"),
                ],
                className="present",
            ),
        ]
    )
    offline = html.P(
        "fishind is not answering, so the results here are out of date and changes are not being "
        "saved. Start it again, and this page will catch up.",
        className="notice error if-offline",
        role="alert",
    )
    alerts = [
        html.Div(id="unsaved", className="sticks", role="alert"),
        html.Div(id="fault", role="alert"),
    ]
    return dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh=False),
            dcc.Store(id="redraw"),
            dcc.Store(id="last-fishery", storage_type="local"),  # for assets/page.js
            dcc.Store(id="last-scenarios", storage_type="session"),
            dcc.Store(id="form-update"),  # here, so that leaving a page cannot lose its last edit
            *compare.JOB.lasting_stores(),
            *FIT_JOB.lasting_stores(),
            *what_if.JOB.lasting_stores(),
            header,
            html.Main([offline, *alerts, html.Div(id="page")]),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def warm_up() -> None:
    """Compile the kernel if need be, and draw the futures that the first previews share."""
    case = next(iter(examples().values()))
    preview(case.fishery, case.presets[0])


def register(app: Dash, store: Store) -> None:
    @app.callback(
        output={
            "page": Output("page", "children"),
            "nav": Output("nav", "children"),
            "choices": Output("fishery", "data"),
            "chosen": Output("fishery", "value"),
            "last": Output("last-fishery", "data"),
            "path": Output("url", "pathname"),
            "search": Output("url", "search"),
            "messages": Output("fault", "children"),
            "unsaved": Output("unsaved", "children"),
        },
        inputs={
            "path": Input("url", "pathname"),
            "chosen": Input("fishery", "value"),
            "redraw": Input("redraw", "data"),
            "_search": State("url", "search"),  # for `place.query`
        },
    )
    def route(path: str | None, chosen: str | None, redraw: Any, _search: Any) -> dict[str, Any]:
        messages, asked = [], path
        if ctx.triggered_id == "redraw":
            path, messages = (
                redraw["path"] or path,
                notices(filter(None, [redraw["message"]]), "note"),
            )
        fishery_id, slug, *parts = [*(path or "").strip("/").split("/"), ""]
        if ctx.triggered_id == "fishery" and chosen:
            fishery_id, slug, parts = chosen, slug if slug in PAGES else FIRST_PAGE, []
            path = f"/{fishery_id}/{slug}"
        shown = {
            "unsaved": [],
            "choices": fisheries.picker_choices(store),
            "path": no_update if path == asked else path,
            "search": no_update if path == asked else "",
        }
        try:
            case = open_case(store, fishery_id or next(iter(examples())))
        except InputError as error:
            messages += [] if f"/{fishery_id}" == fisheries.PATH else notices([str(error)])
            page = html.Div(fisheries.layout(store), key=str(time.time()))
            return shown | {
                "page": page,
                "nav": [],
                "chosen": None,
                "last": no_update,
                "messages": messages,
            }

        if slug and slug not in PAGES:
            messages += notices([f"There is no page at {path}, so this is the Scenarios page."])
        slug = slug if slug in PAGES else FIRST_PAGE
        here = PAGES[slug].under or slug
        links = [
            dcc.Link(page.title, href=f"/{case.id}/{at}", className="here" if at == here else "")
            for at, page in PAGES.items()
            if not page.under
        ]
        content = _page(store, case, slug, [part for part in parts if part][: PAGES[slug].parts])
        return shown | {
            "page": content,
            "nav": links,
            "chosen": case.id,
            "last": case.id,
            "messages": messages,
        }

    @app.callback(Output("compiling", "hidden"), Input("fishery-id", "data"))
    def wait_for_compilation(_: str) -> bool:
        if not is_compiled():
            warm_up()
        return True


def _page(store: Store, case: Case, slug: str, parts: list[str]) -> html.Div:
    page = PAGES[slug]
    compiling = html.P(
        "Preparing the model. The first start on a computer compiles it, which can take half a "
        "minute; later starts are quick.",
        id="compiling",
        className="notice busy",
        role="status",
        hidden=is_compiled() or not page.runs_the_model,
    )
    above: list[Any] = [dcc.Store(id="fishery-id", data=case.id), compiling]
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
        links += [" · ", dcc.Link("See its checks", href=f"/{case.id}/fit")]
    badge = html.Span(label, className=f"badge {kind}")
    return html.P([badge, f" {text} ", *links], className="caveat")
