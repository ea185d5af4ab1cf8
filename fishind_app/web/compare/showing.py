"""From a stored result to the page, with what is derived from it cached."""

from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, State, dcc, set_props
from dash.exceptions import PreventUpdate
from flask_caching import Cache

from fishind_app.mse.outcome import Evaluation
from fishind_app.reports.exports import evaluation_rows
from fishind_app.reports.sentences import comparison_sentence
from fishind_app.tables.writing import rows_csv
from fishind_app.web.compare import results
from fishind_app.web.compare.request import Request, as_run
from fishind_app.web.compare.saved import choices, to_keep
from fishind_app.workspace.cache import cached_result
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.results import keep_result
from fishind_app.workspace.store import Store


def register(app: Dash, workspace: Workspace, cache: Cache) -> None:
    def derived(shown: Request | None, name: str, make: Callable[[Evaluation], Any]) -> Any:
        if shown is None:
            raise PreventUpdate
        run = as_run(shown)
        key = f"{run.key}/{shown['colours']}/{shown['kinds']}/{name}"
        if (found := cache.get(key)) is None:
            found = make(cached_result(workspace, run))
            cache.set(key, found)
        return found

    @app.callback(
        Output("compare-answer", "children"),
        Output("compare-results", "children"),
        Input("run-shown", "data"),
    )
    def show_results(shown: Any) -> Any:
        return derived(
            shown,
            "page",
            lambda e: (
                comparison_sentence(e),
                results.results(e, shown["colours"], shown["kinds"]),
            ),
        )

    @app.callback(Input("run-shown", "data"))
    def keep(shown: Any) -> None:
        """A job keeps its own result, but one that was already in the cache had no job."""
        store, result = Store(workspace), derived(shown, "kept", to_keep)
        keep_result(store, shown["fishery"], shown["key"], result)
        set_props("saved-picker", {"data": choices(store, shown["fishery"])})

    @app.callback(
        Output("compare-trajectories", "children"),
        Input("trajectory-picker", "value"),
        State("run-shown", "data"),
    )
    def show_trajectories(picked: list[str] | None, shown: Any) -> Any:
        rows = [int(row) for row in picked or ()]
        return derived(
            shown, f"years {rows}", lambda e: results.trajectories(e, shown["colours"], rows)
        )

    @app.callback(
        Output("download", "data"),
        Input("download-csv", "n_clicks"),
        State("run-shown", "data"),
        prevent_initial_call=True,
    )
    def download(clicks: int | None, shown: Any) -> Any:
        if not clicks:
            raise PreventUpdate
        content = rows_csv(derived(shown, "csv", evaluation_rows))
        return dcc.send_bytes(content, f"{shown['fishery']}-comparison.csv", type="text/csv")
