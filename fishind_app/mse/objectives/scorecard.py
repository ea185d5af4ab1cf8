"""Every procedure of an evaluation against every objective."""

from collections.abc import Iterable
from dataclasses import dataclass

from fishind_app.errors import InputError
from fishind_app.mse.objectives.objective import Objective, Score, score
from fishind_app.mse.objectives.reading import MOST_OBJECTIVES, read_objective
from fishind_app.mse.outcome import Evaluation


@dataclass(frozen=True)
class Scorecard:
    objectives: tuple[Objective, ...]
    scores: tuple[tuple[Score, ...], ...]  # by procedure, and then by objective
    problems: tuple[str, ...]  # of those that could not be judged

    def met(self, row: int) -> int:
        return sum(one.passes for one in self.scores[row])

    def meets_all(self, row: int) -> bool:
        return self.met(row) == len(self.objectives)

    def may_meet_all(self, row: int) -> bool:
        """It does not, but every failure is within Monte Carlo error."""
        failures = [one for one in self.scores[row] if not one.passes]
        return bool(failures) and not any(one.is_sure for one in failures)


def scorecard(evaluation: Evaluation, texts: Iterable[str]) -> Scorecard:
    """Objectives that name no years take the evaluation's window."""
    fishery, wanted = evaluation.fishery, [text for text in texts if text.strip()]
    objectives, columns, problems = [], [], []
    for text in wanted[:MOST_OBJECTIVES]:
        try:
            objective = read_objective(fishery, text)
            columns.append(
                [
                    score(objective, fishery, o.procedure, o.series, evaluation.window, o.cases)
                    for o in evaluation.outcomes
                ]
            )
            objectives.append(objective)
        except InputError as error:
            problems.append(str(error))
    if len(wanted) > MOST_OBJECTIVES:
        problems.append(f"Only the first {MOST_OBJECTIVES} objectives are judged.")
    rows = (tuple(column[row] for column in columns) for row in range(len(evaluation.outcomes)))
    return Scorecard(tuple(objectives), tuple(rows), tuple(problems))
