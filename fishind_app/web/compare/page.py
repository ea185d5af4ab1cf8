"""The page's layout."""

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.mse.outcome import Settings
from fishind_app.web.compare import saved
from fishind_app.web.components import number_input, small_button
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.store import Store

SETTINGS = {"replicates": "Futures (replicates)", "years": "Years", "seed": "Random seed"}


def lasting_stores() -> list[dcc.Store]:
    """A job reports to these. They outlast the page, so that one may leave it during a run."""
    return [dcc.Store(id=f"job-{part}") for part in ("request", "progress", "ending", "cancel")]


def layout(store: Store, case: Case) -> html.Div:
    settings = [
        number_input(
            f"run-{name}",
            label,
            value=f"{getattr(Settings.of(case.fishery), name):,}",
            step=100 if name == "replicates" else 1,
            persistence=case.id,
            persistence_type="session",
        )
        for name, label in SETTINGS.items()
    ]
    running = html.Div(
        [
            html.Progress(id="run-progress", max="1"),
            dmc.Button("Cancel", id="run-cancel", variant="default"),
        ],
        id="run-running",
        className="actions",
        hidden=True,
    )
    chooser = html.Details(
        [
            html.Summary(["Scenarios to compare", html.Span(id="run-count", className="state")]),
            dmc.CheckboxGroup(id="run-scenarios", value=[], children=[]),
            html.Div(
                [
                    small_button(label, id_)
                    for id_, label in (("run-all", "All"), ("run-own", "Only mine"))
                ],
                className="actions",
            ),
        ]
    )
    onward = dcc.Link("What if we are wrong? →", href=f"/{case.id}/what-if", className="onward")
    controls = html.Div(
        [*settings, dmc.Button("Run", id="run-start"), running, onward], className="controls"
    )
    return html.Div(
        [
            dcc.Store(id="run-wanted"),
            dcc.Store(id="run-shown"),
            dcc.Store(id="run-ended"),
            dcc.Store(id="compare-refresh"),
            dcc.Store(id="run-left-out", storage_type="session"),
            dcc.Download(id="download"),
            html.H1(
                "Which scenario does best, and at what risk?", id="compare-answer", role="status"
            ),
            html.Div([controls, chooser], className="card"),
            html.Div(id="run-status", className="stack", role="status"),
            html.Div(id="compare-results", className="stack"),
            *saved.layout(store, case.id),
        ],
        id="compare-page",
        className="stack",
    )
