"""Each change to a tool's form is saved, and its findings follow. An example's are not saved."""

from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, dcc, no_update, set_props
from dash.exceptions import PreventUpdate

from fishind_app.errors import Conflict, InputError, StorageError
from fishind_app.fishery.options import described, with_defaults
from fishind_app.tables.writing import csv_bytes
from fishind_app.tools.running import by_option
from fishind_app.tools.saved import ToolCase
from fishind_app.web.components import matched, notices
from fishind_app.web.quota.arriving import THEN_QUOTA, open_with_table
from fishind_app.web.tab import clicked, redraw, this_edit
from fishind_app.web.tools.page import results
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.store import Store
from fishind_app.workspace.tool_settings import ToolSettings, save_settings, settings_of


def register(app: Dash, store: Store) -> None:
    page = [State("tool-open", "data"), State("fishery-id", "data")]

    def as_shown(fields: list[dict[str, Any]], opened: Any, fishery_id: str) -> ToolCase:
        values = {field["id"]["tool"]: _as_text(field.get("value")) for field in fields}
        settings = ToolSettings(
            tables=opened["tables"], values={k: v for k, v in values.items() if v}
        )
        return ToolCase(store, open_case(store, fishery_id), opened["command"], settings)

    def save(shown: ToolCase, opened: Any) -> None:
        edit = this_edit(opened["revision"])
        try:
            save_settings(store, shown.case.id, shown.command, shown.saved, edit)
        except Conflict:
            raise Conflict("These settings were changed in another tab. Reload the page.") from None

    @app.callback(
        output={
            "answer": Output("tool-answer", "children"),
            "results": Output("tool-results", "children"),
            "hidden": Output({"tool-box": ALL}, "hidden"),
        },
        inputs={"_fields": Input({"tool": ALL}, "value"), "page": page},
    )
    def show(_fields: Any, page: Any) -> dict[str, Any]:
        shown = as_shown(ctx.args_grouping["_fields"], *page)
        tool, values = shown.tool, with_defaults(shown.tool.options, shown.saved.values)
        applies = {one.name: one.applies(values) for one in described(tool.options)}
        hidden = {"hidden": [not applies[name] for name in matched("hidden", "tool-box")]}
        try:
            if ctx.triggered_id and not shown.example:
                save(shown, page[0])
            findings = shown.findings()
        except StorageError:
            raise
        except InputError as error:
            for section in {one.shown.section for one, _ in by_option(tool, error)} - {""}:
                set_props({"tool-section": section}, {"open": True})
            causes = [f"“{one.shown.label}” {cause}." for one, cause in by_option(tool, error)]
            errors = notices(causes or [str(error)], "error")
            return hidden | {"answer": "There is no result yet.", "results": errors}
        return hidden | {"answer": findings.answer, "results": results(findings)}

    @app.callback(Input({"tool-table": ALL}, "value"), page, prevent_initial_call=True)
    def choose_table(_tables: Any, opened: Any, fishery_id: str) -> None:
        if not clicked():
            return
        chosen = {field["id"]["tool-table"]: field["value"] for field in ctx.inputs_list[0]}
        # The form may be showing an example's values, which are not this fishery's.
        saved, _ = settings_of(store, fishery_id, opened["command"])
        saved = saved.model_copy(update={"tables": opened["tables"] | chosen})
        save(replace(as_shown([], opened, fishery_id), saved=saved), opened)
        redraw()

    @app.callback(
        Output("tool-file", "data"),
        Input({"tool-download": ALL}, "n_clicks"),
        Input({"tool-keep": ALL}, "n_clicks"),
        State({"tool": ALL}, "value"),
        page,
        prevent_initial_call=True,
    )
    def export(_download: Any, _keep: Any, _fields: Any, opened: Any, fishery_id: str) -> Any:
        if not (button := clicked()):
            raise PreventUpdate
        shown = as_shown(ctx.states_list[0], opened, fishery_id)
        if key := button.get("tool-keep"):
            save(shown, opened)  # so that the table can tell when they change
            table_id = shown.keep(key.removesuffix(THEN_QUOTA))
            if key.endswith(THEN_QUOTA):
                open_with_table(store, shown.case, table_id)
            else:
                redraw(f"/{fishery_id}/data/{table_id}", "It is now one of this fishery’s tables.")
            return no_update
        (one,) = (one for one in shown.findings().exports if one.key == button["tool-download"])
        name = f"{fishery_id}-{shown.command}-{one.key}".removesuffix("-csv")
        return dcc.send_bytes(csv_bytes(one.frame), f"{name}.csv", type="text/csv")


def _as_text(value: str | list[str] | None) -> str:
    """A list always has a semicolon, since one of its names may have a comma."""
    return (
        "".join(f"{name};" for name in value) if isinstance(value, list) else (value or "").strip()
    )
