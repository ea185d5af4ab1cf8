"""A Celery worker, which takes one job or one piece of a run at a time."""

import logging
import secrets
import sys
from collections.abc import Callable
from contextlib import suppress

from fishind_app.errors import InputError
from fishind_app.workspace.cluster.connection import PIECES, cluster_at
from fishind_app.workspace.cluster.jobs import JOB_TASK, jobs_queue, work_on_job
from fishind_app.workspace.cluster.pieces import PIECE_TASK, work_on_piece
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.job_queue import Work
from fishind_app.workspace.leases import Unavailable, renewing


def run_worker(workspace: Workspace, work_of: Callable[[str], Work]) -> None:
    """Until it is stopped. Once started, it waits for a Redis that goes away to come back."""
    assert workspace.redis
    cluster, jobs, name = cluster_at(workspace.redis), jobs_queue(workspace), secrets.token_hex(4)
    cluster.announce(name, jobs)

    @cluster.celery.task(name=JOB_TASK, shared=False)
    def job(*arguments: str) -> None:
        with suppress(Unavailable):
            work_on_job(cluster, work_of, *arguments)

    @cluster.celery.task(name=PIECE_TASK, shared=False)
    def piece(*arguments: str) -> None:
        with suppress(InputError):  # whoever wants the run will meet the same fault, and show it
            work_on_piece(cluster, *arguments)

    # Celery's other pools are either for Unix alone, or take messages that they cannot yet start.
    worker = cluster.celery.Worker(
        hostname=f"fishind@{name}",
        queues=[jobs, PIECES],
        pool="solo",
        concurrency=1,
        loglevel="WARNING",
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    logging.getLogger(__package__).setLevel(logging.INFO)
    with renewing(lambda: cluster.announce(name, jobs)):
        print(f"fishind is working for {cluster.address} (Ctrl-C stops it)", file=sys.stderr)
        worker.start()
