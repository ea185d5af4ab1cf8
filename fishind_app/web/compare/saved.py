"""Results kept in the workspace: recording each one, and showing earlier ones."""

from typing import Any

import dash_mantine_components as dmc
from dash import Dash, Input, Output, State, html

from fishind_app import __version__
from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.exports import evaluation_rows
from fishind_app.reports.sentences import comparison_sentence
from fishind_app.reports.tables import Table, headline_table
from fishind_app.units import counted
from fishind_app.web import deleting
from fishind_app.web.components import download_link, notices, table
from fishind_app.web.transfers import PREFIX
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.results import RunSize, SavedResult
from fishind_app.workspace.scenarios import Library
from fishind_app.workspace.store import Key, Store


def to_keep(evaluation: Evaluation) -> SavedResult:
    summary = headline_table(evaluation, with_intervals=True)
    return SavedResult(
        version=__version__,
        fishery=evaluation.fishery.model_dump(mode="json"),
        procedures=tuple(o.procedure.model_dump(mode="json") for o in evaluation.outcomes),
        settings=RunSize(**evaluation.settings.model_dump()),
        answer=comparison_sentence(evaluation),
        warnings=evaluation.warnings,
        summary=tuple(map(tuple, [summary.head, *summary.rows])),
        measures=tuple(map(tuple, evaluation_rows(evaluation))),
    )


def choices(store: Store, fishery_id: str) -> list[dict[str, str]]:
    options = []
    for document in reversed(store.documents("result", fishery_id)):
        saved = SavedResult.model_validate_json(document.content)
        size = [counted(len(saved.procedures), "scenario"), counted(saved.settings.years, "year")]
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
    deleted = [d for d in store.deleted() if (d.key.fishery, d.key.kind) == (fishery_id, "result")]
    return [html.Section(body, className="card stack"), *deleting.deleted_list(store, deleted)]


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
        saved, case = (
            SavedResult.model_validate_json(document.content),
            open_case(store, fishery_id),
        )
        why: str | None = "the fishery has been changed"
        if not case.problems:
            why = saved.why_out_of_date(case.fishery, Library(store, case).runnable()[0].values())
        head, *rows = map(list, saved.summary)
        settings = saved.settings
        actions = [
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
