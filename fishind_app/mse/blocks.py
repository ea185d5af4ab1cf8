"""Replicates in blocks, and the threads that work on them."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

from fishind_app.assessment.randomness import Draws, Sampling
from fishind_app.engine.arrays import Array
from fishind_app.environment import Limit

# Fixed, and not set by the number of threads, so that results do not depend on that number.
BLOCK = 512

_libraries = cache(ThreadpoolController)  # finding them takes milliseconds


@contextmanager
def thread_pool(threads: int | None = None) -> Iterator[ThreadPoolExecutor]:
    """The blocks already fill the cores, so BLAS's own threads would only spin."""
    threads = threads or Limit.THREADS.read()
    with _libraries().limit(limits=1), ThreadPoolExecutor(threads) as pool:
        yield pool


def blocks_of(sampling: Sampling) -> list[Draws]:
    replicates = range(sampling.replicates)
    return [Draws(sampling.seed, replicates[i : i + BLOCK]) for i in replicates[::BLOCK]]


def joined(blocks: Sequence[Mapping[str, Array]]) -> dict[str, Array]:
    """In one layout, wherever the blocks came from, since that decides how sums are rounded."""
    return {
        name: np.ascontiguousarray(np.concatenate([block[name] for block in blocks], axis=-1))
        for name in blocks[0]
    }
