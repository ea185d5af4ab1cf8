"""Runs kept on disk, by their inputs, their seed and the version of the code that made them."""

import hashlib
import shutil
import sqlite3
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar, cast

import diskcache
import numpy as np

from fishind_app.errors import InputError, InputWarning
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.outcome import Evaluation, Settings
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.robustness import Grid, run_grid
from fishind_app.mse.run import Progress, check_run, run_mse
from fishind_app.mse.world import AS_BELIEVED, World
from fishind_app.paths import source_digest
from fishind_app.workspace.folder import Workspace

Result = TypeVar("Result")

SIZE_LIMIT_BYTES = 2**30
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
        inputs = [spec.digest() for spec in specs]
        return hashlib.sha256(" ".join([ENGINE_VERSION, *inputs]).encode()).hexdigest()

    def compute(self, progress: Progress | None = None) -> Evaluation:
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

    @property
    def key(self) -> str:
        inputs = [self.run.key, *(world.digest() for world in self.worlds)]
        return hashlib.sha256(" ".join(inputs).encode()).hexdigest()

    def compute(self, progress: Progress | None = None) -> Grid:
        run = self.run
        return run_grid(
            run.fishery, run.procedures, self.worlds, run.settings, run.threads, progress
        )


def open_cache(folder: Path) -> diskcache.Cache:
    """A cache holds nothing that cannot be made again, so a damaged one starts afresh."""
    try:
        return diskcache.Cache(folder, size_limit=SIZE_LIMIT_BYTES)
    except sqlite3.DatabaseError:
        shutil.rmtree(folder, ignore_errors=True)
        return diskcache.Cache(folder, size_limit=SIZE_LIMIT_BYTES)


def stored(workspace: Workspace, key: str) -> Any:
    try:
        with open_cache(workspace.cache_folder("results")) as cache:
            return cache.get(key)
    except Exception:  # unpickling a damaged entry can raise almost anything
        return None


def cached(workspace: Workspace, key: str, compute: Callable[[], Result]) -> Result:
    """`key` must stand for every input, and for the version of the code."""
    if (found := stored(workspace, key)) is not None:
        return cast(Result, found)
    result = compute()
    try:
        with open_cache(workspace.cache_folder("results")) as cache:
            cache.set(key, result)
    except (OSError, sqlite3.Error, InputError) as error:
        message = f"The result could not be kept in {workspace.root}: {error}."
        warnings.warn(message, InputWarning, stacklevel=2)
    return result


def stored_result(workspace: Workspace, key: str) -> Evaluation | None:
    return found if isinstance(found := stored(workspace, key), Evaluation) else None


def cached_result(workspace: Workspace, run: Run, progress: Progress | None = None) -> Evaluation:
    return cached(workspace, run.key, lambda: run.compute(progress))
