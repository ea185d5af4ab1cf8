"""Starting the dashboard as people do: as a process of its own."""

import re
import socket
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil


@dataclass
class Server:
    url: str
    process: psutil.Process
    workspace: Path


def wait_for(find, seconds=60):
    deadline = time.monotonic() + seconds
    while not (found := find()):
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listening:
        return listening.getsockname()[1]


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


# For a server that runs no job, and so need not spend seconds in getting ready for one.
WITHOUT_JOBS = (
    "from fishind_app.web import jobs; jobs.JobManager.start_fork_server = lambda _: None"
)


def serve_after(set_up):
    """The command that starts the dashboard once some Python has run."""
    start = "from fishind_app.cli.main import main; main(['serve', *sys.argv[1:]])"
    return [sys.executable, "-c", f"import sys\n{set_up}\n{start}"]


@contextmanager
def serving(command, folder, port=0, **options):
    log = folder / "server.log"
    with log.open("w") as output:
        arguments = ["--port", str(port), "--workspace", str(folder / "workspace")]
        process = subprocess.Popen([*command, *arguments], stdout=output, stderr=output, **options)
    server = psutil.Process(process.pid)

    def address():
        assert process.poll() is None, log.read_text()
        return re.search(r"http://127\.0\.0\.1:\d+", log.read_text())

    try:
        yield Server(wait_for(address).group(), server, folder / "workspace")
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in (*server.children(recursive=True), server):
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()
        print(log.read_text())
