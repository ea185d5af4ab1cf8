"""Dash's diskcache job manager, made safe under a threaded server and honest about failures."""

import logging
import sys
from contextlib import suppress
from typing import Any

import multiprocess
import psutil
from dash import DiskcacheManager

from fishind_app.workspace.cache import open_cache
from fishind_app.workspace.folder import Workspace

# Forking a threaded server can deadlock. A fork server is safe, and spares each job its imports.
START_METHOD = "forkserver" if sys.platform == "linux" else "spawn"
POLL_MS = 150
_KEEP_SECONDS = 3600


class JobManager(DiskcacheManager):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(open_cache(workspace.cache_folder("jobs")))
        self._context = multiprocess.get_context(START_METHOD)
        if START_METHOD == "forkserver":
            self._context.set_forkserver_preload(["fishind_app.web.app"])

    def start_fork_server(self) -> None:
        """Its imports take seconds, which are better spent before anyone runs a job."""
        if START_METHOD == "forkserver":
            self._context.Process(target=int, daemon=True).start()

    def call_job_fn(self, key: str, job_fn: Any, args: Any, context: Any) -> int:
        process = self._context.Process(
            target=job_fn,
            args=(key, self._make_progress_key(key), args, context),
            kwargs={"expire": _KEEP_SECONDS},
            daemon=True,
        )
        process.start()
        self.handle.delete(_stopped_key(process.pid))  # process ids are reused
        return int(process.pid)

    def terminate_job(self, job: Any) -> None:
        if job is not None and self.handle.add(_stopped_key(job), True, expire=_KEEP_SECONDS):
            with suppress(psutil.NoSuchProcess):
                super().terminate_job(job)

    def job_running(self, job: Any) -> bool:
        """Until it is stopped. Dash would take a job that had just ended, or died, as cancelled."""
        return _stopped_key(job) not in self.handle

    def get_result(self, key: str, job: Any) -> Any:
        # Asked first: a job that ends between the two questions must not be taken for dead.
        alive = job is None or self._is_alive(job)
        result = super().get_result(key, job)
        if result is self.UNDEFINED and not alive and self.job_running(job):
            self.handle.set(_stopped_key(job), True, expire=_KEEP_SECONDS)
            return {"background_callback_error": {"msg": "its process stopped", "tb": ""}}
        return result

    def get_updated_props(self, key: str) -> Any:
        """Dash reads and then deletes, which loses whatever a job writes in between."""
        return self.handle.pop(self._make_set_props_key(key), {})

    def _is_alive(self, job: Any) -> bool:
        try:
            return bool(super().job_running(job))
        except psutil.NoSuchProcess:
            return False


def cause_of(error: Exception) -> str:
    """Of a job's failure, which is also logged."""
    logging.getLogger(__name__).error("A job failed: %s", error)
    # Dash wraps the cause in a sentence of its own, and adds the traceback.
    cause = str(error).partition("\n")[0].partition("callback: ")[2].rstrip(".")
    return cause or "the server's log has the cause"


def _stopped_key(job: Any) -> str:
    return f"stopped-{job}"
