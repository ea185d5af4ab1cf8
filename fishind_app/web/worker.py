"""`fishind worker`. It builds the dashboard only to learn what each page's job does."""

from fishind_app.environment import check_limits
from fishind_app.errors import InputError
from fishind_app.web.app import create_app
from fishind_app.web.jobs import JobManager
from fishind_app.workspace.cluster.worker import run_worker
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.job_process import lower_priority


def start_worker(workspace: Workspace) -> None:
    if not workspace.redis:
        raise InputError("A worker needs Redis. Give --redis URL, or set FISHIND_REDIS.")
    check_limits()
    lower_priority()  # it may share a machine with the server
    jobs = JobManager(workspace)
    create_app(workspace, jobs)
    jobs.start_fork_server()
    run_worker(workspace, jobs.work_of)
