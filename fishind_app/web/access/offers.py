"""Offering a scenario to the room, and telling its analysts."""

from typing import Any

import flask
from dash import Dash, Input, Output, State, ctx, dcc, html, set_props

from fishind_app.units import quoted
from fishind_app.web.components import notices, small_button
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.people import person
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store

_LOOK_EVERY_MS = 5000


def button(store: Store) -> list[Any]:
    """For the Scenarios page of a participant."""
    if not store.person:
        return []
    return [
        small_button("Offer it to the room", "offer", variant="light"),
        html.Div(id="offered", className="stack", role="status"),
    ]


def watch(store: Store, fishery_id: str) -> list[Any]:
    """For the room's Compare page, since an offer comes from another browser."""
    if store.person or not flask.g.is_shared:
        return []
    return [
        dcc.Interval(id="offers-clock", interval=_LOOK_EVERY_MS),
        dcc.Store(id="offers-seen", data=_stamp(store, fishery_id)),
    ]


def _stamp(store: Store, fishery_id: str) -> str:
    return " ".join(document.changed for document in store.documents("scenario", fishery_id))


def register(app: Dash, store: Store) -> None:
    @app.callback(
        Output("offered", "children"),
        Input("offer", "n_clicks"),
        Input("editor", "data"),
        State("fishery-id", "data"),
        prevent_initial_call=True,
    )
    def offer(_clicks: Any, editor: Any, fishery_id: str) -> list[Any]:
        if "offer.n_clicks" not in ctx.triggered_prop_ids:
            return []  # the scenario has changed since
        library, who = (
            Library(store, open_case(store, fishery_id)),
            person(store.room, store.person),
        )
        scenario = library.scenarios.get(editor["id"])
        if not (who and scenario and scenario.document):
            return notices(["Change something first: only a scenario of your own can be offered."])
        if library.check(scenario)[1]:
            return notices(["Correct the marked fields first."])
        name = quoted(library.offer(scenario, who.name), 80)
        return notices([f"The room now has it, as {name}. Offer it again to update that."], "note")

    @app.callback(
        Input("offers-clock", "n_intervals"),
        State("offers-seen", "data"),
        State("fishery-id", "data"),
        prevent_initial_call=True,
    )
    def look(_ticks: int, seen: str, fishery_id: str) -> None:
        if (now := _stamp(store, fishery_id)) != seen:
            for name in ("offers-seen", "compare-refresh"):
                set_props(name, {"data": now})
