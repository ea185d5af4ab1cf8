"""The page's controls. They stay as the years go by, so that the keyboard keeps its place."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from fishind_app.mse.managing.game import limits_for
from fishind_app.mse.managing.rivals import PLAIN_NAME, with_rules
from fishind_app.web.components import FIRM, number_input, select, small_button
from fishind_app.web.place import placed
from fishind_app.workspace.fisheries import Case
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store

# By its id, each quick button's label and the factor by which it multiplies the last limit.
QUICK = {"less": ("−10%", 0.9), "same": ("Same again", 1.0), "more": ("+10%", 1.1)}
_LIMITS = {"quota": "The quota", "effort": "Total nights"}


def layout(store: Store, case: Case) -> html.Div:
    # With `debounce`, Enter carries the text with it, and so cannot overtake the last keystroke.
    typed: dict[str, Any] = {"value": "", "debounce": True, "inputProps": {"inputMode": "decimal"}}
    entry = [
        number_input("manage-limit", "Your limit", step=None, size="md", **typed),
        dmc.Button("Fish the year", id="manage-fish", size="md"),
    ]
    quick = [
        dmc.Button(id=f"manage-{name}", children=label, variant="light")
        for name, (label, _) in QUICK.items()
    ]
    deciding = html.Div(
        [html.Div(entry, className="entry"), html.Div(quick, className="quick")],
        id="manage-deciding",
        className="stack",
    )
    rules = with_rules(Library(store, case).runnable()[0])
    names = {id_: one.name if one else PLAIN_NAME for id_, one in rules.items()}
    rule = placed("rule", next(iter(names)))
    against = select(
        rule["id"], "The rule to set against you", names, rule["value"], **FIRM, size="sm",
    )  # fmt: skip
    actions = [
        small_button("Undo", "manage-undo", disabled=True),
        small_button("End and reveal", "manage-reveal", disabled=True),
        small_button("Restart", "manage-again", disabled=True),
    ]
    turn = [
        html.H2(id="manage-progress"),
        deciding,
        html.Div(against, id="manage-against", hidden=True),
        html.Div(id="manage-notes", className="stack", role="status"),
        html.Div(actions, className="actions"),
    ]
    limits = {sets: _LIMITS[sets] for sets in limits_for(case.fishery)}
    choosing = [
        number_input("manage-number", "Game number", **typed),
        select("manage-sets", "You set", limits, None, **FIRM, size="sm"),
    ]
    another = [
        html.H2("Another game"),
        html.P("Everyone who plays the same number meets the same future.", className="hint"),
        html.Div(choosing, className="fields"),
        html.Div(small_button("Start this game", "manage-start"), className="actions"),
    ]
    return html.Div(
        [
            html.H1("Manage it yourself", id="manage-answer", role="status"),
            html.Div(turn, className="card stack turn"),
            html.Div(id="manage-results", className="stack results"),
            html.Div(
                [
                    html.Div(id="manage-about", className="card stack"),
                    html.Div(another, className="card stack backstage"),
                ],
                className="stack aside",
            ),
        ],
        className="manage",
    )
