"""Running the wanted run as a background job, with progress and cancel."""

import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update, set_props
from dash.exceptions import PreventUpdate

from fishind_app.errors import StorageError
from fishind_app.web.compare.request import Request, as_run
from fishind_app.web.compare.saved import to_keep
from fishind_app.web.components import notices
from fishind_app.web.jobs import POLL_MS, cause_of
from fishind_app.workspace.cache import cached_result, stored_result
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.results import keep_result
from fishind_app.workspace.store import Store


def register(app: Dash, workspace: Workspace) -> None:
    # It reports through set_props. An Output would hold `steer` back until the job had ended.
    @app.callback(
        Input("job-request", "data"),
        background=True,
        interval=POLL_MS,
        progress=Output("job-progress", "data"),
        cancel=Input("job-cancel", "data"),
        on_error=lambda error: _report_ending({"how": "failed", "cause": cause_of(error)}),
        prevent_initial_call=True,
    )
    def run_job(set_progress: Callable[[float], None], request: Request) -> None:
        run = as_run(request)
        result = cached_result(workspace, run, lambda done, total: set_progress(done / total))
        with suppress(StorageError):  # showing the result tries again, and reports it
            keep_result(Store(workspace), request["fishery"], run.key, to_keep(result))
        _report_ending({"how": "done"})

    # A progress bar without a value shows that something is starting.
    app.clientside_callback(
        "share => share ? String(share) : null",
        Output("run-progress", "value"),
        Input("job-progress", "data"),
    )

    @app.callback(
        output={
            "job": Output("job-request", "data"),
            "ending": Output("job-ending", "data"),
            "cancel": Output("job-cancel", "data"),
            "progress": Output("job-progress", "data"),
            "shown": Output("run-shown", "data"),
            "status": Output("run-status", "children"),
            "idle": Output("run-running", "hidden"),
            "cannot_run": Output("run-start", "disabled"),
            "page_class": Output("compare-page", "className"),
        },
        inputs={
            "wanted": Input("run-wanted", "data"),
            "_ended": Input("run-ended", "data"),
            "ending": State("job-ending", "data"),
            "_clicks": [Input("run-start", "n_clicks"), Input("run-cancel", "n_clicks")],
            "job": State("job-request", "data"),
            "shown": State("run-shown", "data"),
            "status": State("run-status", "children"),
            "fishery_id": State("fishery-id", "data"),
        },
    )
    def steer(
        wanted: Any,
        _ended: Any,
        ending: Any,
        _clicks: Any,
        job: Any,
        shown: Any,
        status: Any,
        fishery_id: str,
    ) -> dict[str, Any]:
        """Show the wanted run if it is stored. If not, start it as the page opens or on a click."""
        if wanted is None:
            raise PreventUpdate
        request, pressed = wanted["request"], ctx.triggered_prop_ids.values()
        changes: dict[str, Any] = dict.fromkeys(("job", "ending", "cancel", "shown"), no_update)
        job = job if job and job["fishery"] == fishery_id else None
        opening = status is None and not (job and ending is None)

        def is_stored(run: Request | None) -> bool:
            return bool(run and stored_result(workspace, run["key"]))

        if "run-cancel" in pressed and job and ending is None:
            changes["cancel"] = time.time()
            changes["ending"] = ending = {"how": "cancelled"}
        if is_stored(request):
            if request != shown or "run-start" in pressed:
                changes["shown"] = shown = request
        elif request and (opening or "run-start" in pressed):
            # The time makes a repeat of a failed request count as a change.
            changes["job"] = job = request | {"asked": time.time()}
            changes["ending"] = ending = None
        elif "run-ended" in pressed and ending == {"how": "done"} and job:
            if is_stored(job):  # the choices changed while it ran
                changes["shown"] = shown = job
            else:
                ending = {"how": "failed", "cause": "its result could not be saved to disk"}
                changes["ending"] = ending

        running = bool(job and ending is None)
        stale = bool(shown and (request is None or shown["key"] != request["key"]))
        # How a job ended matters only while its run is the one wanted, and is not on show.
        concerns_us = job and request and job["key"] == request["key"] and (stale or not shown)
        return changes | {
            "status": _status(wanted, ending if concerns_us else None, running, stale, bool(shown)),
            "progress": no_update if running else None,
            "idle": not running,
            "cannot_run": running or request is None,
            "page_class": "stack stale" if stale else "stack",
        }


def _status(wanted: Any, ending: Any, running: bool, stale: bool, has_results: bool) -> list[Any]:
    found = notices(
        f"“{name or 'Unnamed'}” is left out until it is corrected on the Scenarios page."
        for name in wanted["faulty"]
    )
    if wanted["problem"]:
        found += notices([wanted["problem"]], "error")
    if running:
        found += notices(["Running the scenarios…"], "busy")
    elif ending and ending["how"] == "failed":
        advice = "Run it again, with fewer futures if the computer is short of memory."
        found += notices([f"The run failed: {ending['cause']}. {advice}"], "error")
    elif ending and ending["how"] == "cancelled":
        found += notices(["The run was cancelled."], "note")
    elif not has_results and not wanted["problem"]:
        found += notices(["Press Run to compare these scenarios."], "note")
    if stale:
        advice = "" if running or wanted["problem"] else " Press Run to update them."
        found += notices(
            [f"The results below are out of date: they are for other choices.{advice}"]
        )
    return found


def _report_ending(ending: dict[str, str]) -> None:
    """Record it where it outlasts the page, then wake the page if it is still open."""
    set_props("job-ending", {"data": ending})
    set_props("run-ended", {"data": time.time()})
