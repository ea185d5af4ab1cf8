"""Sending a job to a worker, and following it there.

The sender holds a lease while it wants the job, and the worker holds one while it runs it. Each
therefore learns within seconds that the other has gone, where Celery would wait for an hour.
"""

import json
import logging
import secrets
import time
from collections.abc import Callable
from typing import Any

from fishind_app.workspace.cluster.connection import KEEP_SECONDS, POLL_SECONDS, VERSION, Cluster
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.job_queue import JobFailed, JobStopped, Report, Work
from fishind_app.workspace.leases import LEASE_SECONDS, holding

JOB_TASK = "fishind.job"
_MOST_ATTEMPTS = 3  # a job that takes all of a machine's memory must not go round for ever
_FOR_A_WORKER = [{"step": "Waiting for a free worker", "share": 0}]


def jobs_queue(workspace: Workspace) -> str:
    """A job reads saved work, so only a worker with the same workspace may take it."""
    return f"fishind:jobs:{VERSION}:{workspace.derived('queue')[:16]}"


def run_on_worker(
    cluster: Cluster, queue: str, request: str, report: Report, is_wanted: Callable[[], bool]
) -> Any:
    """As `Work`. `request` is JSON."""
    for _ in range(_MOST_ATTEMPTS):
        cluster.count_workers(queue)
        job = secrets.token_hex(8)
        with holding(cluster, job):
            cluster.send(queue, JOB_TASK, job, request)
            state = _followed(cluster, queue, job, report, is_wanted)
        if "failure" in state:
            raise JobFailed(state["failure"])
        if "result" in state or not is_wanted():
            return state.get("result")
    raise JobStopped


def work_on_job(cluster: Cluster, work_of: Callable[[str], Work], job: str, request: str) -> None:
    """On a worker."""

    def put(name: str, value: Any) -> None:
        with cluster.redis() as redis:
            writing = redis.pipeline().hset(_state(job), name, json.dumps(value))
            writing.expire(_state(job), KEEP_SECONDS).execute()

    with holding(cluster, f"{job}:running") as is_ours:
        if not (is_ours and cluster.is_held(job)):
            return
        logging.getLogger(__name__).info("Running job %s", job)
        put("progress", None)
        try:
            work = work_of(request)
            put("result", work(lambda told: put("progress", told), lambda: cluster.is_held(job)))
        except JobStopped:  # the sender will try again
            pass
        except JobFailed as error:
            put("failure", str(error))


def _followed(
    cluster: Cluster, queue: str, job: str, report: Report, is_wanted: Callable[[], bool]
) -> dict[str, Any]:
    """Its state once it has ended, or been lost, or is no longer wanted."""
    sent = last_queued = time.monotonic()
    while is_wanted():
        # Asked first: a job that ends between the two questions must not be taken for lost.
        is_running = cluster.is_held(f"{job}:running")
        with cluster.redis() as redis:
            fields, queued = redis.pipeline().hgetall(_state(job)).llen(queue).execute()
        state, now = {k.decode(): json.loads(v) for k, v in fields.items()}, time.monotonic()
        if "result" in state or "failure" in state:
            return state
        if is_running:
            last_queued = 0
            report(state.get("progress"))
        elif not last_queued or now - last_queued > LEASE_SECONDS:
            break
        else:
            cluster.count_workers(queue)
            last_queued = now if queued else last_queued
            if now - sent > 1:
                report(_FOR_A_WORKER)
        time.sleep(2 * POLL_SECONDS)
    return {}


def _state(job: str) -> str:
    return f"fishind:job:{job}"
