"""The frame round every page, and the routes: /FISHERY/PAGE."""

import time
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from fishind_app.errors import InputError
from fishind_app.mse.run import preview
from fishind_app.web import fisheries, what_if
from fishind_app.web.access import room
from fishind_app.web.compare import page as compare
from fishind_app.web.components import named, notices
from fishind_app.web.fit.running import JOB as FIT_JOB
from fishind_app.web.pages import FIRST_PAGE, PAGES, draw, pages_for
from fishind_app.web.search.request import JOB as SEARCH_JOB
from fishind_app.workspace.fisheries import examples, open_case
from fishind_app.workspace.store import Store

_THEME = {
    "primaryColor": "sea",
    "colors": {
        "sea": ["#e7f3f8", "#cfe5f0", "#a3cde2", "#72b2d3", "#4498c3",
                "#1c82b6", "#0b6a9c", "#095983", "#07496b", "#053953"],
    },
    "fontFamily": "system-ui, 'Segoe UI', sans-serif",
    "defaultRadius": "sm",
    # Or every closed menu would be drawn, with all its options.
    "components": {"Combobox": {"defaultProps": {"keepMounted": False}}},
}  # fmt: skip
_FOLDED: dict[str, Any] = {"aria-expanded": "false", "aria-controls": "nav"}


def layout() -> dmc.MantineProvider:
    header = html.Header(
        [
            html.Span("fishind", className="brand"),
            dmc.Select(
                id="fishery",
                placeholder="Choose a fishery",
                allowDeselect=False,
                **named("Fishery"),
            ),
            html.Button("Menu", className="menu", **_FOLDED),  # on a phone; see assets/page.js
            html.Nav(id="nav"),
            dcc.Link("All fisheries", href=fisheries.PATH, id="all-fisheries", className="all"),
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
            *SEARCH_JOB.lasting_stores(),
            header,
            html.Div(id="who", role="region", **named("Who is signed in")),
            html.Main([offline, *alerts, html.Div(id="page")]),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def prepare_previews() -> None:
    """Compile the kernel if need be, and draw the futures that the first previews share."""
    case = next(iter(examples().values()))
    preview(case.fishery, case.presets[0])


def register(app: Dash, store: Store) -> None:
    @app.callback(
        output={
            "page": Output("page", "children"),
            "who": Output("who", "children"),
            "all": Output("all-fisheries", "children"),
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
            "who": room.who(store),
            "all": "All fisheries" + ", or add yours" * (not store.is_restricted),
            "choices": fisheries.picker_choices(store),
            "path": no_update if path == asked else path,
            "search": no_update if path == asked else "",
        }
        try:
            case = open_case(store, fishery_id or next(iter(examples())))
        except InputError as error:
            own = {fisheries.PATH: fisheries.layout}
            own |= {} if store.is_restricted else {room.PATH: room.layout}
            messages += [] if f"/{fishery_id}" in own else notices([str(error)])
            page = html.Div(
                own.get(f"/{fishery_id}", fisheries.layout)(store), key=str(time.time())
            )
            return shown | {
                "page": page,
                "nav": [],
                "chosen": None,
                "last": no_update,
                "messages": messages,
            }

        pages = pages_for(store)
        if slug and slug not in pages:
            why = "That page is for analysts" if slug in PAGES else f"There is no page at {path}"
            messages += notices([f"{why}, so this is the Overview."])
        slug = slug if slug in pages else FIRST_PAGE
        here = PAGES[slug].under or slug
        links = [
            dcc.Link(page.title, href=f"/{case.id}/{at}", className="here" if at == here else "")
            for at, page in pages.items()
            if not page.under
        ]
        content = draw(store, case, slug, [part for part in parts if part][: PAGES[slug].parts])
        return shown | {
            "page": content,
            "nav": links,
            "chosen": case.id,
            "last": case.id,
            "messages": messages,
        }

    # As after a link, another page starts at its top.
    app.clientside_callback(
        "to => { if (to?.path && to.path !== location.pathname) scrollTo(0, 0); }",
        Input("redraw", "data"),
        prevent_initial_call=True,
    )

    @app.callback(Output("compiling", "hidden"), Input("compiling", "id"))
    def wait_for_compilation(_: str) -> bool:
        prepare_previews()
        return True
