"""Which procedures hold up if our beliefs are wrong?"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from pydantic import Field

from fishind_app.assessment.intervals import Interval
from fishind_app.engine.arrays import Array
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.fishery.options import described, read_numbers
from fishind_app.fishery.spec import Number, Spec
from fishind_app.mse.outcome import LOW_BIOMASS_RATIO, Settings
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.run import Progress, run_mse
from fishind_app.mse.world import World

MOST_WORLDS = 100
BELIEVED = "believed"  # among a factor's values, it stands for no change


class Standard(Spec):
    """A procedure holds up if the stock ends below the limit in no more than this share."""

    limit_pct: Number = Field(100 * LOW_BIOMASS_RATIO, gt=0, lt=100)
    risk_pct: Number = Field(10, ge=0, lt=100)


@dataclass(frozen=True)
class Trial:
    """One procedure in one world."""

    measures: dict[str, Interval]
    final_biomass: Array  # (R,) of unfished

    def risk(self, standard: Standard) -> float:
        return float(np.mean(self.final_biomass < standard.limit_pct / 100))

    def holds(self, standard: Standard) -> bool:
        return self.risk(standard) <= standard.risk_pct / 100


@dataclass(frozen=True)
class Grid:
    fishery: Fishery
    settings: Settings
    names: tuple[str, ...]  # of the procedures
    worlds: tuple[World, ...]
    trials: tuple[tuple[Trial, ...], ...]  # by world, and then by procedure
    warnings: tuple[str, ...]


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


def run_grid(
    fishery: Fishery,
    procedures: Sequence[Procedure],
    worlds: Sequence[World],
    settings: Settings,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Grid:
    """Every world meets the same random draws. Only summaries are kept, to save memory."""
    trials, warnings = [], list(fishery.caveats)
    for done, world in enumerate(worlds):
        if progress:
            progress(done, len(worlds))
        run = run_mse(fishery, procedures, world=world, threads=threads, **settings.model_dump())
        trials.append(
            tuple(Trial(o.measures, o.values["biomass_ratio"].copy()) for o in run.outcomes)
        )
        warnings += run.run_warnings
    if progress:
        progress(len(worlds), len(worlds))
    names = tuple(procedure.name for procedure in procedures)
    return Grid(
        fishery, settings, names, tuple(worlds), tuple(trials), tuple(dict.fromkeys(warnings))
    )
