"""A search or a tuning in words. Every figure that is quoted comes from the recheck."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from fishind_app.assessment.fleet import most_nights
from fishind_app.assessment.intervals import Interval
from fishind_app.mse.search.question import Question
from fishind_app.mse.search.ranges import exact
from fishind_app.mse.search.rechecking import Findings, Recheck
from fishind_app.mse.search.searching import Searched
from fishind_app.mse.search.space import LEVERS, NIGHTS
from fishind_app.mse.search.trials import Trial
from fishind_app.mse.search.tuning import Tuned
from fishind_app.reports import objectives
from fishind_app.reports.sentences import cycle_note, other_future
from fishind_app.reports.tables import Table
from fishind_app.reports.values import written, written_change
from fishind_app.units import counted, listed, quoted, share

Result = Searched | Tuned


def _name(one: Recheck) -> str:
    return quoted(one.name, 80)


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
    return one.trial.procedure.strategy == found.status_quo.trial.procedure.strategy


def _outcome(found: Findings, one: Recheck) -> str:
    question = found.question
    said = f"{question.goal.label}: {_goal(question, one)} {question.goal.unit}".strip()
    if _is_status_quo(found, one):
        return f"{said}."
    return (
        f"{said}, which is {_change(question, one)} on the status quo, and better in "
        f"{share(one.better)} of futures."
    )


def _scored(question: Question, trial: Trial, n: int) -> str:
    objective, score = question.objectives[n], trial.scores[n]
    text = objectives.written_score(objective, score, question.fishery)
    error = objectives.written_error(objective, score, question.fishery)
    return f"{text} ({error})" if error and score.applies else text


def _missed(question: Question, trial: Trial) -> str:
    return listed(
        f"{_scored(question, trial, n)} on {quoted(objective.text, 200)}"
        for n, objective in enumerate(question.objectives)
        if not trial.scores[n].passes
    )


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
    name = "the status quo" if _is_status_quo(found, winner) else _name(winner)
    return f"{best}{f' that meets {aims}' * bool(count)} is {name}. {_outcome(found, winner)}"


def _is_always_met(result: Tuned) -> bool:
    found = result.findings
    return all(t.passes for t in (*found.trials, *(one.trial for one in found.leaders.values())))


def _tuning_answer(result: Tuned) -> str:
    found, dial, at = result.findings, result.tuning.dial, result.findings.winner_at
    span = f"from {exact(result.values[0])} to {exact(result.values[-1])}"
    if at is None or not (winner := found.winner):
        if any(trial.passes for trial in found.trials):
            return "No tuned value holds up: none met the objective again on fresh futures."
        return f"No value of “{dial.label}” {span} meets the objective."
    if _is_always_met(result):
        return (
            f"The objective is met at every value of “{dial.label}” that was tried, {span}, so it "
            "sets no limit there."
        )
    is_just = result.values[at] in result.crossings
    return (
        f"The objective is {'just ' * is_just}met with “{dial.label}” at "
        f"{exact(result.values[at])}, scoring {_scored(found.question, winner.trial, 0)}. "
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
                    f"{objectives.mark(one.trial.scores[n])} {_scored(question, one.trial, n)}"
                    for n in numbers
                ),
            ]
            for one, said in rows
        ],
    )


def doubts(result: Result) -> list[str]:
    """About the answer itself."""
    own = _of_search(result) if isinstance(result, Searched) else _of_tuning(result)
    return [*_of_recheck(result.findings), *own, *result.findings.run_warnings]


def cautions(found: Findings) -> list[str]:
    """About what the answer rests on."""
    return (
        [f"{found.winner.name}. {text}" for text in found.winner.warnings] if found.winner else []
    )


def caveats(found: Findings) -> list[str]:
    fishery = found.question.fishery
    first = (
        "A search makes the most of a model’s weak points as well as its strong ones. Test the "
        "answer on other assumptions (What if) before relying on it."
    )
    return [first, *fishery.caveats, *cycle_note(fishery)]


def _of_recheck(found: Findings) -> Iterator[str]:
    question, winner = found.question, found.winner
    at, first = next(iter(found.leaders.items()))
    if not first.trial.passes and found.trials[at].passes:
        more = [*found.leaders].index(found.winner_at or 0) - 1 if winner else 0
        yield (
            f"{_name(first)} led at first, but failed its recheck, with "
            f"{_missed(question, first.trial)}.{f' So did {more} more.' * bool(more)}"
            + (" The answer is the next that passed." if winner else "")
        )
    elif not winner:
        yield (
            f"The nearest, {_name(first)}, has {_missed(question, first.trial)}. Widen the ranges, "
            "ease an objective, or judge it from a later year."
        )
    if winner and not any(trial.passes for trial in found.trials):
        yield "No candidate passed on the first futures. The answer passed only its recheck."
    if winner and (unsure := [n for n, s in enumerate(winner.trial.scores, 1) if not s.is_sure]):
        yield (
            f"The answer meets objective{'s' * (len(unsure) > 1)} {listed(map(str, unsure))} by "
            "less than the Monte Carlo error, so other futures could fail it."
        )
    for n, score in enumerate((winner or first).trial.scores, 1):
        if not score.applies:
            yield f"Objective {n} counts as met only because there is no quota to change."
    if assumed := other_future(question.fishery, question.start):
        yield f"Every candidate assumes {assumed}, and the status quo does not."
    if question.budget.search_replicates < 200:
        yield "With fewer than 200 futures for each candidate, the best can be passed over."


def edges(result: Searched) -> list[str]:
    """The levers on which the answer is at the end of its range. Nothing lies below zero."""
    if not (winner := result.findings.winner):
        return []
    space, best = result.search.space, winner.trial.procedure
    found = [
        name
        for name, span in space.ranges.items()
        if getattr(best, name) in (span.low, span.high) and getattr(best, name)
    ]
    switched = {*best.open_months} ^ {*space.start.open_months}
    return found + ["months"] * (0 < len(switched) == space.most_switched < len(space.months))


def _of_search(result: Searched) -> Iterator[str]:
    found, question = result.findings, result.findings.question
    if not (winner := found.winner):
        return
    best, sign = winner.trial.procedure, question.goal.sign
    ends = [
        "the most months changed"
        if name == "months"
        else f"“{LEVERS[name]}” at {exact(getattr(best, name))}"
        for name in edges(result)
    ]
    if ends:
        yield f"The answer is at the edge of its ranges ({listed(ends)}). Better may lie beyond."
    if NIGHTS in result.search.space.ranges and best.effort_nights == most_nights(
        question.fishery, best
    ):
        yield (
            "The answer allows every night that its fleet can fish, so it rests on the "
            f"{best.max_nights_per_vessel:g} nights a vessel and the open months."
        )
    if others := found.ties:
        yield (
            f"There is little to choose between the answer and {counted(len(others), 'other')}, "
            "marked “Near tie”: future by future, the answer leads by under 1% or by less than "
            "the Monte Carlo error, if at all. Choose between them on other grounds."
        )
    if question.objectives and found.trials[-1].passes:
        yield "Every candidate meets the objectives, so they played no part in the choice."
    if found.start.trial.passes and sign * (found.start.goal.estimate - winner.goal.estimate) > 0:
        yield f"{_name(found.start)}, unchanged, passes too, and did better on the recheck."


def _of_tuning(result: Tuned) -> Iterator[str]:
    found, goal = result.findings, result.findings.question.goal
    if len(result.crossings) > 1:
        yield (
            f"The objective is just met at {listed(map(exact, result.crossings))}, so more is not "
            f"always safer, or always riskier. The best of these for “{goal.label}” was taken."
        )
    span, question = result.tuning.span, found.question
    if _is_always_met(result):
        most = most_nights(question.fishery, question.start)
        is_full = result.tuning.dial.name == NIGHTS and span.high >= most
        advice = "The fleet can fish no more, so" if is_full else "Widen the range, or"
        yield (
            f"{advice} ask more of the objective. The table starts with the best of the values "
            f"tried for “{goal.label}”."
        )
    if (span.low, span.high) != (result.values[0], result.values[-1]):
        yield f"The rule does not allow all values from {exact(span.low)} to {exact(span.high)}."


def result_json(result: Result) -> dict[str, Any]:
    found, question = result.findings, result.findings.question

    def trial_json(trial: Trial) -> dict[str, Any]:
        return {
            "name": trial.procedure.name,
            "goal": trial.goal,
            question.against.key: trial.against,
            "passes": trial.passes,
            "scores": [objectives.score_json(score) for score in trial.scores],
        }

    def recheck_json(one: Recheck) -> dict[str, Any]:
        return trial_json(one.trial) | {
            "goal": asdict(one.goal),
            "change": asdict(one.change),
            "better_share": one.better,
            "procedure": one.trial.procedure.model_dump(mode="json"),
        }

    candidates = [trial_json(trial) for trial in found.trials]
    if isinstance(result, Tuned):
        candidates = [one | {"value": v} for one, v in zip(candidates, result.values, strict=True)]
        own: dict[str, Any] = {
            "option": result.tuning.dial.name,
            "value": None if found.winner_at is None else result.values[found.winner_at],
            "crossings": list(result.crossings),
        }
    else:
        levers = {*result.search.space.ranges, "open_months"}
        for one, trial in zip(candidates, found.trials, strict=True):
            one["levers"] = trial.procedure.model_dump(mode="json", include=levers)
        own = {
            "whole_grid": bool(result.search.grid_size),
            "edges": edges(result),
            "ties": [one.name for one in found.ties],
        }
    return {
        "fishery": question.fishery.name,
        "answer": answer(result),
        "goal": question.goal_key,
        "objectives": [
            objectives.objective_json(o, question.fishery, o.years(question.years))
            for o in question.objectives
        ],
        "settings": question.budget.model_dump() | {"search_seed": question.budget.searching.seed},
        **own,
        "winner": found.winner and recheck_json(found.winner),
        "leaders": [recheck_json(one) | {"candidate": at} for at, one in found.leaders.items()],
        "status_quo": recheck_json(found.status_quo),
        "candidates": candidates,
        "warnings": [*doubts(result), *cautions(found), *caveats(found)],
    }
