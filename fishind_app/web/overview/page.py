"""What can be drawn at once: the next step, the path, the harvests and the form for the levels."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import dcc, html

from fishind_app.assessment.levels import Levels
from fishind_app.engine.year import is_compiled
from fishind_app.web.components import small_button
from fishind_app.web.overview import views
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.latest import harvest_of
from fishind_app.workspace.progress import LEVELS, Step, next_step, steps_of
from fishind_app.workspace.status import typed_levels
from fishind_app.workspace.store import Store

USUAL_LEVELS = {
    "Commonwealth: 48% and 20%": ("48%", "20%"),
    "Queensland: 60% and 20%": ("60%", "20%"),
    "MEY and half MSY": ("MEY", "0.5 × MSY"),
    "MSY and half MSY": ("MSY", "0.5 × MSY"),
    "Back to assumed": ("", ""),
}
_BADGES = {"done": "passed", "to check": "failed", "to do": "estimated"}


def layout(store: Store, case: Case) -> html.Div:
    steps = steps_of(store, case)
    waiting = "Working out where the stock stands…"
    if not (is_compiled() or case.problems):
        waiting += (
            " The first start on a computer compiles the model, which can take half a minute."
        )
    status = html.Div(views.awaited(case), id="overview-status", className="status-cards")
    charts = [status, *views.harvest_card(case, harvest_of(case))]
    body = [
        dcc.Store(id="overview-refresh"),
        dcc.Store(id="overview-awaits"),
        html.Div(html.H1(waiting, id="overview-answer"), role="status"),
        html.Div(next_card(case, steps), id="overview-next"),
        html.Div(charts, className="overview-charts"),
        html.Div(id="overview-details", className="stack"),
        html.Div(id="overview-indicators", className="stack"),
        html.Div(
            [
                html.Section(
                    path(case, steps),
                    id="overview-path",
                    className="card",
                    hidden=store.is_restricted,
                ),
                _form(store, case),
            ],
            className="grid overview-work",
        ),
    ]
    return html.Div(body, className="stack overview")


def _link(case: Case, step: Step, text: str, **props: Any) -> Any:
    if step.key == LEVELS:
        return html.A(text, href=f"#{views.FORM}", **props)
    return dcc.Link(text, href=f"/{case.id}/{step.page}", **props)


def next_card(case: Case, steps: Sequence[Step]) -> html.Section:
    step = next_step(steps)
    return html.Section(
        [html.H2("Next step"), _link(case, step, step.action, className="go"), html.P(step.detail)],
        className="card next-step",
    )


def path(case: Case, steps: Sequence[Step]) -> list[Any]:
    coming = next_step(steps)
    rows = [
        html.Li(
            [
                html.Span(step.state, className=f"badge {_BADGES.get(step.state, '')}"),
                html.Span([_link(case, step, step.title), " ", html.Small(step.detail)]),
            ],
            className="coming" if step == coming else "",
        )
        for step in steps
    ]
    done = sum(step.state == "done" for step in steps)
    return [html.H2(f"From records to a quota: {done} of {len(steps)} done"), html.Ol(rows)]


def _form(store: Store, case: Case) -> html.Section:
    typed, revision = typed_levels(store, case.id)
    fields = [
        dmc.TextInput(
            id=f"overview-{name}",
            label=name.title(),
            value=typed.get(name, ""),
            placeholder=f"{level} (assumed)",
            autoComplete="off",
        )
        for name, level in Levels().named.items()
    ]
    has_mey = bool(case.draft.fields.get("economics"))
    usual = [
        small_button(name, {"usual-levels": name})
        for name, (target, _) in USUAL_LEVELS.items()
        if has_mey or target != "MEY"
    ]
    meaning = (
        "The target is the biomass to aim for, and the limit the one never to fall below. Give "
        "each as a percentage of unfished, such as 48%, or by the biomass at MSY or MEY (the most "
        "profit), such as 1.2 × MSY. They apply to this page; Compare has its own objectives."
    )
    return html.Section(
        [
            dcc.Store(id="overview-revision", data=revision),
            html.H2("Target and limit"),
            html.P(meaning, className="hint"),
            html.Div([*fields, dmc.Button("Set", id="overview-set")], className="levels"),
            html.Div(usual, className="actions"),
            html.P(id="overview-saved", className="hint", role="status"),
        ],
        id=views.FORM,
        className="card stack backstage",
    )
