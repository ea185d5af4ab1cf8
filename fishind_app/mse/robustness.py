"""Which procedures hold up if our beliefs are wrong?"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, Self

import numpy as np
from pydantic import Field

from fishind_app.assessment.intervals import Interval
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.options import described, read_numbers
from fishind_app.fishery.spec import Number, Spec, Whole
from fishind_app.mse.cautions import LOW_BIOMASS_RATIO
from fishind_app.mse.outcome import Evaluation, Outcome, Settings
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.run import Progress, run_mse
from fishind_app.mse.size import check_size
from fishind_app.mse.world import AS_BELIEVED, World
from fishind_app.units import listed, quoted

MOST_WORLDS = 100
BELIEVED = "believed"  # among a factor's values, it stands for no change


class Standard(Spec):
    """A procedure holds up if in no year judged is the stock too often below the limit."""

    limit_pct: Whole = Field(round(100 * LOW_BIOMASS_RATIO), gt=0, lt=100)
    risk_pct: Number = Field(10, ge=0, lt=100)
    from_year: Whole = Field(1, ge=1, le=100)  # a later one allows time to rebuild

    @classmethod
    def of(cls, fishery: Fishery, given: Mapping[str, Any] | None = None) -> Self:
        usual = {"from_year": fishery.outlook.judged_from_year}
        return cls.parse({**usual, **(given or {})}, "What it is to hold up")


@dataclass(frozen=True)
class Trial:
    """One procedure in one world."""

    measures: dict[str, Interval]
    below: Array  # (years, 100) the share of futures under each whole percentage of unfished

    @classmethod
    def of(cls, outcome: Outcome) -> Self:
        ranked = np.sort(outcome.series["biomass_ratio"])
        counts = [np.searchsorted(year, np.arange(100) / 100) for year in ranked]
        return cls(outcome.measures, np.array(counts) / ranked.shape[1])

    def risk(self, standard: Standard) -> float:
        """In the worst year. A rule can swing the stock, so that its last year flatters it."""
        first = min(standard.from_year, len(self.below)) - 1
        return float(self.below[first:, standard.limit_pct].max())

    def holds(self, standard: Standard) -> bool:
        return self.risk(standard) <= standard.risk_pct / 100


@dataclass(frozen=True)
class Grid:
    fishery: Fishery
    settings: Settings
    procedures: tuple[Procedure, ...]
    worlds: tuple[World, ...]
    trials: tuple[tuple[Trial, ...], ...]  # by world, and then by procedure
    warnings: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return [procedure.name for procedure in self.procedures]


def crossed(typed: Mapping[str, str]) -> tuple[World, ...]:
    """Every combination of the values that are typed for each factor."""
    names = [one.name for one in described(World)]
    if unknown := [name for name in typed if name not in names]:
        raise InputError("What might be wrong", {unknown[0]: f"is not one of: {', '.join(names)}"})
    lists = {
        name: dict.fromkeys(read_numbers(typed.get(name, "").strip().lower())) for name in names
    }
    lists = {name: values for name, values in lists.items() if values}
    if (count := math.prod(map(len, lists.values()))) > MOST_WORLDS:
        raise InputError(f"That makes {count:,} combinations, and the most is {MOST_WORLDS}.")
    chosen = (zip(lists, values, strict=True) for values in product(*lists.values()))
    contents = ({name: v for name, v in pairs if v != BELIEVED} for pairs in chosen)
    return tuple(dict.fromkeys(World.parse(content, "What might be wrong") for content in contents))


def cases_for(fishery: Fishery, typed: Mapping[str, str]) -> tuple[World, ...]:
    """Those that are typed, or if none are, any that the fishery has of its own."""
    if any(text.strip() for text in typed.values()) or not fishery.outlook.cases:
        return crossed(typed)
    cases = enumerate(fishery.outlook.cases, start=1)
    return tuple(dict.fromkeys(World.parse(case, f"{fishery.name}, case {n}") for n, case in cases))


def run_grid(
    fishery: Fishery,
    procedures: Sequence[Procedure],
    worlds: Sequence[World],
    settings: Settings,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Grid:
    """Every world meets the same random draws."""
    check_grid(fishery, procedures, worlds, settings)
    size = settings.model_dump()
    runs = (run_mse(fishery, procedures, world=w, threads=threads, **size) for w in worlds)
    return grid_of(fishery, procedures, worlds, settings, runs, progress)


def check_grid(
    fishery: Fishery, procedures: Sequence[Procedure], worlds: Sequence[World], settings: Settings
) -> None:
    trial_bytes = 8 * 100 * settings.years + 8000
    held = 2 * trial_bytes * len(procedures) * len(worlds)  # twice while it is stored
    check_size(fishery, procedures, settings, len(worlds), held)


def grid_of(
    fishery: Fishery,
    procedures: Sequence[Procedure],
    worlds: Sequence[World],
    settings: Settings,
    runs: Iterator[Evaluation],
    progress: Progress | None = None,
) -> Grid:
    """From each world's run in turn. Only summaries are kept, to save memory."""
    trials: dict[World, tuple[Trial, ...]] = {}
    warnings = list(fishery.caveats)
    for done, world in enumerate(worlds):
        if progress:
            progress(done, len(worlds))
        run = next(runs)
        if unmet := run.unmet:
            warnings.append(f"Left out: {world.name}. {unmet}")
        else:
            warnings += run.run_warnings
            if not trials:
                warnings += [f"{o.name}, in case 1. {w}" for o in run.outcomes for w in o.warnings]
            trials[world] = tuple(map(Trial.of, run.outcomes))
        del run  # before the next is made
    if progress:
        progress(len(worlds), len(worlds))
    if not trials:
        raise InputError(f"No case can be built. {unmet}")
    warnings += [*_idle_factors(trials), *_unread_factors(fishery, procedures, [*trials])]
    warnings += _untested(fishery, procedures, [*trials])
    found = tuple(dict.fromkeys(warnings))
    return Grid(fishery, settings, tuple(procedures), tuple(trials), tuple(trials.values()), found)


def _untested(
    fishery: Fishery, procedures: Sequence[Procedure], worlds: Sequence[World]
) -> Iterator[str]:
    """No model is refitted in a simulation, so misleading catch rates never reach its biomass."""
    names = [quoted(p.name, 80) for p in procedures if p.rule and "biomass" in p.rule.watches]
    misleads = any(
        w.hyperstability != 1 or w.hyperstability_range or w.in_force("unseen_creep_pct", fishery)
        for w in worlds
    )
    if names and misleads:
        yield (
            f"The cases with misleading catch rates do not test {listed(names)}. A rule on biomass "
            "is given the true biomass with a random error, where a real assessment would be "
            "misled too."
        )


def _idle_factors(trials: Mapping[World, tuple[Trial, ...]]) -> Iterator[str]:
    for one in described(World):
        groups = defaultdict(list)
        for world, found in trials.items():
            groups[world.model_dump_json(exclude={one.name})].append([t.measures for t in found])
        varied = [group for group in groups.values() if len(group) > 1]
        if varied and all(results == group[0] for group in varied for results in group):
            yield (
                f"“{one.shown.label}” changes nothing for these scenarios, so its cases are "
                "repeats."
            )


def _unread_factors(
    fishery: Fishery, procedures: Sequence[Procedure], worlds: Sequence[World]
) -> Iterator[str]:
    """A factor with only one value has no other case to show that it does nothing."""
    read = {name for p in procedures if p.rule for name in p.rule.watches}
    reads_rates = read & {"fishery", "nominal"} or any(p.close_below for p in procedures)
    acts = {
        "price_pct": fishery.economics,
        "fuel_pct": fishery.economics,
        "cycle_years": any(w.in_force("cycle_pct", fishery) for w in worlds),
        "creep_pause_years": any(w.in_force("unseen_creep_pct", fishery) for w in worlds),
        "hyperstability": reads_rates,
        "hyperstability_range": reads_rates,
        "index_cv_pct": reads_rates or "biomass" in read,
    }
    for one in described(World):
        values = {getattr(world, one.name) for world in worlds}
        is_set = len(values) == 1 and values != {getattr(AS_BELIEVED, one.name)}
        if is_set and not acts.get(one.name, True):
            yield f"“{one.shown.label}” changes nothing for these scenarios."
