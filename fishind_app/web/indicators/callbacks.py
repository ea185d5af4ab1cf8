"""Running saves the model and redraws the page. `show` then fits it, or finds it cached."""

from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, set_props

from fishind_app.errors import Conflict, InputError, StorageError
from fishind_app.indicators.catch_rates.selection import select_terms
from fishind_app.reports.catch_rates import index_sentence, selection_sentence
from fishind_app.web.components import badge, notices, options, warning_list
from fishind_app.web.indicators import form
from fishind_app.web.indicators.views import VIEWS, Shown, one_term
from fishind_app.web.tab import clicked, redraw
from fishind_app.workspace import analyses
from fishind_app.workspace.analyses import SUGGESTED, Analysis, SavedAnalysis
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.indices import keep_index
from fishind_app.workspace.logbooks import open_logbook
from fishind_app.workspace.naming import unused_name
from fishind_app.workspace.store import Store

_SIMULATED = (
    " No vessel made these records. They follow this example’s model, with made-up gains in "
    "fishing power, and the truth is drawn in."
)


def register(app: Dash, store: Store) -> None:
    page = [State("analysis-open", "data"), State("fishery-id", "data")]

    def shown_for(opened: Any, fishery_id: str) -> Shown:
        case = open_case(store, fishery_id)
        analysis = analyses.open_analysis(store, case, opened["id"])
        if analysis.revision != opened["revision"]:
            raise Conflict("This analysis was changed in another tab or window. Reload the page.")
        return Shown(store, case, analysis, analyses.result_of(store, case, analysis.saved))

    def save(
        fishery_id: str, id_: str, revision: int, saved: SavedAnalysis, message: str | None = None
    ) -> None:
        taken = [
            a.saved.name for a in analyses.analyses_of(store, fishery_id).values() if a.id != id_
        ]
        saved = saved.model_copy(update={"name": unused_name(saved.name, taken, 200)})
        analyses.save_analysis(store, fishery_id, Analysis(id_, saved, revision))
        redraw(f"/{fishery_id}/indicators/{id_}", message)

    @app.callback(
        Input("analysis-picker", "value"), State("fishery-id", "data"), prevent_initial_call=True
    )
    def pick(id_: str, fishery_id: str) -> None:
        redraw(f"/{fishery_id}/indicators/{id_}")

    @app.callback(
        Output("indicator-answer", "children"),
        Output("indicator-notices", "children"),
        Output("indicator-results", "children"),
        Input("indicator-view", "value"),
        page,
    )
    def show(view: str, opened: Any, fishery_id: str) -> tuple[str, list[Any], list[Any]]:
        try:
            shown = shown_for(opened, fishery_id)
            content = VIEWS[view](shown)
        except InputError as error:
            answer = (
                "This page is out of date."
                if isinstance(error, Conflict)
                else "This model gives no index."
            )
            return answer, notices([str(error)], "error"), []
        above: list[Any] = []
        if shown.result.origin == "simulated":
            above.append(html.P([badge("simulated"), _SIMULATED], className="hint"))
        above += warning_list(shown.result.warnings)
        return index_sentence(shown.result), above, content

    @app.callback(
        Output("influence-detail", "children"),
        Input("influence-term", "value"),
        page,
        prevent_initial_call=True,
    )
    def show_term(position: str, opened: Any, fishery_id: str) -> Any:
        result = shown_for(opened, fishery_id).result
        return one_term(result, result.influences[int(position)])

    @app.callback(
        Output("analysis-changed", "hidden"),
        Output({"model": "interactions"}, "data"),
        Output({"model": "power_terms"}, "data"),
        Input({"model": ALL}, "value"),
        State("analysis-open", "data"),
        prevent_initial_call=True,
    )
    def follow_menus(_values: Any, opened: Any) -> tuple[Any, ...]:
        values = _by_name(ctx.inputs_list[0], opened)
        menus = form.dependent_choices(opened["time"], values).values()
        return values == opened["values"], *map(options, menus)

    @app.callback(
        Input("analysis-run", "n_clicks"),
        Input("analysis-copy", "n_clicks"),
        State({"model": ALL}, "value"),
        page,
        prevent_initial_call=True,
    )
    def run(_run: Any, _copy: Any, _values: Any, opened: Any, fishery_id: str) -> None:
        if not (button := clicked()):
            return
        values, case = _by_name(ctx.states_list[0], opened), open_case(store, fishery_id)
        is_new = button == "analysis-copy" or opened["id"].startswith(SUGGESTED)
        if opened["id"].startswith(SUGGESTED) and values["name"] == opened["values"]["name"]:
            values["name"] = "My model"
        try:
            logbook = open_logbook(store, case, opened["table"], values["species"])
            saved = form.as_saved(logbook, opened["table"], values)
            save(
                fishery_id,
                opened["spare"] if is_new else opened["id"],
                0 if is_new else opened["revision"],
                saved,
            )
        except StorageError:
            raise
        except InputError as error:
            advice = " Yours is not saved. Press Run as a copy to keep both." * isinstance(
                error, Conflict
            )
            set_props("analysis-problems", {"children": notices([f"{error}{advice}"], "error")})

    @app.callback(
        Input("analysis-stepwise", "n_clicks"),
        page,
        running=[(Output("analysis-stepwise", "loading"), True, False)],
        prevent_initial_call=True,
    )
    def stepwise(_clicks: Any, opened: Any, fishery_id: str) -> None:
        if not clicked():
            return
        shown = shown_for(opened, fishery_id)
        saved = shown.analysis.saved
        selection = select_terms(
            open_logbook(store, shown.case, saved.table, saved.species), shown.result.model
        )
        if not selection.removed:
            redraw(message=selection_sentence(selection))
            return
        model = selection.model.model_copy(update={"known_power": {}}).model_dump(mode="json")
        copy = saved.model_copy(update={"name": f"{saved.name[:65]}, stepwise", "model": model})
        save(fishery_id, opened["spare"], 0, copy, selection_sentence(selection))

    @app.callback(Input("index-keep", "n_clicks"), page, prevent_initial_call=True)
    def keep(_clicks: Any, opened: Any, fishery_id: str) -> None:
        if not clicked():
            return
        try:
            shown = shown_for(opened, fishery_id)
            table_id = keep_index(store, shown.case, shown.analysis)
        except InputError as error:
            set_props("analysis-problems", {"children": notices([str(error)], "error")})
        else:
            message = "The index is now one of this fishery’s tables, ready for the Model fit page."
            redraw(f"/{fishery_id}/data/{table_id}", message)


def _by_name(fields: list[dict[str, Any]], opened: Any) -> dict[str, Any]:
    """A cleared field has no value at all, where it began with an empty one of its own type."""
    values = {}
    for field in fields:
        name, before = field["id"]["model"], opened["values"][field["id"]["model"]]
        values[name] = field.get("value") or (
            [] if isinstance(before, list) else None if name in form.SINGLE else ""
        )
    return values
