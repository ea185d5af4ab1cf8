import tracemalloc
from dataclasses import replace

import pytest

from fishind_app import api
from fishind_app.mse import run as running
from fishind_app.mse.outcome import Settings
from fishind_app.mse.pieces import Part, Piece, Split
from fishind_app.mse.size import memory_of, threads_for
from fishind_app.workspace.cache import GridRun, Run, check_together
from tests.serving.support import contents


def test_pieces_that_have_travelled_join_to_the_very_same_result(example, monkeypatch):
    monkeypatch.setattr("fishind_app.mse.blocks.BLOCK", 3)
    fishery, presets = api.load_fishery(example), api.preset_procedures(example)
    run = Run(fishery, presets[-2:], Settings(replicates=5, years=2), world=api.World(price_pct=7))
    split = Split(fishery, run.procedures, run.settings, run.world, least_pieces=4)
    sent = [Piece.from_json(piece.as_json()) for piece in split.pieces()]
    parts = [Part.from_bytes(piece.compute().as_bytes()) for piece in sent]
    assert len(parts) == 4
    assert contents(split.evaluation(parts)) == contents(run.compute())


@pytest.mark.parametrize("name", ["spencer-gulf", "red-snapper"])
def test_the_estimate_is_above_the_measured_peak_but_not_far(name):
    fishery, procedures = api.load_fishery(name), api.preset_procedures(name)[-2:]
    run = Run(fishery, procedures, Settings(replicates=100, years=8), threads=1)
    replace(run, settings=Settings(replicates=1, years=1)).compute()  # loads the kernel
    tracemalloc.start()
    try:
        run.compute()
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert 1 < memory_of(fishery, procedures, run.settings).least / peak < 3


def test_regions_and_classes_count_and_nothing_is_drawn_first(spencer, monkeypatch):
    monkeypatch.setenv("FISHIND_RUN_MB", "500")
    monkeypatch.setattr(running, "draw_futures", None)
    size = Settings(replicates=10_000, years=10)
    Run(spencer, api.preset_procedures("spencer-gulf")[:2], size)
    snappers, two = api.load_fishery("red-snapper"), api.preset_procedures("red-snapper")[-2:]
    refusal = r"2 procedures × 10,000 replicates × 10 years would take .* limit of 500 MB"
    with pytest.raises(api.InputError, match=refusal):
        api.run_mse(snappers, two, **size.model_dump())


def test_operating_models_count(spencer, monkeypatch):
    monkeypatch.setenv("FISHIND_RUN_MB", "200")
    run = Run(spencer, api.preset_procedures("spencer-gulf"), Settings(replicates=200, years=100))
    worlds = [api.World(price_pct=pct) for pct in range(100)]
    GridRun(run, worlds[:10])
    with pytest.raises(api.InputError, match="100 operating models × 14 procedures"):
        GridRun(run, worlds)
    with pytest.raises(api.InputError, match="10 operating models × 14 procedures"):
        check_together([replace(run, world=world) for world in worlds[:10]])


def test_threads_are_held_to_what_the_limit_has_room_for(spencer, monkeypatch):
    run = (spencer, api.preset_procedures("spencer-gulf"), Settings())
    assert threads_for(*run, 8) == 8
    monkeypatch.setenv("FISHIND_RUN_MB", str(memory_of(*run).least // 10**6 + 1))
    assert threads_for(*run, 8) == 1
