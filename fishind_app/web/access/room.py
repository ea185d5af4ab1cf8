"""The Room page, where an analyst opens fisheries to participants and sees who is there."""

from typing import Any

import dash_mantine_components as dmc
import flask
from dash import ALL, Dash, Input, dcc, html

from fishind_app.units import counted
from fishind_app.web.components import named, small_button
from fishind_app.web.tab import clicked, redraw
from fishind_app.workspace import confidential, people
from fishind_app.workspace.fisheries import own_names
from fishind_app.workspace.spaces import Space
from fishind_app.workspace.store import Store

PATH = "/room"


def _posting(label: str, address: str) -> html.Form:
    return html.Form(html.Button(label, className="plain"), action=address, method="post")


def who(store: Store) -> list[Any]:
    """The line that says who is signed in. There is none where nobody signs in."""
    if not flask.g.is_shared:
        return []
    person = people.person(store.room, store.person)
    parts: list[Any] = [html.Span("Signed in as an analyst."), dcc.Link("The room", href=PATH)]
    if person and store.is_restricted:
        parts = [html.Span(f"Signed in as {person.name}. Your scenarios are your own.")]
    elif person:
        visiting = html.B(f"You are in {person.name}’s space, and what you change there is theirs.")
        parts = [visiting, _posting("Back to the room", "/visit/")]
    return [*parts, _posting("Sign out", "/sign-out")]


def _button(label: str, action: str, id_: str, name: str, **props: Any) -> dmc.Button:
    return small_button(label, {"room": action, "of": id_}, **named(f"{label}: {name}"), **props)


def _fishery(room: Store, id_: str, name: str) -> html.Li:
    why, is_offered = confidential.why_withheld(room, id_), confidential.is_offered(room, id_)
    state = f"Withheld. {why}" if why else "Open to participants." if is_offered else "Closed."
    button = _button("Open it", "open", id_, name, disabled=bool(why))
    button = _button("Close it", "close", id_, name) if is_offered else button
    return html.Li([html.Span([html.B(name), html.Small(f" {state}")]), button])


def _participant(room: Store, id_: str, name: str) -> html.Li:
    holds = counted(len(Space(room, id_).documents("scenario")), "scenario")
    remove = _button(
        "Remove them and their work", "forget", id_, name, color="red", variant="filled"
    )
    return html.Li(
        [
            html.Span([html.B(name), html.Small(f" {holds}")]),
            _posting("Go into their space", f"/visit/{id_}"),
            html.Details([html.Summary("Remove…"), remove], className="inline"),
        ]
    )


def layout(store: Store) -> html.Div:
    room = store.room
    names, present = own_names(room), people.people(room)
    opened = sum(confidential.is_open(room, id_) for id_ in names)
    seen = (
        "In an open fishery, participants see its values and average costs, its yearly harvests, "
        "the room’s scenarios and objectives, and simulated results. They never see its tables, "
        "indicators or fits. The examples are always open."
    )
    offers = "A scenario that one of them offers joins the room’s, on the Scenarios page."
    lists = (
        ("Fisheries", seen, [_fishery(room, *pair) for pair in names.items()]),
        ("Participants", offers, [_participant(room, id_, p.name) for id_, p in present.items()]),
    )
    cards = [
        html.Section(
            [html.H2(title), html.P(hint, className="hint"), html.Ul(rows, className="items")],
            className="card",
        )
        for title, hint, rows in lists
    ]
    answer = (
        f"{counted(len(present), 'participant')} {'has' if len(present) == 1 else 'have'} signed "
        f"in. Of your own fisheries, {opened} {'is' if opened == 1 else 'are'} open to them."
    )
    return html.Div([html.H1(answer), *cards], className="stack narrow")


def register(app: Dash, store: Store) -> None:
    @app.callback(Input({"room": ALL, "of": ALL}, "n_clicks"), prevent_initial_call=True)
    def act(_clicks: Any) -> None:
        if button := clicked():
            if button["room"] == "forget":
                people.forget(store.room, button["of"])
            else:
                confidential.set_offered(store.room, button["of"], button["room"] == "open")
            redraw()
