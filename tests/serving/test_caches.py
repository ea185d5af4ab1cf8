import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from fishind_app import api
from fishind_app.errors import InputWarning
from fishind_app.mse.outcome import Settings
from fishind_app.workspace import shelves
from fishind_app.workspace.cache import Run, cached, cached_result, cached_results, stored
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.shelves import Cache

NUMBERS = np.arange(50_000.0)  # 0.4 MB


def flipped(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


@pytest.mark.parametrize("damage", [flipped, lambda content: content[:-9], lambda content: b""])
@pytest.mark.parametrize("pattern", ["results/*/*/*.val", "secret"])
def test_a_damaged_entry_is_recomputed(damage, pattern, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda seconds: None)
    workspace = Workspace.at()
    cached(workspace, "key", lambda: NUMBERS)
    (path,) = workspace.cache_folder("").glob(pattern)
    path.write_bytes(damage(path.read_bytes()))
    assert stored(workspace, "key") is None
    cached(workspace, "key", lambda: NUMBERS + 1)
    assert np.array_equal(stored(workspace, "key"), NUMBERS + 1)


@pytest.mark.parametrize("name", ["results", "figures"])
def test_the_oldest_entries_make_way_at_the_limit(name, monkeypatch):
    monkeypatch.setenv(f"FISHIND_{name.upper()}_MB", "1")
    cache = Cache(Workspace.at(), name)
    for key in "abcd":
        cache.set(key, NUMBERS)
    assert [key for key in "abcd" if cache.get(key) is not None] == ["c", "d"]
    files = Workspace.at().cache_folder(name).rglob("*.*")
    assert sum(path.stat().st_size for path in files) < 10**6


def test_a_result_too_large_to_keep_is_given_with_a_warning(monkeypatch):
    monkeypatch.setenv("FISHIND_RESULTS_MB", "1")
    with pytest.warns(InputWarning, match="takes 2 MB, and FISHIND_RESULTS_MB allows 1"):
        assert len(cached(Workspace.at(), "key", lambda: np.tile(NUMBERS, 3))) == 150_000


def test_equal_requests_are_computed_once():
    workspace, together, computed = Workspace.at(), threading.Barrier(4), []

    def compute():
        computed.append(threading.Event().wait(0.3))
        return len(computed)

    def ask(_):
        together.wait()
        return cached(workspace, "key", compute)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ask, range(4))) == [1, 1, 1, 1]


def test_a_holder_that_died_or_failed_blocks_nobody(monkeypatch):
    monkeypatch.setattr(shelves, "LEASE_SECONDS", 0.3)
    cache = Cache(workspace := Workspace.at(), "results")
    assert cache.shelf.take(cache.place_of("key"), "a process that never renews it")
    with pytest.raises(ZeroDivisionError):
        cached(workspace, "key", lambda: 1 / 0)
    assert cached(workspace, "key", lambda: "done") == "done"


def test_several_runs_come_back_in_order_and_only_the_missing_are_computed(vincent):
    workspace, shares = Workspace.at(), []
    run = Run(
        vincent, api.preset_procedures("gulf-st-vincent")[:1], Settings(replicates=4, years=2)
    )
    runs = [replace(run, world=api.World(recruitment_pct=pct)) for pct in (-50, 0, 50, -50)]
    cached_result(workspace, runs[1])
    found = cached_results(workspace, runs, lambda done, total: shares.append(done / total))
    assert [result.worlds for result in found] == [(run.world,) for run in runs]
    assert shares == [0, 0.25, 0.5, 0.5, 0.75, 1]
