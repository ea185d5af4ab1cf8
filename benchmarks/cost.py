"""The processor time and the memory of one piece of work, done once in a process of its own.

Memory is read from Linux's /proc, as the R scripts read theirs.
"""

import gc
import re
import statistics
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path
from typing import TypeVar

from threadpoolctl import threadpool_limits

from benchmarks.measuring import Row

T = TypeVar("T")


@dataclass(frozen=True)
class Cost:
    seconds: float
    loaded_gb: float  # the process with its libraries and data, before the work
    peak_gb: float

    @property
    def rise_gb(self) -> float:
        return self.peak_gb - self.loaded_gb


def memory_gb(field: str) -> float:
    (kb,) = re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kb) * 1024 / 1e9


def cost_of(work: Callable[[], T]) -> tuple[Cost, T]:
    """On one core."""
    with threadpool_limits(1):
        gc.collect()
        Path("/proc/self/clear_refs").write_text("5")  # forgets the peak of loading the data
        loaded_gb, start = memory_gb("VmRSS"), time.process_time()
        result = work()
        return Cost(time.process_time() - start, loaded_gb, memory_gb("VmHWM")), result


def median(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*map(astuple, costs), strict=True)))


def tenfold(work: str, usual: Cost, large: Cost) -> Iterator[Row]:
    """For work whose result has a row for each record, and so also grows tenfold."""
    slower, larger = large.seconds / usual.seconds, large.rise_gb / usual.rise_gb
    yield Row(
        work,
        f"{large.seconds:.2f} s",
        f"{usual.seconds:.2f} s for a tenth",
        f"{slower:.1f} times the time",
        "at most 11",
        slower <= 11,
    )
    yield Row(
        "Its rise in memory",
        f"{large.rise_gb:.2f} GB, to {large.peak_gb:.2f}",
        f"{usual.rise_gb:.2f} GB for a tenth",
        f"{larger:.1f} times",
        "at most 10, as the results",
        larger <= 10,
    )
