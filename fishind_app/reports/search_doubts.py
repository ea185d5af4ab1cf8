"""Reasons to doubt the answer of a search or a tuning."""

from collections.abc import Iterator

from fishind_app.assessment.fleet import most_nights
from fishind_app.mse.search.question import Question
from fishind_app.mse.search.ranges import exact
from fishind_app.mse.search.rechecking import Findings
from fishind_app.mse.search.searching import Searched
from fishind_app.mse.search.space import LEVERS, NIGHTS
from fishind_app.mse.search.trials import Trial
from fishind_app.mse.search.tuning import Tuned
from fishind_app.reports.search import Result, is_always_met, scored
from fishind_app.reports.sentences import cycle_note, other_future
from fishind_app.units import counted, listed, quoted


def _missed(question: Question, trial: Trial) -> str:
    return listed(
        f"{scored(question, trial, n)} on {quoted(objective.text, 200)}"
        for n, objective in enumerate(question.objectives)
        if not trial.scores[n].passes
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
            f"{quoted(first.name, 80)} led at first, but failed its recheck, with "
            f"{_missed(question, first.trial)}.{f' So did {more} more.' * bool(more)}"
            + (" The answer is the next that passed." if winner else "")
        )
    elif not winner:
        yield (
            f"The nearest, {quoted(first.name, 80)}, has {_missed(question, first.trial)}. "
            "Widen the ranges, ease an objective, or judge it from a later year."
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
        start = quoted(found.start.name, 80)
        yield f"{start}, unchanged, passes too, and did better on the recheck."


def _of_tuning(result: Tuned) -> Iterator[str]:
    found, goal = result.findings, result.findings.question.goal
    if len(result.crossings) > 1:
        yield (
            f"The objective is just met at {listed(map(exact, result.crossings))}, so more is not "
            f"always safer, or always riskier. The best of these for “{goal.label}” was taken."
        )
    span, question = result.tuning.span, found.question
    if is_always_met(result):
        most = most_nights(question.fishery, question.start)
        is_full = result.tuning.dial.name == NIGHTS and span.high >= most
        advice = "The fleet can fish no more, so" if is_full else "Widen the range, or"
        yield (
            f"{advice} ask more of the objective. The table starts with the best of the values "
            f"tried for “{goal.label}”."
        )
    if (span.low, span.high) != (result.values[0], result.values[-1]):
        yield f"The rule does not allow all values from {exact(span.low)} to {exact(span.high)}."
