"""Changing, saving and choosing a fit. Saving redraws the page, which then fits it."""

from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, no_update, set_props
from dash.exceptions import PreventUpdate

from fishind_app.assessment.fitting.checks import checklist
from fishind_app.assessment.fitting.setup import Setup
from fishind_app.errors import Conflict, InputError, StorageError
from fishind_app.reports.fit_exports import history_rows
from fishind_app.tables.writing import rows_csv
from fishind_app.web.components import notices
from fishind_app.web.fit import form
from fishind_app.web.fit.running import opened_fit
from fishind_app.web.fit.values import Values, as_setup, as_values, field_name
from fishind_app.web.tab import announce_save, clicked, redraw
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.fits import (
    SUGGESTED,
    FitCase,
    choose_no_fit,
    is_usual_name,
    saved_fit,
    usual_name,
)
from fishind_app.workspace.store import Store

_NAME = field_name("name")


def register(app: Dash, store: Store) -> None:
    page = [State("fit-open", "data"), State("fishery-id", "data")]

    def save(fishery_id: str, opened: Any, name: str, setup: Setup, as_copy: bool) -> FitCase:
        is_new = as_copy or opened["id"] == SUGGESTED
        id_, revision = (opened["spare"], 0) if is_new else (opened["id"], opened["revision"])
        fitting = FitCase(
            store, open_case(store, fishery_id), id_, saved_fit(name, setup), revision
        )
        return fitting.save()

    @app.callback(
        Input("fit-picker", "value"), State("fishery-id", "data"), prevent_initial_call=True
    )
    def pick(id_: str, fishery_id: str) -> None:
        redraw(f"/{fishery_id}/fit/{id_}")

    @app.callback(
        Output("fit-form", "children"),
        Input("fit-unfold", "n_clicks"),
        Input("fit-set-up", "open"),
        State({"fit": ALL}, "id"),
        page,
        prevent_initial_call=True,
    )
    def unfold(clicks: int | None, is_open: bool, drawn: Any, opened: Any, fishery_id: str) -> Any:
        """Not before, since its hundred fields take longer to draw than the results do."""
        if drawn or not (clicks or is_open):
            raise PreventUpdate
        saved = saved_fit("-", as_setup(opened["values"]))
        fitting = FitCase(store, open_case(store, fishery_id), opened["id"], saved)
        return form.form(fitting, opened["values"])

    @app.callback(
        Output("fit-changed", "hidden"),
        Output("fit-shape", "data"),
        Output("fit-typed", "data"),
        Input({"fit": ALL}, "value"),
        State("fit-shape", "data"),
        State("fit-typed", "data"),
        page,
        prevent_initial_call=True,
    )
    def follow_form(
        _values: Any, shape: Any, earlier: Values, opened: Any, fishery_id: str
    ) -> tuple[bool, Any, Values]:
        """`earlier` keeps what was typed for another model, in case that is chosen again."""
        values = _typed(ctx.inputs_list[0])
        unchanged = all(opened["values"].get(name) == (v or None) for name, v in values.items())
        drawn, setup = as_setup(as_values(shape), shaping_only=True), as_setup(values, True)
        if setup.catches != drawn.catches:  # another table has other stocks
            setup = setup.model_copy(update={"stocks": ()})
        if setup == drawn:
            return unchanged, no_update, earlier | values
        fitting = FitCase(store, open_case(store, fishery_id), opened["id"], saved_fit("-", setup))
        set_props("fit-form", {"children": form.form(fitting, earlier | values)})
        return unchanged, fitting.saved.setup, earlier | values

    @app.callback(
        Input("fit-run", "n_clicks"),
        Input("fit-copy", "n_clicks"),
        Input("fit-sample", "n_clicks"),
        State({"fit": ALL}, "value"),
        page,
        prevent_initial_call=True,
    )
    def run(
        _run: Any, _copy: Any, _sample: Any, _values: Any, opened: Any, fishery_id: str
    ) -> None:
        if not (button := clicked()):
            return
        values = _typed(ctx.states_list[0]) or opened["values"]
        try:
            setup = as_setup(
                values | ({field_name("mcmc"): "yes"} if button == "fit-sample" else {})
            )
            name = " ".join(values[_NAME].split())[:120]
            is_new = button != "fit-run" or opened["id"] == SUGGESTED
            if not name or is_usual_name(name) or (is_new and name == opened["values"][_NAME]):
                name = usual_name(setup)
            saved = save(fishery_id, opened, name, setup, as_copy=is_new)
        except StorageError:
            raise
        except InputError as error:
            set_props("fit-set-up", {"open": True})
            set_props("fit-problems", {"children": notices(_in_words(error), "error")})
        else:
            redraw(f"/{fishery_id}/fit/{saved.id}")

    @app.callback(
        Input("fit-use", "n_clicks"), State("fit-stock", "value"), page, prevent_initial_call=True
    )
    def use(_clicks: Any, stock: str, opened: Any, fishery_id: str) -> None:
        if not clicked():
            return
        fitting = opened_fit(store, fishery_id, opened)
        if fitting.stored() is None:
            redraw(message="The data have changed, so the model is being fitted again first.")
            return
        if fitting.id == SUGGESTED:  # which would otherwise change with the data
            name = usual_name(fitting.setup)
            fitting = replace(
                fitting, id=opened["spare"], saved=saved_fit(name, fitting.setup)
            ).save()
        fitting.choose(int(stock))
        announce_save(fishery_id, "fishery")
        message = "Reference points and scenarios now use this fit."
        if open_case(store, fishery_id).problems:
            message += " They still need the fleet, on the Fishery page."
        redraw(f"/{fishery_id}/fit/{fitting.id}", message)

    @app.callback(
        Input("fit-stop-using", "n_clicks"), State("fishery-id", "data"), prevent_initial_call=True
    )
    def stop_using(_clicks: Any, fishery_id: str) -> None:
        if clicked():
            choose_no_fit(store, fishery_id)
            announce_save(fishery_id, "fishery")
            redraw(message="Reference points and scenarios no longer use a fit.")

    @app.callback(
        Output("fit-file", "data"),
        Input("fit-download", "n_clicks"),
        page,
        prevent_initial_call=True,
    )
    def download(clicks: int | None, opened: Any, fishery_id: str) -> Any:
        if not clicks:
            raise PreventUpdate
        fitting = opened_fit(store, fishery_id, opened)
        fit = fitting.result()
        content = rows_csv(history_rows(fit, checklist(fit), fitting.materials.is_simulated))
        return dcc.send_bytes(content, f"{fishery_id}-fit.csv", type="text/csv")


def _typed(fields: list[dict[str, Any]]) -> Values:
    typed = {field["id"]["fit"]: field.get("value") or "" for field in fields}
    return {name: v.strip() if isinstance(v, str) else v for name, v in typed.items()}


def _in_words(error: InputError) -> list[str]:
    if isinstance(error, Conflict):
        return [f"{error} Yours is not saved. Press Fit as a copy to keep both."]
    found = []
    for path, cause in error.problems.items():
        table, _, key = path.rpartition(".")
        row = f" of {table.partition('.')[2]}" if table.startswith("parameters") else ""
        found.append(f"“{form.LABELS.get(key, key)}”{row} {cause}.")
    return found or [str(error)]
