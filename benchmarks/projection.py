"""Time Spencer Gulf's 14 procedures × 1,000 replicates × 10 years, beside batched NumPy."""

import os
import platform
import statistics
import timeit
from collections.abc import Callable
from unittest.mock import patch

import numpy as np
from numpy.typing import DTypeLike
from threadpoolctl import threadpool_limits

from benchmarks.batched_numpy import BatchedYear
from fishind_app import api
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import kernel
from fishind_app.engine.arrays import Array
from fishind_app.mse.blocks import BLOCK
from fishind_app.mse.futures import Futures, draw_futures
from fishind_app.mse.projection import project
from fishind_app.mse.run import preview

EXAMPLE, REPLICATES, YEARS = "spencer-gulf", 1000, 10
FISHERY, PROCEDURES = api.load_fishery(EXAMPLE), api.preset_procedures(EXAMPLE)


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    work()
    return statistics.median(timeit.repeat(work, number=1, repeat=repeats))


def futures(precision: DTypeLike, block: int) -> list[Futures]:
    replicates = range(REPLICATES)
    blocks = [Draws(1, replicates[start : start + block]) for start in replicates[::block]]
    return [draw_futures(FISHERY, draws, YEARS, precision) for draws in blocks]


def project_all(blocks: list[Futures]) -> dict[str, Array]:
    """Each series as (procedures, years, replicates)."""
    runs = [[project(block, procedure) for block in blocks] for procedure in PROCEDURES]
    return {
        name: np.array([np.hstack([part[name] for part in run]) for run in runs])
        for name in runs[0][0]
    }


def largest_error(result: dict[str, Array], reference: dict[str, Array]) -> float:
    """Against each series' mean size, because profit passes through zero."""
    return max(
        float(np.abs(result[name] - exact).max() / np.abs(exact).mean())
        for name, exact in reference.items()
    )


def time_projection(blocks: list[Futures], repeats: int = 5) -> float:
    return seconds(lambda: [project(b, p) for p in PROCEDURES for b in blocks], repeats)


def main() -> None:
    print(f"{platform.machine()}, {os.cpu_count()} processors, Python {platform.python_version()}")
    with threadpool_limits(1):
        single, double = futures(np.float32, BLOCK), futures(np.float64, BLOCK)
        result, kernel_s, double_s = project_all(single), *map(time_projection, (single, double))
        with patch.object(kernel, "run_year", BatchedYear(double[0].model.dynamics)):
            error = largest_error(result, project_all(double))
            # NumPy gets whichever block size suits it best.
            numpy_s, block = min(
                (time_projection(futures(np.float64, size), 3), size)
                for size in (125, 250, 500, 1000)
            )
    if error > 1e-4:
        raise SystemExit(f"The kernel differs from NumPy by {error:.1e}, so times mean nothing.")

    print("Projection on one core")
    print(f"  NumPy, float64, blocks of {block:<5} {numpy_s:6.3f} s")
    for label, taken in (("kernel, float64", double_s), ("kernel, float32", kernel_s)):
        print(f"  {label:31} {taken:6.3f} s  {numpy_s / taken:4.1f} times as fast")
    print(f"  largest float32 error           {error:.1e}")
    print("With draws, history and measures")
    for label, work in {
        "full run, 1 thread": lambda: api.run_mse(FISHERY, PROCEDURES, threads=1),
        "full run, 2 threads": lambda: api.run_mse(FISHERY, PROCEDURES, threads=2),
        "preview": lambda: preview(FISHERY, PROCEDURES[2]),
    }.items():
        print(f"  {label:31} {seconds(work):6.3f} s")


if __name__ == "__main__":
    main()
