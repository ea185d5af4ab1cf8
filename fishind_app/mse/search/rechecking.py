"""Running the leaders again, on futures that had no part in choosing them.

The best of many is partly the luckiest, so only these figures are fit to quote.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from fishind_app.assessment.intervals import Interval
from fishind_app.engine.arrays import Array
from fishind_app.mse.cautions import LOW_BIOMASS_RATIO
from fishind_app.mse.measures import Measure
from fishind_app.mse.monte_carlo import Z, chance_interval, mean_interval
from fishind_app.mse.msy import against_msy, msy_levels
from fishind_app.mse.outcome import Outcome
from fishind_app.mse.procedure import Procedure, make_procedure
from fishind_app.mse.run import run_mse
from fishind_app.mse.search.question import Question
from fishind_app.mse.search.trials import Trial, judged, values_of
from fishind_app.units import listed, share

_SLIGHT = 0.01
_LAST_YEARS = 3
_STILL_FALLING = 0.97  # of the biomass that many years before the end


@dataclass(frozen=True)
class Recheck:
    """Both intervals are Monte Carlo error, and not the spread of the futures."""

    trial: Trial
    goal: Interval
    change: Interval  # from the status quo, future by future
    better: float  # the share of futures in which it is so
    warnings: tuple[str, ...]
    values: Array  # (R,) of the goal

    @property
    def name(self) -> str:
        return self.trial.procedure.name


@dataclass(frozen=True)
class Findings:
    question: Question
    trials: tuple[Trial, ...]  # on the search's futures
    leaders: dict[int, Recheck]  # by their places among `trials`, the most promising first
    status_quo: Recheck
    start: Recheck
    run_warnings: tuple[str, ...]

    @property
    def winner_at(self) -> int | None:
        """The first to pass. Taking the best of the rechecks would bring luck back in."""
        return next((at for at, leader in self.leaders.items() if leader.trial.passes), None)

    @property
    def winner(self) -> Recheck | None:
        return None if self.winner_at is None else self.leaders[self.winner_at]

    @property
    def ties(self) -> list[Recheck]:
        """Other leaders that pass, and that the winner does not clearly beat, future by future."""
        winner, goal = self.winner, self.question.goal
        found = []
        for one in self.leaders.values():
            if winner and one is not winner and one.trial.passes:
                lead = _change(goal, goal.sign * (winner.values - one.values))
                if lead.lower <= 0 or lead.estimate < _SLIGHT * abs(winner.goal.estimate):
                    found.append(one)
        return found


def median_interval(values: Array) -> Interval:
    """Its 95% Monte Carlo interval, from the binomial count of the values that lie below it."""
    half = min(Z / (2 * np.sqrt(len(values))), 0.5)
    return Interval(*np.quantile(values, (0.5, 0.5 - half, 0.5 + half)).tolist())


class Rechecker:
    def __init__(self, question: Question, threads: int | None) -> None:
        self._question, self._threads = question, threads
        fishery, budget = question.fishery, question.budget
        self._levels = msy_levels(fishery, budget, threads=threads) if question.needs_msy else None
        self._done: dict[object, Recheck] = {}
        self._run_warnings: tuple[str, ...] = ()
        self._usual = (make_procedure(fishery, "Status quo"), question.start)

    def of(self, procedures: Sequence[Procedure]) -> list[Recheck]:
        question, budget = self._question, self._question.budget
        wanted = {p.strategy: p for p in (*procedures, *reversed(self._usual))}
        if new := [p for strategy, p in wanted.items() if strategy not in self._done]:
            run = run_mse(
                question.fishery,
                [p.model_copy(update={"name": str(n)}) for n, p in enumerate(new)],
                threads=self._threads,
                **budget.model_dump(include={"replicates", "years", "seed"}),
            )
            self._run_warnings = run.run_warnings
            usual = values_of(
                question.goal, question, against_msy(run.status_quo.series, self._levels)
            )
            for procedure, outcome in zip(new, run.outcomes, strict=True):
                self._done[procedure.strategy] = self._summary(procedure, outcome, usual)
        return [self._done[procedure.strategy] for procedure in procedures]

    def findings(self, trials: Sequence[Trial], leaders: Sequence[int]) -> Findings:
        status_quo, start, *rest = self.of([*self._usual, *(trials[n].procedure for n in leaders)])
        checked = dict(zip(leaders, rest, strict=True))
        return Findings(
            self._question, tuple(trials), checked, status_quo, start, self._run_warnings
        )

    def _summary(self, procedure: Procedure, outcome: Outcome, usual: Array) -> Recheck:
        question, goal = self._question, self._question.goal
        series = against_msy(outcome.series, self._levels)
        own = values_of(goal, question, series)
        return Recheck(
            judged(question, procedure, series),
            goal=chance_interval(own) if goal.kind == "chance" else median_interval(own),
            change=_change(goal, own - usual),
            better=goal.better_and_worse(own, usual)[0],
            warnings=(*outcome.warnings, *_exploits(question, procedure, outcome)),
            values=own,
        )


def _change(goal: Measure, changes: Array) -> Interval:
    return mean_interval(changes) if goal.kind == "chance" else median_interval(changes)


def _exploits(question: Question, procedure: Procedure, outcome: Outcome) -> Iterator[str]:
    """Gains that a search is quick to find, and that the real fishery may not give."""
    fishery, usual = question.fishery, question.fishery.status_quo
    if opened := [
        m for m in fishery.months if m in {*procedure.open_months} - {*usual.open_months}
    ]:
        yield (
            f"It opens {listed(opened)}. Effort and catch rates there are assumed, and the model "
            "may not know why there is a closure."
        )
    if procedure.vessels < usual.vessels:
        yield (
            f"It takes {usual.vessels - procedure.vessels:,} of the {usual.vessels:,} vessels out "
            "at no cost, and assumes that the rest can fish their nights at the stated power and "
            "costs."
        )
    biomass = np.median(outcome.series["biomass_ratio"], axis=1)[-1 - _LAST_YEARS :]
    if biomass[-1] < _STILL_FALLING * biomass[0] and not fishery.outlook.cycle_pct:
        yield (
            f"The stock is still falling in {question.years[-1]}, so some of the catch comes from "
            "running it down. Try more years."
        )
    eggs = outcome.series.get("egg_ratio")
    if eggs is not None and (low := np.mean(eggs[-1] < LOW_BIOMASS_RATIO)) > 0.1:
        yield (
            f"Egg production ends below {LOW_BIOMASS_RATIO:.0%} of unfished in {share(low)} of "
            "futures. An objective on biomass does not guard it; one on spawning does."
        )
