"""Serving the dashboard."""

import logging
import os
import signal
import sys
import threading
import time
from importlib import import_module

import waitress

from fishind_app.environment import Limit, check_limits
from fishind_app.errors import InputError
from fishind_app.web.access.settings import Access, is_loopback
from fishind_app.web.app import create_app
from fishind_app.web.jobs import JobManager
from fishind_app.web.shell import prepare_previews
from fishind_app.workspace.archive import MOST_ARCHIVE_BYTES
from fishind_app.workspace.cluster.connection import cluster_at
from fishind_app.workspace.cluster.jobs import jobs_queue
from fishind_app.workspace.fisheries import examples
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.leases import Unavailable
from fishind_app.workspace.status import status_of
from fishind_app.workspace.store import Store

_FIRST_PAGE_SECONDS = 2  # for which it has the processors to itself
_LAST_SECONDS = 8  # Docker waits ten


def serve_dashboard(workspace: Workspace, host: str, port: int) -> None:
    if not 0 <= port <= 65535:
        raise InputError(f"The port must be from 0 to 65535, not {port}.")
    check_limits()
    access = Access.for_listening_on(host)
    # Even at low priority, a job on every processor slows the previews.
    if access.participant and not os.environ.get(Limit.THREADS.variable, "").strip():
        os.environ[Limit.THREADS.variable] = str(max(Limit.THREADS.default - 1, 1))
    Store(workspace).documents("fishery")  # a damaged or newer workspace is reported at once
    workspace.cache_folder("results")  # and so is one that cannot be written to
    jobs = JobManager(workspace)
    app = create_app(workspace, jobs, access)
    try:
        server = waitress.create_server(
            app.server,
            host=host,
            port=port,
            threads=8,
            max_request_body_size=MOST_ARCHIVE_BYTES + 1,
        )
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"Cannot listen on {host}:{port}: {cause}. Try --host or --port."
        ) from None
    # A page asks for its scripts all at once, and waitress would report each as a backlog.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)

    # A name such as localhost can stand for several addresses.
    listening = getattr(server, "effective_listen", None)
    address, port = listening[0] if listening else (server.effective_host, server.effective_port)
    if not (is_loopback(address) or access.origin.startswith("https:")):
        warning = "passwords and data cross the network unencrypted. See docs/deployment.md."
        print(f"warning: {warning}", file=sys.stderr)
    shown = f"[{address}]" if ":" in address else address
    print(f"fishind is at http://{shown}:{port}/ (Ctrl-C stops it)", file=sys.stderr, flush=True)

    threading.Thread(target=_warm_up, args=(workspace, jobs), daemon=True).start()
    signal.signal(signal.SIGINT, _stop)
    server.run()
    os._exit(0)  # Python's own way out waits for threads and helper processes, and can hang


def _stop(*_: object) -> None:
    """Requests in hand get a moment to finish. Saves are transactions, and jobs end with us."""
    threading.Timer(_LAST_SECONDS, os._exit, [0]).start()
    raise KeyboardInterrupt


def _warm_up(workspace: Workspace, jobs: JobManager) -> None:
    """Prepare what a first visitor sees, in the order in which they will see it."""
    status_of(Store(workspace), next(iter(examples().values())))
    time.sleep(_FIRST_PAGE_SECONDS)
    prepare_previews()
    import_module("scipy.stats")  # which most other pages need
    if not workspace.redis:
        jobs.start_fork_server()
        return
    try:
        cluster_at(workspace.redis).count_workers(jobs_queue(workspace))
    except Unavailable as error:
        print(f"warning: no job can run yet. {error}", file=sys.stderr)
