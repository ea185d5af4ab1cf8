"""The commands. Each returns its result as text and as a JSON document.

They import what they need as they run, so that `--help` does not wait for numba and Dash.
"""

import sys
from argparse import Namespace
from collections.abc import Callable
from typing import Any

Output = tuple[str, dict[str, Any]]
Command = Callable[[Namespace], Output | None]

_HEADLINE_MEASURES = ["harvest_t", "effort", "catch_rate", "biomass_ratio", "profit", "npv"]


def serve(args: Namespace) -> None:
    """Start the dashboard."""
    from fishind_app.web.server import serve_dashboard
    from fishind_app.workspace.folder import Workspace

    serve_dashboard(Workspace.at(args.workspace), args.host, args.port)


def fisheries(_: Namespace) -> Output:
    """List the example fisheries."""
    from fishind_app.fishery.files import example_ids, load_fishery

    names = {example: load_fishery(example).name for example in example_ids()}
    width = max(map(len, names))
    text = "\n".join(f"{example:{width}}  {name}" for example, name in names.items())
    return text, {"fisheries": [{"id": example, "name": name} for example, name in names.items()]}


def refpoints(args: Namespace) -> Output:
    """Compute MSY, MEY and the stock's status against them."""
    from fishind_app.assessment.reference_points import reference_points
    from fishind_app.fishery.files import load_fishery
    from fishind_app.reports import exports, sentences, tables

    fishery = load_fishery(args.fishery)
    points = reference_points(fishery, args.vessels, **_given(args, "replicates", "seed"))
    parts = [
        f"{fishery.name}: medians and 95% intervals of {points.sampling.replicates:,} replicates",
        sentences.reference_sentence(points),
        tables.optima_table(fishery, points).as_text(),
        tables.fleet_size_table(fishery, points).as_text(),
        "Catch rates in kg a vessel-night (fishery) and kg a shot (survey)",
        tables.catch_rate_table(fishery, points).as_text(),
    ]
    return "\n\n".join(parts), exports.reference_points_json(fishery, points)


def mse(args: Namespace) -> Output:
    """Run management procedures through the same simulated futures."""
    from fishind_app.fishery.files import load_fishery
    from fishind_app.mse.outcome import Settings
    from fishind_app.mse.procedure import preset_procedures, read_procedures
    from fishind_app.reports import exports, sentences, tables
    from fishind_app.workspace.folder import Workspace
    from fishind_app.workspace.results import Run, cached_result

    fishery = load_fishery(args.fishery)
    if args.procedures is None:
        procedures = preset_procedures(args.fishery)
    else:
        procedures = read_procedures(fishery, args.procedures)
    settings = Settings.parse(_given(args, "replicates", "years", "seed"), "The run")
    run = Run(fishery, procedures, settings, args.threads)
    if args.no_cache:
        result = run.compute(_show_progress)
    else:
        result = cached_result(Workspace.at(args.workspace), run, _show_progress)
    parts = [
        f"{fishery.name}, {result.years[0]} to {result.years[-1]}: medians of "
        f"{settings.replicates:,} replicates, seed {settings.seed}",
        sentences.comparison_sentence(result),
        tables.medians_table(result, _HEADLINE_MEASURES).as_text(),
        "Add --json for every measure, with 95% intervals.",
    ]
    return "\n\n".join(parts), exports.evaluation_json(result)


def _given(args: Namespace, *names: str) -> dict[str, int]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"Running: {done} of {total}" if done < total else ""
        print(f"\r{line:30}\r", end="", file=sys.stderr, flush=True)
