"""A comparison: some scenarios in one or more operating models, measured against MSY too."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, Literal

from fishind_app.digests import digest
from fishind_app.errors import InputError
from fishind_app.fishery.fishery import Fishery
from fishind_app.mse.comparison import with_msy
from fishind_app.mse.msy import msy_levels
from fishind_app.mse.outcome import Evaluation, Settings
from fishind_app.mse.procedure import parse_procedure
from fishind_app.mse.run import Progress
from fishind_app.mse.world import AS_BELIEVED, World
from fishind_app.remembering import remembered
from fishind_app.workspace.cache import (
    ENGINE_VERSION,
    Run,
    cached,
    cached_results,
    check_together,
    stored,
)
from fishind_app.workspace.folder import Workspace

# A scenario's kind and its number among that kind, which fix its colour.
Mark = tuple[Literal["status quo", "published", "own"], int]
_MSY_PCT = 30  # roughly its part of the work


@dataclass(frozen=True)
class Comparison:
    run: Run
    marks: tuple[Mark, ...]
    worlds: tuple[World, ...] = (AS_BELIEVED,)

    def __post_init__(self) -> None:
        if not self.worlds:
            raise InputError("Choose at least one operating model.")
        check_together(self.runs)

    @classmethod
    def read(cls, content: Any, fishery: Fishery | None = None) -> "Comparison":
        """The reverse of `as_data`."""
        fishery = fishery or Fishery.parse(content["fishery"], "The fishery")
        procedures = [parse_procedure(fishery, one, "Scenario") for one in content["procedures"]]
        marks = content["marks"] or [("own", n + 1) for n in range(len(procedures))]
        return cls(
            Run(fishery, procedures, Settings.parse(content["settings"], "The run")),
            tuple((kind, number) for kind, number in marks),
            tuple(World.parse(one, "The operating model") for one in content["worlds"]),
        )

    def as_data(self) -> dict[str, Any]:
        run = self.run
        return {
            "fishery": run.fishery.model_dump(mode="json"),
            "procedures": [procedure.model_dump(mode="json") for procedure in run.procedures],
            "settings": run.settings.model_dump(),
            "marks": [list(mark) for mark in self.marks],
            "worlds": [world.model_dump(exclude_defaults=True) for world in self.worlds],
        }

    @cached_property
    def runs(self) -> list[Run]:
        return [replace(self.run, world=world) for world in self.worlds]

    @cached_property
    def key(self) -> str:
        return digest(*(run.key for run in self.runs))


def _msy_key(run: Run) -> str:
    """Operating models with the same stock share their MSY."""
    stock = run.world.model_dump_json(include={"depletion_pct", "steepness", "mortality_pct"})
    sampling = run.settings.model_dump_json(exclude={"years"})
    return digest("MSY", ENGINE_VERSION, run.fishery.digest(), sampling, stock)


def compute(
    workspace: Workspace,
    comparison: Comparison,
    progress: Progress | None = None,
    afresh: bool = False,
) -> tuple[Evaluation, ...]:
    """One for each operating model. `afresh` neither reads nor writes the cache."""
    runs, report = comparison.runs, progress or (lambda done, total: None)

    def of_the_runs(done: int, total: int) -> None:
        report(done * (100 - _MSY_PCT) // total, 100)

    if afresh:
        evaluations = [run.compute(of_the_runs, workspace.redis) for run in runs]
    else:
        evaluations = cached_results(workspace, runs, of_the_runs)
    found = []
    for done, (run, evaluation) in enumerate(zip(runs, evaluations, strict=True), 1):
        find = partial(msy_levels, run.fishery, run.settings, run.world, run.threads)
        levels = find() if afresh else cached(workspace, _msy_key(run), find)
        found.append(with_msy(evaluation, levels))
        report(100 - _MSY_PCT + _MSY_PCT * done // len(runs), 100)
    if all(evaluation.unmet for evaluation in found):
        raise InputError(f"No operating model can be built. {found[-1].unmet}")
    return tuple(found)


def if_ready(workspace: Workspace, comparison: Comparison) -> Sequence[Evaluation] | None:
    try:
        return _loaded(workspace, tuple((run.key, _msy_key(run)) for run in comparison.runs))
    except LookupError:
        return None


# In memory, since each change of view asks again. A miss raises, and so is not remembered.
@remembered(3)
def _loaded(workspace: Workspace, keys: tuple[tuple[str, str], ...]) -> tuple[Evaluation, ...]:
    found = []
    for run_key, msy_key in keys:
        if not (levels := stored(workspace, msy_key)) or not (run := stored(workspace, run_key)):
            raise LookupError
        found.append(with_msy(run, levels))
    if all(evaluation.unmet for evaluation in found):
        raise LookupError
    return tuple(found)
