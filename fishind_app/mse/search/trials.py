"""Candidates meet the same futures, and only their summaries are kept."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np

from fishind_app.engine.arrays import Array
from fishind_app.mse.blocks import blocks_of, joined
from fishind_app.mse.futures import draw_futures
from fishind_app.mse.measures import Measure
from fishind_app.mse.msy import against_msy, levels_of
from fishind_app.mse.objectives.objective import Score, score
from fishind_app.mse.procedure import Procedure
from fishind_app.mse.projection import project
from fishind_app.mse.search.question import Question

Tell = Callable[[str, float], None]  # what is being done, and the share of all that is finished
Series = Mapping[str, Array]


@dataclass(frozen=True)
class Trial:
    procedure: Procedure
    goal: float
    against: float
    scores: tuple[Score, ...]  # by objective
    # The least margin among the objectives, with those on a mean as a share of their bar.
    safety: float

    @property
    def passes(self) -> bool:
        return all(one.passes for one in self.scores)


def values_of(measure: Measure, question: Question, series: Series) -> Array:
    return measure.summarise(series[measure.series], question.fishery)


def judged(question: Question, procedure: Procedure, series: Series) -> Trial:
    goal, against = (
        measure.summary(values_of(measure, question, series)).estimate
        for measure in (question.goal, question.against)
    )
    scores = tuple(score(o, question.fishery, procedure, series) for o in question.objectives)
    margins = [
        one.margin / ((abs(objective.bar) or 1) if objective.counting == "mean" else 1)
        for objective, one in zip(question.objectives, scores, strict=True)
        if one.applies
    ]
    return Trial(procedure, goal, against, scores, min(margins, default=np.inf))


class Bench:
    """The search's own futures, and every trial that has been made on them."""

    def __init__(self, question: Question, pool: Executor, tell: Tell, expected: int) -> None:
        self.question, self.trials = question, list[Trial]()
        self._pool, self._tell, self._expected = pool, tell, expected
        tell("Drawing the futures", 0)
        draw = partial(draw_futures, question.fishery, years=question.budget.years)
        self._blocks = list(pool.map(draw, blocks_of(question.budget.searching)))
        self._levels = None
        if question.needs_msy:
            models = [block.model for block in self._blocks]
            self._levels = joined(list(pool.map(partial(levels_of, question.fishery), models)))

    def run(self, procedures: Sequence[Procedure]) -> list[Trial]:
        before = len(self.trials)
        # Leaving the iterator early, as Ctrl-C does, cancels the rest.
        for trial in self._pool.map(self.trial, procedures):
            self.trials.append(trial)
            done = len(self.trials)
            self._tell(f"Candidate {done:,}", 0.9 * min(done / self._expected, 1))
        return self.trials[before:]

    def trial(self, procedure: Procedure) -> Trial:
        series = joined([project(block, procedure) for block in self._blocks])
        return judged(self.question, procedure, against_msy(series, self._levels))
