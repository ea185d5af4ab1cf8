"""`fishind refpoints`, `mse` and `what-if`."""

from argparse import Namespace

from fishind_app.assessment.reference_points import reference_points
from fishind_app.cli import Output
from fishind_app.cli.common import given, pairs, show_count
from fishind_app.mse.outcome import Settings
from fishind_app.mse.procedure import read_procedures
from fishind_app.mse.robustness import Standard, cases_for
from fishind_app.reports import exports, regions, robustness, sentences
from fishind_app.reports.headlines import headline_table
from fishind_app.reports.reference_points import (
    MEY_FORMS_MEANING,
    catch_rate_table,
    fleet_size_table,
    mey_forms_table,
    optima_table,
    reference_sentence,
    spread_sentence,
)
from fishind_app.units import listed
from fishind_app.workspace.cache import GridRun, Run, cached_grid, cached_result
from fishind_app.workspace.finding import load_fishery, preset_procedures
from fishind_app.workspace.folder import Workspace


def refpoints_command(args: Namespace) -> Output:
    fishery = load_fishery(args.fishery, args.workspace)
    points = reference_points(fishery, args.vessels, **given(args, "replicates", "seed"))
    parts = [
        f"{fishery.name}. {spread_sentence(points)}",
        reference_sentence(fishery, points),
        optima_table(fishery, points).as_text(),
    ]
    if forms := mey_forms_table(fishery, points):
        parts += [MEY_FORMS_MEANING, forms.as_text()]
    if len(points.by_fleet_size) > 1:
        parts.append(fleet_size_table(fishery, points).as_text())
    if fishery.regions:
        parts += [regions.optima_meaning(points), regions.optima_table(fishery, points).as_text()]
    units = {"fishery_msy": "kg a vessel-night (fishery)", "survey_msy": "kg a shot (survey)"}
    if used := [unit for key, unit in units.items() if key in points.fleet.catch_rates]:
        parts += [f"Catch rates in {listed(used)}", catch_rate_table(fishery, points).as_text()]
    for target, rates in regions.catch_rate_tables(fishery, points).items():
        parts += [f"Median catch rates at {target}, in kg a vessel-night", rates.as_text()]
    return "\n\n".join(parts), exports.reference_points_json(fishery, points)


def mse_command(args: Namespace) -> Output:
    run, workspace = run_of(args), Workspace.at(args.workspace)
    if args.no_cache:
        result = run.compute(show_count, workspace.redis)
    else:
        result = cached_result(workspace, run, show_count)
    parts = [
        f"{run.fishery.name}, {result.years[0]} to {result.years[-1]}: medians of "
        f"{run.settings.replicates:,} replicates, seed {run.settings.seed}",
        sentences.comparison_sentence(result),
        headline_table(result).as_text(),
        *sentences.futures_note(result),
        *sentences.cycle_note(result.fishery),
    ]
    for key in ("harvest_t", "biomass_ratio") if run.fishery.regions else ():
        heading = f"{regions.BY_REGION[key].heading}, by region"
        parts += [heading, regions.comparison_table(result, key, with_intervals=False).as_text()]
    parts.append("Add --json for every measure, with 95% intervals.")
    return "\n\n".join(parts), exports.evaluation_json(result)


def what_if_command(args: Namespace) -> Output:
    run = run_of(args)
    standard = Standard.of(run.fishery, given(args, "limit_pct", "risk_pct", "from_year"))
    typed = pairs(args.vary, "--vary")
    wanted = GridRun(run, cases_for(run.fishery, typed))
    workspace = Workspace.at(args.workspace)
    if args.no_cache:
        grid = wanted.compute(show_count, workspace.redis)
    else:
        grid = cached_grid(workspace, wanted, show_count)
    parts = [
        robustness.grid_sentence(grid, standard),
        *robustness.own_cases_note(run.fishery, typed),
        robustness.standard_in_words(grid, standard),
        *robustness.low_start_note(grid, standard),
        robustness.summary_table(grid, standard).as_text(),
        "Add --json for each case.",
    ]
    return "\n\n".join(parts), robustness.grid_json(grid, standard)


def run_of(args: Namespace) -> Run:
    fishery = load_fishery(args.fishery, args.workspace)
    if args.procedures is None:
        procedures = preset_procedures(args.fishery, args.workspace)
    else:
        procedures = read_procedures(fishery, args.procedures)
    settings = Settings.of(fishery, given(args, "replicates", "years", "seed"))
    return Run(fishery, procedures, settings, args.threads)
