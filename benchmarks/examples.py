"""Each example's slowest preview, and the 48 spanner crab scenarios, on all cores."""

import resource
import time
from functools import partial

from benchmarks.projection import seconds
from fishind_app import api
from fishind_app.mse.outcome import Settings
from fishind_app.mse.robustness import cases_for, run_grid
from fishind_app.mse.run import preview


def _crab() -> None:
    fishery, procedures = api.load_fishery("spanner-crab"), api.preset_procedures("spanner-crab")
    api.run_mse(fishery, procedures[:1], replicates=1, years=1)
    start = time.perf_counter()
    grid = run_grid(fishery, procedures, cases_for(fishery, {}), Settings.of(fishery))
    taken, peak_kb = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(
        f"{len(grid.worlds) * len(procedures)} crab scenarios × {grid.settings.replicates:,} "
        f"replicates × {grid.settings.years} years: {taken:.0f} s, {peak_kb / 1e6:.2f} GB"
    )


def main() -> None:
    _crab()
    print("| Example | Years | First preview (s) | Slowest later one (s) |\n" + "| --- " * 4 + "|")
    for example in api.example_ids():
        fishery, procedures = api.load_fishery(example), api.preset_procedures(example)
        start = time.perf_counter()
        preview(fishery, procedures[0])
        first = time.perf_counter() - start
        slowest = max(seconds(partial(preview, fishery, one), 3) for one in procedures)
        print(
            f"| {fishery.name} | {fishery.outlook.years} | {first:.1f} | {slowest:.2f} |",
            flush=True,
        )


if __name__ == "__main__":
    main()
