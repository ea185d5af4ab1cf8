import os

import pytest

from tests.servers import WITHOUT_JOBS, has_ended, serve_after, serving, wait_for
from tests.web.actions import field, go_to, press, unfold, wait_until
from tests.web.waiting import expect

RUNNING = "Running the scenarios…"


@pytest.fixture(scope="module", params=["usual", "spawn"])
def any_server(request, server, tmp_path_factory):
    """Linux starts jobs from a fork server; Windows and macOS spawn them."""
    if request.param == "usual":
        yield server
        return
    command = serve_after("from fishind_app.web import jobs; jobs.START_METHOD = 'spawn'")
    with serving(command, tmp_path_factory.mktemp("spawn")) as spawning:
        yield spawning


def open_settings(page, server):
    page.goto(f"{server.url}/gulf-st-vincent/compare")
    expect(page.locator(".scores")).to_be_visible()
    unfold(page, "What is compared")


def start(page, server, futures, years):
    """Returns the job's process."""
    before = set(server.process.children(recursive=True))
    field(page, "Futures (replicates)").fill(str(futures))
    field(page, "Years").fill(str(years))
    expect(page.locator("#run-count")).to_contain_text(f"{futures:,} futures, {years} years")
    press(page, "Run")
    (job,) = wait_until(page, lambda: set(server.process.children(recursive=True)) - before)
    return job


def test_a_job_can_be_cancelled_or_die_and_the_next_one_runs(page, any_server):
    open_settings(page, any_server)
    job = start(page, any_server, 8000, 25)
    press(page, "Cancel")
    expect(page.get_by_text("The run was cancelled.")).to_be_visible()
    wait_until(page, lambda: has_ended(job))
    expect(page.get_by_text("The run failed")).to_be_hidden()

    job = start(page, any_server, 8000, 24)
    expect(page.locator("progress[value]")).to_be_visible()
    job.kill()
    expect(page.get_by_text("The run failed: its process stopped")).to_be_visible()
    field(page, "Futures (replicates)").fill("60")
    press(page, "Run")
    expect(page.get_by_text("From 60 simulated")).to_be_visible()
    expect(page.get_by_text("The run failed")).to_be_hidden()


def test_one_may_leave_the_page_during_a_run(page, server):
    open_settings(page, server)
    job = start(page, server, 4000, 15)
    # Any earlier, and it might be holding the cache's lock.
    wait_for(lambda: job.cpu_times().user > 0.5)
    job.suspend()
    go_to(page, "Assumptions")
    expect(page.locator("h1")).to_contain_text("rests on")
    go_to(page, "Compare")
    expect(page.get_by_text(RUNNING)).to_be_visible()
    job.resume()
    expect(page.get_by_text("From 4,000 simulated")).to_be_visible()
    expect(page.get_by_text(RUNNING)).to_be_hidden()


def test_settings_out_of_range_are_explained_and_not_run(page, server):
    open_settings(page, server)
    field(page, "Years").fill("0")
    expect(field(page, "Years")).to_have_accessible_description("Must be at least 1.")
    field(page, "Years").fill("100")
    field(page, "Futures (replicates)").fill("10000")
    expect(page.get_by_text("more than the limit")).to_be_visible()
    expect(page.get_by_role("button", name="Run", exact=True)).to_be_disabled()


HOLD_THE_COMPILER = """
import os, threading, time
from numba.core.compiler_lock import global_compiler_lock

def hold():
    with global_compiler_lock:
        while not os.path.exists("go"):
            time.sleep(0.05)

import fishind_app.web.server
threading.Thread(target=hold, daemon=True).start()
"""


def test_the_first_compilation_shows_a_message_on_a_working_page(page, tmp_path):
    """The compiler is held back until the page has been seen, however fast this computer is."""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "kernels"), "NUMBA_OPT": "1"}
    command = serve_after(WITHOUT_JOBS + HOLD_THE_COMPILER)
    with serving(command, tmp_path, env=environment, cwd=tmp_path) as fresh:
        page.goto(f"{fresh.url}/spencer-gulf/scenarios")
        message = page.get_by_text("Preparing the model")
        expect(message).to_be_visible()
        expect(field(page, "Vessels")).to_have_value("39")
        press(page, "Copy")
        expect(field(page, "Its name")).to_have_value("My scenario (copy)")
        (tmp_path / "go").touch()
        expect(page.locator("#now-harvest_t")).to_be_visible()
        expect(message).to_be_hidden()
        assert list((tmp_path / "kernels").rglob("*.nbc"))
        page.close()  # before its server stops
