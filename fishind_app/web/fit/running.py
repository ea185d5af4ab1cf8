"""Showing what the open tab needs if it is cached, and otherwise making it in a background job."""

from typing import Any

from dash import Dash, Input, Output, State, no_update

from fishind_app.assessment.fitting.checks import checklist
from fishind_app.assessment.fitting.profiles import SCALES
from fishind_app.assessment.fitting.results import Fit
from fishind_app.errors import Conflict, InputError
from fishind_app.reports.fits import fit_sentence
from fishind_app.web.components import notices, warning_list
from fishind_app.web.fit import views
from fishind_app.web.page_job import PageJob, Tell
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.fits import FIT, PROFILE, SENSITIVITY, FitCase, open_fit
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store

JOB = PageJob("fit")
_OUTPUTS = JOB.outputs | {
    "answer": Output("fit-answer", "children"),
    "problems": Output("fit-problems", "children"),
    "checks": Output("fit-checks", "children"),
    "results": Output("fit-results", "children"),
    "nothing_shown": Output("fit-shown", "hidden"),
    "cannot_use": Output("fit-use", "disabled"),
    "not_profiling": Output("fit-profiling", "hidden"),
    "profiles": Output("fit-profiled", "data"),
    "profiled": Output("fit-profiled", "value"),
    "set_up": Output("fit-set-up", "open"),
}


def opened_fit(store: Store, fishery_id: str, opened: Any) -> FitCase:
    fitting = open_fit(store, open_case(store, fishery_id), opened["id"])
    if fitting.revision != opened["revision"]:
        raise Conflict("This fit was changed in another tab or window. Reload the page.")
    return fitting


def register(app: Dash, workspace: Workspace) -> None:
    def work(job: Any, tell: Tell) -> None:
        opened_fit(Store(workspace), job["fishery"], job).run(job["task"], tell)

    JOB.register(app, work)

    @app.callback(
        output=_OUTPUTS,
        inputs={
            "view": Input("fit-view", "value"),
            "stock": Input("fit-stock", "value"),
            "profiled": Input("fit-profiled", "value"),
            "job": JOB.inputs,
            "opened": State("fit-open", "data"),
            "fishery_id": State("fishery-id", "data"),
        },
    )
    def steer(
        view: str, stock: str, profiled: str | None, job: Any, opened: Any, fishery_id: str
    ) -> dict[str, Any]:
        page: dict[str, Any] = dict.fromkeys(_OUTPUTS, no_update) | JOB.at_rest()
        page |= {"nothing_shown": True, "cannot_use": True, "results": []}
        try:
            fitting = opened_fit(Store(workspace), fishery_id, opened)
            task, fit = FIT, fitting.stored()
            cautions = list(fitting.problem().cautions)
        except Conflict as error:
            return page | {"answer": "This page is out of date.", "status": _explained(error)}
        except InputError as error:  # shown beside the Fit button, which stays in view
            answer = "This model cannot be fitted yet."
            return page | {"answer": answer, "problems": _explained(error), "set_up": True}

        page["answer"] = "Fitting the model…"
        if fit:
            task, choosing = _task(fit, view, profiled)
            page |= choosing | _verdict(fitting, fit, int(stock), cautions)
            if found := fitting.stored(task) if task != FIT else fit:
                shown = views.Shown(fitting, fit, int(stock), None if task == FIT else found)
                return page | {"results": views.VIEWS[view](shown)}
        wanted = {"fishery": fishery_id, "id": opened["id"], "revision": opened["revision"]}
        page |= JOB.wanting(wanted | {"task": task, "key": fitting.key(task)}, job)
        if not fit and page["idle"]:
            page["answer"] = "This model has not been fitted."
        return page


def _explained(error: InputError) -> list[Any]:
    if len(error.problems) < 2:
        return notices([str(error)], "error")
    by_cause: dict[str, list[str]] = {}
    for field, cause in error.problems.items():
        by_cause.setdefault(cause, []).append(f"“{field}”")
    causes = [f"{', '.join(fields)}: {cause}." for cause, fields in by_cause.items()]
    return notices([" ".join(causes)], "error")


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
    return {
        "answer": fit_sentence(fit, checks, stock),
        "checks": [views.checklist(checks), *warning_list(cautions)],
        "nothing_shown": False,
        "cannot_use": fitting.is_in_use and stock == fitting.case.chosen.stock,
    }
