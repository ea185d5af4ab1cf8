"""The page of all fisheries: start one, copy one, move one in or out, or delete one."""

from collections import Counter
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, State, dcc, html, set_props

from fishind_app.fishery.draft import Draft
from fishind_app.units import counted
from fishind_app.web import deleting
from fishind_app.web.components import download_link, drop_zone, named, small_button
from fishind_app.web.tab import clicked, redraw
from fishind_app.web.transfers import PREFIX
from fishind_app.workspace.archive import MOST_ARCHIVE_BYTES, SUFFIX
from fishind_app.workspace.copying import copy_fishery
from fishind_app.workspace.fisheries import add_fishery, examples, open_case, own_names
from fishind_app.workspace.store import Key, Store

PATH = "/fisheries"
_WAYS_TO_START = (
    "Data may be catches with an index, a logbook or ages. Start blank to type the biology and "
    "fleet instead, or edit a copy of an example."
)


def copy_button(fishery_id: str, label: str, name: str, **props: Any) -> dmc.Button:
    return small_button(label, {"copy-fishery": fishery_id}, **named(f"{label} of {name}"), **props)


def picker_choices(store: Store) -> list[dict[str, Any]]:
    own = own_names(store)
    twins = Counter(own.values())
    groups = {
        "Yours": {id_: f"{name} ({id_})" if twins[name] > 1 else name for id_, name in own.items()},
        "Examples": {id_: case.name for id_, case in examples().items()},
    }
    return [
        {"group": group, "items": [{"value": id_, "label": name} for id_, name in names.items()]}
        for group, names in groups.items()
        if names
    ]


def layout(store: Store) -> html.Div:
    own = own_names(store)
    if store.is_restricted:
        names = own | {id_: case.name for id_, case in examples().items()}
        rows = [html.Li(dcc.Link(name, href=f"/{id_}/overview")) for id_, name in names.items()]
        body = [html.H1("Choose a fishery."), _listing("Open to you", rows)]
        return html.Div(body, className="stack narrow")

    def row(id_: str, name: str, *buttons: Any) -> html.Li:
        kinds = [document.key.kind for document in store.documents(fishery=id_)]
        holds = [counted(kinds.count(k), k) for k in ("table", "scenario", "result") if k in kinds]
        link = dcc.Link(name, href=f"/{id_}/{'fishery' if id_ in own else 'overview'}")
        export = download_link("Export", f"{PREFIX}/{id_}/export", f"Export {name}")
        return html.Li([html.Span([link, html.Small(f" {', '.join(holds)}")]), export, *buttons])

    yours = [
        row(
            id_,
            name,
            copy_button(id_, "Make a copy", name),
            deleting.delete_button(Key(id_, "fishery"), name),
        )
        for id_, name in own.items()
    ]
    published = [
        row(c.id, c.name, copy_button(c.id, "Edit a copy", c.name)) for c in examples().values()
    ]
    new = [
        html.H2("Start a fishery"),
        dmc.TextInput(id="new-name", label="Name of a new fishery", value=""),
        html.Div(
            [
                dmc.Button("Start from my data", id="new-data"),
                dmc.Button("Start blank", id="new-blank", variant="default"),
            ],
            className="actions",
        ),
        html.P(_WAYS_TO_START, className="hint"),
    ]
    bring = [
        html.H2("Import a fishery"),
        drop_zone(f"Choose a {SUFFIX} file", f"{PREFIX}/import", MOST_ARCHIVE_BYTES),
        html.P("It is added beside the others, and replaces nothing.", className="hint"),
    ]
    answer = "You have no fishery of your own yet. Start one from your data, or from an example."
    if own:
        answer = f"You have {len(own)} {'fishery' if len(own) == 1 else 'fisheries'} of your own."
    return html.Div(
        [
            html.H1(answer),
            html.P(f"Your work is saved as you go, in {store.path.parent}.", className="hint"),
            *([_listing("Yours", yours)] if yours else ()),
            html.Div(
                [html.Section(part, className="card stack") for part in (new, bring)],
                className="grid two",
            ),
            _listing("Examples", published),
            *deleting.deleted_list(store, store.deleted()),
        ],
        className="stack narrow",
    )


def _listing(title: str, rows: list[html.Li]) -> html.Section:
    return html.Section([html.H2(title), html.Ul(rows, className="items")], className="card")


def register(app: Dash, store: Store) -> None:
    @app.callback(
        Input("new-data", "n_clicks"),
        Input("new-blank", "n_clicks"),
        Input("new-name", "n_submit"),
        State("new-name", "value"),
        prevent_initial_call=True,
    )
    def start(_data: Any, _blank: Any, _submits: Any, name: str) -> None:
        if not clicked():
            return
        if 0 < len(name := " ".join(name.split())) <= 80:
            first = "fishery/biology" if clicked() == "new-blank" else "data"
            redraw(f"/{add_fishery(store, Draft.blank(name))}/{first}")
        else:
            set_props("new-name", {"error": "Give it a name, of up to 80 characters."})

    @app.callback(Input({"copy-fishery": ALL}, "n_clicks"), prevent_initial_call=True)
    def copy(_clicks: Any) -> None:
        if button := clicked():
            id_ = copy_fishery(store, open_case(store, button["copy-fishery"]))
            redraw(f"/{id_}/fishery", "This is your own copy. Changes are saved as you type.")
