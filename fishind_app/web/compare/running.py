"""Running the wanted run as a background job, with progress and cancel."""

from contextlib import suppress
from typing import Any

from dash import Dash, Input, Output, State, ctx, no_update
from dash.exceptions import PreventUpdate

from fishind_app.errors import InputError
from fishind_app.web.compare.page import JOB
from fishind_app.web.compare.request import Request, as_comparison
from fishind_app.web.components import notices
from fishind_app.web.jobs import ASKED
from fishind_app.web.page_job import Tell, cancelling, starting
from fishind_app.workspace.comparisons import compute, if_ready
from fishind_app.workspace.store import Store


def register(app: Dash, store: Store) -> None:
    workspace = store.workspace

    def work(request: Request, tell: Tell) -> None:
        comparison = as_comparison(Store(workspace), request)
        compute(workspace, comparison, lambda done, total: tell("Running", done / total))

    JOB.register(app, work)

    @app.callback(
        output=JOB.bar_outputs
        | {
            "shown": Output("run-shown", "data"),
            "cannot_run": Output("run-start", "disabled"),
            "page_class": Output("compare-page", "className"),
        },
        inputs={
            "wanted": Input("run-wanted", "data"),
            "_ended": Input("run-ended", "data"),
            "ending": State("run-job-ending", "data"),
            "_clicks": [Input("run-start", "n_clicks"), Input("run-cancel", "n_clicks")],
            "job": State("run-job-request", "data"),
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
        changes: dict[str, Any] = dict.fromkeys((*JOB.bar_outputs, "shown"), no_update)
        job = job if job and job["fishery"] == fishery_id else None
        opening = status is None and not (job and ending is None)

        is_busy = bool(job and ending is None)
        at_once = "run-wanted" in pressed and wanted.get("at_once") and not is_busy

        def is_stored(run: Request | None) -> bool:
            with suppress(InputError):  # the fishery has changed since
                return bool(run and if_ready(workspace, as_comparison(store, run)))
            return False

        if "run-cancel" in pressed and job and ending is None:
            changes |= cancelling()
            ending = changes["ending"]
        if is_stored(request):
            if request != shown or "run-start" in pressed:
                changes["shown"] = shown = request
        elif request and (opening or at_once or "run-start" in pressed):
            changes |= starting(request)
            job, ending = changes["request"], None
        elif "run-ended" in pressed and ending == {"how": "done"} and job:
            if is_stored(job):  # the choices changed while it ran
                changes["shown"] = shown = {k: v for k, v in job.items() if k != ASKED}
            else:
                ending = {"how": "failed", "cause": "its result could not be kept"}
                changes["ending"] = ending

        running = bool(job and ending is None)
        stale = bool(shown and (request is None or shown["key"] != request["key"]))
        # How a job ended matters only while its run is the one wanted, and is not on show.
        concerns_us = job and request and job["key"] == request["key"] and (stale or not shown)
        return changes | {
            "status": _status(wanted, ending if concerns_us else None, running, stale, bool(shown)),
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
        hint = ", with fewer futures if the computer is short of memory"
        advice = f"Run it again{hint if 'process stopped' in ending['cause'] else ''}."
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
