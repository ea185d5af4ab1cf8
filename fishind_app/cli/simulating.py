"""`fishind mse` and `fishind what-if`."""

import sys
from argparse import Namespace
from typing import Any

from fishind_app.cli.tables import pairs
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import read_procedures
from fishind_app.mse.robustness import Standard, cases_for
from fishind_app.reports import exports, robustness, sentences, tables
from fishind_app.workspace.cache import GridRun, Run, cached, cached_result
from fishind_app.workspace.finding import load_fishery, preset_procedures
from fishind_app.workspace.folder import Workspace

Output = tuple[str, dict[str, Any]]


def mse_command(args: Namespace) -> Output:
    run = _run(args)
    if args.no_cache:
        result = run.compute(_show_progress)
    else:
        result = cached_result(Workspace.at(args.workspace), run, _show_progress)
    parts = [
        f"{run.fishery.name}, {result.years[0]} to {result.years[-1]}: medians of "
        f"{run.settings.replicates:,} replicates, seed {run.settings.seed}",
        sentences.comparison_sentence(result),
        tables.headline_table(result).as_text(),
        "Add --json for every measure, with 95% intervals.",
    ]
    return "\n\n".join(parts), exports.evaluation_json(result)


def what_if_command(args: Namespace) -> Output:
    standard = Standard.parse(
        given(args, "limit_pct", "risk_pct", "from_year"), "What it is to hold up"
    )
    run = _run(args)
    wanted = GridRun(run, cases_for(run.fishery, pairs(args.vary, "--vary")))
    if args.no_cache:
        grid = wanted.compute(_show_progress)
    else:
        workspace = Workspace.at(args.workspace)
        grid = cached(workspace, wanted.key, lambda: wanted.compute(_show_progress))
    parts = [
        robustness.grid_sentence(grid, standard),
        robustness.standard_in_words(grid, standard),
        robustness.summary_table(grid, standard).as_text(),
        "Add --json for each case.",
    ]
    return "\n\n".join(parts), robustness.grid_json(grid, standard)


def given(args: Namespace, *names: str) -> dict[str, int]:
    return {name: getattr(args, name) for name in names if getattr(args, name) is not None}


def _run(args: Namespace) -> Run:
    fishery = load_fishery(args.fishery, args.workspace)
    if args.procedures is None:
        procedures = preset_procedures(args.fishery, args.workspace)
    else:
        procedures = read_procedures(fishery, args.procedures)
    settings = Settings.of(fishery, given(args, "replicates", "years", "seed"))
    return Run(fishery, procedures, settings, args.threads)


def _show_progress(done: int, total: int) -> None:
    if sys.stderr.isatty():
        line = f"Running: {done} of {total}" if done < total else ""
        print(f"\r{line:30}\r", end="", file=sys.stderr, flush=True)
