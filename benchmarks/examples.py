"""Each example's previews, and the 48 spanner crab scenarios, on all processors."""

from collections.abc import Iterator
from functools import partial
from timeit import timeit

from benchmarks.cost import memory_gb
from benchmarks.measuring import Row, seconds
from fishind_app import api
from fishind_app.mse.outcome import Settings
from fishind_app.mse.robustness import cases_for, run_grid
from fishind_app.mse.run import preview


def _crab() -> Row:
    fishery, procedures = api.load_fishery("spanner-crab"), api.preset_procedures("spanner-crab")
    cases, settings = cases_for(fishery, {}), Settings.of(fishery)
    taken = timeit(partial(run_grid, fishery, procedures, cases, settings), number=1)
    return Row(
        f"Spanner crab, 48 scenarios × {settings.replicates:,} × {settings.years} years",
        f"{taken:.0f} s, {memory_gb('VmHWM'):.1f} GB",
    )


def _previews(example: str) -> Row:
    """The first also draws the futures, and runs the history and the status quo."""
    fishery, procedures = api.load_fishery(example), api.preset_procedures(example)
    first = timeit(partial(preview, fishery, procedures[0]), number=1)
    later = [seconds(partial(preview, fishery, one), 1) for one in procedures]
    return Row(
        f"Computing a preview: {fishery.name}, {fishery.outlook.years} years",
        f"{min(later):.2f} to {max(later):.2f} s; the first {first:.1f} s",
    )


def rows() -> Iterator[Row]:
    for example in api.example_ids():  # to load the kernels
        api.run_mse(api.load_fishery(example), api.preset_procedures(example)[:1], replicates=1)
    yield _crab()
    yield from map(_previews, api.example_ids())
