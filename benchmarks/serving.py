"""A dashboard of a benchmark's own, on loopback, started as people start it."""

import os
import re
import subprocess
import sys
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil


@contextmanager
def serving(workspace: Path, settings: Mapping[str, str], port: int = 0) -> Iterator[str]:
    """Gives its address as soon as it prints one. `settings` join its environment."""
    # An installed package has its bytecode.
    left_out = ("FISHIND_", "PYTHONDONTWRITEBYTECODE")
    own = {name: value for name, value in os.environ.items() if not name.startswith(left_out)}
    options = ["--port", str(port), "--workspace", str(workspace)]
    command = [sys.executable, "-m", "fishind_app", "serve", *options]
    server = psutil.Popen(command, env={**own, **settings}, stderr=subprocess.PIPE, text=True)
    try:
        found = re.search(r"http://127\.0\.0\.1:\d+", line := server.stderr.readline())
        assert found, line
        threading.Thread(target=sys.stderr.writelines, args=[server.stderr], daemon=True).start()
        yield found.group()
    finally:
        for process in (*server.children(recursive=True), server):
            with suppress(psutil.NoSuchProcess):
                process.kill()
        server.wait()
