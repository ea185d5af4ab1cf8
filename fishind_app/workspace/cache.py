"""Runs and other results, kept by their inputs and the version of the code that made them."""

import time
import warnings
from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar, cast

import numpy as np

from fishind_app.digests import digest
from fishind_app.errors import InputError, InputWarning
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.outcome import Evaluation, Settings
from fishind_app.mse.pieces import Split
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.robustness import Grid, check_grid, grid_of, run_grid
from fishind_app.mse.run import Progress, check_run, run_mse
from fishind_app.mse.size import check_size, memory_of
from fishind_app.mse.world import AS_BELIEVED, World
from fishind_app.paths import source_digest
from fishind_app.workspace.cluster.connection import cluster_at
from fishind_app.workspace.cluster.pieces import shared_out
from fishind_app.workspace.folder import Workspace
from fishind_app.workspace.leases import holding
from fishind_app.workspace.shelves import Cache

Result = TypeVar("Result")

_WAITING_SECONDS = 0.2
# Read as the code is loaded, because the files may be upgraded under a running server. NumPy may
# change its random streams between versions.
ENGINE_VERSION = f"{source_digest()} {np.__version__}"


@dataclass(frozen=True)
class Run:
    fishery: Fishery
    procedures: Sequence[Procedure]
    settings: Settings
    threads: int | None = None  # does not change the result, so is not in the key
    world: World = AS_BELIEVED

    def __post_init__(self) -> None:
        check_run(self.fishery, self.procedures, self.settings, self.threads)

    @property
    def key(self) -> str:
        specs = (self.fishery, self.settings, self.world, *self.procedures)
        return digest(ENGINE_VERSION, *(spec.digest() for spec in specs))

    def compute(self, progress: Progress | None = None, redis: str | None = None) -> Evaluation:
        """With `redis`, its workers share the work."""
        if redis:
            (result,) = _on_workers(redis, [self], progress)
            return result
        settings = self.settings.model_dump()
        return run_mse(
            self.fishery,
            self.procedures,
            world=self.world,
            threads=self.threads,
            progress=progress,
            **settings,
        )


@dataclass(frozen=True)
class GridRun:
    run: Run
    worlds: Sequence[World]

    def __post_init__(self) -> None:
        check_grid(self.run.fishery, self.run.procedures, self.worlds, self.run.settings)

    @property
    def key(self) -> str:
        return digest(self.run.key, *(world.digest() for world in self.worlds))

    def compute(self, progress: Progress | None = None, redis: str | None = None) -> Grid:
        run = self.run
        grid = (run.fishery, run.procedures, self.worlds, run.settings)
        if not redis:
            return run_grid(*grid, run.threads, progress)
        with closing(_on_workers(redis, [replace(run, world=w) for w in self.worlds])) as runs:
            return grid_of(*grid, runs, progress)


def stored(workspace: Workspace, key: str) -> Any:
    return Cache(workspace, "results").get(key)


def cached(workspace: Workspace, key: str, compute: Callable[[], Result]) -> Result:
    """`key` must stand for every input, and for the version of the code.

    If any other thread or process is computing it, this waits for their result.
    """
    cache = Cache(workspace, "results")
    while (found := cache.get(key)) is None:
        with ExitStack() as claims:
            if _claim(cache, key, claims):
                # Its last holder may have finished since it was looked for.
                found = cache.get(key)
                return _kept(cache, key, compute()) if found is None else cast(Result, found)
        time.sleep(_WAITING_SECONDS)
    return cast(Result, found)


def cached_result(workspace: Workspace, run: Run, progress: Progress | None = None) -> Evaluation:
    return cached(workspace, run.key, lambda: run.compute(progress, workspace.redis))


def cached_grid(workspace: Workspace, run: GridRun, progress: Progress | None = None) -> Grid:
    return cached(workspace, run.key, lambda: run.compute(progress, workspace.redis))


def check_together(runs: Sequence[Run]) -> None:
    """Refuse runs whose results cannot all be held at once."""
    results = [memory_of(run.fishery, run.procedures, run.settings).results for run in runs]
    for run, own in zip(runs, results, strict=True):
        check_size(run.fishery, run.procedures, run.settings, len(runs), sum(results) - own)


def cached_results(
    workspace: Workspace, runs: Sequence[Run], progress: Progress | None = None
) -> list[Evaluation]:
    """As `cached_result` gives for each. Those not stored are shared between workers together."""
    check_together(runs)
    cache, keys, found = Cache(workspace, "results"), [run.key for run in runs], {}
    with ExitStack() as claims:
        ours = {}
        for key, run in dict(zip(keys, runs, strict=True)).items():
            is_ours = _claim(cache, key, claims)
            if (result := cache.get(key)) is not None:
                found[key] = result
            elif is_ours:
                ours[key] = run
        compute = partial(_on_workers, workspace.redis) if workspace.redis else _here
        for key, result in zip(ours, compute(list(ours.values()), progress), strict=True):
            found[key] = _kept(cache, key, result)
    # Others' runs are waited for with no claim held, so that two callers cannot deadlock.
    pairs = zip(keys, runs, strict=True)
    return [found.get(key) or cached_result(workspace, run) for key, run in pairs]


def _claim(cache: Cache, key: str, claims: ExitStack) -> bool:
    """Whether it falls to us to compute it."""
    try:
        return claims.enter_context(holding(cache.shelf, cache.place_of(key)))
    except InputError:  # with no cache, nobody else's result could reach us
        return True


def _kept(cache: Cache, key: str, result: Result) -> Result:
    try:
        cache.set(key, result)
    except InputError as error:
        warnings.warn(f"The result could not be kept. {error}", InputWarning, stacklevel=2)
    return result


def _here(runs: Sequence[Run], progress: Progress | None) -> Generator[Evaluation, None, None]:
    def report(before: int, done: int, total: int) -> None:
        if progress:
            progress(before * total + done, len(runs) * total)

    return (run.compute(partial(report, before)) for before, run in enumerate(runs))


def _on_workers(
    redis: str, runs: Sequence[Run], progress: Progress | None = None
) -> Generator[Evaluation, None, None]:
    if not runs:
        return
    cluster = cluster_at(redis)
    # Two for each worker and for this process, so that a slow one does not hold up the rest.
    least = -(-2 * (cluster.count_workers() + 1) // len(runs))
    splits = [Split(r.fishery, r.procedures, r.settings, r.world, least) for r in runs]
    pieces = [piece for split in splits for piece in split.pieces()]
    with closing(shared_out(cluster, pieces, runs[0].threads, progress)) as parts:
        for split in splits:
            yield split.evaluation(parts)
