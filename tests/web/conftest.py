import sys
from pathlib import Path

import pytest

from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store
from tests.servers import serving


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    command = [sys.executable, str(Path(__file__).parents[2] / "app.py")]
    with serving(command, tmp_path_factory.mktemp("server")) as running:
        yield running


@pytest.fixture(autouse=True)
def _no_saved_work(request):
    """Tests share a server, and its caches, but each starts with nothing saved."""
    if "server" in request.fixturenames:
        (request.getfixturevalue("server").workspace / "workspace.sqlite").unlink(missing_ok=True)


@pytest.fixture
def store(server):
    return Store(Workspace(server.workspace))
