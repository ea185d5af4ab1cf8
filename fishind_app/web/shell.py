"""The frame round every page, and the routes: /FISHERY/PAGE."""

from collections.abc import Callable
from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, ctx, dcc, html, no_update

from fishind_app.engine.year import is_compiled
from fishind_app.web import assumptions, reference_points
from fishind_app.web.compare import page as compare
from fishind_app.web.components import notices
from fishind_app.web.examples import Example, examples
from fishind_app.web.scenarios import page as scenarios

PAGES: dict[str, tuple[str, Callable[[Example], Any]]] = {
    "reference-points": ("Reference points", reference_points.layout),
    "scenarios": ("Scenarios", scenarios.layout),
    "compare": ("Compare", compare.layout),
    "assumptions": ("Assumptions", assumptions.layout),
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
    choices = [{"value": e.id, "label": e.fishery.name} for e in examples().values()]
    header = html.Header(
        [
            html.Span("fishind", className="brand"),
            dmc.Select(
                id="fishery", data=choices, allowDeselect=False, **{"aria-label": "Fishery"}
            ),
            html.Nav(id="nav"),
        ]
    )
    offline = html.P(
        "fishind is not answering, so the results here are out of date and changes are not being "
        "saved. Start it again, then change any field to carry on.",
        className="notice error if-offline",
        role="alert",
    )
    return dmc.MantineProvider(
        [
            dcc.Location(id="url", refresh=False),
            dcc.Store(id="library", storage_type="local"),
            dcc.Store(id="form-update"),  # here, so that leaving a page cannot lose its last edit
            *compare.lasting_stores(),
            header,
            html.Main([offline, html.Div(id="fault", role="alert"), html.Div(id="page")]),
        ],
        theme=_THEME,
        forceColorScheme="light",
    )


def register(app: Dash) -> None:
    @app.callback(
        Output("page", "children"),
        Output("nav", "children"),
        Output("fishery", "value"),
        Output("url", "pathname"),
        Output("fault", "children"),
        Input("url", "pathname"),
        Input("fishery", "value"),
    )
    def route(path: str | None, chosen: str | None) -> tuple[Any, ...]:
        fishery_id, _, page = (path or "").strip("/").partition("/")
        fishery_id, page = fishery_id or next(iter(examples())), page or FIRST_PAGE
        new_path: Any = no_update
        if ctx.triggered_id == "fishery" and chosen:
            fishery_id, page = chosen, page if page in PAGES else FIRST_PAGE
            new_path = f"/{fishery_id}/{page}"

        problems = []
        if fishery_id not in examples() or page not in PAGES:
            problems = [f"There is no page at {path}, so this is the Scenarios page."]
            fishery_id = fishery_id if fishery_id in examples() else next(iter(examples()))
            page = FIRST_PAGE
        links = [
            dcc.Link(title, href=f"/{fishery_id}/{slug}", className="here" if slug == page else "")
            for slug, (title, _) in PAGES.items()
        ]
        content = _page(examples()[fishery_id], page)
        return content, links, fishery_id, new_path, notices(problems)

    @app.callback(Output("compiling", "hidden"), Input("fishery-id", "data"))
    def wait_for_compilation(fishery_id: str) -> bool:
        if not is_compiled():
            examples()[fishery_id].warm_up()
        return True


def _page(example: Example, page: str) -> html.Div:
    compiling = html.P(
        "Preparing the model. The first start on a computer compiles it, which can take half a "
        "minute; later starts are quick.",
        id="compiling",
        className="notice busy",
        role="status",
        hidden=is_compiled(),
    )
    caveat = html.P(
        [
            html.Span("Example", className="badge assumed"),
            " Simulated from published, assumed and tuned values. Not a stock assessment. ",
            dcc.Link("See what is assumed", href=f"/{example.id}/assumptions"),
        ],
        className="caveat",
    )
    return html.Div(
        [dcc.Store(id="fishery-id", data=example.id), caveat, compiling, PAGES[page][1](example)],
        key=f"{example.id}/{page}",
    )
