"""The commands. Each returns its result as text and as a JSON document.

They import what they need as they run, so that `--help` does not wait for numba and Dash.
"""

import gc
from argparse import Namespace
from collections.abc import Callable

from fishind_app.cli import Output
from fishind_app.errors import InputError
from fishind_app.paths import user_path

Command = Callable[[Namespace], Output | None]


def serve(args: Namespace) -> None:
    """Start the dashboard."""
    gc.disable()  # imports make little garbage, and looking for it takes a sixth of their time
    from fishind_app.web.server import serve_dashboard
    from fishind_app.workspace.folder import Workspace

    gc.freeze()
    gc.enable()
    serve_dashboard(Workspace.at(args.workspace), args.host, args.port)


def worker(args: Namespace) -> None:
    """Take jobs, and pieces of large runs, from Redis."""
    from fishind_app.web.worker import start_worker
    from fishind_app.workspace.folder import Workspace

    start_worker(Workspace.at(args.workspace))


def fisheries(args: Namespace) -> Output:
    """List the example fisheries, and then your own."""
    from fishind_app.cli.common import store_of
    from fishind_app.workspace.fisheries import all_names

    names = all_names(store_of(args))
    width = max(map(len, names))
    text = "\n".join(f"{id_:{width}}  {name}" for id_, name in names.items())
    return text, {"fisheries": [{"id": id_, "name": name} for id_, name in names.items()]}


def table(args: Namespace) -> Output:
    """Read a table, and report on its quality."""
    from fishind_app.cli.tables import table_command

    return table_command(args)


def standardise(args: Namespace) -> Output:
    """Make an index of abundance, and measure fishing power, from a logbook."""
    from fishind_app.cli.standardising import standardise_command

    return standardise_command(args)


def growth(args: Namespace) -> Output:
    """Estimate growth, and size-transition matrices, from tag recaptures."""
    from fishind_app.cli.growth import growth_command

    return growth_command(args)


def mixture(args: Namespace) -> Output:
    """Find the length of recruits by fitting a normal mixture to length samples."""
    from fishind_app.cli.growth import mixture_command

    return mixture_command(args)


def fit(args: Namespace) -> Output:
    """Fit a stock model to a fishery's data, or to a file of catches and an index."""
    from fishind_app.cli.fitting import fit_command

    return fit_command(args)


def quota(args: Namespace) -> Output:
    """Apply a rule to the latest indicators, and give the quota with its reasoning."""
    from fishind_app.cli.quota import quota_command

    return quota_command(args)


def manage(args: Namespace) -> Output:
    """Set each year's quota or nights from noisy indicators, and then see the true stock."""
    from fishind_app.cli.manage import manage_command

    return manage_command(args)


def tool(args: Namespace) -> Output:
    from fishind_app.cli.tools import tool_command

    return tool_command(args)


def export(args: Namespace) -> Output:
    """Write a fishery, with its data, scenarios and results, as one file."""
    from fishind_app.cli.common import store_of
    from fishind_app.workspace.archive import export_fishery, is_export
    from fishind_app.workspace.files import saving_as
    from fishind_app.workspace.finding import case_named

    store, path = store_of(args), user_path(args.out)
    case = case_named(store, args.fishery)
    if path.is_file() and path.stat().st_size and not is_export(path):
        raise InputError(f"{path} exists, and is not an earlier export. Choose another name.")
    with saving_as(path) as file:
        export_fishery(store, case, file)
    return f"Wrote {case.name} to {path}.", {"fishery": case.name, "file": str(path)}


def import_(args: Namespace) -> Output:
    """Add an exported fishery, or a fishery file, to the workspace."""
    from fishind_app.cli.common import store_of
    from fishind_app.workspace.archive import import_path
    from fishind_app.workspace.fisheries import own_names

    store = store_of(args)
    id_ = import_path(store, user_path(args.file))
    name = own_names(store)[id_]
    return f"Imported {name} as {id_}.", {"id": id_, "name": name}


def overview(args: Namespace) -> Output:
    """Say how a fishery is doing against its target and limit, and what to do next."""
    from fishind_app.cli.overview import overview_command

    return overview_command(args)


def refpoints(args: Namespace) -> Output:
    """Compute MSY, MEY and the stock's status against them."""
    from fishind_app.cli.simulating import refpoints_command

    return refpoints_command(args)


def mse(args: Namespace) -> Output:
    """Run management procedures through the same simulated futures."""
    from fishind_app.cli.simulating import mse_command

    return mse_command(args)


def compare(args: Namespace) -> Output:
    """Score procedures against objectives, and rank them by each group's weights."""
    from fishind_app.cli.comparing import compare_command

    return compare_command(args)


def report(args: Namespace) -> Output:
    """Write a comparison as one HTML file, or as an Excel workbook."""
    from fishind_app.cli.comparing import report_command

    return report_command(args)


def what_if(args: Namespace) -> Output:
    """See which procedures hold up if beliefs about the stock, the data or prices are wrong."""
    from fishind_app.cli.simulating import what_if_command

    return what_if_command(args)


def search(args: Namespace) -> Output:
    """Find the vessels, nights, quota and months that do best while objectives hold."""
    from fishind_app.cli.searching import search_command

    return search_command(args, is_tuning=False)


def tune(args: Namespace) -> Output:
    """Move one of a rule's options, or the quota or nights, until an objective is just met."""
    from fishind_app.cli.searching import search_command

    return search_command(args, is_tuning=True)
