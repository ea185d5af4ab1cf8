"""Spencer Gulf's 14 procedures × 1,000 replicates × 10 years, beside batched NumPy."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from timeit import timeit
from typing import Any
from unittest.mock import patch

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.batched_numpy import BatchedYear
from benchmarks.measuring import Row, agree, in_turn
from fishind_app import api
from fishind_app.assessment.randomness import Draws
from fishind_app.engine import kernel
from fishind_app.engine.arrays import TOTALS, Array
from fishind_app.mse import blocks, futures, msy
from fishind_app.mse.comparison import with_msy
from fishind_app.mse.conditioning import model_in
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.outcome import Evaluation
from fishind_app.mse.plan import make_plan

FISHERY, PROCEDURES = api.load_fishery("spencer-gulf"), api.preset_procedures("spencer-gulf")
_BLOCKS = (128, 256, 512, 1000)  # NumPy gets whichever suits it best
# Beside growth, for each class in each step: recruits 2, seven totals 15, and survival 3.
_OPERATIONS_A_CLASS = 20
_YEARS_TIMED = 50


def evaluate(threads: int = 1, **size: Any) -> Evaluation:
    """From nothing to all 23 measures: draws, history, projections, and each future's MSY."""
    run = api.run_mse(FISHERY, PROCEDURES, threads=threads, **size)
    run = with_msy(run, msy.msy_levels(FISHERY, run.settings, threads=threads))
    assert all(outcome.measures.keys() == MEASURES.keys() for outcome in run.outcomes)
    return run


def _on_one_core() -> Evaluation:
    """Or the thread that gathers the results would have a second."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    found = evaluate()
    os.sched_setaffinity(0, allowed)
    return found


def _multiply(threads: int) -> None:
    """Work that shares nothing, to show what the machine's second processor is worth just then."""
    matrix = np.ones((512, 512))
    with blocks.thread_pool(threads) as pool:
        list(pool.map(np.matmul, [matrix] * 40, [matrix] * 40))


def _in_float64(year: Any, block: int) -> Evaluation:
    """The same code, but for the precision and for what advances a year."""

    def double(world: Any, fishery: Any, draws: Draws, _precision: Any) -> Any:
        return model_in(world, fishery, draws, np.float64)

    with ExitStack() as patches:
        for module, name, value in (
            (futures, "model_in", double),
            (msy, "model_in", double),
            (blocks, "BLOCK", block),
            (kernel, "run_year", year),
        ):
            patches.enter_context(patch.object(module, name, value))
        return _on_one_core()


def largest_error(run: Evaluation, reference: Evaluation) -> float:
    """Over every future's series and measures, against their mean size: profit passes zero.

    Counts of years beyond a threshold are compared by their means, since a tie can fall either way.
    """
    errors = []
    for ours, exact in zip(run.outcomes, reference.outcomes, strict=True):
        for name, values in exact.series.items():
            if name not in ("green", "no_overfishing", "quota_shortfall"):
                size = np.abs(values).mean() or 1
                errors.append(np.abs(ours.series[name] - values).max() / size)
        for name, found in exact.measures.items():
            size = 1 if MEASURES[name].kind in ("chance", "ratio") else abs(found.estimate)
            errors.append(abs(ours.measures[name].estimate - found.estimate) / size)
    return float(np.max(errors))  # which, unlike max, keeps a NaN


def _beside_numpy() -> Iterator[Row]:
    batched = BatchedYear(model_in(api.World(), FISHERY, Draws(1, range(1)), np.float64).dynamics)
    agree("The kernel and NumPy", error := largest_error(evaluate(), _in_float64(batched, 500)))
    by_block = [timeit(partial(_in_float64, batched, block), number=1) for block in _BLOCKS]
    block = _BLOCKS[int(np.argmin(by_block))]
    numpy_s, double_s, one_s = in_turn(
        [
            partial(_in_float64, batched, block),
            partial(_in_float64, kernel.run_year, blocks.BLOCK),
            _on_one_core,
        ],
        3,
    )
    peer = f"NumPy, float64, blocks of {block}: {numpy_s:.2f} s"
    yield Row(
        "Spencer Gulf, 14 procedures × 1,000 × 10 years, all measures",
        f"{one_s:.2f} s in float32",
        peer,
        f"{numpy_s / one_s:.1f} times as fast",
        "10",
        numpy_s >= 10 * one_s,
    )
    yield Row("… in float64", f"{double_s:.2f} s", peer, f"{numpy_s / double_s:.1f} times as fast")
    yield Row("… largest error of float32", f"{error:.1e}", "NumPy, float64", "", "1e-4", True)


def _on_two_threads() -> Row:
    one_s, two_s, *bare_s = in_turn(
        [_on_one_core, partial(evaluate, 2), partial(_multiply, 1), partial(_multiply, 2)], 9
    )
    return Row(
        "… on two threads",
        f"{two_s:.2f} s",
        f"One: {one_s:.2f} s. Matrix products gain {bare_s[0] / bare_s[1]:.2f} times",
        f"{one_s / two_s:.2f} times as fast",
        "1.7",
        one_s >= 1.7 * two_s,
    )


def _a_year(precision: Any) -> tuple[Any, ...]:
    """The kernel's arguments for one block, in the status quo's first year."""
    drawn = futures.draw_futures(FISHERY, Draws(1, range(blocks.BLOCK)), 1, precision)
    model, start = drawn.model.dynamics, drawn.past.population
    controls = make_plan(FISHERY, FISHERY.status_quo, blocks.BLOCK, has_quota=False).base
    numbers = start.numbers.reshape(-1, blocks.BLOCK).copy()
    out, census = np.empty((TOTALS, *model.catchability.shape)), numbers[None][:0]
    return model, controls, numbers, start.recruits, out, census, *kernel.room_for(model)


def _years(year: Any, arguments: tuple[Any, ...]) -> Callable[[], object]:
    return lambda: [year(*arguments) for _ in range(_YEARS_TIMED)]


def _kernel_beside_numpy() -> Row:
    double = _a_year(np.float64)
    ours_s, numpy_s = in_turn(
        [_years(kernel.run_year, _a_year(np.float32)), _years(BatchedYear(double[0]), double)], 9
    )
    return Row(
        f"The kernel alone: a year of {blocks.BLOCK} replicates",
        f"{1000 * ours_s / _YEARS_TIMED:.2f} ms in float32",
        f"NumPy, float64: {1000 * numpy_s / _YEARS_TIMED:.2f} ms",
        f"{numpy_s / ours_s:.1f} times as fast",
    )


def _share_of_the_processor(precision: Any) -> Row:
    """Only the operations that the model needs are counted, and none for the fleet."""
    model, *_ = arguments = _a_year(precision)
    matrix: Array = np.random.default_rng(1).random((1024, 1024)).astype(precision)
    kernel_s, matrix_s = in_turn([_years(kernel.run_year, arguments), lambda: matrix @ matrix], 15)
    a_year = 2 * model.growth_width.sum() + _OPERATIONS_A_CLASS * model.growth_width.size
    ours, most = _YEARS_TIMED * blocks.BLOCK * a_year / kernel_s / 1e9, 2 * 1024**3 / matrix_s / 1e9
    return Row(
        f"… its arithmetic in {np.dtype(precision)}",
        f"{ours:.0f} GFLOP/s",
        f"Matrix product on OpenBLAS: {most:.0f}",
        f"{ours / most:.0%} of it",
        "33%",
        3 * ours >= most,
    )


def rows() -> Iterator[Row]:
    with threadpool_limits(1):
        yield from _beside_numpy()
        yield _on_two_threads()
        yield _kernel_beside_numpy()
        yield from map(_share_of_the_processor, (np.float32, np.float64))
