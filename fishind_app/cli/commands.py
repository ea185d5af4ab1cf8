"""The commands. Each returns its result as text and as a JSON document.

They import what they need as they run, so that `--help` does not wait for numba and Dash.
"""

import sys
from argparse import Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from fishind_app.errors import InputError
from fishind_app.paths import user_path

if TYPE_CHECKING:
    from fishind_app.workspace.store import Store

Output = tuple[str, dict[str, Any]]
Command = Callable[[Namespace], Output | None]


def serve(args: Namespace) -> None:
    """Start the dashboard."""
    from fishind_app.web.server import serve_dashboard
    from fishind_app.workspace.folder import Workspace

    serve_dashboard(Workspace.at(args.workspace), args.host, args.port)


def fisheries(args: Namespace) -> Output:
    """List the example fisheries, and then your own."""
    from fishind_app.workspace.fisheries import examples, own_names

    names = {id_: case.name for id_, case in examples().items()} | own_names(_store(args))
    width = max(map(len, names))
    text = "\n".join(f"{id_:{width}}  {name}" for id_, name in names.items())
    return text, {"fisheries": [{"id": id_, "name": name} for id_, name in names.items()]}


def table(args: Namespace) -> Output:
    """Read a table, and report on its quality."""
    from fishind_app.cli.tables import check_table

    return check_table(args)


def standardise(args: Namespace) -> Output:
    """Make an index of abundance, and measure fishing power, from a logbook."""
    from fishind_app.cli.standardising import standardise_file

    return standardise_file(args)


def growth(args: Namespace) -> Output:
    """Estimate growth, and size-transition matrices, from tag recaptures."""
    from fishind_app.cli.growth import growth_of_file

    return growth_of_file(args)


def mixture(args: Namespace) -> Output:
    """Find the length of recruits by fitting a normal mixture to length samples."""
    from fishind_app.cli.growth import mixture_of_file

    return mixture_of_file(args)


def fit(args: Namespace) -> Output:
    """Fit a stock model to a fishery's data, or to a file of catches and an index."""
    from fishind_app.cli.fitting import fit_command

    return fit_command(args)


def quota(args: Namespace) -> Output:
    """Apply a rule to the latest indicators, and give the quota with its reasoning."""
    from fishind_app.cli.quota import quota_command

    return quota_command(args)


def tool(args: Namespace) -> Output:
    from fishind_app.cli.tools import tool_command

    return tool_command(args)


def export(args: Namespace) -> Output:
    """Write a fishery, with its data, scenarios and results, as one file."""
    from fishind_app.workspace.archive import export_fishery, is_export
    from fishind_app.workspace.copying import case_of_file
    from fishind_app.workspace.files import saving_as
    from fishind_app.workspace.finding import find_case

    store, path = _store(args), user_path(args.out)
    case = find_case(store, args.fishery) or case_of_file(user_path(args.fishery))
    if path.is_file() and path.stat().st_size and not is_export(path):
        raise InputError(f"{path} exists, and is not an earlier export. Choose another name.")
    with saving_as(path) as file:
        export_fishery(store, case, file)
    return f"Wrote {case.name} to {path}.", {"fishery": case.name, "file": str(path)}


def import_(args: Namespace) -> Output:
    """Add an exported fishery, or a fishery file, to the workspace."""
    from fishind_app.workspace.archive import import_path
    from fishind_app.workspace.fisheries import own_names

    store = _store(args)
    id_ = import_path(store, user_path(args.file))
    name = own_names(store)[id_]
    return f"Imported {name} as {id_}.", {"id": id_, "name": name}


def refpoints(args: Namespace) -> Output:
    """Compute MSY, MEY and the stock's status against them."""
    from fishind_app.assessment.fitted_stock import has_seasons
    from fishind_app.assessment.reference_points import reference_points
    from fishind_app.reports import exports, sentences, tables
    from fishind_app.workspace.finding import load_fishery

    fishery = load_fishery(args.fishery, args.workspace)
    points = reference_points(fishery, args.vessels, **_given(args, "replicates", "seed"))
    parts = [
        f"{fishery.name}: medians and 95% intervals of {points.sampling.replicates:,} replicates",
        sentences.reference_sentence(points),
        tables.optima_table(fishery, points).as_text(),
        tables.fleet_size_table(fishery, points).as_text(),
    ]
    if has_seasons(fishery):
        parts += [
            "Catch rates in kg a vessel-night (fishery) and kg a shot (survey)",
            tables.catch_rate_table(fishery, points).as_text(),
        ]
    return "\n\n".join(parts), exports.reference_points_json(fishery, points)


def mse(args: Namespace) -> Output:
    """Run management procedures through the same simulated futures."""
    from fishind_app.mse.outcome import Settings
    from fishind_app.mse.procedure import read_procedures
    from fishind_app.reports import exports, sentences, tables
    from fishind_app.workspace.cache import Run, cached_result
    from fishind_app.workspace.finding import load_fishery, preset_procedures
    from fishind_app.workspace.folder import Workspace

    fishery = load_fishery(args.fishery, args.workspace)
    if args.procedures is None:
        procedures = preset_procedures(args.fishery, args.workspace)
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
        tables.headline_table(result).as_text(),
        "Add --json for every measure, with 95% intervals.",
    ]
    return "\n\n".join(parts), exports.evaluation_json(result)


def _store(args: Namespace) -> "Store":
    from fishind_app.workspace.folder import Workspace
    from fishind_app.workspace.store import Store

    return Store(Workspace.at(args.workspace))


def _given(args: Namespace, *names: str) -> dict[str, int]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"Running: {done} of {total}" if done < total else ""
        print(f"\r{line:30}\r", end="", file=sys.stderr, flush=True)
