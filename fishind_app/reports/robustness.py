"""A grid of worlds in words, as tables and as JSON, whose keys are public."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.measures import MEASURES
from fishind_app.mse.robustness import Grid, Standard
from fishind_app.reports.tables import Table
from fishind_app.reports.values import written
from fishind_app.units import counted, listed, quoted, share


def held(grid: Grid, standard: Standard) -> list[int]:
    """By procedure, in how many worlds."""
    return [sum(t.holds(standard) for t in own) for own in zip(*grid.trials, strict=True)]


def own_cases_note(fishery: Fishery, typed: Mapping[str, str]) -> list[str]:
    """Nothing, unless they are the ones that are run."""
    if not fishery.outlook.cases or any(text.strip() for text in typed.values()):
        return []
    origin = fishery.source_of("outlook.cases").origin
    return [f"These are the fishery’s own cases ({origin}). Vary any factor to try others instead."]


def standard_in_words(grid: Grid, standard: Standard) -> str:
    last = grid.settings.years
    return (
        f"Risk is the share of futures with the stock below {standard.limit_pct}% of unfished, in "
        f"the worst of years {min(standard.from_year, last)} to {last}. A scenario holds up if "
        f"that is at most {standard.risk_pct:g}%."
    )


def low_start_note(grid: Grid, standard: Standard) -> list[str]:
    """A case that every scenario fails at once says nothing of them."""
    numbers = [
        str(number)
        for number, trials in enumerate(grid.trials, 1)
        if all(100 * t.below[0, standard.limit_pct] > standard.risk_pct for t in trials)
    ]
    if standard.from_year > 1 or not numbers:
        return []
    return [
        f"In case{'s' * (len(numbers) > 1)} {listed(numbers)}, every scenario fails in the first "
        "year. Judge from a later year to see which of them rebuild the stock."
    ]


def grid_sentence(grid: Grid, standard: Standard) -> str:
    """Yardsticks are left out, unless there is nothing else."""
    pairs = list(zip(grid.procedures, held(grid, standard), strict=True))
    pairs = [(p, count) for p, count in pairs if not p.is_yardstick] or pairs
    counts, cases = [count for _, count in pairs], counted(len(grid.worlds), "case")
    best = [quoted(procedure.name, 80) for procedure, count in pairs if count == max(counts)]
    which = listed(best) if len(best) < 4 else f"{len(best)} of the {len(counts)} scenarios"
    if len(best) == len(counts) > 3:
        which = f"All {len(best)} scenarios"
    verb = "holds" if len(best) == 1 else "hold"
    if len(grid.worlds) == 1:
        return f"{f'{which} {verb}' if max(counts) else 'No scenario holds'} up in this case."
    if not max(counts):
        return f"No scenario holds up in any of the {cases}."
    if max(counts) < len(grid.worlds):
        return f"No scenario holds up in all {cases}. {which} {verb} up in {max(counts)}."
    if len(best) == len(counts) > 1:
        return f"Every scenario holds up in all {cases}."
    return f"{which} {verb} up in all {cases}."


def summary_table(grid: Grid, standard: Standard) -> Table:
    keys = [
        key for key in ("biomass_ratio", "harvest_t", "profit") if key in grid.trials[0][0].measures
    ]
    rows = []
    by_procedure = zip(*grid.trials, strict=True)
    for name, count, own in zip(grid.names, held(grid, standard), by_procedure, strict=True):
        medians = [[trial.measures[key].estimate for trial in own] for key in keys]
        spans = [
            " to ".join(
                dict.fromkeys(written(end(m), MEASURES[k].kind, grid.fishery) for end in (min, max))
            )
            for k, m in zip(keys, medians, strict=True)
        ]
        worst = share(max(trial.risk(standard) for trial in own))
        rows.append([name, f"{count} of {len(own)}", worst, *spans])
    return Table(
        ["Scenario", "Holds up in", "Worst risk", *(MEASURES[k].heading for k in keys)], rows
    )


def grid_json(grid: Grid, standard: Standard) -> dict[str, Any]:
    return {
        "fishery": grid.fishery.name,
        **grid.settings.model_dump(),
        **standard.model_dump(),
        "cases": [
            {
                "name": world.name,
                "changes": world.model_dump(exclude_defaults=True),
                "procedures": [
                    {
                        "name": name,
                        "risk": trial.risk(standard),
                        "holds": trial.holds(standard),
                        "measures": {key: asdict(found) for key, found in trial.measures.items()},
                    }
                    for name, trial in zip(grid.names, trials, strict=True)
                ],
            }
            for world, trials in zip(grid.worlds, grid.trials, strict=True)
        ],
        "warnings": list(grid.warnings),
    }
