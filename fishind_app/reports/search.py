"""A search or a tuning in words. Every figure that is quoted comes from the recheck."""

import re

from fishind_app.assessment.intervals import Interval
from fishind_app.mse.search.question import Question
from fishind_app.mse.search.ranges import exact
from fishind_app.mse.search.rechecking import Findings, Recheck
from fishind_app.mse.search.searching import Searched
from fishind_app.mse.search.trials import Trial
from fishind_app.mse.search.tuning import Tuned
from fishind_app.reports import objectives
from fishind_app.reports.tables import Table
from fishind_app.reports.values import written, written_change
from fishind_app.units import counted, quoted, share

Result = Searched | Tuned


def _error(question: Question, values: Interval) -> str:
    """The longer side of its Monte Carlo interval, unless it is too small to write."""
    half = max(values.upper - values.estimate, values.estimate - values.lower)
    text = written_change(float(f"{half:.2g}"), question.goal.kind, question.fishery)
    text = re.sub(r"\.0+(?=\D*$)|(?<=\.\d\d)0(?=\D*$)|(?<=\.\d)0(?=\D*$)", "", text)
    return f" (±{text[1:]})" if text.startswith("+") and half > 1e-5 * abs(values.estimate) else ""


def _goal(question: Question, one: Recheck) -> str:
    value = written(one.goal.estimate, question.goal.kind, question.fishery)
    return value + _error(question, one.goal)


def _change(question: Question, one: Recheck) -> str:
    value = written_change(one.change.estimate, question.goal.kind, question.fishery)
    return value + _error(question, one.change)


def _is_status_quo(found: Findings, one: Recheck) -> bool:
    return one.trial.procedure.is_status_quo(found.question.fishery)


def _outcome(found: Findings, one: Recheck) -> str:
    question = found.question
    said = f"{question.goal.label}: {_goal(question, one)} {question.goal.unit}".strip()
    if _is_status_quo(found, one):
        return f"{said}."
    is_in_unit = question.goal.kind == "amount" and "=" not in question.goal.unit
    change = _change(question, one) + f" {question.goal.unit}" * is_in_unit
    return (
        f"{said}, which is {change} on the status quo, and better in "
        f"{share(one.better)} of futures."
    )


def scored(question: Question, trial: Trial, n: int) -> str:
    objective, score = question.objectives[n], trial.scores[n]
    text = objectives.written_score(objective, score, question.fishery)
    error = objectives.written_error(objective, score, question.fishery)
    return f"{text} ({error})" if error and score.applies else text


def answer(result: Result) -> str:
    return _search_answer(result) if isinstance(result, Searched) else _tuning_answer(result)


def _search_answer(result: Searched) -> str:
    found = result.findings
    count = len(found.question.objectives)
    aims = "the objective" if count == 1 else f"all {count} objectives"
    if not (winner := found.winner):
        if found.trials[0].passes:
            return f"No answer holds up: no leader met {aims} again on fresh futures."
        return f"None of the {len(found.trials):,} candidates meets {aims}."
    best = "The best" if result.search.grid_size else "The best found"
    name = "the status quo" if _is_status_quo(found, winner) else quoted(winner.name, 80)
    return f"{best}{f' that meets {aims}' * bool(count)} is {name}. {_outcome(found, winner)}"


def is_always_met(result: Tuned) -> bool:
    found = result.findings
    return all(t.passes for t in (*found.trials, *(one.trial for one in found.leaders.values())))


def _tuning_answer(result: Tuned) -> str:
    found, dial, at = result.findings, result.tuning.dial, result.findings.winner_at
    span = f"from {exact(result.values[0])} to {exact(result.values[-1])}"
    if at is None or not (winner := found.winner):
        if any(trial.passes for trial in found.trials):
            return "No tuned value holds up: none met the objective again on fresh futures."
        return f"No value of “{dial.label}” {span} meets the objective."
    if is_always_met(result):
        return (
            f"The objective is met at every value of “{dial.label}” that was tried, {span}, so it "
            "sets no limit there."
        )
    is_just = result.values[at] in result.crossings
    return (
        f"The objective is {'just ' * is_just}met with “{dial.label}” at "
        f"{exact(result.values[at])}, scoring {scored(found.question, winner.trial, 0)}. "
        f"{_outcome(found, winner)}"
    )


def method(result: Result) -> str:
    found, budget = result.findings, result.findings.question.budget
    tried, years = len(found.trials), found.question.years
    if isinstance(result, Tuned):
        how = f"{counted(tried, 'value')} were tried"
    elif result.search.grid_size:
        how = f"All {tried:,} distinct candidates were tried"
    else:
        how = f"{tried:,} of {result.search.space.size:,} possible candidates were tried"
    middle = "a mean" if found.question.goal.kind == "chance" else "a median"
    return (
        f"{how}, each on the same {counted(budget.search_replicates, 'future')} of {years[0]} to "
        f"{years[-1]}. These figures are from {budget.replicates:,} other futures (seed "
        f"{budget.seed}). {found.question.goal.label} is {middle}, and its change is taken future "
        "by future. Brackets hold 95% Monte Carlo error; single futures vary far more."
    )


def statements(question: Question) -> list[str]:
    """Numbered as in the table."""
    return [
        f"Objective {n}: {objectives.statement(o, question.fishery, o.years(question.years))}. "
        f"{objectives.definition(o)}"
        for n, o in enumerate(question.objectives, 1)
    ]


def verdict(result: Result, at: int) -> str:
    found = result.findings
    if at == found.winner_at:
        return "Answer"
    if (leader := found.leaders[at]).trial.passes:
        is_tie = isinstance(result, Searched) and any(leader is one for one in found.ties)
        return "Near tie" if is_tie else "Passes"
    return "Fails its recheck" if found.trials[at].passes else "Fails"


def leaders_table(result: Result) -> Table:
    """The leaders in their order, and then the start and the status quo if they are not there."""
    found, question = result.findings, result.findings.question
    rows = [(one, verdict(result, at)) for at, one in found.leaders.items()]
    for one in (found.start, found.status_quo):
        if not any(one is listed_one for listed_one, _ in rows):
            rows.append((one, "Passes" if one.trial.passes else "Fails"))
    numbers = range(len(question.objectives))
    head = ["Candidate", "Verdict", question.goal.heading, "Change from status quo"]
    head += [question.against.heading, *(f"Objective {n + 1}" for n in numbers)]
    return Table(
        head,
        [
            [
                one.name,
                said,
                _goal(question, one),
                "–" if _is_status_quo(found, one) else _change(question, one),
                written(one.trial.against, question.against.kind, question.fishery),
                *(
                    f"{objectives.mark(one.trial.scores[n])} {scored(question, one.trial, n)}"
                    for n in numbers
                ),
            ]
            for one, said in rows
        ],
    )
