import sys
from pathlib import Path

import pytest

from tests.servers import serving


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    command = [sys.executable, str(Path(__file__).parents[2] / "app.py")]
    with serving(command, tmp_path_factory.mktemp("server")) as running:
        yield running
