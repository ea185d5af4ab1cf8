"""A page's background job, with progress, cancel and another try. Its result goes to the cache."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from dash import Dash, Input, Output, State, ctx, dcc, html, no_update

from fishind_app.errors import InputError
from fishind_app.web.components import notices, small_button
from fishind_app.web.jobs import ASKED, POLL_MS, cause_of, report_ending

Tell = Callable[[str, float], None]  # what is being done, and the share of it that is finished
_LASTING = ("request", "progress", "ending", "cancel")


def starting(wanted: dict[str, Any]) -> dict[str, Any]:
    """For a job's outputs. The time makes a repeat of a failed request count as a change."""
    request = wanted | {ASKED: time.time()}
    return {"request": request, "ending": None, "progress": None, "idle": False}


def cancelling() -> dict[str, Any]:
    return {"cancel": time.time(), "ending": {"how": "cancelled"}}


@dataclass(frozen=True)
class PageJob:
    name: str  # which starts each of its components' ids

    def _id(self, part: str) -> str:
        return f"{self.name}-{part}"

    def lasting_stores(self) -> list[dcc.Store]:
        """The job reports to these. They outlast the page, so that one may leave it meanwhile."""
        return [dcc.Store(id=self._id(f"job-{part}")) for part in _LASTING]

    def progress_bar(self) -> html.Div:
        parts = [
            dcc.Store(id=self._id("ended")),
            html.Progress(id=self._id("progress"), max="1"),
            html.Span(id=self._id("step"), className="hint"),
            small_button("Cancel", self._id("cancel")),
        ]
        return html.Div(parts, id=self._id("running"), className="actions", hidden=True)

    def status(self) -> html.Div:
        return html.Div(id=self._id("status"), className="stack", role="status")

    def controls(self) -> list[Any]:
        again = small_button("Run it again", self._id("again"))
        stopped = html.Div(again, id=self._id("stopped"), hidden=True)
        return [self.progress_bar(), self.status(), stopped]

    @property
    def bar_outputs(self) -> dict[str, Output]:
        """For a page with a Run button of its own, which uses `starting` and `cancelling`."""
        return {
            "status": Output(self._id("status"), "children"),
            "idle": Output(self._id("running"), "hidden"),
            **{part: Output(self._id(f"job-{part}"), "data") for part in _LASTING},
        }

    @property
    def outputs(self) -> dict[str, Output]:
        """For the page's own callback, which returns `at_rest` or `wanting` for them."""
        return self.bar_outputs | {"not_stopped": Output(self._id("stopped"), "hidden")}

    @property
    def inputs(self) -> list[Input | State]:
        """For that callback too, which hands their values to `wanting`."""
        return [
            State(self._id("job-request"), "data"),
            State(self._id("job-ending"), "data"),
            Input(self._id("ended"), "data"),
            Input(self._id("cancel"), "n_clicks"),
            Input(self._id("again"), "n_clicks"),
        ]

    def at_rest(self) -> dict[str, Any]:
        return dict.fromkeys(self.outputs, no_update) | {
            "status": [],
            "idle": True,
            "not_stopped": True,
        }

    def is_under_way(self, key: str, state: list[Any]) -> bool:
        """Whether the job with this key is running, or is what the callback is about."""
        job, ending, *_ = state
        about_it = ctx.triggered_id in map(self._id, ("ended", "cancel", "again"))
        return bool(job and job["key"] == key and (ending is None or about_it))

    def wanting(self, wanted: dict[str, Any], state: list[Any]) -> dict[str, Any]:
        """Start it, unless one with its `key` is running, or has just been cancelled or failed."""
        (job, ending, *_), pressed, page = state, ctx.triggered_id, self.at_rest()
        is_ours = bool(job and job["key"] == wanted["key"])
        if not is_ours or (ending and pressed not in (self._id("ended"), self._id("cancel"))):
            return page | starting(wanted)
        if ending is None and pressed != self._id("cancel"):
            return page | {"idle": False}
        if ending is None or ending["how"] == "cancelled":
            note = notices(["It was cancelled."], "note")
            return page | cancelling() | {"status": note, "not_stopped": False}
        cause = ending.get("cause", "its result could not be kept. The server's log has the cause")
        return page | {"status": notices([f"It failed: {cause}."], "error"), "not_stopped": False}

    def register(self, app: Dash, work: Callable[[Any, Tell], None]) -> None:
        report = partial(report_ending, self.name)

        def run_job(set_progress: Callable[[Any], None], job: Any) -> None:
            last_told = 0.0

            def tell(step: str, share: float) -> None:
                nonlocal last_told
                if time.monotonic() - last_told > 0.1:  # no page asks more often
                    last_told = time.monotonic()
                    set_progress({"step": step, "share": share})

            try:
                work(job, tell)
            except InputError as error:
                report({"how": "failed", "cause": str(error).rstrip(".")})
            else:
                report({"how": "done"})

        run_job.__name__ = self.name  # by which a worker finds it
        # It reports through set_props. An Output would hold the page's callback back meanwhile.
        app.callback(
            Input(self._id("job-request"), "data"),
            background=True,
            interval=POLL_MS,
            progress=Output(self._id("job-progress"), "data"),
            cancel=Input(self._id("job-cancel"), "data"),
            on_error=lambda error: report({"how": "failed", "cause": cause_of(error)}),
            prevent_initial_call=True,
        )(run_job)

        app.clientside_callback(
            "told => [told?.share ? String(told.share) : null, `${told?.step ?? 'Starting'}…`]",
            Output(self._id("progress"), "value"),
            Output(self._id("step"), "children"),
            Input(self._id("job-progress"), "data"),
        )
