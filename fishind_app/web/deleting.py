"""Deleting anything, and the list from which it can be restored."""

import json
from collections.abc import Iterable
from datetime import datetime
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, html

from fishind_app.units import quoted
from fishind_app.web.components import named, small_button
from fishind_app.web.tab import announce_save, clicked, redraw
from fishind_app.workspace.fisheries import examples, own_names
from fishind_app.workspace.store import Document, Key, Store

_DONE = {
    "delete": "{} was deleted. To undo that, press Restore under Deleted.",
    "restore": "{} was restored.",
    "erase": "{} was erased for good.",
}


def _button(label: str, action: str, key: Key, name: str, **props: Any) -> dmc.Button:
    id_ = {"deleting": action, "key": " ".join(key.as_tuple())}
    return small_button(label, id_, **named(f"{label} {name}"), **props)


def delete_button(key: Key, name: str) -> dmc.Button:
    return _button("Delete", "delete", key, name)


def when(moment: str) -> str:
    local = datetime.fromisoformat(moment).astimezone()
    return f"{local.day} {local:%b %Y, %H:%M}"


def _name(document: Document) -> str:
    content = json.loads(document.content)
    named = content.get("fields") or content.get("changes") or content
    return str(named.get("name") or f"of {when(document.created)}")


def deleted_list(store: Store, documents: Iterable[Document]) -> list[html.Section]:
    names = {id_: case.name for id_, case in examples().items()} | own_names(store)
    rows = []
    for document in documents:
        key, name = document.key, _name(document)
        if key.kind != "fishery" and key.fishery not in names:
            continue  # it is listed again once its fishery is restored
        place = f" in {names[key.fishery]}" if key.kind != "fishery" else ""
        erase = _button("Erase for good", "erase", key, name, color="red", variant="filled")
        rows.append(
            html.Li(
                [
                    html.Span(
                        [
                            f"{key.kind.capitalize()} ",
                            html.B(name),
                            html.Small(f"{place}, deleted {when(str(document.deleted))}"),
                        ]
                    ),
                    _button("Restore", "restore", key, name),
                    html.Details([html.Summary("Erase…"), erase], className="inline"),
                ]
            )
        )
    section = html.Section([html.H2("Deleted"), html.Ul(rows, className="items")], className="card")
    return [section] if rows else []


def deleted_of(store: Store, fishery_id: str, kind: str) -> list[html.Section]:
    own = (d for d in store.deleted() if (d.key.fishery, d.key.kind) == (fishery_id, kind))
    return deleted_list(store, own)


def register(app: Dash, store: Store) -> None:
    @app.callback(Input({"deleting": ALL, "key": ALL}, "n_clicks"), prevent_initial_call=True)
    def act(_clicks: Any) -> None:
        if button := clicked():
            action, key = button["deleting"], Key(*button["key"].split(" "))
            document = store.get(key)
            what = f"The {key.kind}" + (f" {quoted(_name(document), 80)}" if document else "")
            if action == "erase":
                store.erase(key)
            else:
                store.set_deleted(key, action == "delete")
            announce_save(key.fishery, key.kind)
            gone = (action, key.kind) == ("delete", "table")
            redraw(f"/{key.fishery}/data" if gone else None, _DONE[action].format(what))
