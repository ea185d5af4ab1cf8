"""Showing what the open tab needs if it is cached, and otherwise making it in a background job."""

import time
from collections.abc import Callable
from typing import Any

from dash import Dash, Input, Output, State, ctx, html, no_update, set_props

from fishind_app.assessment.fitting.checks import checklist
from fishind_app.assessment.fitting.refits import SCALES
from fishind_app.assessment.fitting.results import Fit
from fishind_app.errors import Conflict, InputError
from fishind_app.reports.fits import fit_sentence
from fishind_app.web.components import notices
from fishind_app.web.fit import views
from fishind_app.web.jobs import POLL_MS, cause_of
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.fits import FIT, PROFILE, SENSITIVITY, FitCase, open_fit
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store

_OUTPUTS = {
    "answer": Output("fit-answer", "children"),
    "status": Output("fit-status", "children"),
    "checks": Output("fit-checks", "children"),
    "results": Output("fit-results", "children"),
    "nothing_shown": Output("fit-shown", "hidden"),
    "cannot_use": Output("fit-use", "disabled"),
    "idle": Output("fit-running", "hidden"),
    "not_stopped": Output("fit-stopped", "hidden"),
    "not_profiling": Output("fit-profiling", "hidden"),
    "profiles": Output("fit-profiled", "data"),
    "profiled": Output("fit-profiled", "value"),
    "set_up": Output("fit-set-up", "open"),
    "job": Output("fit-job-request", "data"),
    "ending": Output("fit-job-ending", "data"),
    "cancel": Output("fit-job-cancel", "data"),
    "progress": Output("fit-job-progress", "data"),
}


def opened_fit(store: Store, fishery_id: str, opened: Any) -> FitCase:
    fitting = open_fit(store, open_case(store, fishery_id), opened["id"])
    if fitting.revision != opened["revision"]:
        raise Conflict("This fit was changed in another tab or window. Reload the page.")
    return fitting


def register(app: Dash, workspace: Workspace) -> None:
    @app.callback(
        Input("fit-job-request", "data"),
        background=True,
        interval=POLL_MS,
        progress=Output("fit-job-progress", "data"),
        cancel=Input("fit-job-cancel", "data"),
        on_error=lambda error: _report_ending({"how": "failed", "cause": cause_of(error)}),
        prevent_initial_call=True,
    )
    def run_job(set_progress: Callable[[Any], None], job: Any) -> None:
        last_told = 0.0

        def tell(step: str, share: float) -> None:
            nonlocal last_told
            if time.monotonic() - last_told > 0.1:  # each report is a write to disk
                last_told = time.monotonic()
                set_progress({"step": step, "share": share})

        try:
            opened_fit(Store(workspace), job["fishery"], job).run(job["task"], tell)
        except InputError as error:
            _report_ending({"how": "failed", "cause": str(error).rstrip(".")})
        else:
            _report_ending({"how": "done"})

    app.clientside_callback(
        "told => [told?.share ? String(told.share) : null, `${told?.step ?? 'Starting'}…`]",
        Output("fit-progress", "value"),
        Output("fit-step", "children"),
        Input("fit-job-progress", "data"),
    )

    @app.callback(
        output=_OUTPUTS,
        inputs={
            "view": Input("fit-view", "value"),
            "stock": Input("fit-stock", "value"),
            "profiled": Input("fit-profiled", "value"),
            "_others": [
                Input("fit-ended", "data"),
                Input("fit-cancel", "n_clicks"),
                Input("fit-again", "n_clicks"),
            ],
            "job": State("fit-job-request", "data"),
            "ending": State("fit-job-ending", "data"),
            "opened": State("fit-open", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
    )
    def steer(
        view: str, stock: str, profiled: str | None, _others: Any, job: Any, ending: Any,
        opened: Any, fishery_id: str,
    ) -> dict[str, Any]:  # fmt: skip
        page: dict[str, Any] = dict.fromkeys(_OUTPUTS, no_update)
        page |= dict.fromkeys(("nothing_shown", "cannot_use", "idle", "not_stopped"), True)
        page |= {"status": [], "results": []}
        try:
            fitting = opened_fit(Store(workspace), fishery_id, opened)
            task, fit = FIT, fitting.stored()
            cautions = list(fitting.problem().cautions)
        except InputError as error:
            is_old = isinstance(error, Conflict)
            answer = "This page is out of date." if is_old else "This model cannot be fitted yet."
            return page | {"answer": answer, "status": _explained(error), "set_up": not is_old}

        page["answer"] = "Fitting the model…"
        if fit:
            task, choosing = _task(fit, view, profiled)
            page |= choosing | _verdict(fitting, fit, int(stock), cautions)
            if found := fitting.stored(task) if task != FIT else fit:
                shown = views.Shown(fitting, fit, int(stock), None if task == FIT else found)
                return page | {"results": views.VIEWS[view](shown)}
        wanted = {"fishery": fishery_id, "id": opened["id"], "revision": opened["revision"]}
        page |= _job(wanted | {"task": task, "key": fitting.key(task)}, job, ending)
        return page | (
            {"answer": "This model has not been fitted."} if not fit and page["idle"] else {}
        )


def _explained(error: InputError) -> list[Any]:
    if len(error.problems) < 2:
        return notices([str(error)], "error")
    items = [html.Li(f"{field} {cause}.") for field, cause in error.problems.items()]
    return [html.Div(["Under Set-up:", html.Ul(items)], className="notice error")]


def _task(fit: Fit, view: str, profiled: str | None) -> tuple[str, dict[str, Any]]:
    """What must be computed for a tab, and the state of the menu of profiles."""
    free = {slot.key: slot for slot in fit.problem.space.free}
    if view != views.PROFILES or not free:
        return SENSITIVITY if view == views.SENSITIVITY else FIT, {"not_profiling": True}
    first = min(free, key=lambda key: free[key].parameter.key not in SCALES)
    return PROFILE + (key := profiled if profiled in free else first), {
        "not_profiling": False,
        "profiles": [{"value": key, "label": slot.label} for key, slot in free.items()],
        "profiled": no_update if key == profiled else key,
    }


def _verdict(fitting: FitCase, fit: Fit, stock: int, cautions: list[str]) -> dict[str, Any]:
    checks = checklist(fit)
    above: list[Any] = [views.checklist(checks)]
    if cautions:
        above.append(html.Div(html.Ul(list(map(html.Li, cautions))), className="notice warning"))
    return {
        "answer": fit_sentence(fit, checks, stock),
        "checks": above,
        "nothing_shown": False,
        "cannot_use": fitting.is_in_use and len(fit.stocks) == 1,
    }


def _job(wanted: dict[str, Any], job: Any, ending: Any) -> dict[str, Any]:
    """Start it, unless it is running, or has just been cancelled or has failed."""
    pressed = ctx.triggered_id
    is_ours = bool(job and job["key"] == wanted["key"])
    if not is_ours or (ending and pressed not in ("fit-ended", "fit-cancel")):
        # The time makes a repeat of a failed request count as a change.
        request = wanted | {"asked": time.time()}
        return {"job": request, "ending": None, "progress": None, "idle": False}
    if ending is None and pressed != "fit-cancel":
        return {"idle": False}
    if ending is None or ending["how"] == "cancelled":
        return {
            "cancel": time.time(),
            "ending": {"how": "cancelled"},
            "status": notices(["It was cancelled."], "note"),
            "not_stopped": False,
        }
    cause = ending.get("cause", "its result could not be saved to disk")
    return {"status": notices([f"It failed: {cause}."], "error"), "not_stopped": False}


def _report_ending(ending: dict[str, str]) -> None:
    """Record it where it outlasts the page, then wake the page if it is still open."""
    set_props("fit-job-ending", {"data": ending})
    set_props("fit-ended", {"data": time.time()})
