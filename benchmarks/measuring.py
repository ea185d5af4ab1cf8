"""What a benchmark reports, and the ways of timing that they share."""

import statistics
import timeit
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from importlib import import_module
from multiprocessing import get_context
from typing import Any, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    """One line of the table. `met` is None where there is no target, or no peer to judge by."""

    work: str
    ours: str
    beside: str = ""
    reached: str = ""
    target: str = ""
    met: bool | None = None


def rows_of(part: str) -> list[Row]:
    return list(import_module(f"benchmarks.{part}").rows())


def agree(what: str, error: float, tolerance: float = 1e-4) -> None:
    if not error <= tolerance:
        raise SystemExit(f"{what} differ by {error:.1e}, so their times cannot be compared.")


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median, after a warm-up."""
    return in_turn([work], repeats)[0]


def in_turn(works: list[Callable[[], object]], repeats: int = 5) -> list[float]:
    """Each one's median. They take turns, so that a slow spell of the machine slows them all."""
    rounds = [[timeit.timeit(work, number=1) for work in works] for _ in range(repeats + 1)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def in_fresh_process(work: Callable[..., T], *args: Any) -> T:
    """So that its peak memory and its caches are its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as fresh:
        return fresh.submit(work, *args).result()
