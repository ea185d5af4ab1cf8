"""Taking a comparison away: as a link, a report, a workbook, or a scenario of one's own."""

import secrets
from collections.abc import Callable
from typing import Any
from urllib.parse import urlsplit

import dash_mantine_components as dmc
import flask
from dash import ALL, Dash, Input, Output, State, dcc, html
from dash.exceptions import PreventUpdate

from fishind_app.mse.fields import to_fields
from fishind_app.reports.comparison.document import report
from fishind_app.reports.comparison.record import keep
from fishind_app.reports.comparison.showing import Showing, show
from fishind_app.reports.comparison.workbook import workbook
from fishind_app.reports.exports import evaluation_rows
from fishind_app.tables.writing import rows_csv
from fishind_app.web.compare.request import Request, as_comparison, results_of
from fishind_app.web.components import select, small_button
from fishind_app.web.place import read_query
from fishind_app.web.tab import announce_save, clicked, redraw, this_edit
from fishind_app.workspace.aims import Aims
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.links import dated, follow_link, make_link, why_out_of_date
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Store

_FILES: dict[str, tuple[str, Callable[[Showing], bytes]]] = {
    "html": ("Download the report", report),
    "xlsx": ("Download for Excel", workbook),
    "csv": ("Download CSV", lambda showing: rows_csv(evaluation_rows(showing.evaluation))),
}


def trying() -> dmc.Select:
    label = "Try your own change to a scenario"
    props = {"maw": 360, "size": "sm", "placeholder": "Choose one to start from"}
    return select("try-scenario", label, {}, None, className="backstage", **props)


def layout(*more: Any) -> html.Section:
    buttons = [small_button(label, {"take": suffix}) for suffix, (label, _) in _FILES.items()]
    hint = "Each has the scenarios, years, objectives and weights that are chosen above."
    return html.Section(
        [
            html.H2("Take it with you"),
            html.Div([*buttons, small_button("Make a link", "link-make")], className="actions"),
            html.Div(id="link-made", role="status"),
            html.P(hint, className="hint"),
            *more,
            dcc.Download(id="download"),
        ],
        id="take",
        className="card stack backstage",
    )


def register(app: Dash, store: Store) -> None:
    on_show = [State("run-shown", "data"), State("aims", "data"), State("url", "search")]

    @app.callback(
        Output("download", "data"),
        Input({"take": ALL}, "n_clicks"),
        *on_show,
        prevent_initial_call=True,
    )
    def download(_clicks: Any, shown: Request, aims: str, search: str | None) -> Any:
        if not (button := clicked()):
            raise PreventUpdate
        wanted, chosen = Aims.model_validate_json(aims), read_query(search)
        comparison, evaluations = results_of(store, shown)
        if shown["link"]:
            saved = follow_link(store, shown["fishery"], shown["link"])[1]
            evaluations = dated(
                evaluations, why_out_of_date(store, open_case(store, shown["fishery"]), saved)
            )
        showing = show(comparison, evaluations, wanted, chosen)
        content = _FILES[button["take"]][1](showing)
        return dcc.send_bytes(content, f"{shown['fishery']}-comparison.{button['take']}")

    @app.callback(
        Output("link-made", "children"),
        Input("link-make", "n_clicks"),
        Input("run-shown", "data"),
        Input("aims", "data"),
        Input("url", "search"),
        State("url", "href"),
        prevent_initial_call=True,
    )
    def link(_clicks: Any, shown: Request, aims: str, search: str | None, href: str) -> Any:
        """A link is taken away once it no longer leads to what is on show."""
        if clicked() != "link-make":
            return []
        result = keep(store, shown["fishery"], *results_of(store, shown))
        id_, here = make_link(store, result, Aims.model_validate_json(aims)), urlsplit(href)
        address = f"{here.scheme}://{here.netloc}/{shown['fishery']}/compare/{id_}{search or ''}"
        hint = "It reopens this comparison as it is now, for anyone who may open this fishery."
        if here.hostname in ("127.0.0.1", "localhost", "::1"):
            hint = "It reopens this comparison on this computer. To reach others, " + (
                "open fishind at the address that they use, and make it there."
                if flask.g.is_shared
                else "send the report, or set passwords to share fishind."
            )
        copy = dcc.Clipboard(content=address, title="Copy the link", className="copy")
        field = dmc.TextInput(label="Link", value=address, readOnly=True, description=hint)
        return html.Div([field, copy], className="link")

    @app.callback(Output("try-scenario", "data"), Input("run-shown", "data"))
    def offer_scenarios(shown: Request | None) -> Any:
        procedures = as_comparison(store, shown).run.procedures if shown else ()
        return [{"value": str(row), "label": p.name} for row, p in enumerate(procedures)]

    @app.callback(
        Output("last-scenarios", "data"),
        Input("try-scenario", "value"),
        State("run-shown", "data"),
        State("last-scenarios", "data"),
        prevent_initial_call=True,
    )
    def try_scenario(row: str | None, shown: Request, last: Any) -> Any:
        """It is always a copy, so that what was compared stays as it was."""
        if not row:
            raise PreventUpdate
        library = Library(store, open_case(store, shown["fishery"]))
        procedure, id_ = as_comparison(store, shown).run.procedures[int(row)], secrets.token_hex(6)
        fields = to_fields(procedure.name, procedure, library.fishery)
        if procedure.is_status_quo(library.fishery):  # once changed, its name would mislead
            library.add(id_, "My change", this_edit(), fields)
        else:
            library.copy(id_, fields, "mine", this_edit())
        announce_save(shown["fishery"], "scenario")
        redraw(f"/{shown['fishery']}/scenarios")
        return (last or {}) | {shown["fishery"]: id_}
