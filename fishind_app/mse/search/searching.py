"""The search: the levers that make a goal best while every objective holds."""

from dataclasses import dataclass
from functools import cached_property

from fishind_app.mse.blocks import thread_pool
from fishind_app.mse.procedure import make_procedure
from fishind_app.mse.search.exploring import explore, ranked, whole_grid
from fishind_app.mse.search.question import LEADERS, Question
from fishind_app.mse.search.rechecking import Findings, Rechecker
from fishind_app.mse.search.space import Space
from fishind_app.mse.search.trials import Bench, Tell, Trial

_MOST_ROUNDS = 4  # of rechecks


@dataclass(frozen=True)
class Search:
    question: Question
    space: Space

    @cached_property
    def grid_size(self) -> int | None:
        """If the whole grid is to be tried."""
        grid = whole_grid(self.space, self.question.budget.candidates)
        return len(grid) if grid else None

    @property
    def candidates(self) -> int:
        return self.grid_size or self.question.budget.candidates

    @property
    def inputs(self) -> list[str]:
        space = self.space
        levers = repr((dict(space.ranges), space.months, space.most_switched))
        return ["search", levers, *self.question.inputs]

    def run(self, tell: Tell = lambda step, share: None, threads: int | None = None) -> "Searched":
        question, space, budget = self.question, self.space, self.question.budget
        with thread_pool(threads) as pool:
            bench = Bench(question, pool, tell, self.candidates)
            tried = explore(
                space,
                question.goal.sign,
                budget.candidates,
                budget.seed,
                lambda points: bench.run([space.procedure(point) for point in points]),
            )
        status_quo = bench.trial(make_procedure(question.fishery, "Status quo"))
        trials = [tried[point] for point in ranked(space, question.goal.sign, tried)]
        tell("Rechecking the leaders on fresh futures", 0.9)
        checker = Rechecker(question, threads)
        return Searched(self, checker.findings(trials, _leaders(trials, checker)), status_quo)


@dataclass(frozen=True)
class Searched:
    search: Search
    findings: Findings  # whose trials are in order, the best first
    status_quo: Trial  # on the same futures as those


def _safety(trial: Trial) -> tuple[float, float]:
    """Where no future fails, the margin cannot tell candidates apart, but the stock can."""
    return trial.safety, trial.against


def _leaders(trials: list[Trial], checker: Rechecker) -> list[int]:
    """The best few. While none passes its recheck, the best of those that looked safer follow."""
    passing = [n for n, trial in enumerate(trials) if trial.passes]
    leaders = batch = (passing or list(range(len(trials))))[:LEADERS]
    for rounds_left in reversed(range(_MOST_ROUNDS)):
        if any(one.trial.passes for one in checker.of([trials[n].procedure for n in batch])):
            break
        safest, safer = max(_safety(trials[n]) for n in leaders), list[int]()
        for n in passing[passing.index(leaders[-1]) + 1 :] if passing else ():
            if _safety(trials[n]) > safest:
                safest, safer = _safety(trials[n]), [*safer, n]
        if not (safer and rounds_left):
            break
        # The last round strides to the very safest, so that an answer is found if there is one.
        stride = -(-len(safer) // LEADERS) if rounds_left == 1 else 1
        batch = safer[(len(safer) - 1) % stride :: stride][:LEADERS]
        leaders = [*leaders, *batch]
    return leaders
