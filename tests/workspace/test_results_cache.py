import os
from dataclasses import replace

import pytest

from fishind_app import api
from fishind_app.mse.outcome import Settings
from fishind_app.workspace import cache
from fishind_app.workspace.cache import Run, cached_result
from fishind_app.workspace.folder import Workspace
from tests.support import altered


@pytest.fixture
def run(spencer):
    return Run(spencer, api.preset_procedures("spencer-gulf")[:3], Settings(replicates=100))


def was_computed(run):
    steps = []
    cached_result(Workspace.at(), run, lambda done, total: steps.append(done / total))
    assert steps in ([], [0, 0.25, 0.5, 0.75, 1])
    return bool(steps)


def test_a_repeat_comes_from_the_cache_whatever_the_threads(run):
    assert [was_computed(r) for r in (run, run, replace(run, threads=1))] == [True, False, False]
    assert (
        cached_result(Workspace.at(), run).outcomes[2].measures
        == run.compute().outcomes[2].measures
    )


def test_every_input_and_the_code_are_in_the_key(run, monkeypatch):
    changed = [
        replace(run, settings=Settings(replicates=100, seed=2)),
        replace(run, settings=Settings(replicates=100, years=9)),
        replace(run, settings=Settings(replicates=101)),
        replace(run, procedures=run.procedures[::-1]),
        replace(run, procedures=[api.make_procedure(run.fishery, "A", creep_pct=1)]),
        replace(run, procedures=[api.make_procedure(run.fishery, "A", creep_pct=2)]),
        replace(run, fishery=altered(run.fishery, {"economics.crew_share": 0.45})),
        replace(run, fishery=altered(run.fishery, {})),
    ]
    keys = [r.key for r in (run, *changed)]
    monkeypatch.setattr(cache, "ENGINE_VERSION", "another engine")
    assert len({*keys, run.key}) == len(keys) + 1


@pytest.mark.parametrize("pattern", ["*.val", "cache.db"])
def test_a_damaged_cache_is_recomputed_and_then_works_again(run, pattern):
    was_computed(run)
    (damaged,) = Workspace.at().cache_folder("results").rglob(pattern)
    damaged.write_bytes(b"not what was stored" * 100)
    assert [was_computed(run), was_computed(run)] == [True, False]


@pytest.mark.skipif(os.name != "posix", reason="checks POSIX permissions")
def test_the_cache_folder_is_made_private(tmp_path):
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache").chmod(0o777)
    assert Workspace.at(tmp_path).cache_folder("results").parent.stat().st_mode & 0o777 == 0o700
