"""Results kept in the workspace: the summaries of earlier ones."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, dcc, html

from fishind_app.reports.tables import Table
from fishind_app.units import counted
from fishind_app.web import deleting
from fishind_app.web.components import download_link, notices, table
from fishind_app.web.transfers import PREFIX
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.links import why_out_of_date
from fishind_app.workspace.results import SavedResult
from fishind_app.workspace.store import Key, Store


def choices(store: Store, fishery_id: str) -> list[dict[str, str]]:
    options = []
    for document in reversed(store.documents("result", fishery_id)):
        saved = SavedResult.model_validate_json(document.content)
        size = [counted(len(saved.procedures), "scenario"), counted(saved.settings.years, "year")]
        size += [counted(len(saved.worlds), "operating model")] * (len(saved.worlds) > 1)
        label = f"{deleting.when(document.created)}: {', '.join(size)}"
        options.append({"value": document.key.id, "label": label})
    return options


def layout(store: Store, fishery_id: str) -> list[Any]:
    picker = dmc.Select(
        id="saved-picker",
        label="Saved result",
        data=choices(store, fishery_id),
        placeholder="Choose one",
        maw=520,
    )
    hint = "The summary of every comparison is kept, with all that it was made from."
    body = [
        html.H2("Saved results"),
        html.P(hint, className="hint"),
        picker,
        html.Div(id="saved-result", className="stack"),
    ]
    return [
        html.Section(body, className="card stack"),
        *deleting.deleted_of(store, fishery_id, "result"),
    ]


def register(app: Dash, store: Store) -> None:
    @app.callback(
        Output("saved-result", "children"),
        Input("saved-picker", "value"),
        State("fishery-id", "data"),
        prevent_initial_call=True,
    )
    def show_result(result_id: str | None, fishery_id: str) -> list[Any]:
        document = store.get(Key(fishery_id, "result", result_id or ""))
        if document is None or document.deleted:
            return []
        saved = SavedResult.model_validate_json(document.content)
        why = why_out_of_date(store, open_case(store, fishery_id), saved)
        head, *rows = map(list, saved.summary)
        settings = saved.settings
        actions = [
            dcc.Link("Open it", href=f"/{fishery_id}/compare/{result_id}", className="button"),
            download_link("Download its CSV", f"{PREFIX}/{fishery_id}/results/{result_id}"),
            deleting.delete_button(document.key, "this result"),
            html.Span(
                f"Medians and 95% intervals of {settings.replicates:,} futures, from seed "
                f"{settings.seed}, by fishind {saved.version}.",
                className="hint",
            ),
        ]
        return [
            *notices([f"This result is out of date: {why} since."] if why else []),
            html.H3(saved.answer),
            table(Table(head, rows), "Saved result"),
            html.Div(actions, className="actions"),
            *notices(saved.warnings, "note"),
        ]
