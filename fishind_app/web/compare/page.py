"""The page's layout."""

from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app import __version__
from fishind_app.errors import InputError
from fishind_app.mse.outcome import Settings
from fishind_app.web import deleting
from fishind_app.web.access import offers
from fishind_app.web.compare import aims, saved, sharing
from fishind_app.web.compare.request import Request, make_request
from fishind_app.web.components import notices, number_input, small_button
from fishind_app.web.page_job import PageJob
from fishind_app.web.what_if import operating_models
from fishind_app.workspace.aims import Aims, aims_of
from fishind_app.workspace.comparisons import Comparison
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.links import follow_link, make_link, why_out_of_date
from fishind_app.workspace.store import Store

JOB = PageJob("run")
SETTINGS = {"replicates": "Futures (replicates)", "years": "Years", "seed": "Random seed"}


def layout(store: Store, case: Case, link: str = "") -> html.Div:
    """With a `link`, it shows that saved comparison, and not today's scenarios."""
    (wanted, revision), linked, above = aims_of(store, case.id), None, list[Any]()
    if link:
        try:
            linked, wanted, above = _linked(store, case, link)
        except InputError as error:
            above = [*notices([f"{error} These are today’s scenarios."], "error")]
    stores = {"run-linked": linked, "run-wanted": None, "run-shown": None}
    return html.Div(
        [
            *(dcc.Store(id=name, data=data) for name, data in stores.items()),
            dcc.Store(id="compare-refresh"),
            *offers.watch(store, case.id),
            dcc.Store(id="run-left-out", storage_type="session"),
            html.H1(
                "Which scenario does best, and at what risk?", id="compare-answer", role="status"
            ),
            *above,
            _run_bar(store, case, is_linked=bool(linked)),
            JOB.status(),
            html.Div(
                [
                    html.Div(id="compare-warnings", className="stack"),
                    *([sharing.trying()] if linked else []),  # it is what a link's reader came for
                    html.Div(id="compare-choices", className="stack"),
                    *aims.editors(case.fishery, wanted, None if linked else revision),
                    html.Div(id="compare-view", className="stack"),
                    html.Div(id="compare-notes", className="stack"),
                    sharing.layout(*[] if linked else [sharing.trying()]),
                ],
                id="compare-results",
                className="stack",
                hidden=True,
            ),
            html.Div(saved.layout(store, case.id), className="stack backstage"),
        ],
        id="compare-page",
        className="stack",
    )


def _linked(store: Store, case: Case, link: str) -> tuple[Request, Aims, list[Any]]:
    document, result, wanted = follow_link(store, case.id, link)
    if store.person and link == document.key.id:  # a job can find a link, but not this space
        link = make_link(store, document.key, wanted)
    request = make_request(case.id, Comparison.read(result.model_dump()), link)
    words = f"This is a saved comparison, of {deleting.when(document.created)}. "
    if result.version != __version__:
        words += f"fishind {result.version} made it, and this version works it out afresh. "
    if why := why_out_of_date(store, case, result):
        words += f"It is out of date: {why} since. "
    today = dcc.Link("Compare today’s scenarios", href=f"/{case.id}/compare")
    note = html.P([words, today], className=f"notice {'warning' if why else 'note backstage'}")
    return request, wanted, [note]


def _run_bar(store: Store, case: Case, is_linked: bool) -> html.Div:
    remembered = {"persistence": case.id, "persistence_type": "session"}
    settings = [
        number_input(
            f"run-{name}",
            label,
            value=f"{getattr(Settings.of(case.fishery), name):,}",
            step=100 if name == "replicates" else 1,
            **remembered,
        )
        for name, label in SETTINGS.items()
    ]
    worlds = operating_models(store, case)
    models = dmc.CheckboxGroup(
        html.Div(
            [dmc.Checkbox(label=w.name, value=id_) for id_, w in worlds.items()],
            className="choices",
        ),
        id="run-models",
        label="Operating models",
        description="What might be true of the fishery. The others are the What if page’s cases.",
        value=[next(iter(worlds))],
        **remembered,
    )
    chooser = html.Details(
        [
            html.Summary(["What is compared", html.Span(id="run-count", className="state")]),
            dmc.CheckboxGroup(id="run-scenarios", label="Scenarios to run", value=[], children=[]),
            html.Div(small_button("All", "run-all"), className="actions"),
            models,
            html.Div(settings, className="controls"),
        ],
        hidden=is_linked,
    )
    onward = [
        dcc.Link(label, href=f"/{case.id}/{page}", className="onward")
        for page, label in (
            ("search", "Search →"),
            ("what-if", "What if we are wrong? →"),
        )
    ]
    buttons = [
        small_button("Only mine", "run-own", display="none"),
        small_button("Run", "run-start", variant="filled"),
        JOB.progress_bar(),
        *([] if is_linked else onward),
        html.A("Report and link ↓", href="#take", className="onward"),
    ]
    kind = "run-bar linked" if is_linked else "run-bar card"
    return html.Div(
        [chooser, html.Div(buttons, className="actions")], className=f"{kind} backstage"
    )
