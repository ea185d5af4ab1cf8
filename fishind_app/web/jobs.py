"""The manager of Dash's background callbacks: they wait in one queue, and run here or on a worker.

Dash's own managers have no queue, share nothing, and take a dead job for a cancelled one.
"""

import json
import logging
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import flask
import multiprocess
from dash import ctx, set_props
from dash._callback_context import context_value
from dash._utils import AttributeDict
from dash.background_callback.managers import BaseBackgroundCallbackManager

from fishind_app.environment import Limit
from fishind_app.workspace.cluster.connection import cluster_at
from fishind_app.workspace.cluster.jobs import jobs_queue, run_on_worker
from fishind_app.workspace.fisheries import open_case
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.job_process import run_in_process
from fishind_app.workspace.job_queue import JobQueue, Report, Work

# Forking a threaded server can deadlock. A fork server is safe, and spares each job its imports.
START_METHOD = "forkserver" if sys.platform == "linux" else "spawn"
POLL_MS = 100
ASKED = "asked"  # in a request, the time: it makes a repeat count as a change, and nothing else
_RESTARTED = "fishind was restarted meanwhile. Nothing that was saved is lost"


class JobManager(BaseBackgroundCallbackManager):
    """Dash makes a new key for each request, which serves as its ticket and as its job's id.

    A callback must report progress, and give its result through `set_props`.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self._callbacks = workspace, dict[str, Callable[..., None]]()
        self._queue = JobQueue(Limit.JOBS_AT_ONCE.read(), Limit.JOBS_WAITING.read())
        self._context = multiprocess.get_context(START_METHOD)
        if START_METHOD == "forkserver":
            self._context.set_forkserver_preload(["fishind_app.web.job_template"])
        super().__init__(cache_by=None)

    def start_fork_server(self) -> None:
        """It takes seconds to get ready, which are better spent before anyone runs a job."""
        if START_METHOD == "forkserver":
            self._context.Process(target=int, daemon=True).start()

    def work_of(self, request: str) -> Work:
        """What runs a request on this machine."""
        name, arguments = json.loads(request)
        task = partial(_call, self._callbacks[name], arguments)
        return partial(run_in_process, self._context, task)

    def make_job_fn(self, fn: Any, progress: Any, key: Any = None) -> str:
        """A name that is the same on every worker."""
        self._callbacks[name := f"{fn.__module__}.{fn.__name__}"] = fn
        return name

    def call_job_fn(self, key: str, job_fn: str, args: Any, context: Any) -> str:
        # A job reads the whole workspace, so whoever asks must be able to open its fishery.
        open_case(store := flask.g.store, args[0]["fishery"])
        timeless = [
            {k: v for k, v in a.items() if k != ASKED} if isinstance(a, dict) else a for a in args
        ]
        request = json.dumps([job_fn, timeless])
        owner = f"{store.person} {job_fn}" if store.is_restricted else ""
        self._queue.join(key, request, partial(self._run, request), owner)
        return key

    def terminate_job(self, job: str) -> None:
        self._queue.leave(job)

    def job_running(self, job: str) -> bool:
        """Dash takes False for cancelled, and stops asking."""
        return self._queue.status(job).stage != "cancelled"

    def get_progress(self, key: str) -> Any:
        status = self._queue.status(key)
        if status.stage == "waiting":
            step = f"Waiting for other jobs to finish: number {status.value} in the queue"
            return [{"step": step, "share": 0}]
        return (status.value or [None]) if status.stage == "running" else None

    def get_result(self, key: str, job: str) -> Any:
        status = self._queue.status(key)
        if status.stage in ("failed", "unknown"):
            return {"background_callback_error": {"msg": status.value or _RESTARTED, "tb": ""}}
        if status.stage != "done":
            return self.UNDEFINED
        # Into the answer that ends the polling, and no earlier one.
        context_value.get()["updated_props"].update(status.value)
        return None

    def get_updated_props(self, key: str | None) -> dict[str, Any]:
        # Its ticket was signed with a secret that has gone, so Dash calls no handler.
        if key is None:
            name = ctx.inputs_list[0]["id"].removesuffix("-job-request")
            report_ending(name, {"how": "failed", "cause": _RESTARTED})
        return dict(context_value.get()["updated_props"])

    def get_or_create_signing_secret(self, generate: Any) -> str:
        return self._workspace.derived("tickets")

    def _run(self, request: str, report: Report, is_wanted: Callable[[], bool]) -> Any:
        if not self._workspace.redis:
            return self.work_of(request)(report, is_wanted)
        cluster, queue = cluster_at(self._workspace.redis), jobs_queue(self._workspace)
        return run_on_worker(cluster, queue, request, report, is_wanted)


def report_ending(name: str, ending: dict[str, str]) -> None:
    """Record it where it outlasts the `PageJob`'s page, then wake the page if it is still open."""
    set_props(f"{name}-job-ending", {"data": ending})
    set_props(f"{name}-ended", {"data": time.time()})


def cause_of(error: Exception) -> str:
    """Of a job's failure, which is also logged."""
    # Dash wraps the cause in a sentence of its own.
    cause = str(error).partition("callback: ")[2].strip().rstrip(".")
    logging.getLogger(__name__).error("A job failed: %s", cause or repr(error))
    return cause or "the server's log has the cause"


def _call(callback: Callable[..., None], arguments: list[Any], report: Report) -> dict[str, Any]:
    """In the job's process. It gives what the callback passed to `set_props`."""
    props: dict[str, Any] = {}
    context_value.set(AttributeDict(updated_props=props))
    callback(lambda told: report([told]), *arguments)
    return props
