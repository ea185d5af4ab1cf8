"""A real Redis, two workers and a server. The later tests kill them in turn, so order matters."""

import json
import pickle
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from types import SimpleNamespace
from urllib.request import urlopen

import numpy as np
import psutil
import pytest

from fishind_app import api
from fishind_app.cli.main import main
from fishind_app.mse.outcome import Settings
from fishind_app.mse.pieces import Piece
from fishind_app.mse.robustness import crossed
from fishind_app.workspace import cache
from fishind_app.workspace.cache import GridRun, Run, cached, cached_results, stored
from fishind_app.workspace.cluster import connection
from fishind_app.workspace.cluster.connection import cluster_at
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.leases import Unavailable
from fishind_app.workspace.shelves import Cache
from fishind_app.workspace.store import Store
from tests.servers import free_port, has_ended, serving, wait_for
from tests.serving.support import contents
from tests.web.actions import field, press, wait_until
from tests.web.waiting import expect

PASSWORD = "not-for-printing"
FISHIND = [sys.executable, "-m", "fishind_app"]


@contextmanager
def started(command, log, is_ready):
    with log.open("w") as output:
        process = psutil.Popen(command, stdout=output, stderr=subprocess.STDOUT)

    def ready():
        assert process.poll() is None, log.read_text()
        return is_ready in log.read_text()

    try:
        yield SimpleNamespace(process=process, log=log.read_text, ready=ready)
    finally:
        with suppress(psutil.NoSuchProcess):
            for member in (*process.children(recursive=True), process):
                with suppress(psutil.NoSuchProcess):
                    member.kill()
        process.wait()
        print(log.read_text())


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    if not shutil.which("redis-server"):
        pytest.skip("redis-server is not on the path")
    folder, port = tmp_path_factory.mktemp("site"), free_port()
    url = f"redis://:{PASSWORD}@127.0.0.1:{port}/0"
    options = f"--bind 127.0.0.1 --port {port} --requirepass {PASSWORD} --dir".split()
    worker = [*FISHIND, "worker", "--redis", url, "--workspace", str(folder / "workspace")]
    with ExitStack() as stack:
        command = ["redis-server", *options, str(folder), "--save", ""]
        redis = stack.enter_context(started(command, folder / "redis.log", "Ready to accept"))
        wait_for(redis.ready)
        workers = [stack.enter_context(started(worker, folder / n, "is working")) for n in "ab"]

        def serve(port=0):
            return stack.enter_context(serving([*FISHIND, "serve", "--redis", url], folder, port))

        wait_for(lambda: all(worker.ready() for worker in workers), 120)
        server = serve()
        workspace = Workspace(server.workspace, url)
        yield SimpleNamespace(
            url=url, redis=redis, workers=workers, server=server, serve=serve, workspace=workspace
        )
        assert not [worker for worker in workers if PASSWORD in worker.log()]


@pytest.fixture
def tab(browser):
    """Unlike `page`, it expects requests to fail."""
    with browser.new_context(viewport={"width": 1366, "height": 768}) as context:
        yield context.new_page()


@pytest.fixture
def run(vincent):
    procedures = api.preset_procedures("gulf-st-vincent")[-4:]
    return Run(vincent, procedures, Settings(replicates=600, years=4))


def paused_job(tab, site):
    """The worker that is in the middle of the page's job, and the job's process."""
    expect(tab.locator("#what-if-step")).to_contain_text("Case")
    for worker in (worker for worker in site.workers if not has_ended(worker.process)):
        for job in (job for child in worker.process.children() for job in child.children()):
            job.suspend()
            return worker, job
    raise AssertionError("no worker has a job")


def test_runs_are_split_and_equal_those_of_one_machine(site, run):
    worlds = [api.World(), api.World(steepness=0.6), api.World(recruitment_pct=-30)]
    runs = [replace(run, world=world) for world in worlds]
    with ThreadPoolExecutor(2) as pool:  # each waits for one that the other has claimed
        forward, backward = pool.map(cached_results, [site.workspace] * 2, [runs, runs[::-1]])
    assert contents(forward) == contents(backward[::-1]) == contents([r.compute() for r in runs])

    # On a busy computer, this process can finish a run before a worker gets its turn.
    def both_helped():
        return all("Computing piece" in worker.log() for worker in site.workers)

    wait_for(lambda: both_helped() or not run.compute(redis=site.url))
    assert not [worker for worker in site.workers if "Traceback" in worker.log()]
    assert not list(site.workspace.cache_folder("results").iterdir())
    assert contents(stored(site.workspace, runs[1].key)) == contents(forward[1])


def test_the_command_line_gives_the_same_grid(site, capsys):
    words = "what-if gulf-st-vincent --replicates 40 --years 3 --vary price_pct=0,-20 --json"
    documents = []
    for options in ([], ["--redis", site.url]):
        assert main([*words.split(), *options]) == 0
        documents.append(json.loads(capsys.readouterr().out))
    assert documents[0] == documents[1]


def test_messages_are_json_and_another_version_gets_none(site, run, monkeypatch):
    cluster = cluster_at(site.url)
    monkeypatch.setattr("fishind_app.workspace.cluster.pieces.PIECES", "of another version")
    small = replace(run, settings=Settings(replicates=4, years=2))
    assert contents(small.compute(redis=site.url)) == contents(small.compute())
    with cluster.redis() as redis:
        messages = [json.loads(message) for message in redis.lrange("of another version", 0, -1)]
    assert [message["content-type"] for message in messages] == ["application/json"] * 5
    assert connection.PIECES.endswith(connection.VERSION)
    assert connection.VERSION.startswith(cache.ENGINE_VERSION.replace(" ", "-"))
    monkeypatch.setattr(connection, "VERSION", "another")
    with pytest.raises(Unavailable, match="Every worker runs another version"):
        small.compute(redis=site.url)


def test_what_others_write_to_redis_is_not_unpickled(site, monkeypatch, tmp_path):
    results = Cache(site.workspace, "results")
    theirs = Cache(Workspace(tmp_path, site.url), "results")
    theirs.set("key", "theirs")
    monkeypatch.setattr(pickle, "loads", lambda content: pytest.fail("it was unpickled"))
    for entry in (theirs.shelf.get(theirs.place_of("key")), pickle.dumps("unsigned" * 9)):
        results.shelf.set(results.place_of("key"), entry)
        assert results.get("key") is None


def test_a_cache_on_redis_keeps_to_its_limit(site, monkeypatch):
    monkeypatch.setenv("FISHIND_FIGURES_MB", "1")
    figures = Cache(site.workspace, "figures")
    for key in "abcd":
        figures.set(key, np.arange(50_000.0))
    assert [key for key in "abcd" if figures.get(key) is not None] == ["c", "d"]


def test_a_job_survives_its_worker_and_a_restart_leaves_nothing_spinning(site, tab, vincent):
    tab.goto(f"{site.server.url}/gulf-st-vincent/what-if")
    worker, job = paused_job(tab, site)
    for process in (worker.process, job):
        process.kill()
    # The job now fills the only worker, so it would never end if it waited for one to be free.
    expect(tab.locator("#what-if-results .js-plotly-plot")).to_be_visible()
    assert all("Running job" in worker.log() for worker in site.workers)
    doubts = {"recruitment_pct": "0,-30", "unseen_creep_pct": "0,3", "hyperstability": "1,0.5"}
    whole = Run(vincent, api.preset_procedures("gulf-st-vincent"), Settings(replicates=500))
    grid = GridRun(whole, crossed(doubts))
    assert contents(stored(site.workspace, grid.key)) == contents(grid.compute())

    field(tab, "Years").fill("12")
    press(tab, "Run")
    expect(tab.locator("#what-if-results .js-plotly-plot")).to_be_hidden()
    _, job = paused_job(tab, site)
    saved = Store(site.workspace).documents()
    site.server.process.kill()
    expect(tab.get_by_text("fishind is not answering")).to_be_visible()
    site.server = site.serve(site.server.url.rpartition(":")[2])
    expect(tab.get_by_text("It failed: fishind was restarted")).to_be_visible()
    expect(tab.locator("#what-if-running")).to_be_hidden()
    wait_until(tab, lambda: has_ended(job))
    assert saved and Store(site.workspace).documents() == saved


def test_the_piece_of_a_killed_worker_is_redone_and_then_none_is_alive(
    site, run, capsys, monkeypatch
):
    run = replace(run, settings=Settings(replicates=2000, years=15))
    (worker, *_) = (worker for worker in site.workers if not has_ended(worker.process))
    before = worker.log().count("Computing piece")

    # Unless it is held back, this process can finish the run before the worker gets a piece.
    def after_the_kill(piece, threads, compute=Piece.compute):
        wait_for(lambda: has_ended(worker.process))
        return compute(piece, threads)

    monkeypatch.setattr(Piece, "compute", after_the_kill)
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(run.compute, redis=site.url)
        wait_for(lambda: worker.log().count("Computing piece") > before)
        for one in site.workers:
            with suppress(psutil.NoSuchProcess):
                one.process.kill()
        assert contents(run.compute()) == contents(coming.result(timeout=60))
    words = ["mse", "gulf-st-vincent", "--replicates=2", "--years=1", "--no-cache"]
    wait_for(lambda: main([*words, "--redis", site.url]) == 2)
    assert "No worker is running" in capsys.readouterr().err


def test_with_redis_down_the_page_and_the_command_say_so(site, tab, capsys):
    assert main(["mse", "spencer-gulf", "--redis", site.url.replace(PASSWORD, "wrong")]) == 2
    assert "did not accept the password" in capsys.readouterr().err
    site.redis.process.kill()
    site.redis.process.wait()
    down = f"Redis at {cluster_at(site.url).address} is not answering."
    assert main(["mse", "spencer-gulf", "--redis", site.url]) == 2
    assert capsys.readouterr().err == f"fishind: {down}\n"
    with pytest.warns(UserWarning, match="could not be kept"):
        assert cached(site.workspace, "needs no job", lambda: 7) == 7

    tab.goto(f"{site.server.url}/gulf-st-vincent/what-if")
    expect(tab.get_by_text(f"It failed: {down}")).to_be_visible()
    tab.goto(f"{site.server.url}/spencer-gulf/scenarios")
    expect(tab.locator("#now-harvest_t")).to_be_visible()
    assert urlopen(f"{site.server.url}/healthz").read() == b"ok"
    assert PASSWORD not in (site.server.workspace.parent / "server.log").read_text()


@pytest.mark.parametrize(
    "url",
    [
        f"http://:{PASSWORD}@127.0.0.1:1",
        f"redis://:{PASSWORD}/x@127.0.0.1:1",
        f"redis://{PASSWORD}?@127.0.0.1:1",
        f"redis://127.0.0.1:{PASSWORD}",
        f"redis://127.0.0.1:1?password={PASSWORD}",
    ],
)
def test_a_faulty_url_is_refused_and_not_printed(url, capsys):
    assert main(["mse", "spencer-gulf", "--redis", url]) == 2
    error = capsys.readouterr().err
    assert "The Redis URL must look like" in error and PASSWORD not in error


def test_without_the_extra_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "celery", None)
    assert main(["mse", "spencer-gulf", "--redis", "redis://127.0.0.1:1"]) == 2
    assert 'pip install ".[cluster]"' in capsys.readouterr().err
