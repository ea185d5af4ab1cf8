import os
import shutil
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from hypothesis import settings
from playwright.sync_api import expect, sync_playwright

from fishind_app import api
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.store import Store

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=60)
settings.load_profile("seeded")

_QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
_FRUGAL = (
    # Each window would load its address bar's menus as web pages. This replaces Playwright's own
    # list, so the features that it turns off to keep pages predictable or offline are named too.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,AimEnabled,"
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch",
    # A context's tabs share one process.
    "--renderer-process-limit=1",
    "--disable-site-isolation-trials",
    # Pages here live for seconds, and no core is spare for optimising or collecting beside them.
    "--js-flags=--no-turbofan --single-threaded-gc --min-semi-space-size=64",
)


def pytest_collection_modifyitems(items):
    """The slow files go first, so that neither process is left to finish one alone."""
    items.sort(key=lambda item: "test_installed" not in item.nodeid and "/web/" not in item.nodeid)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    """CI has everything that a test could need, so a skip there would hide a gap."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"Skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def _own_workspace(tmp_path, monkeypatch):
    monkeypatch.setenv("FISHIND_WORKSPACE", str(tmp_path / "workspace"))
    for name in ("ANALYST_PASSWORD", "PARTICIPANT_PASSWORD", "URL"):
        monkeypatch.delenv(f"FISHIND_{name}", raising=False)
    monkeypatch.setenv("FISHIND_REDIS", "")  # which also undoes a test's --redis


@pytest.fixture
def store():
    return Store(Workspace.at())


@pytest.fixture
def realdata():
    folder = Path(__file__).parents[2] / "shared" / "realdata"
    if not folder.is_dir():
        pytest.skip("the real data sets are not in ../shared/realdata")
    return folder


@pytest.fixture(scope="session")
def spencer():
    return api.load_fishery("spencer-gulf")


@pytest.fixture(scope="session")
def vincent():
    return api.load_fishery("gulf-st-vincent")


@pytest.fixture(scope="session", params=api.example_ids())
def example(request):
    return request.param


@pytest.fixture(scope="session", params=["spencer-gulf", "gulf-st-vincent"])
def gulf(request):
    """The examples that have the editor's own monthly model."""
    return request.param


@pytest.fixture(scope="session")
def browser():
    names = (os.environ.get("FISHIND_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium is not on the path; install it or set FISHIND_CHROMIUM")
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=[*_QUIET, *_FRUGAL])


@pytest.fixture(scope="session")
def _context(browser):
    """Shared, so that the dashboard's megabytes of scripts are fetched and compiled once."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    context.new_page()  # keeps the process that holds the compiled scripts alive
    return context


@pytest.fixture
def page(_context):
    """A new visitor. Any console error, or any request that would leave this computer, fails."""
    faults, origins = [], set()

    def note_request(request):
        address = urlsplit(request.url)
        if address.hostname == "127.0.0.1":
            origins.add(f"{address.scheme}://{address.netloc}")
        elif address.hostname:
            faults.append(f"outside request: {request.url}")

    listeners = {
        "request": note_request,
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "weberror": lambda error: faults.append(error.error.stack),
    }
    for event, listener in listeners.items():
        _context.on(event, listener)
    yield _context.new_page()
    _forget_the_visit(_context, origins)
    for event, listener in listeners.items():
        _context.remove_listener(event, listener)
    assert not faults, "\n".join(faults)


def _forget_the_visit(context, origins):
    blank, *tabs = context.pages
    for tab in tabs:
        tab.close()
    context.unroute_all(behavior="ignoreErrors")
    context.set_offline(False)
    context.clear_cookies()
    context.clear_permissions()
    session = context.new_cdp_session(blank)
    for origin in origins:
        stored = {"origin": origin, "storageTypes": "local_storage,indexeddb"}
        session.send("Storage.clearDataForOrigin", stored)
    session.detach()
