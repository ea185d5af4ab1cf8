"""Ten times the replicates or the years of Spencer Gulf’s comparison."""

import tracemalloc
from collections.abc import Iterator
from functools import partial

from benchmarks.measuring import Row, in_turn
from benchmarks.projection import evaluate


def _megabytes(**size: int) -> tuple[float, float]:
    """At the peak, and in the results."""
    tracemalloc.start()
    results = evaluate(**size)
    kept, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    del results
    return peak / 1e6, kept / 1e6


def rows() -> Iterator[Row]:
    for what, size in (("replicates", 10_000), ("years", 100)):
        usual_s, large_s = in_turn([evaluate, partial(evaluate, **{what: size})], 3)
        yield Row(
            f"Ten times the {what}: time",
            f"{large_s:.1f} s",
            f"{usual_s:.2f} s",
            f"{large_s / usual_s:.1f} times",
            "11 at most",
            large_s <= 11 * usual_s,
        )
        (peak, kept), (large_peak, large_kept) = _megabytes(), _megabytes(**{what: size})
        yield Row(
            "… peak memory",
            f"{large_peak:.0f} MB",
            f"{peak:.0f} MB",
            f"{large_peak / peak:.1f} times",
            f"The results’ {large_kept / kept:.1f}",
            large_peak / peak <= large_kept / kept,
        )
